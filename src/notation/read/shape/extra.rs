//! The columns that hold neither the symbols nor their values. Each must be of a
//! known sort, or else is named.

use super::body::Body;
use super::columns::Columns;
use crate::error::NotationError;
use crate::notation::read::cells::cell::{Cell, Row};
use crate::notation::read::cells::header::{Role, Wanted};
use crate::notation::read::cells::number::approximate;
use crate::notation::read::cells::warning::Warnings;

/// A weight times a length may be rounded by this share of itself.
const ROUNDING: f64 = 0.05;

/// Accounts for the other columns, and returns the one that holds a table's weights.
pub(crate) fn account(
    body: &Body,
    columns: &Columns,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Option<usize>, NotationError> {
    if body.rows.is_empty() {
        return Ok(None);
    }
    let used = [Some(columns.key), columns.shown, Some(columns.value)];
    let others: Vec<usize> = (0..body.roles.len())
        .filter(|&at| !used.contains(&Some(at)))
        .collect();
    let codes = match wanted {
        Wanted::Codes => Some(columns.value).filter(|_| !columns.are_lengths),
        Wanted::Weights => others.iter().copied().rfind(|&at| body.holds_codes(at)),
    };
    let length = |row: &Row| Some(row.cells[codes?].code_in(body.radix)?.len() as f64);
    let number = |row: &Row, at: usize| approximate(&row.cells[at].text);
    let holds_lengths = |at| {
        body.rows
            .iter()
            .all(|row| length(row) == Some(number(row, at)))
    };
    let numbers_rows = |at| at < columns.key && body.is_index(at);

    let weights = match wanted {
        Wanted::Weights => Some(columns.value),
        Wanted::Codes => {
            let could_weigh = |&at: &usize| match body.roles[at] {
                Role::Unknown => {
                    body.mostly(at, Cell::is_numeric) && !holds_lengths(at) && !numbers_rows(at)
                }
                role => role == Role::Weight,
            };
            // A column headed as weights is preferred, and then exact counts to rounded shares.
            let is_rounded = |at| body.column(at).any(|cell| cell.integer(10).is_none());
            let candidates: Vec<usize> = others.iter().copied().filter(could_weigh).collect();
            let named = candidates
                .iter()
                .find(|&&at| body.roles[at] == Role::Weight);
            named.or(candidates.first()).and_then(|&first| {
                let alike = candidates
                    .iter()
                    .copied()
                    .filter(|&at| body.is_proportional(first, at));
                alike.min_by_key(|&at| is_rounded(at)).or(Some(first))
            })
        }
    };
    let holds_costs = |at| {
        body.rows.iter().all(|row| {
            let cost = weights
                .zip(length(row))
                .map(|(weights, length)| number(row, weights) * length);
            cost.is_some_and(|cost| (number(row, at) - cost).abs() <= ROUNDING * cost)
        })
    };
    // With one entry any two columns are proportional, so its share must be 100%.
    let is_lone = body.rows.len() == 1;
    let holds_shares = |at| match is_lone {
        true => number(&body.rows[0], at) == 1.0,
        false => weights.is_some_and(|weights| body.is_proportional(weights, at)),
    };

    for at in others
        .into_iter()
        .filter(|&at| ![codes, weights].contains(&Some(at)))
    {
        let differs = |row: &&Row| length(row).is_some_and(|length| length != number(row, at));
        let filled = |row: &&Row| !row.cells[at].is_blank();
        match body.roles[at] {
            Role::Length if wanted == Wanted::Codes && !holds_costs(at) => {
                if let Some(row) = body.rows.iter().filter(filled).find(differs) {
                    let [code, stated] = [columns.value, at].map(|at| row.cells[at].shown());
                    let doubt = format!(
                        "the code {code} does not have the length {stated} that stands beside it"
                    );
                    warnings.add(
                        row,
                        format!("{doubt}; a spreadsheet drops leading zeros unless cells are text"),
                    );
                }
            }
            Role::Unknown if body.column(at).all(is_bar) => {}
            Role::Unknown
                if !(numbers_rows(at)
                    || holds_lengths(at)
                    || holds_shares(at)
                    || holds_costs(at)) =>
            {
                let Some(row) = body.rows.iter().find(filled) else {
                    continue;
                };
                let cell = row.cells[at].shown();
                if is_lone {
                    return Err(row.malformed(format!(
                        "{cell} is neither the symbol nor its {}; write each entry on a line of its own",
                        wanted.noun()
                    )));
                }
                warnings.add(row, format!("the column that holds {cell} is left out"));
            }
            _ => {}
        }
    }
    Ok(weights.filter(|_| wanted == Wanted::Codes))
}

/// Whether a cell is a bar of a chart, as `huff freq` draws them.
fn is_bar(cell: &Cell) -> bool {
    cell.text
        .chars()
        .all(|c| ('█'..='▏').contains(&c) || "#*".contains(c))
}
