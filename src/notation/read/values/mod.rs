//! The last stage of reading: cells to symbols and weights.

pub(super) mod codes;
pub(super) mod keys;
pub(super) mod weights;
