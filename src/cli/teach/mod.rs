//! What the teaching commands share, and the parts of the larger ones.

pub mod bits;
pub mod draw;
pub mod guess;
pub mod page;
pub mod prompt;
pub mod source;
pub mod tables;
pub mod text;
pub mod trace;
