//! The row of totals that a list of weights may end with.

use super::body::Body;
use super::columns::Columns;
use crate::notation::read::cells::cell::{Cell, Form, Row};
use crate::notation::read::cells::header::named_kind;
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

/// Leaves out a last row that sums up the others.
pub(crate) fn drop_total(body: &mut Body, columns: &Columns, warnings: &mut Warnings) {
    let [others @ .., last] = &body.rows[..] else {
        return;
    };
    let key = &last.cells[columns.key];
    let name = key.text.trim_matches([':', '*', ' ']).to_lowercase();
    let weight = |row: &Row| approximate(&row.cells[columns.value].text);
    let adds_up = || (others.iter().map(weight).sum::<f64>() / weight(last) - 1.0).abs() < 0.002;
    let is_letter = |cell: &Cell| cell.is_single() || cell.is_numeric();
    let among_letters = || others.iter().all(|row| is_letter(&row.cells[columns.key]));
    // In what `huff freq` prints, "total" is a word like any other.
    let is_word = named_kind(columns.role).is_some() && key.form != Form::Bare;
    let is_total = match TOTALS.contains(&&*name) {
        true => !is_word && (adds_up() || among_letters()),
        false => key.text.is_empty() && adds_up(),
    };
    if is_total && others.len() > 1 {
        warnings.add(
            last,
            format!("{} is read as a total, and left out", last.shown()),
        );
        body.rows.pop();
    }
}
