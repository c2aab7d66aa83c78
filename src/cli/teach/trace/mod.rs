//! The steps that `huff trace` tells.

mod building;
mod coding;
mod merges;
mod slides;
mod story;

pub use coding::introduce;
pub use slides::write_slides;
pub use story::{INDENT, Story};
