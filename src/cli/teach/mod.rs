//! What the teaching commands share, and the parts of the larger ones.

pub mod bits;
pub mod convention;
pub mod draw;
pub mod given;
pub mod grade;
pub mod guess;
pub mod page;
pub mod prompt;
pub mod source;
pub mod tables;
pub mod text;
pub mod trace;
