//! The format as docs/format.md gives it. The library and the reference decoder must agree with the
//! document, with the golden files and with each other.

mod comparison;
mod reference;

use std::fs;
use std::path::{Path, PathBuf};

use comparison::samples::{SHAPES, SYMBOLS, sample};
use comparison::{BOOK, assert_restores, decode_with_both};
use huff::{Level, Options, Symbols};
use reference::Features;

fn golden(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures/golden")
        .join(path)
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// Checks that a list of names covers the `.huff` files of a golden folder.
fn assert_lists_all<'a>(folder: &str, names: impl Iterator<Item = &'a str>) {
    let mut listed: Vec<_> = names
        .map(|name| golden(&format!("{folder}/{name}.huff")))
        .collect();
    let mut present = files_in(&golden(folder));
    present.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "huff")
    });
    listed.sort();
    present.sort();
    assert_eq!(listed, present);
}

/// Each valid golden file, with what its name promises.
fn valid_files() -> Vec<(String, Vec<String>)> {
    let named: &[(&str, &[&str])] = &[
        ("empty", &["empty frame"]),
        ("stored", &["stored block"]),
        ("run", &["run block"]),
        ("bytes-coded", &["bytes block", "coded piece"]),
        (
            "bytes-pieces",
            &["stored piece", "run piece", "coded piece"],
        ),
        ("bytes-root-leaf", &["root is a leaf"]),
        (
            "bytes-two-full-bundles",
            &["bundle of 128", "longest byte code 8"],
        ),
        (
            "bytes-longest-codes",
            &["longest byte code 32", "unused leaf"],
        ),
        ("lanes-phase", &["lanes block", "head and tail"]),
        ("dictionary-small", &["dictionary block"]),
        ("dictionary-words", &["words"]),
        (
            "dictionary-phrases",
            &["phrase", "phrase with an implied space"],
        ),
        ("dictionary-chars", &["only characters"]),
        ("dictionary-long-atoms", &["atom shares 255"]),
        ("dictionary-longest-codes", &["longest entry code 32"]),
        ("dictionary-no-short-codes", &["shortest entry code 14"]),
        ("dictionary-spells-the-limit", &["entries spell 33554432"]),
        ("table", &["table block"]),
        ("table-escape", &["escape"]),
        (
            "table-among-all-kinds",
            &[
                "stored block",
                "run block",
                "bytes block",
                "lanes block",
                "dictionary block",
                "table block",
            ],
        ),
        ("repeats-small", &["repeats block"]),
        ("several-blocks", &["several blocks"]),
        ("several-frames", &["several frames", "empty frame"]),
    ];
    let mut files = Vec::new();
    for &(name, features) in named {
        files.push((
            name.into(),
            features.iter().map(|&text| text.into()).collect(),
        ));
    }
    for size in [1, 2, 4, 8, 16, 32, 64, 128] {
        files.push((
            format!("bytes-bundle-{size}"),
            vec![format!("bundle of {size} with planes and a remainder")],
        ));
    }
    for width in [2, 4, 8] {
        for transform in ["none", "rotate", "difference"] {
            files.push((
                format!("lanes-{width}-{transform}"),
                vec![format!("lanes of {width}, {transform}")],
            ));
        }
    }
    files
}

#[test]
fn the_example_in_the_document_decodes_to_its_text() {
    let (_, example) = include_str!("../docs/format.md")
        .split_once("## Example")
        .unwrap();
    let text = example.split('`').nth(1).unwrap();
    let listing = example.split("```").nth(1).unwrap();
    let hex = listing
        .lines()
        .skip(1)
        .flat_map(|line| line.split("  ").next().unwrap().split(' '));
    let file: Vec<u8> = hex
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect();
    assert!(assert_restores(&file, false, text.as_bytes()).contains("coded piece"));
}

#[test]
fn the_reference_checksum_is_that_of_gzip() {
    assert_eq!(reference::crc32(b"123456789"), 0xCBF4_3926);
}

#[test]
fn valid_golden_files_decode_and_hold_what_their_names_say() {
    let files = valid_files();
    assert_lists_all("valid", files.iter().map(|(name, _)| &name[..]));
    for (name, promised) in files {
        println!("{name}");
        let read = |extension| fs::read(golden(&format!("valid/{name}.{extension}"))).unwrap();
        let features = assert_restores(&read("huff"), name.starts_with("table"), &read("original"));
        for feature in promised {
            assert!(features.contains(&feature), "no {feature} in {features:?}");
        }
    }
}

#[test]
fn invalid_golden_files_give_their_exact_errors() {
    let list = fs::read_to_string(golden("errors.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = list
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect())
        .collect();
    assert_lists_all("invalid", rows.iter().map(|row| row[0]));
    for row in rows {
        let name = row[0];
        println!("{name}");
        let file = fs::read(golden(&format!("invalid/{name}.huff"))).unwrap();
        let outcome = decode_with_both(&file, name.starts_with("table"));
        let library = outcome.library.expect("an error").to_string();
        assert_eq!([name, &library, outcome.reference.unwrap_err()], row[..]);
    }
}

fn round_trip(original: &[u8], options: &Options, with_table: bool) -> Features {
    let mut file = Vec::new();
    huff::encode(original, &mut file, options).unwrap();
    assert_restores(&file, with_table, original)
}

/// Compresses at each of `levels` with each of `kinds`. Returns all that the files were made of.
fn round_trips(original: &[u8], levels: &[Level], kinds: &[Symbols]) -> Features {
    let mut features = Features::new();
    for &level in levels {
        for &symbols in kinds {
            println!("{} bytes, {level:?}, {symbols:?}", original.len());
            features.extend(round_trip(
                original,
                &Options::default().level(level).symbols(symbols),
                false,
            ));
        }
    }
    features
}

/// Every third level, so that three turns try them all.
fn levels_in_turn(turn: usize) -> Vec<Level> {
    Level::ALL
        .iter()
        .copied()
        .skip(turn % 3)
        .step_by(3)
        .collect()
}

#[test]
fn the_reference_restores_every_level_and_kind_of_symbol() {
    let mut features = Features::new();
    for (seed, shape) in (0..).zip(SHAPES) {
        for len in [0, 1, 2, 9, 70, 1023, 12_345] {
            let original = sample(shape, len, seed);
            features.extend(round_trips(
                &original,
                &levels_in_turn(seed as usize + len),
                &SYMBOLS,
            ));
            features.extend(round_trip(
                &original,
                &Options::default().table(BOOK.clone()),
                true,
            ));
        }
    }
    // An encoder that stored everything would leave the rest of the format untried.
    for kind in huff::BlockKind::ALL {
        assert!(
            features.contains(&format!("{kind} block")),
            "no {kind} block"
        );
    }
    for feature in ["words", "phrase", "only characters", "escape"] {
        assert!(features.contains(feature), "no {feature}");
    }
}

#[test]
fn the_reference_restores_long_input() {
    for (number, shape) in SHAPES.into_iter().enumerate() {
        let original = sample(shape, 140_001, number as u64);
        let kind = SYMBOLS[1 + number % (SYMBOLS.len() - 1)];
        round_trips(&original, &levels_in_turn(number), &[Symbols::Auto, kind]);
    }
}

#[test]
fn the_reference_restores_input_that_changes_its_nature() {
    let original = SHAPES.map(|shape| sample(shape, 40_003, 99)).concat();
    assert!(
        round_trips(
            &original,
            &[Level::Fast, Level::Default, Level::Best],
            &[Symbols::Auto]
        )
        .contains("several blocks")
    );
}

#[test]
#[ignore = "takes minutes, and needs HUFF_CORPUS to name a folder of files"]
fn the_reference_restores_the_corpus() {
    let corpus = std::env::var_os("HUFF_CORPUS").expect("HUFF_CORPUS names a folder");
    let (mut paths, mut files) = (files_in(corpus.as_ref()), 0);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(files_in(&path));
            continue;
        }
        println!("{}", path.display());
        let original = fs::read(path).unwrap();
        round_trips(&original, Level::ALL, &SYMBOLS[..1]);
        round_trips(
            &original[..original.len().min(1 << 20)],
            &levels_in_turn(files),
            &SYMBOLS[1..],
        );
        files += 1;
    }
    assert!(files > 0, "{corpus:?} holds no files");
}
