//! What the commands on `.huff` files share.

pub mod batch;
mod company;
pub mod convert;
pub mod explain;
pub mod flags;
pub mod live;
mod places;
mod removal;
mod salvage;
pub mod suffix;
pub mod walk;
