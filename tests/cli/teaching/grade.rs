//! `huff grade`.

use assert_cmd::assert::Assert;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::harness::*;

fn verdict(status: i32, flags: &str, table: &str) -> Assert {
    let ended = Sandbox::empty()
        .huff(format!("grade - {flags}").trim_end())
        .write_stdin(table)
        .assert();
    ended.code(status)
}

#[test]
fn each_fault_is_shown() {
    // The weights are a 4, b 2, c 1, d 1, and the least cost is 14.
    for (table, reason) in [
        (
            "a 0\nb 10\nc 101\nd 11",
            "The code 10 for 'b' is a prefix of 101 for 'c'",
        ),
        ("a 0\nb 10\nc 11\nd 11", "'c' and 'd' have the same code"),
        ("a 0\nb 10\nc 110\nd 1110", "The path 1111 is unused"),
        ("a 01\nb 10\nc 110\nd 111", "The path 00 is unused"),
        ("a 0\nb 10\nc 11", "no code for 'd'"),
        ("a 0\nb 10\nc 110\nd 1110\ne 1111", "never occurs: 'e'"),
        (
            "a 110\nb 10\nc 0\nd 111",
            "Swap the codes of 'a' (weight 4, code 110) and 'c'",
        ),
        (
            "a 00\nb 01\nc 10\nd 11",
            "costs 16 bits, and the least possible is 14",
        ),
    ] {
        verdict(1, "--text aaaabbcd", table).stdout(contains(reason));
    }
}

#[test]
fn the_figures_are_the_textbooks() {
    // Sayood's example: both codes take 2.2 bits, with variances of 1.36 and 0.16.
    for (codes, variance) in [("1 01 000 0010 0011", 1.36), ("00 10 11 010 011", 0.16)] {
        let table = format!("symbol a b c d e\nprobability 0.4 0.2 0.2 0.1 0.1\ncode {codes}\n");
        let report: Value =
            serde_json::from_str(verdict(0, "--format json", &table).stdout_text()).unwrap();
        assert_eq!(
            [&report["optimal"], &report["cost"]],
            [&json!(true), &json!(2.2)]
        );
        assert!((report["variance"].as_f64().unwrap() - variance).abs() < 1e-9);
        assert!((report["entropy"].as_f64().unwrap() - 2.122).abs() < 0.001);
    }
}

#[test]
fn the_flags_that_it_gives_print_the_table() {
    let here = Sandbox::with_files(&[("text", &fixture("task-c/cafe.txt"))]);
    for flags in [
        "--ties heap --eof",
        "--canonical --ties oldest",
        "--symbols tokens --zero second",
        "--symbols words --escape",
    ] {
        let table = here.text(&format!("codes text {flags}"), "");
        let report: Value =
            serde_json::from_slice(&here.output("grade - text --format json", &table)).unwrap();
        assert_eq!(
            here.text(
                &format!("codes text {}", report["flags"].as_str().unwrap()),
                ""
            ),
            table
        );
    }
}

#[test]
fn an_optimal_code_needs_no_convention() {
    verdict(0, "--text aaaaaaabbbcd", "a 0\nb 11\nc 101\nd 100").stdout(contains("No flags"));
    verdict(0, "--text aa", "a 1").stdout(contains("lone symbol"));
    Sandbox::empty()
        .error(2, "grade -", "a 0\nb 1")
        .stderr(contains("--weights"));
}

#[test]
fn an_answer_to_a_long_list_numbers_its_symbols() {
    // Of 16 equal weights, each gets 4 bits.
    let table: String = (0..16).map(|at| format!("{} {at:04b}\n", at + 1)).collect();
    let here = Sandbox::with_files(&[("list", "1 ".repeat(16).as_bytes())]);
    here.succeeds("grade - --weights list", table)
        .stdout(contains("costs 64 bits"));
}

#[test]
fn a_last_line_break_is_explained() {
    let here = Sandbox::with_files(&[("text", b"ab\n")]);
    let ended = here
        .huff("grade - text")
        .write_stdin("a 0\nb 1")
        .assert()
        .code(1);
    ended.stdout(contains("last line break"));
}
