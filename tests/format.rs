//! The format as docs/format.md gives it. The library and the reference decoder must agree with the
//! document, with the golden files and with each other.

mod comparison;
mod reference;

use std::fs;
use std::path::{Path, PathBuf};

use comparison::repeats::{Block, Offset, Section, Sequence, literals};
use comparison::samples::{self, SHAPES, SYMBOLS, sample};
use comparison::{BOOK, assert_restores, backends, decode_with_both};
use fastrand::Rng;
use huff::{Level, Options, Symbols};
use reference::Features;

const LONGEST_BLOCK: usize = 33_554_432;

const RECENT_OFFSETS: &[&str] = &[
    "recent offset 0",
    "recent offset 1",
    "recent offset 2",
    "new offset that is a recent one",
];
const DIFFERENCES: &[&str] = &[
    "differences from before the block",
    "differences from each other",
    "differences from earlier bytes",
];
const STANDARD_CODES: &[&str] = &[
    "standard tokens",
    "standard counts",
    "standard lengths",
    "standard offset codes",
];
const LATER_FILTERS: &[&str] = &[
    "x86 filter in a later stretch",
    "ARM64 filter in a later stretch",
];

#[track_caller]
fn assert_has(features: &Features, wanted: &[impl AsRef<str>]) {
    for feature in wanted.iter().map(AsRef::as_ref) {
        assert!(features.contains(feature), "no {feature} in {features:?}");
    }
}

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
        ("repeats-only-literals", &["section of 0 sequences"]),
        ("repeats-every-token", &["section of 257 sequences"]),
        ("repeats-recent-offsets", RECENT_OFFSETS),
        ("repeats-far-offsets", &["new offset of 13 bits"]),
        ("repeats-periods", &["period of 1", "period of 64"]),
        (
            "repeats-long-counts-and-lengths",
            &[
                "count with a varint of 2 bytes",
                "length with a varint of 3 bytes",
            ],
        ),
        (
            "repeats-sections",
            &["several sections", "section of 0 literals"],
        ),
        ("repeats-differences", DIFFERENCES),
        ("repeats-standard-codes", STANDARD_CODES),
        ("repeats-coded-streams", &["coded piece", "unused leaf"]),
        (
            "repeats-pieces",
            &["stored piece", "run piece", "standard piece"],
        ),
        ("repeats-x86", &["x86 filter"]),
        ("repeats-arm64", &["ARM64 filter"]),
        ("repeats-stretches", LATER_FILTERS),
        ("repeats-several-blocks", &["several blocks", "x86 filter"]),
        ("lane-repeats", &["lane-repeats block", "head and tail"]),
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

/// Checks that the listing under a heading of the document decodes to the text quoted before it.
fn example(heading: &str) -> Features {
    let (_, example) = include_str!("../docs/format.md")
        .split_once(heading)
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
    assert_restores(&file, false, text.as_bytes())
}

#[test]
fn the_examples_in_the_document_decode_to_their_texts() {
    assert_has(&example("## Example of a bytes block"), &["coded piece"]);
    assert_has(
        &example("## Example of a repeats block"),
        &["standard tokens", "recent offset 0"],
    );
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
        assert_has(&features, &promised);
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

fn encoded(original: &[u8], options: &Options) -> Vec<u8> {
    let mut file = Vec::new();
    huff::encode(original, &mut file, options).unwrap();
    file
}

fn round_trip(original: &[u8], options: &Options, with_table: bool) -> Features {
    assert_restores(&encoded(original, options), with_table, original)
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
    assert_has(&features, &["words", "phrase", "only characters", "escape"]);
    assert_has(&features, STANDARD_CODES);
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
fn the_reference_restores_each_feature_of_repeats_that_the_encoder_uses() {
    let noise = sample(samples::noise, 300, 1);
    let cases: [(_, &[&str]); 5] = [
        (sample(samples::x86, 80_001, 7), &LATER_FILTERS[..1]),
        (sample(samples::arm64, 80_001, 7), &LATER_FILTERS[1..]),
        (sample(samples::drifting, 20_001, 7), &["differences"]),
        (
            noise.repeat(70),
            &[
                "count with a varint of 1 bytes",
                "length with a varint of 3 bytes",
            ],
        ),
        // More literals than one section holds.
        (
            sample(samples::noise, 270_000, 2).repeat(2),
            &["several sections"],
        ),
    ];
    for (original, wanted) in cases {
        assert_has(
            &round_trips(&original, Level::ALL, &[Symbols::Repeats]),
            wanted,
        );
    }
}

#[test]
fn best_finds_repeats_within_lanes() {
    // Ticks of a clock that is seldom late: no number recurs, but their differences do.
    let (mut rng, mut time) = (Rng::with_seed(1), 0_u64);
    let ticks = (0..20_000).flat_map(|_| {
        time += 1000 + u64::from(rng.u8(..) == 0);
        time.to_le_bytes()
    });
    let features = round_trips(&Vec::from_iter(ticks), &[Level::Best], &[Symbols::Auto]);
    assert_has(&features, &["lane-repeats block"]);
}

/// Compresses at every level, and checks that each of `others` gives the bytes that `first` does.
fn assert_same_output(original: &[u8], first: &Options, others: &[Options]) {
    for &level in Level::ALL {
        let file = |options: &Options| encoded(original, &options.clone().level(level));
        let expected = file(first);
        assert!(
            huff::decompress(&expected).unwrap() == original,
            "{level:?}"
        );
        for (number, options) in others.iter().enumerate() {
            assert!(file(options) == expected, "{level:?}, number {number}");
        }
    }
}

#[test]
fn every_back_end_writes_the_same_bytes_at_every_level() {
    let original = SHAPES.map(|shape| sample(shape, 6_001, 3)).concat();
    for symbols in [Symbols::Auto, Symbols::Repeats] {
        let all = Vec::from_iter(
            backends()
                .into_iter()
                .map(|options| options.symbols(symbols)),
        );
        assert_same_output(&original, &all[0], &all[1..]);
    }
}

#[test]
fn every_number_of_threads_writes_the_same_bytes_at_every_level() {
    // Longer than any block, so that every level has work to share out.
    let part = SHAPES.map(|shape| sample(shape, 1_001, 4)).concat();
    let original = part.repeat(LONGEST_BLOCK / part.len() + 9);
    let on = |threads| {
        Options::default()
            .symbols(Symbols::Repeats)
            .threads(threads)
    };
    assert_same_output(&original, &on(1), &[on(3)]);
}

#[test]
fn generated_repeats_blocks_decode_alike_and_reach_every_feature() {
    let mut features = Features::new();
    for seed in 0..1500 {
        println!("seed {seed}");
        let bits = if seed % 10 == 0 { 16 } else { 9 };
        features.extend(
            Block::random(bits, &mut Rng::with_seed(seed))
                .judge()
                .unwrap(),
        );
    }
    let others = [
        "several sections",
        "section of 0 sequences",
        "section of 0 literals",
        "repeat of the block's start",
        "count with a varint of 3 bytes",
        "length with a varint of 3 bytes",
    ];
    assert_has(
        &features,
        &[
            RECENT_OFFSETS,
            DIFFERENCES,
            STANDARD_CODES,
            LATER_FILTERS,
            &others,
        ]
        .concat(),
    );
    assert_has(
        &features,
        &Vec::from_iter((1..=reference::SHORT_PERIOD).map(|period| format!("period of {period}"))),
    );
}

/// As a golden file, its original would be too large to keep.
#[test]
fn a_repeats_block_may_reach_every_limit() {
    let rng = &mut Rng::with_seed(1);
    let repeat = |count, length, offset| Sequence {
        count,
        length,
        offset: Offset::New(offset),
    };
    let fullest = Section {
        differences: false,
        literals: literals(262_144, rng),
        sequences: Vec::from_iter((1..=65_536).map(|number| repeat(4, 4, number))),
    };
    // Each repeat copies from the block's start, and all but the last two double what is there.
    let mut sequences = Vec::from_iter((19..24).map(|bits| repeat(0, 1 << bits, 1 << bits)));
    sequences.extend([
        repeat(0, (1 << 24) - 2, 1 << 24),
        repeat(0, 2, LONGEST_BLOCK - 2),
    ]);
    let longest = Section {
        differences: false,
        literals: Vec::new(),
        sequences,
    };
    let block = Block::new(&[fullest, longest], rng);
    assert_eq!(block.length, LONGEST_BLOCK);
    assert_has(
        &block.judge().unwrap(),
        &[
            "section of 65536 sequences",
            "section of 262144 literals",
            "new offset of 22 bits",
            "length with a varint of 4 bytes",
        ],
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
        round_trips(&original, &levels_in_turn(files), &SYMBOLS[..1]);
        round_trips(
            &original[..original.len().min(1 << 20)],
            &levels_in_turn(files),
            &SYMBOLS[1..],
        );
        files += 1;
    }
    assert!(files > 0, "{corpus:?} holds no files");
}
