//! What the commands on `.huff` files share.

pub mod batch;
mod coder;
pub mod contents;
pub mod convert;
pub mod explain;
pub mod flags;
pub mod flush;
pub mod gzip;
mod passthrough;
mod paths;
mod removal;
mod salvage;
pub mod suffix;
pub mod walk;
