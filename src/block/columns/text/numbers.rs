//! Reading a column's values as pictures and integers.
//!
//! A value's *shape* is the value with all its digits made zeros. A first pass notes
//! the shapes and the range of each digit. Each shape is then given a picture, and a
//! second pass reads the digits by their shape's offsets, with no branch for each byte.

use std::collections::HashMap;
use std::ops::Range;

use super::format::MARK;
use super::layout::{Span, bounds, spelling};
use super::picture::{MAX_PICTURES, MAX_WIDTH, Part, Picture};
use crate::block::columns::numbering::{Numbering, mix};
use crate::entropy::cost::{BIT, Cost, times_log2};
use crate::entropy::wire::padded;

/// A value of this length or more is a picture with no digits.
const SHAPE_LEN: usize = 32;
/// Values are text if they have more pictures than a few and one in this many.
const VALUES_PER_PICTURE: usize = 6;
const FEW_PICTURES: usize = 12;
/// What a needless digit costs, and a decimal with more places than the others.
const DIGIT_COST: Cost = BIT * 332 / 100;
const OUTLIER_COST: Cost = 16 * BIT;
/// What a common scale is worth for each value: it lets predictors work.
const SCALE_GAIN: Cost = 2 * BIT;

/// From any of the first 32 on: a mask for the bytes past a value's end.
const PAST_END: [u8; 2 * SHAPE_LEN] = {
    let mut mask = [0xff; 2 * SHAPE_LEN];
    mask.split_at_mut(SHAPE_LEN)
        .0
        .copy_from_slice(&[0; SHAPE_LEN]);
    mask
};

pub(super) struct Numbers {
    /// In order of first use.
    pub(super) pictures: Vec<Picture>,
    /// Each value's picture.
    pub(super) ids: Vec<u32>,
    /// Of no meaning where the picture is a blank: one with no digits.
    pub(super) integers: Vec<u64>,
}

#[derive(Clone)]
struct Shape {
    bytes: [u8; SHAPE_LEN],
    least: [u8; SHAPE_LEN],
    greatest: [u8; SHAPE_LEN],
    count: u32,
}

/// How to read the values of a shape.
#[derive(Default)]
struct Reading {
    picture: Picture,
    /// Up to eight digits: where they start, how far to shift them, and what one of them is worth.
    pieces: Vec<(usize, u32, u64)>,
    is_negative: bool,
}

impl Numbers {
    /// `None` if the values have too many pictures to be numbers.
    #[inline(always)]
    pub(super) fn read(text: &[u8], spans: &[Span]) -> Option<Self> {
        let is_too_many = |pictures: usize, values: usize| {
            pictures > MAX_PICTURES.min(FEW_PICTURES + values / VALUES_PER_PICTURE)
        };
        let (mut numbering, mut shapes) = (Numbering::default(), Vec::<Shape>::new());
        let mut ids = vec![0; spans.len()];
        for (index, (&span, id)) in spans.iter().zip(&mut ids).enumerate() {
            let (start, len) = bounds(span);
            let value = padded::<SHAPE_LEN>(text, start);
            let past_end = &PAST_END[SHAPE_LEN - len.min(SHAPE_LEN)..][..SHAPE_LEN];
            let mut bytes = value;
            for (byte, past_end) in bytes.iter_mut().zip(past_end) {
                *byte = if byte.is_ascii_digit() { b'0' } else { *byte } | past_end;
            }
            let [a, b, c, d]: [u64; 4] = bytemuck::cast(bytes);
            let key = mix(a ^ c.rotate_left(23), b ^ d.rotate_left(23));
            *id = numbering.number_if(key, |id| shapes[id as usize].bytes == bytes);
            if *id as usize == shapes.len() {
                if is_too_many(shapes.len(), 4 * index) {
                    return None;
                }
                shapes.push(Shape {
                    bytes,
                    least: value,
                    greatest: value,
                    count: 0,
                });
            }
            let shape = &mut shapes[*id as usize];
            shape.least = std::array::from_fn(|pos| shape.least[pos].min(value[pos]));
            shape.greatest = std::array::from_fn(|pos| shape.greatest[pos].max(value[pos]));
            shape.count += 1;
        }
        let readings = readings(&shapes);
        if readings.iter().flatten().all(|each| each.pieces.is_empty()) {
            return None;
        }

        let mut pictures = HashMap::new();
        let mut number = |picture: Picture| {
            let next = pictures.len() as u32;
            *pictures.entry(picture).or_insert(next)
        };
        let mut known = vec![u32::MAX; shapes.len()];
        let mut integers = vec![0; spans.len()];
        for (index, (&span, id)) in spans.iter().zip(&mut ids).enumerate() {
            let (shape, start) = (*id as usize, bounds(span).0);
            if let Some(reading) = &readings[shape] {
                let piece = |&(offset, shift, unit): &(usize, u32, u64)| {
                    let word = u64::from_le_bytes(padded(text, start + offset));
                    parse(word << shift).wrapping_mul(unit)
                };
                let integer = reading.pieces.iter().map(piece).fold(0, u64::wrapping_add);
                // No integer is minus zero.
                if (integer != 0) | !reading.is_negative {
                    if known[shape] == u32::MAX {
                        known[shape] = number(reading.picture.clone());
                    }
                    (*id, integers[index]) = (known[shape], integer);
                    continue;
                }
            }
            *id = number(Picture {
                text: spelling(text, span).to_vec(),
                ..Picture::default()
            });
            if is_too_many(*id as usize, 4 * index) {
                return None;
            }
        }
        let mut pictures: Vec<_> = pictures.into_iter().collect();
        pictures.sort_unstable_by_key(|&(_, id)| id);
        (!is_too_many(pictures.len(), spans.len())).then(|| Self {
            pictures: pictures.into_iter().map(|(picture, _)| picture).collect(),
            ids,
            integers,
        })
    }

    /// The values at these places, which are given in order of first use.
    pub(super) fn at(&self, places: &[u32]) -> Self {
        let ids = match self.pictures.len() {
            1 => Vec::new(),
            _ => places.iter().map(|&at| self.ids[at as usize]).collect(),
        };
        Self {
            pictures: self.pictures.clone(),
            ids,
            integers: places
                .iter()
                .map(|&at| self.integers[at as usize])
                .collect(),
        }
    }

    /// Drops the integers of blanks if over `percent` are such, and returns whether it did.
    /// Otherwise each takes the integer before it, so that the column lines up with others.
    pub(super) fn settle_blanks(&mut self, percent: usize) -> bool {
        let is_blank: Vec<_> = self
            .pictures
            .iter()
            .map(|each| each.parts.is_empty())
            .collect();
        if !is_blank.contains(&true) {
            return false;
        }
        let blanks = self.ids.iter().map(|&id| is_blank[id as usize]);
        let drops = blanks.clone().filter(|&blank| blank).count() * 100 > self.ids.len() * percent;
        let first = blanks.clone().position(|blank| !blank);
        let (mut last, mut len) = (first.map_or(0, |row| self.integers[row]), 0);
        for (row, is_blank) in blanks.enumerate() {
            last = std::hint::select_unpredictable(is_blank, last, self.integers[row]);
            self.integers[len] = last;
            len += usize::from(!(drops & is_blank));
        }
        self.integers.truncate(len);
        drops
    }
}

/// The number that a word's eight digits make. Zero bytes count as the digit.
#[inline(always)]
fn parse(word: u64) -> u64 {
    let twos = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (twos & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32
}

/// A shape's runs of digits.
struct Runs<'a> {
    shape: &'a Shape,
    text: &'a [u8],
    runs: Vec<Range<usize>>,
}

impl<'a> Runs<'a> {
    fn of(shape: &'a Shape) -> Option<Self> {
        let text = &shape.bytes[..shape.bytes.iter().position(|&byte| byte == 0xff)?];
        let (mut runs, mut start) = (Vec::new(), 0);
        for run in text.chunk_by(|a, b| (*a == b'0') == (*b == b'0')) {
            runs.extend((run[0] == b'0').then_some(start..start + run.len()));
            start += run.len();
        }
        let fits = runs.iter().all(|run| run.len() <= MAX_WIDTH);
        fits.then_some(Self { shape, text, runs })
    }

    /// For a decimal, its places and its point.
    fn fraction(&self) -> Option<(usize, Option<u8>)> {
        match &self.runs[..] {
            [_] => Some((0, None)),
            [whole, places] if matches!(self.text[whole.end..places.start], [b'.' | b',']) => {
                Some((places.len(), Some(self.text[whole.end])))
            }
            _ => None,
        }
    }

    /// More than any value of a run.
    fn bound(&self, run: &Range<usize>) -> u64 {
        u64::from(self.shape.greatest[run.start] - b'0' + 1) * 10u64.pow(run.len() as u32 - 1)
    }

    /// Gives the runs these radices, but for the first. A decimal is widened to its `scale`.
    fn reading(&self, radices: &[u64], scale: Option<Scale>) -> Option<Reading> {
        let Some(first) = self.runs.first() else {
            let mut blank = Reading::default();
            blank.picture.text = self.text.to_vec();
            return Some(blank);
        };
        let is_negative = self.text[..first.start].ends_with(b"-");
        let mut units = vec![1u64];
        for radix in radices.iter().rev() {
            units.insert(0, units[0].checked_mul(*radix)?);
        }
        i64::try_from(units[0].checked_mul(self.bound(first))?).ok()?;

        let (mut picture, mut pieces) = (Picture::default(), Vec::new());
        picture.text = self.text[..first.start - usize::from(is_negative)].to_vec();
        for (index, (run, &unit)) in self.runs.iter().zip(&units).enumerate() {
            let next = self.runs.get(index + 1);
            let is_padded = self.shape.least[run.start] == b'0';
            let mut width = if is_padded { run.len() } else { 1 };
            let mut worth = unit;
            if let Some(scale) = scale.filter(|_| index == 1) {
                (width, worth) = (scale.places, 10u64.pow((scale.places - run.len()) as u32));
            }
            for end in (run.start + 1..=run.end).rev().step_by(8) {
                let len = (end - run.start).min(8);
                let signed = if is_negative {
                    worth.wrapping_neg()
                } else {
                    worth
                };
                pieces.push((end - len, 8 * (8 - len as u32), signed));
                worth = worth.wrapping_mul(100_000_000);
            }
            let mut part = |width: usize, unit| {
                picture.parts.push(Part {
                    width: width as u8,
                    unit,
                })
            };
            part(width, unit);
            picture.text.push(MARK);
            if let Some(scale) = scale.filter(|_| self.runs.len() == 1) {
                part(scale.places, 1);
                picture.text.extend([scale.point, MARK]);
            }
            let after = run.end..next.map_or(self.text.len(), |next| next.start);
            picture.text.extend(&self.text[after]);
        }
        if let Some((scale, (places, _))) = scale.zip(self.fraction()) {
            let ends_in_zero = places > 0 && self.shape.least[self.runs[1].end - 1] == b'0';
            let fewest = if ends_in_zero { places } else { scale.fewest };
            picture.trim = (scale.places - fewest.min(places)) as u8;
        }
        Some(Reading {
            picture,
            pieces,
            is_negative,
        })
    }
}

/// The decimal places that values are widened to, and the fewest that any has.
#[derive(Clone, Copy)]
struct Scale {
    places: usize,
    fewest: usize,
    point: u8,
}

impl Scale {
    /// `None` if decimals are better left as they are, as when they have a number of
    /// significant digits.
    fn common(shapes: &[Option<Runs>]) -> Option<Self> {
        let (mut counts, mut point) = ([0; MAX_WIDTH + 1], None);
        for runs in shapes.iter().flatten() {
            if let Some((places, its_point)) = runs.fraction() {
                counts[places] += runs.shape.count;
                point = point.or(its_point);
            }
        }
        let cost = |scale: usize| -> Cost {
            let each = |places: usize| match scale.checked_sub(places) {
                // A value with no fraction is often zero, which costs nothing at any scale.
                Some(needless) if places == 0 => needless.min(2) as Cost * DIGIT_COST,
                Some(needless) => needless as Cost * DIGIT_COST,
                None => OUTLIER_COST,
            };
            (0..counts.len())
                .map(|places| Cost::from(counts[places]) * each(places))
                .sum()
        };
        let places = (0..MAX_WIDTH).min_by_key(|&scale| cost(scale))?;
        let total: u32 = counts.iter().sum();
        let unscaled = times_log2(total) - counts.into_iter().map(times_log2).sum::<Cost>();
        let pays = places > 0 && cost(places) <= unscaled + SCALE_GAIN * Cost::from(total);
        pays.then_some(Self {
            places,
            fewest: counts.iter().position(|&count| count > 0)?,
            point: point?,
        })
    }
}

/// How to read each shape, or `None` where no integer can hold its digits.
fn readings(shapes: &[Shape]) -> Vec<Option<Reading>> {
    let shapes: Vec<_> = shapes.iter().map(Runs::of).collect();
    let scale = Scale::common(&shapes);
    // Shapes with as many runs share their radices, so that 9:05 and 10:05 are close.
    let mut radices: HashMap<usize, Vec<u64>> = HashMap::new();
    for runs in shapes
        .iter()
        .flatten()
        .filter(|runs| runs.fraction().is_none())
    {
        let len = runs.runs.len().saturating_sub(1);
        let shared = radices.entry(len).or_insert_with(|| vec![1; len]);
        for (radix, run) in shared.iter_mut().zip(runs.runs.iter().skip(1)) {
            *radix = runs.bound(run).max(*radix);
        }
    }
    let reading = |runs: &Runs| {
        let Some((places, _)) = runs.fraction() else {
            let own: Vec<_> = runs
                .runs
                .iter()
                .skip(1)
                .map(|run| runs.bound(run))
                .collect();
            return (runs.reading(&radices[&own.len()], None)).or_else(|| runs.reading(&own, None));
        };
        let widened = |scale: Scale| runs.reading(&[10u64.pow(scale.places as u32)], Some(scale));
        let own = Scale {
            places,
            fewest: places,
            point: 0,
        };
        let scaled = scale
            .filter(|scale| places <= scale.places)
            .and_then(widened);
        scaled.or_else(|| {
            if places == 0 {
                runs.reading(&[], None)
            } else {
                widened(own)
            }
        })
    };
    shapes.iter().map(|runs| reading(runs.as_ref()?)).collect()
}
