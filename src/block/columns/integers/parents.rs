//! What a column offers to the columns after it, which may be predicted from it.

use std::any::Any;

use super::word::Word;
use crate::error::Fault;

/// A column's first byte holds its form, and flags for what later columns use of it.
pub(in crate::block::columns) const FORM_MASK: u8 = 0x3f;
pub(super) const OFFERS_KEYS: u8 = 0x40;
pub(super) const OFFERS_INTEGERS: u8 = 0x80;

#[derive(Default)]
pub(super) struct Parent {
    /// Rows with the same value have the same key.
    pub(super) keys: Vec<u16>,
    /// A vector of some [`Word`].
    integers: Option<Box<dyn Any>>,
}

impl Parent {
    pub(super) fn integers<T: Word>(&self) -> &[T] {
        let integers = self.integers.as_ref();
        let same_width = integers.and_then(|any| any.downcast_ref::<Vec<T>>());
        same_width.map_or(&[], Vec::as_slice)
    }
}

/// The columns so far.
#[derive(Default)]
pub(in crate::block::columns) struct Parents(pub(super) Vec<Parent>);

impl Parents {
    /// Adds a column, with as much as its first byte offers. Without
    /// `ids`, its integers serve as keys too.
    pub(in crate::block::columns) fn add<T: Word>(
        &mut self,
        head: u8,
        ids: Option<&[u32]>,
        integers: Vec<T>,
    ) {
        let keys = match ids {
            _ if head & OFFERS_KEYS == 0 => Vec::new(),
            Some(ids) => keys_of(ids),
            None => keys_of(&integers),
        };
        let integers = (head & OFFERS_INTEGERS != 0).then(|| Box::new(integers) as _);
        self.0.push(Parent { keys, integers });
    }

    /// Adds a column of entries, whose `list` may have an integer for each.
    pub(in crate::block::columns) fn add_entries<T: Word>(
        &mut self,
        head: u8,
        ids: &[u32],
        list: &[T],
    ) {
        let is_offered = head & OFFERS_INTEGERS != 0 && !list.is_empty();
        let rows = if is_offered { ids } else { &[] };
        let integers = rows.iter().map(|&id| list[id as usize]).collect();
        self.add(head, Some(ids), integers);
    }

    pub(super) fn keys(&self, column: usize, len: usize) -> Result<&[u16], Fault> {
        let keys = self.0.get(column).map(|parent| &parent.keys[..]);
        keys.filter(|keys| keys.len() == len).ok_or(Fault::NoParent)
    }

    pub(super) fn integers<T: Word>(&self, column: usize, len: usize) -> Result<&[T], Fault> {
        let integers = self.0.get(column).map(Parent::integers);
        (integers.filter(|integers| integers.len() == len)).ok_or(Fault::NoParent)
    }
}

pub(super) fn keys_of<T: Word>(values: &[T]) -> Vec<u16> {
    values.iter().map(|value| value.get() as u16).collect()
}

/// The latest row with each key.
pub(super) struct Latest(Vec<u32>);

impl Latest {
    /// Few rows use fewer bits of a key, so that they pay for no large table.
    pub(super) fn new(rows: usize) -> Self {
        Self(vec![u32::MAX; rows.next_power_of_two().min(1 << 16)])
    }

    /// Notes that `row` has `key`. Returns the latest row that had it, or else the row before.
    #[inline(always)]
    pub(super) fn replace(&mut self, key: u16, row: usize) -> usize {
        let slot = usize::from(key) & (self.0.len() - 1);
        let latest = std::mem::replace(&mut self.0[slot], row as u32);
        (latest as usize).min(row.saturating_sub(1))
    }
}
