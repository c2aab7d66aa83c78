//! The third stage of reading: which rows are entries, and which columns matter.

pub(super) mod body;
pub(super) mod columns;
pub(super) mod extra;
mod margins;
pub(super) mod total;
mod turn;
