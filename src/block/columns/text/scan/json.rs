//! JSON: a field is a string's contents, a number or a literal. Its key and the key
//! above name its column, with its index if it is among the first of an array.

use super::Items;
use crate::block::columns::numbering::{Numbering, mix};
use crate::block::columns::text::marks::Marks;
use crate::entropy::wire::padded;
use crate::simd::Simd;

/// How many of an array's first elements have a column each.
const INDEXED: u64 = 4;
/// A row ends after this many fields, so that long arrays have short templates.
const MAX_ROW_LEN: usize = 64;
/// A text that starts within a value goes up from this depth.
const FIRST_DEPTH: u16 = 1 << 10;
/// Stands for keys that are data, such as names or numbers.
const ANY_KEY: u64 = 1;

/// An object or an array.
#[derive(Clone, Copy, Default)]
struct Container {
    /// The key that holds it.
    above: u64,
    /// The latest key in an object, or the key that holds an array.
    key: u64,
    /// The values since that key.
    index: u64,
}

#[inline(always)]
pub(super) fn scan(simd: Simd, text: &[u8], items: &mut Items) {
    let starts = Marks::of(simd, text, b"\"{}[]-0123456789tfn");
    let string_ends = Marks::of(simd, text, b"\"\\\n");
    let token_ends = Marks::of(simd, text, b",]} \t\r\n\"");
    let (mut keys, mut outer) = (Numbering::default(), Vec::new());
    let (mut this, mut depth, mut row_start) = (Container::default(), FIRST_DEPTH, 0);
    let mut pos = starts.next(0);
    while pos < text.len() && items.has_room() {
        let (mut end, mut value) = (pos + 1, None);
        match text[pos] {
            // Each escaped quote of a string that was given up would search to its end again.
            b'"' if pos > 0 && text[pos - 1] == b'\\' => {}
            b'"' => match string(text, &string_ends, end) {
                Some((close, b':')) => {
                    let word = |start| u64::from_le_bytes(padded(text, start));
                    let kept = u64::MAX >> (8 * 8usize.saturating_sub(close - pos));
                    let last = word(close.saturating_sub(8).max(pos));
                    let key = mix(word(pos) & kept, (last & kept) ^ (close - pos) as u64);
                    (this.key, this.index) = (key, 0);
                    if keys.len() == keys.number(key) {
                        items.named(end, close, mix(this.above, 0));
                        this.key = ANY_KEY;
                    }
                    end = close + 1;
                }
                Some((close, _)) => (value, end) = (Some(end..close), close + 1),
                None => {}
            },
            opener @ (b'{' | b'[') => {
                if outer.len() < FIRST_DEPTH.into() {
                    outer.push(this);
                }
                this.index = 0;
                match opener {
                    b'{' => this.above = this.key,
                    _ => this.key = this.key.wrapping_add(2),
                }
                depth = depth.saturating_add(1);
            }
            b'}' | b']' => {
                (this, depth) = (outer.pop().unwrap_or_default(), depth.saturating_sub(1));
                if items.len > row_start || text[pos] == b'}' {
                    items.end_row(end, depth);
                    row_start = items.len;
                }
            }
            _ => {
                end = token_ends.next(pos);
                value = Some(pos..end);
            }
        }
        if let Some(value) = value {
            let name = mix(this.above ^ this.index.min(INDEXED), this.key);
            items.named(value.start, value.end, name);
            this.index += 1;
            if items.len - row_start >= MAX_ROW_LEN {
                items.end_row(end, u16::MAX);
                row_start = items.len;
            }
        }
        pos = starts.next(end);
    }
}

/// Where the string whose contents start at `pos` closes, and the byte after that. `None` unless
/// `:,]}` or white space follows, since the scan then probably began at a closing quote.
#[inline(always)]
fn string(text: &[u8], ends: &Marks, mut pos: usize) -> Option<(usize, u8)> {
    loop {
        pos = ends.next(pos);
        match *text.get(pos)? {
            b'\\' => pos += 2,
            b'"' => break,
            _ => return None,
        }
    }
    let at = |pos: usize| text.get(pos).copied();
    let next = at(pos + 1).filter(|&next| next != b' ').or(at(pos + 2))?;
    matches!(next, b':' | b',' | b']' | b'}' | b' ' | b'\r' | b'\n').then_some((pos, next))
}
