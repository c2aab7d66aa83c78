//! Errors.

mod code;
mod notation;

pub use code::CodeError;
pub use notation::{NotationError, Place};
