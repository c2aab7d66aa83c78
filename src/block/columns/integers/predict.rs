//! Predictors: reversible steps that make a sequence's integers small.

use std::hint::select_unpredictable;

use super::parents::{Latest, Parents};
use super::word::Word;
use crate::buffer::Buffer;
use crate::entropy::wire::Cursor;
use crate::error::Fault;

/// No block has more rows, or more columns.
const MAX_ARGUMENT: usize = 1 << 23;

/// The row whose value a step takes as its prediction.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    /// The row before.
    Previous,
    /// Order 1: the row after the last occurrence of the previous row's value.
    Successor,
    /// The latest row with the same key in the given column.
    Parent(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// Subtracts the value this many rows back.
    Delta(usize),
    /// Subtracts the same row of the given column.
    Minus(usize),
    /// Subtracts the median predictor of JPEG-LS, in an image of this width.
    Median(usize),
    /// Subtracts the value in the latest row with the same key in the given column.
    Keyed(usize),
    /// For dictionary ids: 0 if as predicted, 1 for `max_id + 1`, and else `2 + id`, or
    /// `2 + (max_id - id)` if `from_max`.
    PredictId { context: Context, from_max: bool },
}

impl Step {
    pub(super) fn write(self, out: &mut Buffer) {
        let (number, argument) = match self {
            Self::Delta(lag) => (0, Some(lag - 1)),
            Self::Median(width) => (1, Some(width - 1)),
            Self::Minus(column) => (2, Some(column)),
            Self::Keyed(column) => (3, Some(column)),
            Self::PredictId { context, from_max } => match (context, u8::from(from_max)) {
                (Context::Parent(column), odd) => (4 + odd, Some(column)),
                (Context::Previous, odd) => (6 + odd, None),
                (Context::Successor, odd) => (8 + odd, None),
            },
        };
        out.push(number);
        argument.into_iter().for_each(|n| out.push_varint(n));
    }

    pub(super) fn read(input: &mut Cursor) -> Result<Self, Fault> {
        let number = input.byte()?;
        let mut argument = || input.varint(MAX_ARGUMENT);
        let predict_id = |context| Self::PredictId {
            context,
            from_max: number % 2 == 1,
        };
        Ok(match number {
            0 => Self::Delta(argument()? + 1),
            1 => Self::Median(argument()? + 1),
            2 => Self::Minus(argument()?),
            3 => Self::Keyed(argument()?),
            4 | 5 => predict_id(Context::Parent(argument()?)),
            6 | 7 => predict_id(Context::Previous),
            8 | 9 => predict_id(Context::Successor),
            _ => return Err(Fault::unknown("predictor", number)),
        })
    }

    /// Writes the residuals of `values`, which are not empty.
    #[inline(always)]
    pub(super) fn apply<T: Word>(
        self,
        parents: &Parents,
        values: &[T],
        out: &mut [T],
    ) -> Result<(), Fault> {
        let len = values.len();
        let subtract = |out: &mut [T], values: &[T], predictions: &[T]| {
            for ((out, value), &prediction) in out.iter_mut().zip(values).zip(predictions) {
                *out = value.minus(prediction);
            }
        };
        out[0] = values[0];
        match self {
            Self::Delta(lag) => {
                let lag = lag.min(len);
                subtract(&mut out[1..lag], &values[1..], values);
                subtract(&mut out[lag..], &values[lag..], values);
            }
            Self::Median(width) => {
                let first = len.min(width + 1);
                subtract(&mut out[1..first], &values[1..], values);
                let rows = out[first..].iter_mut().zip(&values[first..]);
                let above = values.iter().zip(&values[1..]).zip(&values[first - 1..]);
                for ((out, value), ((&corner, &up), &left)) in rows.zip(above) {
                    *out = value.minus(median(left, up, corner));
                }
            }
            Self::Minus(column) => subtract(out, values, parents.integers(column, len)?),
            Self::Keyed(column) => {
                let context = Context::Parent(column);
                walk(context, parents, out, |row, earlier, _| {
                    (values[row], values[row].minus(values[earlier]))
                })?;
            }
            Self::PredictId { context, from_max } => {
                let mut max_id = values[0];
                walk(context, parents, out, |row, earlier, _| {
                    let code = id_code(values[row], values[earlier], max_id, from_max);
                    max_id = max_id.plus(T::wrap(u64::from(code.get() == 1)));
                    (values[row], code)
                })?;
            }
        }
        Ok(())
    }

    /// Turns residuals, which are not empty, back into values.
    #[inline(always)]
    pub(super) fn undo<T: Word>(self, parents: &Parents, values: &mut [T]) -> Result<(), Fault> {
        let len = values.len();
        match self {
            Self::Delta(1) => add_up(values),
            Self::Delta(lag) => {
                add_up(&mut values[..lag.min(len)]);
                for start in (lag..len).step_by(lag) {
                    let (done, rest) = values.split_at_mut(start);
                    add(rest, &done[start - lag..]);
                }
            }
            Self::Median(width) => {
                add_up(&mut values[..len.min(width + 1)]);
                for start in (width + 1..len).step_by(width) {
                    let (done, row) = values.split_at_mut(start);
                    undo_median(&done[start - width - 1..], row);
                }
            }
            Self::Minus(column) => add(values, parents.integers(column, len)?),
            Self::Keyed(column) => {
                let context = Context::Parent(column);
                walk(context, parents, values, |row, earlier, values| {
                    let value = values[row].plus(values[earlier]);
                    (value, value)
                })?;
            }
            Self::PredictId { context, from_max } => {
                let mut max_id = values[0];
                walk(context, parents, values, |row, earlier, values| {
                    let (code, number) = (values[row].get(), values[row].minus(T::wrap(2)));
                    let named = select_unpredictable(from_max, max_id.minus(number), number);
                    max_id = max_id.plus(T::wrap(u64::from(code == 1)));
                    let unforeseen = select_unpredictable(code == 1, max_id, named);
                    let value = select_unpredictable(code == 0, values[earlier], unforeseen);
                    (value, value)
                })?;
            }
        }
        Ok(())
    }
}

/// Goes through the rows after the first. `visit` is given a row and the row that
/// predicts it, and returns the row's value and what to put in its place.
#[inline(always)]
fn walk<T: Word>(
    context: Context,
    parents: &Parents,
    items: &mut [T],
    mut visit: impl FnMut(usize, usize, &[T]) -> (T, T),
) -> Result<(), Fault> {
    let len = items.len();
    match context {
        Context::Previous => (1..len).for_each(|row| items[row] = visit(row, row - 1, items).1),
        Context::Successor => {
            let (mut latest, mut before) = (Latest::new(len), items[0]);
            for row in 1..len {
                let earlier = latest.replace(before.get() as u16, row);
                (before, items[row]) = visit(row, earlier, items);
            }
        }
        Context::Parent(column) => {
            let (mut latest, keys) = (Latest::new(len), parents.keys(column, len)?);
            latest.replace(keys[0], 0);
            for row in 1..len {
                items[row] = visit(row, latest.replace(keys[row], row), items).1;
            }
        }
    }
    Ok(())
}

/// The code of a dictionary id. Ids must have been given in order of first use.
#[inline(always)]
pub(super) fn id_code<T: Word>(value: T, predicted: T, max_id: T, from_max: bool) -> T {
    let number = select_unpredictable(from_max, max_id.minus(value), value);
    let unforeseen = select_unpredictable(value > max_id, T::wrap(1), number.plus(T::wrap(2)));
    select_unpredictable(value == predicted, T::wrap(0), unforeseen)
}

/// The median of left, up, and left + up - corner, by differences, so that values may wrap.
#[inline(always)]
pub(super) fn median<T: Word>(left: T, up: T, corner: T) -> T {
    left.plus(up.minus(left).median(up.minus(corner)))
}

/// Undoes a row's medians. `above` runs from the first value's corner to its left.
///
/// With `gap = up - left` and `rise = up - corner`, the median is `up - excess`, where `excess`
/// is how far `gap` lies outside `0..=rise`. That makes the chain from value to value short.
/// Values are held in the top bits of a word, so that they wrap by themselves.
#[inline(always)]
fn undo_median<T: Word>(above: &[T], row: &mut [T]) {
    let shift = 64 - T::BITS;
    let top = |value: T| (value.get() << shift) as i64;
    let (mut corner, mut excess) = (top(above[0]), 0i64);
    let mut rest = corner.wrapping_sub(top(above[above.len() - 1]));
    for (value, &up) in row.iter_mut().zip(&above[1..]) {
        let (up, residual) = (top(up), top(*value));
        let rise = up.wrapping_sub(corner);
        let gap = rest.wrapping_add(rise).wrapping_add(excess);
        let (least, most) = (rise.min(0), rise.max(0));
        excess = select_unpredictable(gap > most, gap.wrapping_sub(most), 0);
        excess = select_unpredictable(gap < least, gap.wrapping_sub(least), excess);
        *value = T::wrap(residual.wrapping_add(up).wrapping_sub(excess) as u64 >> shift);
        (corner, rest) = (up, residual.wrapping_neg());
    }
}

#[inline(always)]
fn add<T: Word>(values: &mut [T], predictions: &[T]) {
    for (value, &prediction) in values.iter_mut().zip(predictions) {
        *value = value.plus(prediction);
    }
}

/// Replaces each value by the sum up to it.
#[inline(always)]
fn add_up<T: Word>(values: &mut [T]) {
    let mut sum = T::default();
    for value in values {
        sum = sum.plus(*value);
        *value = sum;
    }
}
