//! Full disks and other writes that fail.

use predicates::str::contains;

use crate::harness::{BLOCK, Sandbox, text};

#[test]
fn failed_write_leaves_no_partial_file_and_keeps_the_input() {
    let dir = Sandbox::with_blocks();
    for command in [
        "encode --rm big",
        "encode -1 -T4 --rm big",
        "decode --rm big.huff",
        "encode --bits big --save-codes table",
    ] {
        dir.fails(
            &format!("ulimit -f 16; huff {command} -o out"),
            "out: cannot write: File too large",
        );
        assert_eq!(dir.names(), ["a", "big", "big.huff"]);
    }
}

#[test]
fn failed_write_is_reported_while_the_producer_stalls() {
    let dir = Sandbox::new();
    let mut running = dir.start("ulimit -f 16; huff encode -T2 -o out");
    // One whole block of the default level, and no end.
    running.feed(&text(16 * BLOCK));
    running.wait().code(1).stderr(contains("File too large"));
    assert_eq!(dir.names(), ["a"]);
}

#[test]
#[cfg(target_os = "linux")]
fn full_device_fails_every_command() {
    let dir = Sandbox::new();
    dir.ok("huff encode a; huff encode --bits a -o bits --save-codes table; ln -s /dev/full full");
    for command in [
        "< a",
        "< /dev/null",
        "-d < a.huff",
        "encode -c a",
        "encode --rm a -o full",
        "encode --bits a",
        "decode -c a.huff",
        "decode --range 1:2 a.huff",
        "decode --codes table bits",
        "info a.huff",
        "info --format json a.huff",
        "freq a",
        "codes a",
        "tree a",
        "trace --demo",
        "guess --text 0010111",
        "completions bash",
        "man",
        "--help",
        "--version",
    ] {
        dir.fails(
            &format!("huff {command} > /dev/full"),
            "No space left on device",
        )
        .stderr(contains("hint: free some space"));
    }
    assert!(dir.path("a").exists());
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn failed_close_is_a_failed_write() {
    let line =
        r#"strace -o calls -P "$(pwd -P)/out" -e inject=close:error=EIO huff encode -c a > out"#;
    Sandbox::new().fails(line, "cannot write: Input/output error");
}
