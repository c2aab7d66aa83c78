//! Pictures: number formats such as `##:##.###`, whose digits all come from one integer.

use super::format::MARK;
use crate::buffer::Buffer;
use crate::entropy::wire::{Cursor, read_varint, varint, within};
use crate::error::Fault;

/// The most pictures in a column.
pub(super) const MAX_PICTURES: usize = 4096;
const MAX_PICTURE_LEN: usize = 1023;
const MAX_PARTS: usize = 16;
/// As many digits as the greatest integer has.
pub(super) const MAX_WIDTH: usize = 19;
/// The most that one value takes, with what is written past its end.
pub(super) const MAX_RENDERED_LEN: usize = MAX_PICTURE_LEN + MAX_PARTS * MAX_WIDTH + 64;
/// In place of the zeros to trim: the picture has no digits, and takes no integer.
const TAKES_NO_INTEGER: u8 = 255;

const EIGHT: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// A run of digits: one digit of the integer, in a mixed radix.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part {
    /// The fewest digits that are written.
    pub(super) width: u8,
    /// What one of it is worth. The last part's is 1.
    pub(super) unit: u64,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Picture {
    /// With a `MARK` for each part.
    pub(super) text: Vec<u8>,
    pub(super) parts: Vec<Part>,
    /// How many zeros may go from the end of the last part.
    pub(super) trim: u8,
}

impl Picture {
    /// Writes all but its text.
    pub(super) fn write(&self, skips_blanks: bool, out: &mut Buffer) {
        let takes_none = skips_blanks && self.parts.is_empty();
        out.push(if takes_none {
            TAKES_NO_INTEGER
        } else {
            self.trim
        });
        for (index, part) in self.parts.iter().enumerate() {
            out.push(part.width);
            if index + 1 < self.parts.len() {
                varint(part.unit).for_each(|byte| out.push(byte));
            }
        }
    }
}

/// Text to write, by where it is in the pool.
#[derive(Clone, Copy)]
struct Literal {
    start: usize,
    len: usize,
}

impl Literal {
    /// The pool has 16 bytes after any string.
    #[inline(always)]
    fn write(self, pool: &[u8], out: &mut [u8], pos: usize) -> usize {
        out[pos..pos + 16].copy_from_slice(&pool[self.start..self.start + 16]);
        if self.len > 16 {
            out[pos..pos + self.len].copy_from_slice(&pool[self.start..self.start + self.len]);
        }
        pos + self.len
    }
}

/// A part as the inner loop wants it, with the text after it.
struct Place {
    width: usize,
    unit: u64,
    /// A multiplication by this is nearly a division by the unit, and much faster.
    reciprocal: u64,
    after: Literal,
}

/// A picture that is ready to be filled in.
pub(super) struct Renderer {
    /// The fast path for plain numbers. A width of `usize::MAX` disables it.
    decimal: Decimal,
    before: Literal,
    /// All parts but the last.
    places: Vec<Place>,
    last: Option<Place>,
    trim: usize,
    pub(super) takes_integer: bool,
}

impl Renderer {
    /// Reads the rest of the picture whose `text` is at `start` in the pool.
    pub(super) fn read(input: &mut Cursor, text: &[u8], mut start: usize) -> Result<Self, Fault> {
        within(Some(text.len() as u64), MAX_PICTURE_LEN)?;
        let literals = text.split(|&byte| byte == MARK).map(|literal| {
            let (len, at) = (literal.len(), start);
            start += len + 1;
            Literal { start: at, len }
        });
        let literals: Vec<_> = literals.collect();
        let parts = within(Some(literals.len() as u64 - 1), MAX_PARTS)?;
        let (trim, mut places) = (input.byte()?, Vec::new());
        for (index, &after) in literals.iter().enumerate().skip(1) {
            let width = within(Some(input.byte()?.into()), MAX_WIDTH)?;
            let unit = match index < parts {
                true => read_varint(|| input.byte())?,
                false => Some(1),
            };
            let unit = unit.filter(|&unit| unit > 0 && width > 0);
            let unit = unit.ok_or(Fault::MalformedNumber)?;
            places.push(Place {
                width,
                unit,
                reciprocal: u64::MAX / unit,
                after,
            });
        }
        let (last, takes_integer) = (places.pop(), parts > 0 || trim != TAKES_NO_INTEGER);
        let trim = if takes_integer { trim } else { 0 };
        let trimmable = last
            .as_ref()
            .filter(|_| parts > 1)
            .map_or(0, |last| last.width);
        let trim = within(Some(trim.into()), trimmable)?;
        let decimal = match (text, &places[..], &last) {
            ([MARK], _, Some(last)) => Some((last.width, 0, 0)),
            (&[MARK, point, MARK], [whole], Some(last))
                if whole.unit == 10u64.pow(last.width as u32) =>
            {
                Some((whole.width + last.width, last.width, point))
            }
            _ => None,
        };
        let (width, fraction, point) = decimal.unwrap_or((usize::MAX, 0, 0));
        Ok(Self {
            decimal: Decimal {
                width,
                places: fraction,
                point,
                trim,
            },
            before: literals[0],
            trim,
            places,
            last,
            takes_integer,
        })
    }

    pub(super) fn has_digits(&self) -> bool {
        self.last.is_some()
    }

    /// Writes the value at `pos`, after which there is room for any, and returns its end.
    /// Plain numbers of up to `DIGITS`, which is 8 or 16, take a short cut.
    #[inline(always)]
    pub(super) fn render<const DIGITS: usize>(
        &self,
        integer: u64,
        pool: &[u8],
        out: &mut [u8],
        pos: usize,
    ) -> usize {
        if self.decimal.width <= DIGITS
            && (integer as i64).unsigned_abs() < 10u64.pow(DIGITS as u32)
            && let Some(out) = out[pos..].first_chunk_mut()
        {
            return pos + self.decimal.render::<DIGITS>(integer, out);
        }
        self.render_parts(integer, pool, out, pos)
    }

    #[inline(always)]
    fn render_parts(&self, integer: u64, pool: &[u8], out: &mut [u8], pos: usize) -> usize {
        let mut pos = self.before.write(pool, out, pos);
        let Some(last) = &self.last else {
            return pos;
        };
        out[pos] = b'-';
        pos += (integer >> 63) as usize;
        let (mut rest, mut point) = ((integer as i64).unsigned_abs(), pos);
        for place in &self.places {
            let nearly = ((u128::from(rest) * u128::from(place.reciprocal)) >> 64) as u64;
            let part = nearly + u64::from(rest - nearly * place.unit >= place.unit);
            rest -= part * place.unit;
            (point, _) = digits(part, place.width, out, pos);
            pos = place.after.write(pool, out, point);
        }
        let (end, zeros) = digits(rest, last.width, out, pos);
        let end = end - zeros.min(self.trim);
        let end = std::hint::select_unpredictable(end == pos, point, end);
        last.after.write(pool, out, end)
    }
}

/// The commonest picture, whose digits can all be made at once.
#[derive(Clone, Copy)]
struct Decimal {
    /// The fewest digits, with those after the point.
    width: usize,
    places: usize,
    point: u8,
    trim: usize,
}

impl Decimal {
    /// Writes a value at the start of `out`, and returns its length.
    #[inline(always)]
    fn render<const DIGITS: usize>(self, integer: u64, out: &mut [u8; 64]) -> usize {
        let number = (integer as i64).unsigned_abs();
        let (leading, trailing, whole, fraction);
        if DIGITS == 8 {
            let digits = spread(number);
            (leading, trailing) = (digits.trailing_zeros(), digits.leading_zeros());
            let text =
                |skipped: usize| u128::from((digits | ZEROS).wrapping_shr(8 * skipped as u32));
            whole = text((leading as usize / 8).min(8 - self.width));
            fraction = text(8 - self.places);
        } else {
            let digits =
                u128::from(spread(number / EIGHT)) | u128::from(spread(number % EIGHT)) << 64;
            (leading, trailing) = (digits.trailing_zeros(), digits.leading_zeros());
            let text = digits | u128::from(ZEROS) << 64 | u128::from(ZEROS);
            whole = text.wrapping_shr(8 * (leading / 8).min(16 - self.width as u32));
            fraction = text.wrapping_shr(8 * (16 - self.places as u32));
        }
        let start = (integer >> 63) as usize;
        let point = (start + (DIGITS - leading as usize / 8).max(self.width) - self.places) % 32;
        out[0] = b'-';
        out[start..][..DIGITS].copy_from_slice(&whole.to_le_bytes()[..DIGITS]);
        out[point] = self.point;
        out[point + 1..][..DIGITS].copy_from_slice(&fraction.to_le_bytes()[..DIGITS]);
        let places = self.places - self.trim.min(trailing as usize / 8);
        point + places + usize::from(places > 0)
    }
}

/// Writes a number with at least `width` digits. Returns their end, and the zeros before that.
#[inline(always)]
fn digits(number: u64, width: usize, out: &mut [u8], pos: usize) -> (usize, usize) {
    if number < EIGHT && width <= 8 {
        return eight_digits(number, width, out, pos);
    }
    let (high, low) = (number / EIGHT, number % EIGHT);
    let (pos, high_zeros) = if high < EIGHT && width <= 16 {
        eight_digits(high, width.max(9) - 8, out, pos)
    } else {
        let (pos, top_zeros) = eight_digits(high / EIGHT, width.max(17) - 16, out, pos);
        let (pos, zeros) = eight_digits(high % EIGHT, 8, out, pos);
        (pos, if zeros == 8 { 8 + top_zeros } else { zeros })
    };
    let (pos, zeros) = eight_digits(low, 8, out, pos);
    (pos, if zeros == 8 { 8 + high_zeros } else { zeros })
}

/// The same for at most eight digits, with no branch.
#[inline(always)]
fn eight_digits(number: u64, width: usize, out: &mut [u8], pos: usize) -> (usize, usize) {
    let digits = spread(number);
    let skipped = (digits.trailing_zeros() as usize / 8).min(8 - width);
    out[pos..pos + 8].copy_from_slice(&((digits | ZEROS) >> (8 * skipped)).to_le_bytes());
    (pos + 8 - skipped, digits.leading_zeros() as usize / 8)
}

/// Eight digits, one in each byte, the first in the lowest.
#[inline(always)]
fn spread(number: u64) -> u64 {
    // Each step splits the numbers in a word's halves, quarters and eighths in two.
    let high = (number * 109_951_163) >> 40;
    let fours = high | (number - 10_000 * high) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}
