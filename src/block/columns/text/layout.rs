//! Sorting a text's fields into columns, and what is left of its rows into templates.

use std::cmp::Reverse;
use std::ops::Range;

use super::dialect::Dialect;
use super::format::{END, MARK, MAX_COLUMNS, mark, max_values};
use super::scan::{Item, MAX_FIELD_LEN, UNNAMED, scan};
use crate::block::columns::numbering::{Numbering, batches};
use crate::buffer::Buffer;
use crate::entropy::wire::padded;
use crate::simd::Simd;

/// A column with fewer values does not pay for its header, and stays in the skeleton.
const FEWEST_VALUES: u32 = 12;
/// The first and last records stay in the skeleton, if they have at most one item in this many.
const EDGE_DIVISOR: usize = 16;
/// Gaps are copied this many bytes at a time.
const STEP: usize = 32;

/// A field's position and length, in 32 bits.
pub(super) type Span = u32;
const LEN_BITS: u32 = (MAX_FIELD_LEN + 1).ilog2();

#[inline(always)]
pub(super) fn bounds(span: Span) -> (usize, usize) {
    ((span >> LEN_BITS) as usize, span as usize & MAX_FIELD_LEN)
}

#[inline(always)]
pub(super) fn spelling(text: &[u8], span: Span) -> &[u8] {
    let (start, len) = bounds(span);
    &text[start..start + len]
}

pub(super) struct Column {
    /// Where its rows are among all. They are its values, or their places among its entries.
    pub(super) rows: Range<usize>,
    /// Its distinct values, in order of first use, if they recur.
    pub(super) entries: Option<Vec<Span>>,
    /// The scanner's number for it.
    name: usize,
}

/// A text in columns.
#[derive(Default)]
pub(super) struct Layout {
    items: Buffer<u64>,
    pub(super) rows: Buffer<u32>,
    /// Those with more entries come first, since they can predict those with fewer.
    pub(super) columns: Vec<Column>,
    /// Each ends with `END`.
    pub(super) templates: Vec<u8>,
    pub(super) template_count: usize,
    /// Each row's template.
    pub(super) skeleton: Vec<u32>,
}

impl Layout {
    /// Lays out as much of `text` as a block has values for, and returns its length.
    pub(super) fn build(&mut self, simd: Simd, text: &[u8], dialect: Dialect) -> usize {
        // One more is for the end of the last row.
        let room = max_values(text.len()) - 1;
        let found = scan(simd, text, dialect, self.items.reset(room));
        self.items.truncate(found);
        let text = match self.items.last() {
            Some(&last) if found == room => &text[..Item(last).start().max(1)],
            _ => text,
        };
        self.items.truncate(room - 1);
        let is_clean = memchr::memchr2(MARK, END, text).is_none();
        self.leave_edges();
        for item in self.items.iter_mut().filter(|_| !is_clean) {
            let (start, len) = (Item(*item).start(), Item(*item).len());
            if !Item(*item).ends_row() && text[start..start + len].iter().any(|&b| b >= MARK) {
                *item = Item(*item).in_column(UNNAMED).0;
            }
        }
        simd.run(
            #[inline(always)]
            || {
                let names = self.gather();
                for column in &mut self.columns {
                    column.entries = intern(text, &mut self.rows[column.rows.clone()]);
                }
                let entries = |column: &Column| column.entries.as_ref().map(Vec::len);
                (self.columns).sort_by_key(|column| Reverse(entries(column).unwrap_or(usize::MAX)));
                self.make_templates(text, names, is_clean);
            },
        );
        text.len()
    }

    /// The first record is a header or a part of one, and so may the last be. Without
    /// them, columns are of one type and line up with each other.
    fn leave_edges(&mut self) {
        let edge_len = self.items.len() / EDGE_DIVISOR;
        let (head, rest) = self.items.split_at_mut(edge_len.min(1 << 12));
        let tail = &mut rest.rchunks_mut(head.len().max(1)).next();
        let ends = head
            .iter()
            .map(|&item| Item(item))
            .filter(|item| item.ends_row());
        let Some(depth) = ends.skip(2).map(Item::len).min() else {
            return;
        };
        let is_boundary = |item: &u64| Item(*item).ends_row() && Item(*item).len() <= depth;
        let first = head.split_mut(is_boundary).next();
        let last = tail.as_mut().filter(|tail| tail.iter().any(is_boundary));
        let last = last.and_then(|tail| tail.rsplit_mut(is_boundary).next());
        for item in first.into_iter().chain(last).flatten() {
            if !Item(*item).ends_row() {
                *item = Item(*item).in_column(UNNAMED).0;
            }
        }
    }

    /// Keeps the fullest columns, and gathers their fields. Returns how many have names.
    #[inline(always)]
    fn gather(&mut self) -> usize {
        let mut counts = Vec::new();
        for &item in self.items.iter() {
            let name = usize::from(Item(item).column().wrapping_add(2));
            if name >= counts.len() {
                counts.resize(name + 1, 0);
            }
            counts[name] += 1;
        }
        let mut kept: Vec<_> = (2..counts.len()).collect();
        kept.retain(|&name| counts[name] >= FEWEST_VALUES);
        if kept.len() >= MAX_COLUMNS {
            kept.sort_by_key(|&name| Reverse(counts[name]));
            kept.truncate(MAX_COLUMNS - 1);
        }
        // All other items go to the first place, and do not advance.
        let (mut cursors, mut total) = (vec![0; counts.len()], 1);
        self.columns.clear();
        for name in kept {
            let rows = total..total + counts[name] as usize;
            (cursors[name], total) = (rows.start as u32, rows.end);
            let entries = None;
            self.columns.push(Column {
                rows,
                entries,
                name,
            });
        }
        let rows = self.rows.reset(total);
        for item in self.items.iter().map(|&item| Item(item)) {
            let cursor = &mut cursors[usize::from(item.column().wrapping_add(2))];
            rows[*cursor as usize] = (item.start() << LEN_BITS | item.len()) as Span;
            *cursor += u32::from(*cursor != 0);
        }
        counts.len()
    }

    #[inline(always)]
    fn make_templates(&mut self, text: &[u8], names: usize, is_clean: bool) {
        let mut marks = vec![[0; 4]; names];
        for (index, column) in self.columns.iter().enumerate() {
            marks[column.name][..3].copy_from_slice(&mark(index + 2));
        }
        self.items.push((text.len() as u64) << 32 | 0xffff);
        let (mut numbering, mut starts) = (Numbering::default(), vec![0]);
        let (mut out, mut len) = (std::mem::take(&mut self.templates), 0);
        let (mut done, mut row_start) = (0, 0);
        self.skeleton.clear();
        for item in self.items.iter().map(|&item| Item(item)) {
            let name = usize::from(item.column().wrapping_add(2));
            let field_mark = marks.get(name).copied().unwrap_or_default();
            if field_mark[0] == 0 && !item.ends_row() {
                continue;
            }
            let gap = &text[done..item.start()];
            if out.len() < len + 3 * gap.len() + 2 * STEP {
                out.resize(2 * (len + 3 * gap.len() + 2 * STEP), 0);
            }
            if is_clean && gap.len() <= STEP {
                out[len..len + STEP].copy_from_slice(&padded::<STEP>(text, done));
                len += gap.len();
            } else {
                len += copy_gap(gap, &mut out[len..], is_clean);
            }
            if !item.ends_row() {
                out[len..len + 4].copy_from_slice(&field_mark);
                (len, done) = (len + 3, item.start() + item.len());
                continue;
            }
            done = item.start();
            if len == row_start {
                continue;
            }
            let template = |id: u32| &out[starts[id as usize]..starts[id as usize + 1] - 1];
            let row = &out[row_start..len];
            let id = match self.skeleton.last() {
                Some(&last) if template(last) == row => last,
                _ => numbering.number_bytes((&out, row_start, row.len()), template),
            };
            self.skeleton.push(id);
            if id as usize == starts.len() - 1 {
                out[len] = END;
                row_start = len + 1;
                starts.push(row_start);
            }
            len = row_start;
        }
        out.truncate(len);
        (self.templates, self.template_count) = (out, starts.len() - 1);
    }
}

/// Copies text to a template, with marks for the two bytes that it cannot hold.
fn copy_gap(gap: &[u8], out: &mut [u8], is_clean: bool) -> usize {
    if is_clean {
        out[..gap.len()].copy_from_slice(gap);
        return gap.len();
    }
    gap.iter().fold(0, |len, &byte| {
        let (escaped, plain) = (mark(usize::from(byte == END)), [byte]);
        let bytes = if byte >= MARK { &escaped[..] } else { &plain };
        out[len..len + bytes.len()].copy_from_slice(bytes);
        len + bytes.len()
    })
}

/// Replaces spans by their places among the distinct values, and returns those, if they recur.
#[inline(always)]
fn intern(text: &[u8], rows: &mut [u32]) -> Option<Vec<Span>> {
    let (mut numbering, mut entries, total) = (Numbering::default(), Vec::new(), rows.len());
    for batch in batches(total) {
        let seen = batch.end;
        for row in &mut rows[batch] {
            let (start, len) = bounds(*row);
            let entry = |id: u32| spelling(text, entries[id as usize]);
            let id = numbering.number_bytes((text, start, len), entry);
            if id as usize == entries.len() {
                entries.push(*row);
            }
            *row = id;
        }
        if numbering.is_futile(seen, total) {
            (rows[..seen].iter_mut()).for_each(|row| *row = entries[*row as usize]);
            return None;
        }
    }
    Some(entries)
}
