//! What every stage of reading speaks of: cells, and the headings, names and numbers in them.

pub(super) mod cell;
pub(super) mod header;
pub(super) mod names;
pub(super) mod number;
pub(super) mod quoting;
pub(super) mod warning;
