//! Drawing a code tree, one file a format.

mod canvas;
mod dot;
mod figure;
mod json;
mod layout;
mod svg;
mod text;

pub use figure::{Figure, Node, label, unscaled};
