//! The rows around the entries: rules, titles, a count and notes.
//!
//! A row that looks like an entry with a fault is kept, for a later stage to refuse.
//! One that might be an entry is named in a warning. Only the others are dropped silently.

use std::ops::Range;

use crate::notation::read::cells::cell::{Cell, Form, Row};
use crate::notation::read::cells::header::{Role, is_header, starts_title};
use crate::notation::read::cells::names::{is_reserved, named, names_end, single_character};
use crate::notation::read::cells::warning::Warnings;

/// What pandas and SQL clients print below a table.
const FOOTERS: [&str; 2] = ["dtype", "rows)"];

/// Headings that do not say what their column holds.
const HEADINGS: [&str; 6] = ["name", "value", "item", "event", "outcome", "message"];

/// A row of more words than this is a sentence, even if it ends in a number.
const LONGEST_KEY: usize = 3;

/// Drops the rules. One with entries above it and something else below ends the table.
pub(crate) fn drop_rules(rows: &mut Vec<Row>, warnings: &mut Warnings) {
    let first = rows.iter().position(Row::has_value).unwrap_or(rows.len());
    if let Some(rule) = (first..rows.len()).find(|&at| is_rule(&rows[at]))
        && let [.., above, last] = &rows[first..rule]
        && let Some(next) = rows[rule..].iter().find(|row| !is_rule(row))
    {
        let is_label = |row: &Row| {
            last.has_short_key()
                && !row.has_short_key()
                && named(&row.cells[0]).is_none()
                && !is_reserved(&row.cells[0])
        };
        let is_entry = |row: &Row| row.has_value() && row.width() == last.width() && !is_label(row);
        let only_bits = |row: &Row| row.filled().all(|cell| cell.code().is_some());
        let goes_on =
            is_header(next) || is_entry(next) && (!only_bits(next) || last.cells[0].is_numeric());
        let entries_below = rows[rule..]
            .iter()
            .filter(|row| is_entry(row) && !only_bits(row));
        if is_entry(above) && is_entry(last) && !goes_on && entries_below.count() < rule - first {
            let message = format!(
                "the table ends at this rule; {} and all that follows is left out",
                next.shown()
            );
            warnings.add(&rows[rule], message);
            rows.truncate(rule);
        }
    }
    rows.retain(|row| !is_rule(row));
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

/// Takes out a whole number that stands alone above all other numbers.
pub(crate) fn take_count<'a>(rows: &mut Vec<Row<'a>>) -> Option<Row<'a>> {
    let at = rows
        .iter()
        .position(|row| row.filled().any(Cell::is_numeric) || is_header(row))?;
    let (row, next) = (&rows[at], rows.get(at + 1)?);
    // An indented number is the value of a space, and `3,` above `4,5` lacks its value.
    let is_entry = row.indented || row.marked && next.cells[0].is_numeric();
    (row.width() == 1 && row.cells[0].integer(10).is_some() && !is_entry).then(|| rows.remove(at))
}

/// Passes over a title, with a warning if it has the words of an entry.
pub(crate) fn pass_title(row: &Row, warnings: &mut Warnings) {
    let words = words(row);
    let mut ends = words.iter().take(2).chain(words.last());
    if ends.any(|word| word.contains(char::is_numeric))
        && words.len() <= LONGEST_KEY + 1
        && !starts_title(words[0])
    {
        doubt_title(row, warnings);
    }
}

fn doubt_title(row: &Row, warnings: &mut Warnings) {
    warnings.add(row, format!("{} is read as a title", row.shown()));
}

pub(crate) fn leave_out(row: &Row, warnings: &mut Warnings) {
    let is_footer = |cell: &Cell| FOOTERS.iter().any(|footer| cell.text.contains(footer));
    if !row.cells.iter().any(is_footer) {
        warnings.add(
            row,
            format!("{} is not an entry, and is left out", row.shown()),
        );
    }
}

/// The row cut at every separator, whichever the file uses.
fn words<'a>(row: &'a Row) -> Vec<&'a str> {
    let separates = |c: char| c.is_whitespace() || ",;:=|".contains(c);
    let words = row.filled().flat_map(|cell| cell.text.split(separates));
    words.filter(|word| !word.is_empty()).collect()
}

/// The runs of capitals, small letters, digits and other signs in a key: `x1` is like `y23`.
fn pattern(key: &str) -> Vec<[bool; 3]> {
    let class = |c: char| [c.is_uppercase(), c.is_alphabetic(), c.is_numeric()];
    let mut classes: Vec<_> = key.chars().map(class).collect();
    classes.dedup();
    classes
}

/// The shape of the valid entries, by which the rows above and below them are judged.
pub(crate) struct Margins {
    /// The first column that is not numbers.
    key: usize,
    headed: bool,
    of_words: bool,
}

impl Margins {
    pub(crate) fn new(entries: &[Row], model: &[bool], headed: bool) -> Self {
        let short_keys = entries.iter().filter(|row| row.has_short_key());
        Self {
            key: model.iter().position(|numeric| !numeric).unwrap_or(0),
            headed,
            of_words: 2 * short_keys.count() <= entries.len(),
        }
    }

    /// Drops the titles before the entries and the notes after them.
    pub(crate) fn trim(&self, rows: &mut Vec<Row>, entries: Range<usize>, warnings: &mut Warnings) {
        let Range { mut start, mut end } = entries;
        while start > 0 && self.is_entry(&rows[start - 1], &rows[start]) {
            start -= 1;
        }
        while end < rows.len() && self.is_entry(&rows[end], &rows[end - 1]) {
            end += 1;
        }
        if end - start > 2 && !self.of_words {
            let key = &rows[start].cells[0];
            let is_phrase = !self.headed
                && rows[start].has_value()
                && key.text.trim().contains(' ')
                && single_character(key).is_none();
            start += usize::from(is_phrase || starts_title(&key.text));
        }

        for row in &rows[..start] {
            if self.headed || row.has_short_key() && row.has_value() {
                leave_out(row, warnings);
            } else if self.could_be_word(row, &rows[start])
                || row.has_short_key() && row.width() == rows[start].width()
            {
                doubt_title(row, warnings);
            } else {
                pass_title(row, warnings);
            }
        }
        rows[end..].iter().for_each(|row| leave_out(row, warnings));
        rows.truncate(end);
        rows.drain(..start);
    }

    /// Whether a row beside an entry is one too, though perhaps a faulty one.
    fn is_entry(&self, row: &Row, neighbour: &Row) -> bool {
        let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
        let valued = row.filled().skip(1).any(|cell| has_digit(&cell.text));
        let below_header = self.headed && row.line < neighbour.line;
        let gives_units =
            below_header && !valued && row.filled().all(|cell| "-%".contains(&*cell.text));
        if row.has_short_key() && (valued || row.filled().count() <= 2) {
            return !gives_units;
        }
        if row.line.abs_diff(neighbour.line) > 1 {
            return false;
        }

        let ends_in_number = row.filled().next_back().is_some_and(Cell::is_numeric);
        let quoted = row.cells[0].form != Form::Bare && row.width() == neighbour.width();
        if self.of_words && (ends_in_number || quoted && self.headed) {
            return true;
        }
        let (Some(key), Some(model)) = (row.cells.get(self.key), neighbour.cells.get(self.key))
        else {
            return false;
        };
        let is_alike = |key: &str| pattern(key) == pattern(&model.text) && !starts_title(key);
        if let (1, [key, value]) = (row.width(), &words(row)[..]) {
            // It has another separator than the rest.
            return has_digit(value)
                && (is_alike(key) && self.of_words || key.chars().count() == 1);
        }
        if let [word] = words(row)[..]
            && let Some(value) = word.find(char::is_numeric)
            && (value == 0 || is_alike(&word[..value]))
        {
            // It lacks its symbol or its separator.
            return true;
        }
        if is_alike(&key.text) && row.cells.get(self.key + 1).is_some_and(Cell::is_numeric) {
            return true;
        }
        let garbled = row.filled().any(|cell| cell != key && cell.is_garbled());
        let lacks_value = row.width() == 1 && row.marked && self.of_words;
        let is_named = named(key).is_some() || names_end(key);
        let is_suspect = lacks_value || has_digit(&key.text) || below_header && self.of_words;
        let is_faulty = garbled || is_suspect && (self.headed || !is_heading(key));
        row.width() <= neighbour.width()
            && (is_named || below_header && lacks_value || is_alike(&key.text) && is_faulty)
    }

    /// Whether a row above words, with no header, could as well be a word without its number.
    fn could_be_word(&self, row: &Row, first: &Row) -> bool {
        let is_alike = pattern(&row.cells[0].text) == pattern(&first.cells[0].text);
        self.of_words
            && (is_alike || row.line + 1 >= first.line)
            && words(row).len() <= first.width()
            && !row
                .filled()
                .any(|cell| is_heading(cell) || starts_title(&cell.text))
    }
}

fn is_heading(cell: &Cell) -> bool {
    Role::of(cell) != Role::Unknown
        || HEADINGS
            .iter()
            .any(|name| cell.text.eq_ignore_ascii_case(name))
}
