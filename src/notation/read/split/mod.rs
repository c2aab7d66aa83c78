//! The second stage of reading: text to rows of cells.

mod json;
mod lines;
mod list;
mod literal;
mod sentence;

use super::cells::cell::{Cell, Form, Sheet};
use super::cells::header::Wanted;
use super::cells::warning::Warnings;
use crate::error::NotationError;

pub(super) use sentence::respell;

/// An exercise asks for a few figures: length, entropy, efficiency and the like.
const MOST_RESULTS: usize = 8;

/// Tries the strictest syntax first.
pub(super) fn split<'a>(
    text: &'a str,
    wanted: Wanted,
    warnings: &mut Warnings,
) -> Result<Sheet<'a>, NotationError> {
    let text = match wanted {
        Wanted::Codes => without_message(text, warnings),
        Wanted::Weights => text,
    };
    let mut sheet = json::split(text)?;
    if wanted == Wanted::Weights {
        sheet = sheet
            .or_else(|| lines::split_counted(text))
            .or_else(|| list::split(text, warnings));
    }
    match sheet {
        Some(sheet) => Ok(sheet),
        None => literal::split(text, warnings)?.map_or_else(|| lines::split(text), Ok),
    }
}

/// Cuts off the results that may close an answer, such as `L = 2.45` or `cost: 23 bits`.
pub(super) fn without_results<'a>(text: &'a str, warnings: &mut Warnings) -> &'a str {
    const SIGNS: [char; 3] = ['=', ':', '≈'];
    let has_digit = |text: &&str| text.contains(|c: char| c.is_ascii_digit());
    let first_entry = text.lines().find(has_digit).unwrap_or_default();
    let is_result = |part: &str| {
        let value = part.trim_end_matches(['.', ',']).rsplit(SIGNS).next();
        let words = value.unwrap_or(part).split_whitespace();
        let mut words = words.skip_while(|word| !has_digit(word));
        let (Some(number), unit) = (words.next(), words.next()) else {
            return false;
        };
        let has_new_sign = part.contains(|c| SIGNS.contains(&c) && !first_entry.contains(c));
        let is_amount = number.contains(['.', '/', '%']) || unit.is_some() || has_new_sign;
        let has_decimal_comma = number.contains(',') && part.contains(SIGNS);
        (is_amount || has_decimal_comma) && !unit.as_ref().is_some_and(has_digit)
    };
    let mut table = text.trim_end_matches(|c: char| c.is_whitespace() || ",;".contains(c));
    while let Some(cut) = table.rfind(['\n', ';']).max(table.rfind(", "))
        && is_result(&table[cut + 1..])
        && warnings.0.len() < MOST_RESULTS
    {
        let result = Cell::new(&table[cut + 1..], Form::Bare).shown();
        let line = table.matches('\n').count() + 1;
        warnings.add_at(line, format!("{result} is not an entry, and is left out"));
        table = table[..cut].trim_end();
    }
    warnings.0.reverse();
    table
}

/// Cuts off the coded message that may follow a table, of whatever syntax, below a rule.
fn without_message<'a>(text: &'a str, warnings: &mut Warnings) -> &'a str {
    let ruled = text.trim_end_matches(|c: char| matches!(c, '0' | '1') || c.is_whitespace());
    let message = text[ruled.len()..].trim();
    let (table, rule) = ruled.rsplit_once('\n').unwrap_or_default();
    let is_rule = rule.len() >= 3 && rule.chars().all(|c| "-=_*#~+─".contains(c));
    // `101 0` may be one more entry.
    let are_bits = !message.is_empty() && !message.contains([' ', '\t']);
    if !(is_rule && are_bits && table.contains(['0', '1'])) {
        return text;
    }
    let line = table.split('\n').count() + 1;
    warnings.add_at(
        line,
        "the table ends at this rule; the bits below it are left out",
    );
    table
}
