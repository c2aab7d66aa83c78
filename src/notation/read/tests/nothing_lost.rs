//! The rule that no cell is dropped in silence, on sound files with one fault each.

use super::outcome::*;

const KEYS: [[&str; 5]; 4] = [
    ["a", "b", "c", "d", "e"],
    ["x1", "x2", "x3", "x4", "x5"],
    ["the", "of", "and", "to", "in"],
    ["97", "98", "99", "100", "101"],
];
const WEIGHTS: [[&str; 5]; 2] = [
    ["7", "12", "3", "40", "9"],
    ["0.4", "0.25", "0.2", "0.1", "0.05"],
];
const CODES: [&str; 5] = ["0", "10", "110", "1110", "1111"];

/// What stands between cells, what between entries, and what around them all.
const LAYOUTS: [(&str, &str, [&str; 2]); 14] = [
    (" ", "\n", ["", "\n"]),
    ("\t", "\r\n", ["", ""]),
    (",", "\n", ["", "\n"]),
    (";", "\n", ["My source\n\n", "\n"]),
    (" | ", " |\n| ", ["| ", " |\n"]),
    (": ", "\n", ["```\n", "\n```\n"]),
    (" = ", "\n", ["# mine\n", "\n"]),
    (": ", ", ", ["", "."]),
    (" ", ", ", ["", ""]),
    ("=", "; ", ["The entries: ", "\n"]),
    (": ", " and ", ["", ""]),
    (": ", ", ", ["{", "}"]),
    (", ", "), (", ["[(", ")]"]),
    ("\n", "\n", ["", "\n"]),
];

/// Spoils one entry. The file then has a cell that the sound file lacks, or a
/// symbol and a value of which one is gone.
fn spoil(rng: &mut fastrand::Rng, entry: &mut Vec<&str>) {
    match rng.u8(..6) {
        0 => entry[1] = ["O.5", "l0", "?", "n/a", "1O"][rng.usize(..5)],
        1 => entry[1] = "",
        2 => drop(entry.pop()),
        3 => drop(entry.remove(0)),
        4 => entry.push(["stray", "77", "z"][rng.usize(..3)]),
        _ => entry.insert(1, ["stray", "77", "z"][rng.usize(..3)]),
    }
}

#[test]
fn a_spoiled_entry_is_refused_or_named_or_read_whole() {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut cases = Vec::new();
    for _ in 0..3000 {
        let is_table = rng.bool();
        let values = if is_table {
            CODES
        } else {
            WEIGHTS[rng.usize(..2)]
        };
        let (between, after, [open, close]) = LAYOUTS[rng.usize(..LAYOUTS.len())];
        let keys = KEYS[rng.usize(..KEYS.len())];
        let mut entries: Vec<Vec<&str>> =
            keys.iter().zip(values).map(|(k, v)| vec![*k, v]).collect();
        rng.shuffle(&mut entries);
        let headed = after.contains('\n') && between != "\n" && rng.bool();
        let header = headed.then(|| vec!["symbol", if is_table { "code" } else { "weight" }]);
        let write = |entries: &[Vec<&str>]| {
            let rows: Vec<String> = header
                .iter()
                .chain(entries)
                .map(|e| e.join(between))
                .collect();
            format!("{open}{}{close}", rows.join(after))
        };
        let sound = write(&entries);
        let at = [0, 4, rng.usize(..5)][rng.usize(..3)];
        spoil(&mut rng, &mut entries[at]);
        cases.push((is_table, sound, write(&entries), entries[at].clone()));
    }
    cases.sort();
    cases.dedup();
    check(&cases, |(is_table, sound, spoiled, entry)| {
        let read = |text: &str| {
            if *is_table {
                table(text)
            } else {
                weights(text)
            }
        };
        let count = |entries: &str| entries.matches("\"=").count();
        let (all, doubts) = match read(sound) {
            Ok(read) if count(&read.0) >= 5 => read,
            misread => return (misread, false),
        };
        let outcome = read(spoiled);
        let is_accounted = outcome.as_ref().map_or(true, |(read, warnings)| {
            // In a list of bare numbers each cell is a weight. In a chain the new cell
            // is a symbol, and elsewhere it may be part of one. The word "and" may
            // stand in for a lost symbol.
            let filled = entry.iter().filter(|cell| !cell.is_empty()).count();
            let in_a_symbol = |cell: &&str| read.contains(&format!("{cell}\"="));
            let is_whole = match count(&all) {
                5 if filled == 1 => count(read) == 5,
                5 => filled == 3 && count(read) >= 5 && entry[1..].iter().any(in_a_symbol),
                cells => count(read) + 2 == cells + filled,
            };
            is_whole || warnings.iter().any(|warning| !doubts.contains(warning))
        });
        (outcome, is_accounted)
    });
}
