//! What the commands on `.huff` files share.

pub mod batch;
pub mod convert;
pub mod explain;
