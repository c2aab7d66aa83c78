//! Logs, SQL dumps and markup: a field is a word with a digit in it, or a quoted string.
//! The text before it names its column, with the column before if that text has no letter.

use super::{Items, MAX_FIELD_LEN};
use crate::block::columns::numbering::mix;
use crate::block::columns::text::dialect::Dialect;
use crate::block::columns::text::marks::Marks;
use crate::entropy::wire::padded;
use crate::simd::{ByteSet, Simd};

const LETTERS: ByteSet = ByteSet::of_ranges(&[(b'A', b'Z'), (b'a', b'z')]);
/// All but letters, digits and `-./_`.
const OUTSIDE_WORDS: ByteSet = ByteSet::of_ranges(&[
    (0, b','),
    (b':', b'@'),
    (b'[', b'^'),
    (b'`', b'`'),
    (b'{', 127),
]);
/// The most text before a field that counts towards its name.
const NAME_LEN: usize = 16;
/// A row ends after this many fields, so that long lists have few columns.
const MAX_ROW_LEN: usize = 128;

#[inline(always)]
pub(super) fn scan(simd: Simd, text: &[u8], dialect: Dialect, items: &mut Items) {
    let starts: &[u8] = match dialect {
        Dialect::Sql => b"0123456789\n\"'N)",
        Dialect::Markup => b"0123456789\n\"'>",
        _ => b"0123456789\n\"'",
    };
    let starts = Marks::of(simd, text, starts);
    let outside = Marks::new(simd, text, &OUTSIDE_WORDS);
    let letters = Marks::new(simd, text, &LETTERS);
    let closers = Marks::of(simd, text, b"\"'<\n");
    let (mut gap_start, mut name, mut row_start) = (0, 0, 0);
    let mut pos = starts.next(0);
    while pos < text.len() && items.has_room() {
        let (mut next, mut ends_row) = (pos + 1, items.len - row_start >= MAX_ROW_LEN);
        // Where the text that names the field ends, and the field.
        let field = match text[pos] {
            b'0'..=b'9' => {
                let start = outside.start_before(pos, gap_start);
                next = word_end(text, &outside, pos);
                // Padding goes with the field, so that it makes no new templates.
                let mut padded_start = start;
                while padded_start > gap_start + 1 && text[padded_start - 2..padded_start] == *b"  "
                {
                    padded_start -= 1;
                }
                Some((padded_start, padded_start..next))
            }
            b'\n' => {
                ends_row = true;
                None
            }
            b')' => {
                ends_row |= matches!(&padded(text, next), b",(");
                None
            }
            b'N' => text[pos..].starts_with(b"NULL").then(|| {
                next = pos + 4;
                (pos, pos..next)
            }),
            b'>' if text.get(next) == Some(&b'<') => None,
            b'>' => closing(text, &closers, next, b'<').map(|close| {
                next = close;
                (pos + 1, pos + 1..close)
            }),
            _ if pos > 0 && (text[pos - 1].is_ascii_alphanumeric() || text[pos - 1] == b'\\') => {
                None
            }
            quote => closing(text, &closers, next, quote).map(|close| {
                next = close + 1;
                // In SQL a column's strings and its nulls should share one template.
                let quote_len = usize::from(dialect != Dialect::Sql);
                (pos, pos + quote_len..next - quote_len)
            }),
        };
        if let Some((gap_end, field)) = field {
            let len = (gap_end - gap_start).min(NAME_LEN);
            let gap = u128::from_le_bytes(padded(text, gap_end - len));
            let gap = gap & u128::MAX.unbounded_shr(8 * (NAME_LEN - len) as u32);
            let has_letter = letters.from(gap_end - len) & ((1 << len) - 1) != 0;
            let before = if has_letter { 0 } else { name };
            name = mix(gap as u64 ^ before, (gap >> 64) as u64);
            items.named(field.start, field.end, name);
            gap_start = next;
        }
        if ends_row {
            items.end_row(next, 0);
            (gap_start, name, row_start) = (next, 0, items.len);
        }
        pos = starts.next(next);
    }
}

/// Where the word with a digit at `pos` ends. It goes on through a time of day.
#[inline(always)]
fn word_end(text: &[u8], outside: &Marks, pos: usize) -> usize {
    let (mut end, mut colons) = (outside.next(pos), 0);
    loop {
        let [separator, after @ ..] = padded::<5>(text, end);
        let digits = match separator {
            b'+' if text[end - 1] | 32 == b'e' => 2,
            b':' if colons < 2 => 2,
            b':' | b',' if colons == 2 => 3,
            _ => break,
        };
        if after
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
            != digits
        {
            break;
        }
        (end, colons) = (outside.next(end + 1), colons + 1);
    }
    end - usize::from(matches!(text[end - 1], b'.' | b'-' | b'/'))
}

/// The first `closer` from `start` on that is not escaped or doubled, if the line has one nearby.
#[inline(always)]
fn closing(text: &[u8], closers: &Marks, start: usize, closer: u8) -> Option<usize> {
    let mut pos = start;
    loop {
        pos = closers.next_before(pos, start + 8 * MAX_FIELD_LEN)?;
        match *text.get(pos)? {
            b'\n' => return None,
            byte if byte != closer || text[pos - 1] == b'\\' => pos += 1,
            b'\'' if text.get(pos + 1) == Some(&b'\'') => pos += 2,
            _ => return Some(pos),
        }
    }
}
