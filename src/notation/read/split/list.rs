//! Bare numbers, which are the weights of the symbols 1 to n.

use crate::notation::read::cells::cell::{Cell, Form, Row, Sheet};
use crate::notation::read::cells::header::starts_title;
use crate::notation::read::cells::number::approximate;
use crate::notation::read::cells::warning::Warnings;
use crate::notation::read::limits::MAX_SYMBOLS;

const OPENERS: [char; 3] = ['(', '[', '{'];

/// A line is cut at the first of these that it has, so `0,5; 0,5` is two numbers.
const SEPARATORS: [&str; 7] = [";", "|", "\t", "，", ", ", " ", ","];

/// Rounded probabilities may add up to this much.
const ONE_ROUNDED: f64 = 1.02;

/// A number, or a slip for one, with its line.
type Number<'a> = (usize, Cell<'a>);

/// Returns nothing unless the text is such a list, perhaps with titles and a label.
pub(crate) fn split<'a>(text: &'a str, warnings: &mut Warnings) -> Option<Sheet<'a>> {
    let is_comment = |line: &str| line.starts_with("# ") || line.starts_with("//");
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = (lines.filter(|(_, line)| !line.is_empty() && !is_comment(line))).peekable();
    let titles = std::iter::from_fn(|| lines.next_if(|(_, line)| is_title(line)));
    let titles: Vec<&str> = titles.map(|(_, line)| line).collect();

    let (first_line, first) = lines.next()?;
    let (label, first) = first.split_at(
        first
            .rfind(['=', ':', '(', '[', '{'])
            .map_or(0, |at| at + 1),
    );
    let opens = |text: &str| text.ends_with(OPENERS);
    let bracketed = opens(label) || titles.last().copied().is_some_and(opens);
    let mut list: Vec<Number> = numbers(first)?.map(|cell| (first_line, cell)).collect();
    let across = list.len();
    let labels_an_entry = !label.is_empty() && !bracketed && across < 3;
    let heads_columns = |title: &&str| across > 1 && !bracketed && could_head(title, across);
    if label.contains(char::is_numeric) || labels_an_entry || titles.iter().any(heads_columns) {
        return None;
    }

    // Several lines of several numbers are a table, unless something says otherwise.
    let unwrapped = || {
        lines
            .clone()
            .filter(|(_, line)| !line.ends_with(','))
            .take(2)
            .count()
    };
    let wraps = bracketed || across > 1 && first.ends_with(',') && unwrapped() == 1;
    let has_decimal_commas = lines.clone().all(|(_, line)| line.starts_with("0,"));
    if has_decimal_commas
        && across == 2
        && first.starts_with("0,")
        && !first.contains(' ')
        && lines.peek().is_some()
    {
        list = vec![(first_line, Cell::new(first, Form::Bare))];
        list.extend(
            lines
                .by_ref()
                .map(|(at, line)| (at, Cell::new(line, Form::Bare))),
        );
    }
    let mut sum: f64 = list.iter().map(|(_, cell)| approximate(&cell.text)).sum();
    let (mut is_column, mut more_lines) = (across == 1, 0);
    for (line, text) in lines.take(MAX_SYMBOLS) {
        let before = list.len();
        list.extend(numbers(text)?.map(|cell| (line, cell)));
        is_column &= list.len() <= before + 1;
        more_lines += 1;
        if !wraps && !is_column {
            sum += list[before..]
                .iter()
                .map(|(_, cell)| approximate(&cell.text))
                .sum::<f64>();
            let follows_count = more_lines == 1 && across == 1 && is_counted(&list);
            if sum > ONE_ROUNDED && !follows_count {
                return None;
            }
        }
    }
    let numeric = list.iter().filter(|(_, cell)| cell.is_numeric()).count();
    if list.len() < 2 || 2 * numeric <= list.len() {
        return None;
    }

    if across == 1 && !bracketed && is_counted(&list) {
        let (line, count) = list.remove(0);
        warnings.add_at(
            line,
            format!("{} is taken as the count of the weights", count.shown()),
        );
    } else if more_lines == 0 && holds_pairs(&list) && label.matches(OPENERS).count() != 1 {
        let message = "these numbers are read as pairs of a symbol and its weight; \
                       put a list of weights in brackets";
        warnings.add_at(first_line, message);
        let pair =
            |pair: &[Number<'a>]| Row::new(pair[0].0, vec![pair[0].1.clone(), pair[1].1.clone()]);
        return Some(sheet(list.chunks(2).map(pair).collect()));
    }
    let entry = |(symbol, (line, weight)): (usize, Number<'a>)| {
        Row::new(
            line,
            vec![Cell::new(symbol.to_string(), Form::Exact), weight],
        )
    };
    let header = Row::named(first_line, &["symbol", "weight"]);
    Some(sheet(
        [header]
            .into_iter()
            .chain((1..).zip(list).map(entry))
            .collect(),
    ))
}

fn sheet(rows: Vec<Row<'_>>) -> Sheet<'_> {
    Sheet {
        rows,
        keeps_places: true,
        decimal_point: false,
    }
}

fn is_title(line: &str) -> bool {
    !line.contains(char::is_numeric) || line.split(' ').next().is_some_and(starts_title)
}

/// Whether a line could name the columns or the symbols of so many numbers.
fn could_head(title: &str, numbers: usize) -> bool {
    let words = title.split(|c: char| c.is_whitespace() || ",;|".contains(c));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let are_letters = words.iter().all(|word| word.chars().count() == 1);
    words.len() > 1
        && (are_letters || words.len() + 1 >= numbers)
        && !title.ends_with(':')
        && !starts_title(words[0])
}

/// The cells of a line, if each has a digit and no syntax of its own.
fn numbers(line: &str) -> Option<impl Iterator<Item = Cell<'_>>> {
    let line = line.trim_end_matches([')', ']', '}', ',', ';', '.']).trim();
    let separator = SEPARATORS
        .into_iter()
        .find(|mark| line.replace(" and ", "").replace(" %", "").contains(mark));
    let cells = line
        .split(" and ")
        .flat_map(move |part| part.trim_end_matches(',').split(separator.unwrap_or("\n")))
        .map(|cell| cell.trim().trim_matches(['"', '\'']))
        .filter(|cell| !cell.is_empty());
    let is_number = |cell: &str| {
        let has_syntax = |c| " \t:=>→()[]{}".contains(c);
        cell.contains(char::is_numeric) && !cell.trim_end_matches([' ', '%']).contains(has_syntax)
    };
    (cells.clone().all(is_number)).then(|| cells.map(|cell| Cell::new(cell, Form::Bare)))
}

fn is_counted(list: &[Number]) -> bool {
    list.len() > 2 && list[0].1.text.parse() == Ok(list.len() - 1)
}

/// Whether a line is rather `97 5`, a byte value with its count, or `1 0.5 2 0.5`.
fn holds_pairs(list: &[Number]) -> bool {
    let is_numbered = |(pair, number): (&[Number], i64)| matches!(pair, [key, weight] if key.1.integer(10) == Some(number) && weight.1.integer(10).is_none());
    match list {
        [key, _] => key
            .1
            .integer(10)
            .is_some_and(|key| (10..256).contains(&key)),
        _ => list.chunks(2).zip(1..).all(is_numbered),
    }
}
