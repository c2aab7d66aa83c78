//! Entries written as a sentence: `a: 0.5, b: 0.3 and c: 0.2`.

/// A longer text is not typed by hand, and its "and" is a word that was counted.
const LONGEST_TYPED: usize = 1 << 14;

/// Puts the line's own separator for each "and" that stands between two entries.
pub(crate) fn drop_conjunctions(text: &mut String) {
    if text.len() <= LONGEST_TYPED {
        *text = text
            .split_inclusive('\n')
            .map(without_conjunctions)
            .collect();
    }
}

fn without_conjunctions(line: &str) -> String {
    let separator = ["; ", ", "].into_iter().find(|mark| line.contains(mark));
    let mut parts = line.split(" and ");
    let mut joined = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let before = joined.trim_end_matches([',', ';', ' ']);
        let words = words(before);
        let ends_entry = words.len() >= 2 && words.last().is_some_and(|last| is_number(last));
        if ends_entry && starts_entry(part) {
            joined.truncate(before.len());
            joined += separator.unwrap_or(" ");
        } else {
            joined += " and ";
        }
        joined += part;
    }
    joined
}

/// In `the 5 and 3 of 2` the word is a symbol, for a number follows it.
fn starts_entry(text: &str) -> bool {
    match words(text)[..] {
        [key, value, ..] => is_number(value) && (!is_number(key) || text.contains([':', '=', '>'])),
        _ => false,
    }
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| c.is_whitespace() || ",;:=->→()[]{}'\"".contains(c));
    words.filter(|word| !word.is_empty()).collect()
}

fn is_number(word: &str) -> bool {
    word.trim_start_matches('.').starts_with(char::is_numeric)
}
