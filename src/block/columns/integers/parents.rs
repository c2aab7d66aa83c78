//! What a column offers to the columns after it, which may be predicted from it.

use std::ops::Range;

use super::word::Word;
use crate::buffer::Buffer;
use crate::error::Fault;

/// A column's first byte holds its form, and flags for what later columns use of it.
pub(in crate::block::columns) const FORM_MASK: u8 = 0x3f;
pub(super) const OFFERS_KEYS: u8 = 0x40;
pub(super) const OFFERS_INTEGERS: u8 = 0x80;

/// Where a column's keys and integers are kept. Rows with the same value have the same key.
struct Parent {
    keys: Range<usize>,
    integers: Range<usize>,
    bits: u32,
}

/// The columns so far.
#[derive(Default)]
pub(in crate::block::columns) struct Parents {
    columns: Vec<Parent>,
    keys: Buffer<u16>,
    words: Buffer<u64>,
}

impl Parents {
    /// Room that is not used costs nothing, while growing would copy.
    pub(super) fn with_room(values: usize) -> Self {
        let mut parents = Self::default();
        parents.keys.reserve(values);
        parents.words.reserve(values);
        parents
    }

    /// Adds a column, with as much as its first byte offers. With `ids` it is a column
    /// of entries, and `integers` has one for each entry or none.
    pub(in crate::block::columns) fn add<T: Word>(
        &mut self,
        head: u8,
        ids: Option<&[u32]>,
        integers: &[T],
    ) {
        let (first_key, first_word) = (self.keys.len(), self.words.len());
        let len = ids.map_or(integers.len(), <[u32]>::len);
        let keys = self
            .keys
            .grow(if head & OFFERS_KEYS == 0 { 0 } else { len });
        match ids {
            Some(ids) => keys
                .iter_mut()
                .zip(ids)
                .for_each(|(key, &id)| *key = id as u16),
            None => (keys.iter_mut().zip(integers)).for_each(|(key, own)| *key = own.get() as u16),
        }
        let len = if head & OFFERS_INTEGERS == 0 || integers.is_empty() {
            0
        } else {
            len
        };
        let words = self.words.grow((len * size_of::<T>()).div_ceil(8));
        let kept = &mut bytemuck::cast_slice_mut::<_, T>(words)[..len];
        match ids {
            Some(ids) => {
                (kept.iter_mut().zip(ids)).for_each(|(to, &id)| *to = integers[id as usize])
            }
            None => kept.copy_from_slice(&integers[..len]),
        }
        let start = first_word * 8 / size_of::<T>();
        self.columns.push(Parent {
            keys: first_key..self.keys.len(),
            integers: start..start + len,
            bits: T::BITS,
        });
    }

    pub(super) fn keys(&self, column: usize, len: usize) -> Result<&[u16], Fault> {
        let parent = self
            .columns
            .get(column)
            .filter(|parent| parent.keys.len() == len);
        Ok(&self.keys[parent.ok_or(Fault::NoParent)?.keys.clone()])
    }

    pub(super) fn integers<T: Word>(&self, column: usize, len: usize) -> Result<&[T], Fault> {
        let fits = |parent: &&Parent| parent.integers.len() == len && parent.bits == T::BITS;
        let parent = self
            .columns
            .get(column)
            .filter(fits)
            .ok_or(Fault::NoParent)?;
        Ok(&bytemuck::cast_slice(&self.words)[parent.integers.clone()])
    }
}

/// The latest row with each key.
pub(super) struct Latest(Vec<u32>);

impl Latest {
    /// Few rows use fewer bits of a key, so that they pay for no large table.
    pub(super) fn new(rows: usize) -> Self {
        Self(vec![u32::MAX; rows.next_power_of_two().min(1 << 16)])
    }

    /// Notes the keys of consecutive rows.
    #[inline(always)]
    pub(super) fn note<T: Word>(&mut self, keys: &[T], first_row: usize) {
        let mask = self.0.len() - 1;
        let rows = &mut self.0[..=mask];
        for (row, key) in (first_row as u32..).zip(keys) {
            rows[key.get() as usize & mask] = row;
        }
    }

    /// Notes that `row` has `key`. Returns the latest row that had it, or else the row before.
    #[inline(always)]
    pub(super) fn replace(&mut self, key: u16, row: usize) -> usize {
        let slot = usize::from(key) & (self.0.len() - 1);
        let latest = std::mem::replace(&mut self.0[slot], row as u32);
        (latest as usize).min(row.saturating_sub(1))
    }
}
