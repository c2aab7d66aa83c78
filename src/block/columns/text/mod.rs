//! Columns of text. The rows `id=7 at 09:05` and `id=12 at 09:06` become:
//!
//! - the *skeleton*: one *template*, `id=<1> at <2>`, and each row's template number;
//! - column 1, with `7` and `12`, and column 2, with `09:05` and `09:06`.
//!
//! A column has one of four *forms*: plain strings, front-coded strings, numbers, or a
//! dictionary of *entries* with an id for each row. A number is an integer and a *picture*,
//! a number format as in COBOL: `09:05` is the picture `##:##` and the integer 9 × 10 + 5.
//! The text of all templates, strings and pictures is compressed together, as the *pool*.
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
