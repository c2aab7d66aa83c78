//! The parts of `huff guess`.

mod listing;
mod puzzle;

pub use listing::Listing;
pub use puzzle::{Puzzle, SearchFlags};
