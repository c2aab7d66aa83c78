//! Telling the entries from what surrounds them.
//!
//! Titles, rules and comments are passed over. A line that may be an entry never
//! is, without a warning: if it is faulty, a later stage refuses it.

use std::collections::BTreeMap;

use crate::error::NotationError;
use crate::notation::read::cells::cell::{Cell, Form, Row, Sheet};
use crate::notation::read::cells::header::{Role, Wanted, is_header, roles_between_spaces};
use crate::notation::read::cells::names::single_character;
use crate::notation::read::cells::warning::Warnings;

/// A header stands within this many rows of the top.
const TITLE_ROWS: usize = 30;

/// Words that start a numbered title, such as "Table 1".
const TITLE_WORDS: &str = "table task exercise example problem project figure question \
    assignment homework lab week version aufgabe tabelle";

/// What pandas and SQL clients print below a table.
const FOOTERS: [&str; 2] = ["dtype", "rows)"];

/// Entries of equal width, with a role for each column.
pub(crate) struct Body<'a> {
    pub(crate) roles: Vec<Role>,
    pub(crate) rows: Vec<Row<'a>>,
}

pub(crate) fn find<'a>(
    sheet: Sheet<'a>,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Body<'a>, NotationError> {
    let Sheet {
        mut rows,
        mut keeps_places,
        ..
    } = sheet;
    rows.retain(|row| row.width() > 0 && !is_rule(row));
    if let Some(turned) = turn_upright(&rows) {
        (rows, keeps_places) = (turned, true);
    }
    let model = commonest_shape(&rows);
    let header_at = find_header(&rows, model.len());
    let header = header_at.map(|at| rows.drain(..=at).next_back().expect("it is in range"));
    // A header comes again after a page break, and before each record of a list.
    let repeats = |row: &Row| {
        header
            .as_ref()
            .is_some_and(|first| first.cells == row.cells)
    };
    rows.retain(|row| !repeats(row) && !is_comment(row, &model));

    let is_entry = |row: &Row| row.has_value() && row.width() == model.len();
    let (Some(first), Some(last)) = (
        rows.iter().position(is_entry),
        rows.iter().rposition(is_entry),
    ) else {
        return match rows.first() {
            Some(row) => Err(NotationError::NoEntries {
                line: row.line,
                wanted: wanted.noun(),
            }),
            None => {
                let roles = header
                    .iter()
                    .flat_map(|row| &row.cells)
                    .map(Role::of)
                    .collect();
                Ok(Body { roles, rows })
            }
        };
    };
    trim_notes(&mut rows, first..last + 1, header.is_some(), warnings);

    let mut roles = match &header {
        Some(header) if keeps_places => header.cells.iter().map(Role::of).collect(),
        Some(header) => roles_between_spaces(header, model.len()),
        None => Vec::new(),
    };
    // Data frames leave the column of row numbers unnamed.
    let numbered = rows.iter().all(|row| row.cells[0].integer(10).is_some());
    if roles.len() + 1 == model.len() && numbered && roles.iter().any(|role| role.is_key()) {
        let index = if roles[0].is_number() { roles.len() } else { 0 };
        roles.insert(index, Role::Unknown);
    }
    if roles.len() < model.len() || roles.len() > model.len() && !keeps_places {
        roles = vec![Role::Unknown; model.len()];
    }
    for row in &mut rows {
        fit_row(row, &model, roles.len(), keeps_places)?;
    }
    Ok(Body { roles, rows })
}

/// Whether a row only draws a line.
fn is_rule(row: &Row) -> bool {
    let draws = |c: char| "-=+|:_*~` ".contains(c) || ('─'..='╿').contains(&c);
    let is_line = |cell: &Cell| {
        let command = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule"].contains(&&*cell.text);
        cell.form == Form::Bare && (command || cell.text.chars().all(draws))
    };
    row.filled().all(is_line) && row.filled().map(|cell| cell.text.len()).sum::<usize>() > 1
}

/// Whether a row starts like a comment and is not shaped like an entry for `#`.
fn is_comment(row: &Row, model: &[bool]) -> bool {
    let first = &row.cells[0];
    let marked = ["#", "//", ";;", "% "]
        .iter()
        .any(|mark| first.text.starts_with(mark));
    let fits = |(cell, numeric): (&Cell, &bool)| !numeric || cell.is_numeric();
    let shaped = || row.width() == model.len() && row.cells.iter().zip(model).skip(1).all(fits);
    let worded = first.text.contains(' ') || row.filled().nth(2).is_some();
    let lone_symbol = first.is_single() && row.width() == 2 && row.cells[1].is_numeric();
    let unquoted = first.form == Form::Bare || first.form == Form::Exact && worded;
    marked && unquoted && !lone_symbol && (first.text.starts_with("# ") || !shaped())
}

/// For each column of the commonest kind of entry, whether it is mostly numbers.
fn commonest_shape(rows: &[Row]) -> Vec<bool> {
    let is_remark = |row: &Row| row.cells[0].text == "#" && !row.cells[1].is_numeric();
    let entries = || rows.iter().filter(|row| row.has_value() && !is_remark(row));
    let mut votes = BTreeMap::<usize, usize>::new();
    for row in entries() {
        // A title with a number in it should not outvote a lone entry.
        let ends_in_number = row.filled().next_back().is_some_and(Cell::is_numeric);
        let vote = 2 + usize::from(ends_in_number) + usize::from(has_short_key(row));
        *votes.entry(row.width()).or_default() += vote;
    }
    let width = votes
        .into_iter()
        .max_by_key(|vote| vote.1)
        .map_or(0, |vote| vote.0);
    let lead = |column: usize| -> i64 {
        let vote = |row: &Row| {
            if row.cells[column].is_numeric() {
                1
            } else {
                -1
            }
        };
        entries().filter(|row| row.width() == width).map(vote).sum()
    };
    (0..width).map(|column| lead(column) > 0).collect()
}

/// Whether a row starts with a single character or a whole number.
fn has_short_key(row: &Row) -> bool {
    let first = row.filled().next();
    first.is_some_and(|first| first.is_single() || first.integer(10).is_some())
}

/// The last header before the entries; any earlier one is a title that looks like it.
fn find_header(rows: &[Row], width: usize) -> Option<usize> {
    let mut header = None;
    for (at, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        if is_header(row) && (header.is_none() || row.cells.len() + 1 >= width) {
            // In a table of letters, `a n` is a faulty entry.
            header = Some(at).filter(|_| !is_faulty_pair(row)).or(header);
        } else if row.has_value()
            && row.width() == width
            && (header.is_some() || has_short_key(row))
        {
            break;
        }
    }
    header
}

fn is_faulty_pair(row: &Row) -> bool {
    let is_variable = ["x", "s", "i", "k"].contains(&&*row.cells[0].text.to_lowercase());
    row.cells.iter().all(Cell::is_single) && !is_variable
}

/// Drops the titles before the entries and the notes after them.
fn trim_notes(
    rows: &mut Vec<Row>,
    mut entries: std::ops::Range<usize>,
    headed: bool,
    warnings: &mut Warnings,
) {
    let short_keys = rows[entries.clone()]
        .iter()
        .filter(|row| has_short_key(row));
    let of_words = 2 * short_keys.count() <= entries.len();
    let may_be_entry = |row: &Row, neighbour: &Row| {
        let has_digit = |cell: &Cell| cell.text.contains(|c: char| c.is_ascii_digit());
        let valued = row.filled().skip(1).any(has_digit);
        let adjacent = row.line.abs_diff(neighbour.line) <= 1;
        let ends_in_number = row.filled().next_back().is_some_and(Cell::is_numeric);
        let quoted = row.cells[0].form != Form::Bare && row.width() == neighbour.width();
        let gives_units = headed
            && row.line < neighbour.line
            && !valued
            && row.filled().all(|cell| "-%".contains(&*cell.text));
        has_short_key(row) && (valued || row.filled().count() <= 2) && !gives_units
            || of_words && adjacent && (ends_in_number || quoted && headed)
    };
    while entries.start > 0 && may_be_entry(&rows[entries.start - 1], &rows[entries.start]) {
        entries.start -= 1;
    }
    while entries.end < rows.len() && may_be_entry(&rows[entries.end], &rows[entries.end - 1]) {
        entries.end += 1;
    }
    if entries.len() > 2 && !of_words {
        let word = rows[entries.start].cells[0].text.to_lowercase();
        let is_title = TITLE_WORDS.split(' ').any(|title| title == word);
        let key = &rows[entries.start].cells[0];
        let is_phrase = !headed && word.trim().contains(' ') && single_character(key).is_none();
        if is_phrase {
            let title = &rows[entries.start];
            warnings.add(title, format!("{} is read as a title", title.shown()));
        }
        entries.start += usize::from(is_title || is_phrase);
    }

    for (at, row) in rows
        .iter()
        .enumerate()
        .filter(|(at, _)| !entries.contains(at))
    {
        let is_title = at < entries.start && !headed && !(has_short_key(row) && row.has_value());
        let is_footer = |cell: &Cell| FOOTERS.iter().any(|footer| cell.text.contains(footer));
        if !is_title && !row.cells.iter().any(is_footer) {
            warnings.add(
                row,
                format!("{} is not an entry, and is left out", row.shown()),
            );
        }
    }
    rows.truncate(entries.end);
    rows.drain(..entries.start);
}

/// Gives a row exactly `width` cells, if there is only one way to do so.
fn fit_row(
    row: &mut Row,
    model: &[bool],
    width: usize,
    keeps_places: bool,
) -> Result<(), NotationError> {
    if row.width() > width {
        row.cells.retain(|cell| cell.form != Form::Echo);
    }
    let found = row.width();
    let mut fits = !row.cells.iter().skip(width).any(Cell::is_numeric);
    if found < width && !keeps_places {
        // Between spaces, a space as a symbol leaves no trace but the gap.
        let gap = model.iter().position(|numeric| !numeric);
        let gap = gap.filter(|&gap| gap > 0 || row.indented);
        match gap.filter(|_| found + 1 == width && row.cells.iter().all(Cell::is_numeric)) {
            Some(gap) => row.cells.insert(gap, Cell::BLANK),
            None => {
                let last_of_several =
                    found > 1 && model[found..].iter().eq(&model[..width - found]);
                fits = last_of_several || found > 1 && !model[found..].contains(&true);
            }
        }
    }
    if row.filled().nth(1).is_none() && !row.filled().any(Cell::is_numeric) {
        return Err(row.malformed(format!("{} has no value beside it", row.shown())));
    }
    if !fits {
        let (shown, plural) = (row.shown(), if found == 1 { "" } else { "s" });
        return Err(row.malformed(format!(
            "{shown} has {found} column{plural} where the other entries have {width}; give each \
             symbol one value, and put quotes around a cell that holds a separator"
        )));
    }
    row.cells.resize(width, Cell::BLANK);
    Ok(())
}

/// Turns a table that runs across the page, as in textbooks, into rows of entries.
fn turn_upright<'a>(rows: &[Row<'a>]) -> Option<Vec<Row<'a>>> {
    let mut rows = (rows.len() <= 8).then(|| rows.to_vec())?;
    let widest = rows.iter().map(Row::width).max()?;
    rows.retain(|row| row.width() + 1 >= widest);
    while rows.iter().all(|row| row.cells[0].is_blank()) {
        rows.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
    let width = rows
        .iter()
        .map(Row::width)
        .max()
        .filter(|&width| width > 2)?;
    let numbers =
        |row: &Row| row.width() == width && row.cells[1..width].iter().all(Cell::is_numeric);
    let is_label = |cell: &Cell| !cell.is_single() && Role::of(cell) != Role::Unknown;
    let names_keys = |row: &Row| is_label(&row.cells[0]) && Role::of(&row.cells[0]).is_key();
    rows.truncate(rows.iter().rposition(numbers)? + 1);
    let top = rows
        .iter()
        .rposition(|row| !numbers(row) || names_keys(row))?;
    let (mut symbols, values) = (rows[top].clone(), &rows[top + 1..]);

    let label = &values.first()?.cells[0];
    if symbols.width() < width && !label.is_numeric() {
        symbols.cells.insert(0, Cell::BLANK);
    }
    let keys = symbols.cells.get(1..width)?;
    let is_letter = |cell: &Cell| cell.is_single() && !cell.is_numeric();
    let runs_across = match label.is_numeric() {
        true => {
            values.len() == 1
                && !symbols
                    .filled()
                    .any(|cell| cell.is_numeric() || is_label(cell))
        }
        false if is_label(label) && Role::of(label).is_value() => !keys.iter().all(is_label),
        false => width > 3 && !label.is_single() && keys.iter().all(is_letter),
    };
    let column = |at: usize| {
        let cells = std::iter::once(&symbols)
            .chain(values)
            .map(|row| row.cells[at].clone());
        Row::new(values[0].line, cells.collect())
    };
    runs_across.then(|| (0..width).map(column).collect())
}
