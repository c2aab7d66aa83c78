//! The types that every stage of reading shares: cells, and the headings, names and numbers in them.

pub(super) mod cell;
pub(super) mod header;
pub(super) mod names;
pub(super) mod number;
pub(super) mod quoting;
pub(super) mod warning;
