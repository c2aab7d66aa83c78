//! What only Windows gets wrong.

use std::fs;

use predicates::str::contains;

use crate::harness::{Sandbox, text};

#[test]
fn wildcards_expand() {
    let dir = Sandbox::with_files(&[("a.txt", b"a"), ("b.txt", b"b"), ("c.dat", b"c")]);
    dir.output("*.txt", "");
    dir.huff("test -v ?.txt.huff")
        .assert()
        .success()
        .stderr(contains("a.txt.huff: OK"))
        .stderr(contains("b.txt.huff: OK"));
    assert!(!dir.path("c.dat.huff").exists());
}

#[test]
fn read_only_file_stays_so_through_a_round_trip() {
    let dir = Sandbox::new();
    let permissions = |name| dir.path(name).metadata().unwrap().permissions();
    let mut read_only = permissions("a");
    read_only.set_readonly(true);
    fs::set_permissions(dir.path("a"), read_only).unwrap();
    for (words, left) in [
        ("a", "a.huff"),
        ("-f --rm a", "a.huff"),
        ("-d --rm a.huff", "a"),
    ] {
        dir.output(words, "");
        assert!(permissions(left).readonly(), "{words}");
    }
    assert_eq!(dir.names(), ["a"]);
}

/// Wine refuses to seek a pipe, so this can fail only on Windows itself.
#[test]
fn pipe_is_not_taken_for_a_file() {
    let dir = Sandbox::empty();
    let packed = [huff::compress(&text(5000)), huff::compress(b"end")].concat();
    assert_eq!(dir.output("decode --range 5000:", packed), b"end");
}
