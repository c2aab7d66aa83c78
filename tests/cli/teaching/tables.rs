//! Tables and weights: as people write them, as huff prints them, and on other texts.

use std::fs;

use predicates::str::contains;

use crate::harness::*;

const KINDS: [&str; 3] = ["bytes", "chars", "words"];

#[test]
fn every_way_of_saving_a_table_decodes_task_a() {
    let here = Sandbox::empty();
    here.write("bits", fixture("task-a/encoded.txt"));
    for path in files_in(&fixture_path("tables")) {
        let run = here
            .huff("decode --codes - bits")
            .write_stdin(fs::read(&path).unwrap())
            .assert();
        let run = run.success().stdout(fixture("task-a/decoded.txt"));
        let warned = !run.stderr_text().is_empty();
        assert_eq!(warned, path.ends_with("side-by-side.txt"), "{path:?}");
    }
    here.write("bits", fixture("raw/encoded.txt"));
    let text = here.output("decode --codes - bits", fixture("raw/code.txt"));
    assert_eq!(text, fixture("raw/decoded.txt"));
}

#[test]
fn every_way_of_saving_weights_gives_task_b() {
    for path in files_in(&fixture_path("weights")) {
        let table = Sandbox::empty().output("codes --weights -", fs::read(&path).unwrap());
        assert_eq!(table, fixture("task-b/code.txt"), "{path:?}");
    }
}

#[test]
fn bad_tables_give_their_line_and_cause() {
    for (name, line, cause) in [
        ("not-binary", "line 2", "not binary"),
        ("prefix", "line 2", "prefix of 101 for 'c' (line 3)"),
        ("same-code", "line 3", "same code"),
        ("same-symbol", "line 3", "twice"),
        ("value-over-255", "line 3", "0 to 255"),
    ] {
        let here = Sandbox::empty();
        here.write("code.txt", fixture(&format!("bad-tables/{name}.txt")));
        let message = here.error(1, "decode --codes code.txt", "0");
        message.stderr(contains_all(&[&format!("code.txt, {line}:"), cause]));
    }
}

#[test]
fn flags_settle_what_a_file_leaves_open() {
    let here = Sandbox::empty();
    let table =
        |flags: &str, weights: &[u8]| here.succeeds(&format!("codes --weights - {flags}"), weights);
    table("--keys symbols", b"2 1\n12 3\n").stdout(contains("\"12\"\t1"));
    table("--keys values", b"2 1\n9 3\n").stdout(contains("9\t\\t\t1"));
    table("--decimal point", b"a 1,234\nb 5\n").stdout(contains("a\t1"));
    table("--decimal comma", b"a 1,234\nb 5\n").stdout(contains("a\t0"));
    table("--encoding windows-1251", b"a 1\n\xff 2\n").stdout(contains("\"я\"\t1"));
}

#[test]
fn whatever_freq_and_codes_print_reads_back() {
    let awkward =
        "escape space total total word code 97 98 # \"'\\|,;:␣∑\t\r\n\u{feff}e\u{301}\u{202e}\0";
    let texts: [&[u8]; 9] = [
        b"",
        b"#",
        b"0",
        b"a\na\n",
        b"10 11 10",
        b"space escape",
        awkward.as_bytes(),
        &fixture("task-c/cafe.txt"),
        &noise(1, 5000),
    ];
    let here = Sandbox::empty();
    for (text, kind) in texts.iter().flat_map(|text| KINDS.map(|kind| (text, kind))) {
        let table = here.text(&format!("codes --symbols {kind}"), text);
        for format in ["text", "json"] {
            let flags = format!("--symbols {kind} --format {format}");
            let counts = here.output(&format!("freq {flags}"), text);
            assert_eq!(here.text("codes --weights -", counts), table);
            for escape in ["", " --escape"] {
                let written = here.output(&format!("codes {flags}{escape}"), text);
                let copy = here.text(
                    "encode --bits --codes - --text= --save-codes - -fo bits",
                    written,
                );
                let expected = here.text(&format!("codes --symbols {kind}{escape}"), text);
                assert_eq!(copy, expected);
            }
        }
    }
}

#[test]
fn freq_sorts_cuts_and_sums_up() {
    let here = Sandbox::empty();
    let least = here.succeeds("freq --sort least --top 1 --text aaaabbcd", "");
    let summary = ["8 bytes, 4 distinct", "entropy  1.7500", "Huffman  1.7500"];
    assert!(
        least
            .stdout_text()
            .starts_with("ASCII\tsymbol\tcount\tshare\n99\tc\t1\t12.50%\n\n")
    );
    least.stdout(contains_all(&summary));

    let json = here.output("freq --symbols chars --format json", "éaéa");
    let expected = serde_json::json!({"kind": "chars", "total": 4, "entropy": 1.0, "symbols": [
        {"value": "a", "bytes": [97], "frequency": 2},
        {"value": "é", "bytes": [195, 169], "frequency": 2},
    ]});
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&json).unwrap(),
        expected
    );
}

#[test]
fn canonical_and_limited_codes() {
    let here = Sandbox::empty();
    let table = |flags| {
        here.text(
            &format!("codes --weights - {flags}"),
            fixture("task-b/weights.txt"),
        )
    };
    let canonical = ["11110", "11111", "1110", "100", "101", "110", "0"];
    assert_eq!(codes_of(&table("--canonical")), canonical);
    let within_three = ["010", "011", "100", "101", "110", "111", "00"];
    assert_eq!(codes_of(&table("--max-length 3")), within_three);
    here.error(1, "codes --max-length 2", "abcde")
        .stderr(contains("--max-length 3"));
}

#[test]
fn a_table_with_an_escape_codes_any_bytes() {
    let here = Sandbox::empty();
    let input = [fixture("ties/text.txt"), noise(2, 20_000)].concat();
    for kind in KINDS {
        let sample = fixture("task-c/cafe.txt");
        here.output(
            &format!("codes --escape --symbols {kind} -fo table"),
            sample,
        );
        for form in ["-c", "--bits"] {
            let coded = here.output(&format!("encode --codes table {form}"), &input);
            assert!(
                here.output("decode --codes table", coded) == input,
                "{kind} {form}"
            );
        }
    }
}

#[test]
fn a_frame_knows_its_table_by_meaning() {
    let here = Sandbox::empty();
    here.write("table", "a 0\nb 10\nc 11\n");
    here.write("resaved", "code;ASCII\r\n11;99\r\n10;98\r\n0;97\r\n");
    here.write("other", "a 0\nb 11\nc 10\n");
    here.write("note", "abacab".repeat(20));
    here.output("encode --codes table --rm note", "");
    here.error(1, "decode note.huff", "")
        .stderr(contains_all(&["missing", "--codes"]));
    here.error(1, "decode --codes other note.huff", "")
        .stderr(contains("wrong code table"));
    here.output("decode --codes resaved note.huff", "");
    assert_eq!(here.read("note"), "abacab".repeat(20).as_bytes());
}

#[test]
#[ignore = "needs HUFF_CORPUS and gzip"]
fn one_novels_words_beat_gzip_on_passages_of_another() {
    let here = Sandbox::empty();
    here.output(
        "codes --symbols words --escape -o table",
        corpus("prose/pg1342.txt"),
    );
    let novel = corpus("prose/dickens");
    let passages = novel.chunks_exact(500).step_by(500);
    let wins = passages.clone().filter(|passage| {
        here.write("passage", passage);
        let gzip = here.ok("gzip -9 < passage");
        here.output("encode --codes table", passage).len() < gzip.stdout_bytes().len()
    });
    assert!(wins.count() * 10 >= passages.count() * 9);
}
