//! Putting the text together again: each row's template, with the next value at each mark.

use std::ops::Range;

use super::arena::{Arena, ValueRef, copy_short};
use super::format::{END, MARK, MARK_BASE, MAX_COLUMNS};
use crate::entropy::wire::within;
use crate::error::Fault;
use crate::simd::prefetch;

/// The CPU follows only a few streams by itself, and each column is one.
const VALUES_AHEAD: usize = 32;
const BYTES_AHEAD: usize = 1024;

/// Some text, and the column whose value follows it.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) before: ValueRef,
    pub(super) column: u32,
}

pub(super) struct Template {
    pub(super) slots: Range<u32>,
    pub(super) last: ValueRef,
}

pub(super) struct Skeleton {
    pub(super) templates: Vec<Template>,
    slots: Vec<Slot>,
    /// Each row's template.
    pub(super) rows: Vec<u32>,
}

impl Skeleton {
    /// Reads so many templates from the start of the pool.
    pub(super) fn read(
        arena: &mut Arena,
        (templates, rows): (usize, Vec<u32>),
        columns: usize,
        most_slots: usize,
    ) -> Result<Self, Fault> {
        let mut skeleton = Self {
            templates: Vec::with_capacity(templates),
            slots: Vec::new(),
            rows,
        };
        arena.taken = 0;
        for _ in 0..templates {
            skeleton.add_template(arena, columns, most_slots)?;
        }
        Ok(skeleton)
    }

    /// Takes the next template from the pool, where its escapes are undone.
    #[inline(always)]
    fn add_template(
        &mut self,
        arena: &mut Arena,
        columns: usize,
        most_slots: usize,
    ) -> Result<(), Fault> {
        let (mut unread, first) = (arena.string()?, self.slots.len() as u32);
        let mut literal = unread.start..unread.start;
        loop {
            let text = &arena.bytes[unread.clone()];
            let len = memchr::memchr(MARK, text).unwrap_or(text.len());
            let number = match text[len..] {
                [] => None,
                [_, high @ ..128, low @ ..128, ..] => {
                    Some(usize::from(high) * MARK_BASE + usize::from(low))
                }
                _ => return Err(Fault::MalformedNumber),
            };
            if literal.end != unread.start {
                (arena.bytes).copy_within(unread.start..unread.start + len, literal.end);
            }
            (literal.end, unread.start) = (literal.end + len, unread.start + len + 3);
            if let Some(escape @ 0..2) = number {
                arena.bytes[literal.end] = [MARK, END][escape];
                literal.end += 1;
                continue;
            }
            let before = arena.long.span(literal.start, literal.len());
            let Some(number) = number else {
                let slots = first..self.slots.len() as u32;
                self.templates.push(Template {
                    slots,
                    last: before,
                });
                return Ok(());
            };
            let column = within(Some(number as u64 - 1), columns - 1)? as u32;
            self.slots.push(Slot { before, column });
            within(Some(self.slots.len() as u64), most_slots)?;
            literal = unread.start..unread.start;
        }
    }

    pub(super) fn slots(&self, template: &Template) -> &[Slot] {
        &self.slots[template.slots.start as usize..template.slots.end as usize]
    }

    /// Fills `out`. The `columns` are ranges of `values`.
    #[inline(always)]
    pub(super) fn assemble(
        &self,
        arena: &Arena,
        (values, columns): (&[ValueRef], &[Range<usize>]),
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut uses = vec![0u32; self.templates.len()];
        self.rows.iter().for_each(|&id| uses[id as usize] += 1);
        let mut needs = vec![0u64; columns.len()];
        for (template, uses) in self.templates.iter().zip(uses) {
            for slot in self.slots(template) {
                needs[slot.column as usize] += u64::from(uses);
            }
        }
        if !needs
            .into_iter()
            .eq(columns.iter().map(|column| column.len() as u64))
        {
            return Err(Fault::WrongLength);
        }
        // As an array of the greatest length, it needs no check of an index.
        let mut cursors = vec![[].iter(); MAX_COLUMNS];
        for (cursor, column) in cursors.iter_mut().zip(columns) {
            *cursor = values[column.clone()].iter();
        }
        let (cursors, bytes, mut pos) = (&mut cursors[..MAX_COLUMNS], &*arena.bytes, 0);
        for &id in &self.rows {
            let template = &self.templates[id as usize];
            prefetch(out.as_ptr().wrapping_add(pos + BYTES_AHEAD));
            for slot in self.slots(template) {
                let cursor = &mut cursors[slot.column as usize % MAX_COLUMNS];
                prefetch(cursor.as_slice().as_ptr().wrapping_add(VALUES_AHEAD));
                let spans = [slot.before, *cursor.next().ok_or(Fault::WrongLength)?];
                pos = (copy_short::<16, _>(bytes, spans, out, pos))
                    .or_else(|| copy_short::<64, _>(bytes, spans, out, pos))
                    .unwrap_or_else(|| arena.copy(spans, out, pos));
            }
            pos = (copy_short::<32, _>(bytes, [template.last], out, pos))
                .unwrap_or_else(|| arena.copy([template.last, 0], out, pos));
        }
        (pos == out.len()).then_some(()).ok_or(Fault::WrongLength)
    }
}
