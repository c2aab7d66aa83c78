//! The steps that `huff trace` tells.

mod building;
mod coding;
mod story;

pub use coding::introduce;
pub use story::{INDENT, Story};
