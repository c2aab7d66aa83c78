//! `huff guess`, through the library and the binary.

mod known_text;
mod readings;
mod sample;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::Duration;

use huff::guess::{Ending, GuessError, Reading, Search};
use huff::huffman::{BitString, CodeTable, Frequencies, Tree, digits};
use predicates::str::contains;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::harness::{Captured, Sandbox, corpus};

fn bits(digits: &str) -> BitString {
    digits.chars().map(|digit| digit == '1').collect()
}

fn huffman(text: &[u8]) -> CodeTable<u8> {
    CodeTable::new(Tree::new(Frequencies::count(text.iter().copied())))
}

fn encoded(text: &[u8]) -> BitString {
    huffman(text).encode(text).unwrap()
}

fn codes(table: &CodeTable<u8>) -> BTreeMap<u8, String> {
    table
        .iter()
        .map(|(&byte, code)| (byte, digits(code)))
        .collect()
}

fn sorted_codes(reading: &Reading) -> Vec<String> {
    let mut sorted = Vec::from_iter(codes(reading.table()).into_values());
    sorted.sort();
    sorted
}

/// Prose in a made-up language: the same words for every seed, the short ones most often.
fn prose(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut letter = |letters: &[u8]| letters[(rng.f64().powi(2) * letters.len() as f64) as usize];
    let words: Vec<Vec<u8>> = (0..300usize)
        .map(|rank| {
            let syllables = 0..1 + (rank + 1).ilog(6);
            syllables
                .flat_map(|_| [letter(b"tnsrlkmdpvg"), letter(b"aeiou")])
                .collect()
        })
        .collect();
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(&words[300f64.powf(rng.f64()) as usize - 1]);
        text.push(if rng.u8(..10) == 0 { b'\n' } else { b' ' });
    }
    text
}

/// The share of `text` that a reading of its bits has too, at the same bit.
fn accuracy(text: &[u8], table: &CodeTable<u8>, reading: &Reading) -> f64 {
    let placed = |text: &[u8], table: &CodeTable<u8>| -> BTreeMap<usize, u8> {
        let mut end = 0;
        let place = |byte: &u8| {
            end += table.code(byte).unwrap().len();
            (end, *byte)
        };
        text.iter().map(place).collect()
    };
    let guessed = placed(reading.text(), reading.table());
    let right =
        (placed(text, table).into_iter()).filter(|(bit, byte)| guessed.get(bit) == Some(byte));
    right.count() as f64 / text.len() as f64
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

#[test]
fn bad_input_is_named() {
    let folder = Sandbox::with_files(&[("bits", b"01\n0x"), ("empty", b""), ("text", b"ab")]);
    let fails = |args: &str| {
        folder
            .huff(&format!("guess {args}"))
            .assert()
            .code(1)
            .stdout("")
    };
    fails("bits")
        .stderr(contains("bits"))
        .stderr(contains("line 2"))
        .stderr(contains("'x'"));
    fails("empty --like text").stderr(contains("empty: there are no bits"));
    fails("--text 01 --like empty").stderr(contains("empty: is empty"));
    fails("--text 01 --plain missing").stderr(contains("missing: cannot open"));
    fails("--text 01 --plain text --save-codes text -f").stderr(contains("same file"));
    fails("--text 01 --plain text --save-codes out -o out").stderr(contains("both outputs"));
    assert!(!folder.path("out").exists());
}

#[test]
fn flags_of_another_form_are_wrong_usage() {
    for args in [
        "--text 01 --like a --plain b",
        "--text 01 --save-codes a",
        "--text 01 --like a --limit 3",
        "--text 01 --plain a --format json",
        "--text 01 --seconds 0",
        "--text 01 --max-symbols 1",
        "--text 01 file",
        "--like -",
    ] {
        Sandbox::empty()
            .huff(&format!("guess {args}"))
            .assert()
            .code(2)
            .stdout("");
    }
}
