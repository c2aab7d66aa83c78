//! What the encoder and the decoder of text columns agree on.

/// Ends each string in the pool. Like the next, it is in no UTF-8 text.
pub(super) const END: u8 = 0xff;
/// In a template, starts a mark; in a picture, stands for digits.
pub(super) const MARK: u8 = 0xfe;
/// A mark's number is two digits of this base. 0 and 1 stand for `MARK` and
/// `END` themselves, and each other for the column one below it.
pub(super) const MARK_BASE: usize = 128;

/// Column 0 is the skeleton.
pub(super) const MAX_COLUMNS: usize = 4096;

/// Strings from the pool.
pub(super) const TEXT: u8 = 0;
/// A prefix of another value, and a string from the pool.
pub(super) const PREFIXED: u8 = 1;
/// A picture, and an integer that gives its digits.
pub(super) const NUMBERS: u8 = 2;
/// A list in one of the forms above, and each row's place in it.
pub(super) const ENTRIES: u8 = 3;

/// The most rows and values that any block has together.
pub(super) const MAX_VALUES: usize = 1 << 21;

/// The most rows and values in a block of `len` bytes.
pub(super) fn max_values(len: usize) -> usize {
    MAX_VALUES.min(2 * len)
}

pub(super) fn max_pool_len(len: usize) -> usize {
    2 * len
}

pub(super) fn mark(number: usize) -> [u8; 3] {
    [MARK, (number / MARK_BASE) as u8, (number % MARK_BASE) as u8]
}
