//! What a reading gives, in a form that is easy to compare.

use crate::huffman::{Weight, digits};
use crate::notation::{Reader, Warning};
use crate::symbols::Symbol;

pub(super) type Outcome = Result<(String, Vec<String>), String>;

/// The entries as `"a"=0 "b"=10`, and the warnings.
pub(super) fn table(text: impl AsRef<[u8]>) -> Outcome {
    let (book, warnings) = Reader::default()
        .table(text.as_ref())
        .map_err(|e| e.to_string())?;
    let entry = |(symbol, code): (&Symbol, _)| format!("{symbol}={}", digits(code));
    Ok(joined(book.table().iter().map(entry), &warnings))
}

pub(super) fn weights(text: impl AsRef<[u8]>) -> Outcome {
    let (read, warnings) = Reader::default()
        .weights(text.as_ref())
        .map_err(|e| e.to_string())?;
    let entry = |(symbol, weight): (Symbol, Weight)| format!("{symbol}={weight}");
    Ok(joined(
        read.into_frequencies().into_iter().map(entry),
        &warnings,
    ))
}

fn joined(entries: impl Iterator<Item = String>, warnings: &[Warning]) -> (String, Vec<String>) {
    let warnings = warnings.iter().map(Warning::to_string).collect();
    (entries.collect::<Vec<_>>().join(" "), warnings)
}

/// Runs all the cases, and then reports those whose outcome is not `right`.
pub(super) fn check<C: std::fmt::Debug>(cases: &[C], run: impl Fn(&C) -> (Outcome, bool)) {
    let report = |case| match run(case) {
        (_, true) => None,
        (outcome, false) => Some(format!("{case:?}\n    gave {outcome:?}\n")),
    };
    let wrong: String = cases.iter().filter_map(report).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

pub(super) fn all_read_as(read: fn(String) -> Outcome, expected: &str, texts: &[&str]) {
    check(texts, |text| {
        let outcome = read(text.to_string());
        let right = outcome == Ok((expected.into(), Vec::new()));
        (outcome, right)
    });
}
