//! What the format allows a dictionary block.

/// The most atoms and phrases that a block may have.
pub(crate) const MAX_ENTRIES: usize = 1 << 20;
/// The most bytes that they may spell, all together.
pub(crate) const MAX_EXPANDED_LEN: usize = 32 << 20;

/// An atom's number, or the number of atoms plus a phrase's.
pub(crate) type EntryId = u32;
