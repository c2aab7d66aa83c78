//! What the commands on `.huff` files share.

pub mod batch;
mod coder;
pub mod columns;
pub mod contents;
pub mod convert;
pub mod explain;
pub mod flags;
pub mod flush;
pub mod gzip;
pub mod history;
mod passthrough;
mod paths;
pub mod range;
mod removal;
mod salvage;
mod size;
pub mod suffix;
pub mod walk;
