//! Delimited text: a field lies between delimiters, and its place in the row names its column.

use std::collections::HashMap;

use super::{Item, Items, UNNAMED};
use crate::block::columns::text::marks::Marks;
use crate::simd::Simd;

/// Rows of another width than the usual are titles, notes or other tables, and have columns
/// of their own.
#[inline(always)]
pub(super) fn scan(simd: Simd, text: &[u8], delimiter: u8, usual: usize, items: &mut Items) {
    let ends = Marks::of(simd, text, &[delimiter, b'\n', b'\r']);
    let quotes = Marks::of(simd, text, b"\"");
    // Quotes stay in the skeleton, until a column shows that it quotes only some of its values.
    let mut is_bare = [false; 256];
    let mut first_columns = HashMap::new();
    let (mut pos, mut width, mut first_column, mut free_column) = (0, 0, 0, 0);
    while pos < text.len() && items.has_room() {
        let (row_start, first_item, mut place) = (pos, items.len, 0);
        loop {
            let column = (first_column + place).min(UNNAMED.into()) as u16;
            let quoted = (text.get(pos) == Some(&b'"')).then(|| closing(text, &quotes, &ends, pos));
            let end = match quoted.flatten() {
                Some(end) => {
                    let quote_len = usize::from(!is_bare[place % 256]);
                    items.field(pos + quote_len, end - quote_len, column);
                    end
                }
                None => {
                    let end = ends.next(pos);
                    is_bare[place % 256] = true;
                    items.field(pos, end, column);
                    end
                }
            };
            (pos, place) = (end + 1, place + 1);
            if text.get(end) != Some(&delimiter) {
                break;
            }
        }
        if pos - row_start == place {
            items.len = first_item;
        } else if place != width {
            width = place;
            first_column = *first_columns.entry(width).or_insert_with(|| {
                is_bare.fill(false);
                free_column += width;
                free_column - width
            });
            for (item, column) in items.space[first_item..items.len]
                .iter_mut()
                .zip(first_column..)
            {
                *item = Item(*item).in_column(column.min(UNNAMED.into()) as u16).0;
            }
        }
        pos += usize::from(text.get(pos - 1..pos + 1) == Some(b"\r\n"));
        if pos <= text.len() {
            items.end_row(pos, u16::from(place != usual));
        }
    }
}

/// Where the quoted field at `start` ends, unless its quote is a stray one.
#[inline(always)]
fn closing(text: &[u8], quotes: &Marks, ends: &Marks, start: usize) -> Option<usize> {
    let mut pos = start + 1;
    loop {
        let after = quotes.next(pos) + 1;
        if text.get(after) != Some(&b'"') {
            return (after <= text.len() && ends.from(after) & 1 == 1).then_some(after);
        }
        pos = after + 1;
    }
}
