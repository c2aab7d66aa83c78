//! Writing and reading fields of bits, in either order.

use super::wire::padded;

/// Each byte is filled from its lowest bit, and a field starts with its lowest.
pub(crate) const LOW_FIRST: bool = false;
/// Each byte is filled from its highest bit, and a field starts with its highest.
pub(crate) const HIGH_FIRST: bool = true;

/// Each field is stored as a whole word, so this many bytes must follow the last.
pub(crate) const WRITER_SLACK: usize = 8;

/// Appends fields to bytes that the caller holds.
#[derive(Default)]
pub(crate) struct BitWriter<const ORDER: bool> {
    len: usize,
    /// The bits of the last byte, if it is not full.
    unfinished: u64,
}

impl<const ORDER: bool> BitWriter<ORDER> {
    /// Appends a `value` that fits in `bits` bits, at most 56.
    #[inline(always)]
    pub(crate) fn put(&mut self, space: &mut [u8], value: u64, bits: u32) {
        let (word, used) = (&mut space[self.len / 8..self.len / 8 + 8], self.len % 8);
        let filled = used as u32 + bits;
        if ORDER == HIGH_FIRST {
            self.unfinished |= value.rotate_right(filled);
            word.copy_from_slice(&self.unfinished.to_be_bytes());
            self.unfinished <<= filled & !7;
        } else {
            self.unfinished |= value << used;
            word.copy_from_slice(&self.unfinished.to_le_bytes());
            self.unfinished >>= filled & !7;
        }
        self.len += bits as usize;
    }

    pub(crate) fn bit_len(&self) -> usize {
        self.len
    }

    /// How many bytes hold the fields. Their padding is zero.
    pub(crate) fn byte_len(&self) -> usize {
        self.len.div_ceil(8)
    }
}

/// The 57 bits or more from a position on, with zeros past the end of the bytes.
pub(crate) struct BitReader<const ORDER: bool> {
    /// The next bit is at the end that the order names.
    pub(crate) ahead: u64,
    /// The next bit's position in the bytes.
    pub(crate) pos: usize,
}

impl<const ORDER: bool> BitReader<ORDER> {
    #[inline(always)]
    pub(crate) fn at(bytes: &[u8], pos: usize) -> Self {
        let word = padded(bytes, pos / 8);
        let ahead = match ORDER {
            HIGH_FIRST => u64::from_be_bytes(word) << (pos % 8),
            LOW_FIRST => u64::from_le_bytes(word) >> (pos % 8),
        };
        Self { ahead, pos }
    }

    /// The next field, of at most 32 bits; high first, of at least one.
    #[inline(always)]
    pub(crate) fn peek(&self, bits: u32) -> u32 {
        match ORDER {
            HIGH_FIRST => (self.ahead >> (64 - bits)) as u32,
            LOW_FIRST => (self.ahead & ((1 << bits) - 1)) as u32,
        }
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, bits: u32) -> u32 {
        let value = self.peek(bits);
        self.skip(bits);
        value
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, bits: u32) {
        match ORDER {
            HIGH_FIRST => self.ahead <<= bits,
            LOW_FIRST => self.ahead >>= bits,
        }
        self.pos += bits as usize;
    }
}
