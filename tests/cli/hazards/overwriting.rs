//! When an existing file may be replaced, and what the new one looks like.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use predicates::str::contains;

use crate::harness::{Sandbox, text};

#[test]
fn existing_output_is_replaced_only_with_force() {
    let dir = Sandbox::new();
    dir.ok("huff encode a -o packed");
    for command in [
        "encode a",
        "decode packed",
        "encode --bits a",
        "codes a",
        "freq a",
        "tree a",
        "trace --demo",
    ] {
        dir.write("out", "old");
        dir.fails(&format!("huff {command} -o out"), "out: already exists")
            .stderr(contains("pass -f"));
        assert_eq!(dir.read("out"), b"old");
        dir.ok(&format!("huff {command} -o out -f"));
        assert_ne!(dir.read("out"), b"old");
    }
    assert_eq!(dir.names(), ["a", "out", "packed"]);
}

#[test]
fn piped_yes_is_no_consent() {
    let dir = Sandbox::new();
    dir.write("a.huff", "old");
    dir.fails("echo y | huff encode a", "already exists");
    dir.fails("echo y | huff encode -o a.huff", "already exists");
    assert_eq!(dir.read("a.huff"), b"old");
}

#[test]
fn file_that_appears_during_the_run_is_not_replaced() {
    let dir = Sandbox::new();
    let running = dir.start("huff encode -o out");
    dir.wait_for_temporaries(1);
    dir.write("out", "theirs");
    running.finish().code(1).stderr(contains("already exists"));
    assert_eq!(dir.read("out"), b"theirs");
    assert_eq!(dir.names(), ["a", "out"]);
}

#[test]
fn failed_overwrite_keeps_the_old_file() {
    let dir = Sandbox::with_blocks();
    let packed = dir.read("big.huff");
    dir.write("a.huff", &packed[..packed.len() - 1]);
    dir.fails("huff decode -f a.huff", "truncated");
    assert!(dir.read("a") == text(5000));
    assert_eq!(dir.names(), ["a", "a.huff", "big", "big.huff"]);
}

#[test]
fn two_outputs_appear_both_or_neither() {
    for (blocked, other) in [("bits", "table"), ("table", "bits")] {
        for old in [None, Some(b"old".to_vec())] {
            let dir = Sandbox::new();
            old.iter().for_each(|old| dir.write(other, old));
            let mut running = dir.start("huff encode --bits -f -o bits --save-codes table");
            running.feed(b"abracadabra");
            dir.wait_for_temporaries(2);
            fs::create_dir(dir.path(blocked)).unwrap();
            running.finish().code(1).stderr(contains(blocked));
            assert_eq!(fs::read(dir.path(other)).ok(), old);
            assert_eq!(dir.names().len(), 2 + old.iter().len());
        }
    }
}

#[test]
fn one_path_for_two_outputs_is_refused() {
    let dir = Sandbox::new();
    dir.ok("ln -s . here");
    for name in ["out", "./out", "here/out"] {
        dir.fails(
            &format!("huff encode --bits a -f -o out --save-codes {name}"),
            "both outputs",
        );
    }
    assert_eq!(dir.names(), ["a", "here"]);
    dir.fails(
        "huff encode --bits a -f --save-codes out > out",
        "both outputs",
    );
}

#[test]
fn input_is_never_the_output() {
    let dir = Sandbox::new();
    dir.ok("ln a hard; ln -s a soft; ln -s . here");
    for line in [
        "huff encode -f a -o a",
        "huff encode -f a -o here/a",
        "huff encode -f a -o hard",
        "huff encode -f a -o soft",
        "huff encode -f soft -o a",
        "huff encode -f -o a < a",
        "huff encode -f -c a >> a",
        "huff encode -f a -o /dev/fd/3 3>> a",
        "huff -f < a >> a",
        "huff decode -f a -o a",
        "huff codes -f a -o a",
        "huff encode --bits -f a --save-codes a",
    ] {
        dir.fails(line, "the same file as the input");
        assert!(dir.read("a") == text(5000), "{line}");
    }
}

#[test]
fn table_is_never_the_output() {
    let dir = Sandbox::new();
    dir.ok("huff codes a -o table; cp table before");
    dir.fails("huff encode -f --codes table a -o table", "the same file");
    assert_eq!(dir.read("table"), dir.read("before"));
}

#[test]
fn force_replaces_a_link_and_not_its_target() {
    for target in ["file", "folder", "nothing"] {
        let dir = Sandbox::new();
        dir.ok(&format!(
            "printf old > file; mkdir folder; ln -s {target} a.huff"
        ));
        dir.fails("huff encode a", "already exists");
        dir.ok("huff encode -f a; huff -d < a.huff | cmp - a; rmdir folder");
        assert!(!dir.path("a.huff").is_symlink());
        assert_eq!(dir.read("file"), b"old");
        assert_eq!(dir.names(), ["a", "a.huff", "file"]);
    }
}

#[test]
fn output_is_private_until_done_and_then_follows_the_umask() {
    for (umask, mode) in [("000", 0o666), ("027", 0o640)] {
        let dir = Sandbox::new();
        let running = dir.start(&format!("umask {umask}; huff encode -o out"));
        assert_eq!(dir.mode(&dir.wait_for_temporaries(1)[0]), 0o600);
        running.finish().success();
        assert_eq!(dir.mode("out"), mode);
    }
}

#[test]
fn mode_and_time_survive_a_round_trip() {
    for mode in [0o600, 0o400, 0o754] {
        let dir = Sandbox::new();
        let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789);
        File::open(dir.path("a"))
            .unwrap()
            .set_modified(time)
            .unwrap();
        dir.ok(&format!(
            "chmod {mode:o} a; huff encode a; huff decode a.huff -o b"
        ));
        let modified = |name| fs::metadata(dir.path(name)).unwrap().modified().unwrap();
        for name in ["a.huff", "b"] {
            assert_eq!((dir.mode(name), modified(name)), (mode, modified("a")));
        }
    }
}
