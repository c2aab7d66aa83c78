//! The row of totals that a table or a list of weights may end with.

use crate::notation::read::cells::cell::{Cell, Form, Row};
use crate::notation::read::cells::header::{Role, Wanted, named_kind};
use crate::notation::read::cells::number::approximate;
use crate::notation::read::cells::warning::Warnings;

const TOTALS: [&str; 8] = [
    "total",
    "totals",
    "sum",
    "summe",
    "gesamt",
    "∑",
    "итого",
    "합계",
];

/// Leaves out a last row of totals that has fewer cells than an entry, or no code.
pub(crate) fn drop_unlike_total(rows: &mut Vec<Row>, wanted: Wanted, warnings: &mut Warnings) {
    let [.., above, last] = &rows[..] else {
        return;
    };
    let lacks_code = wanted == Wanted::Codes && last.filled().all(|cell| cell.code().is_none());
    let is_unlike = last.filled().count() < above.filled().count() || lacks_code;
    if last.has_value() && is_unlike && last.filled().next().is_some_and(names_total) {
        leave_out(rows, warnings);
    }
}

/// Leaves out a last entry that sums up the others.
pub(crate) fn drop_total(
    rows: &mut Vec<Row>,
    [key_column, value_column]: [usize; 2],
    role: Role,
    warnings: &mut Warnings,
) {
    let [others @ .., last] = &rows[..] else {
        return;
    };
    let key = &last.cells[key_column];
    let weight = |row: &Row| approximate(&row.cells[value_column].text);
    let adds_up = || (others.iter().map(weight).sum::<f64>() / weight(last) - 1.0).abs() < 0.002;
    let is_letter = |cell: &Cell| cell.is_single() || cell.is_numeric();
    let among_letters = || others.iter().all(|row| is_letter(&row.cells[key_column]));
    // In what `huff freq` prints, "total" is a word like any other.
    let is_word = named_kind(role).is_some() && key.form != Form::Bare;
    let is_total = match names_total(key) {
        true => !is_word && (adds_up() || among_letters()),
        false => key.text.is_empty() && adds_up(),
    };
    if is_total && others.len() > 1 {
        leave_out(rows, warnings);
    }
}

fn names_total(cell: &Cell) -> bool {
    TOTALS.contains(&&*cell.text.trim_matches([':', '*', ' ']).to_lowercase())
}

fn leave_out(rows: &mut Vec<Row>, warnings: &mut Warnings) {
    if let Some(last) = rows.pop() {
        warnings.add(
            &last,
            format!("{} is read as a total, and left out", last.shown()),
        );
    }
}
