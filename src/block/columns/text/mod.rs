//! Columns of text. A block is a *skeleton* and columns. The skeleton is a template for
//! each row: its text, with a mark in place of each field that names the field's column.
//!
//! `dialect` and `scan` find the fields, `layout` sorts them into columns, and `encode`
//! gives each column a form. None of that is part of the format.

mod arena;
mod candidate;
mod decode;
mod describe;
mod dialect;
mod encode;
mod format;
mod layout;
mod marks;
mod numbers;
mod picture;
mod scan;
mod shapes;
mod skeleton;
mod span;
mod templates;

pub(in crate::block) use candidate::TextColumns;
pub(in crate::block) use decode::TextDecoder;
