//! Devices, pipes, links and odd names, as inputs and outputs.
//!
//! An output under `/dev` is named through a link in the sandbox, so that a
//! faulty build run by root replaces that link and not the device.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;
use predicates::str::contains;

use crate::harness::{Captured, Sandbox};

#[test]
fn device_is_written_into_and_not_replaced() {
    let dir = Sandbox::new();
    dir.ok("ln -s /dev/null null; huff encode a -o null; huff encode -f a -o null");
    assert!(dir.path("null").is_symlink());
    assert_eq!(dir.names(), ["a", "null"]);
}

#[test]
fn fifo_is_written_into_and_keeps_its_mode_and_time() {
    let dir = Sandbox::new();
    dir.ok("mkfifo -m 622 fifo; chmod 400 a; touch -t 200001010000 a");
    let reader = dir.start("huff -d < fifo | cmp - a");
    dir.ok("huff encode -f a -o fifo; test -p fifo; test fifo -nt a");
    reader.finish().success();
    assert_eq!(dir.mode("fifo"), 0o622);
}

#[test]
fn descriptor_is_written_into_even_when_it_is_a_file() {
    let dir = Sandbox::new();
    dir.ok("huff encode a; ln -s /dev/stdout stdout");
    for output in ["stdout >> log", "/dev/fd/1 >> log", "/dev/fd/5 5>> log"] {
        dir.ok(&format!(
            "printf old > log; chmod 602 log; huff decode -f a.huff -o {output}"
        ));
        assert!(
            dir.read("log") == [b"old", &dir.read("a")[..]].concat(),
            "{output}"
        );
        assert_eq!(dir.mode("log"), 0o602);
    }
    assert!(dir.path("stdout").is_symlink());
}

#[test]
#[cfg(target_os = "linux")]
fn descriptor_of_another_process_is_not_taken_for_ours() {
    let dir = Sandbox::new();
    dir.ok("huff encode a");
    dir.ok(r#"sh -c '(huff decode a.huff -o /proc/$$/fd/1 > ours); :' | cmp - a"#);
    assert_eq!(dir.read("ours"), b"");
}

#[test]
fn fifo_descriptor_and_link_are_read_to_their_end() {
    let dir = Sandbox::with_blocks();
    dir.ok("mkfifo fifo; ln -s big link");
    let writer = dir.start("cat big > fifo");
    dir.ok("huff encode -1 fifo; cmp fifo.huff big.huff");
    writer.finish().success();
    dir.ok("cat big | huff encode -1 -c /dev/fd/3 3<&0 | cmp - big.huff");
    dir.ok("huff encode -1 link; cmp link.huff big.huff");
}

#[test]
#[cfg(target_os = "linux")]
fn file_that_claims_to_be_empty_is_read_to_its_end() {
    let dir = Sandbox::new();
    let expected = std::fs::read("/proc/version").unwrap();
    dir.ok("huff encode -c /proc/version | huff -d")
        .stdout(expected.clone());
    dir.ok("huff encode --bits /proc/version --save-codes table -o bits");
    dir.ok("huff decode --codes table bits").stdout(expected);
}

#[test]
fn tables_weights_and_two_pass_texts_may_be_pipes() {
    let dir = Sandbox::new();
    dir.ok("cat a | huff encode --bits /dev/fd/0 --save-codes table -o bits");
    dir.ok("cat table | huff decode --codes /dev/fd/0 bits | cmp - a");
    dir.ok("huff freq a | huff codes --weights /dev/fd/0 | cmp - table");
}

#[test]
fn long_spaced_and_dashed_names_round_trip() {
    let dir = Sandbox::new();
    for name in [&"n".repeat(250), "two words", "-f", "new\nline"] {
        dir.write(name, "content");
        dir.ok(&format!(
            "huff encode --rm -- '{name}'; test ! -e './{name}'; huff decode -- '{name}.huff'"
        ));
        assert_eq!(dir.read(name), b"content");
    }
    dir.ok("huff < a > ./-.huff; huff decode -- -.huff; cmp a ./-");
}

#[test]
#[cfg(target_os = "linux")]
fn name_that_is_not_utf8_round_trips() {
    let dir = Sandbox::new();
    let line = r#"n=$(printf 'x\377'); cp a "$n"; huff encode -v --rm "$n"; huff decode "$n.huff"; cmp a "$n""#;
    dir.ok(line).stderr(contains(r"x\xff.huff"));
}

#[test]
fn control_characters_in_a_name_are_escaped() {
    let dir = Sandbox::new();
    dir.ok("huff encode a -o 'b\x1b[2J\n.huff'");
    for command in ["encode", "decode", "test -v", "info", ""] {
        let ended = dir
            .sh(&format!("huff {command} 'missing\x1b[2J' b*"))
            .assert();
        assert!(
            !ended.stderr_text().contains('\x1b') && !ended.stdout_bytes().contains(&0x1b),
            "{command}"
        );
        ended.stderr(contains(r"missing\u{1b}[2J"));
    }
}

#[test]
fn reader_that_leaves_ends_the_run_in_silence() {
    let dir = Sandbox::with_blocks();
    dir.ok("mkfifo fifo");
    for command in [
        "< /dev/zero",
        "decode -c big.huff",
        "encode --bits a",
        "freq a",
        "info big.huff",
        "man",
        "--help",
    ] {
        // Descriptor 4 is a pipe whose only reader, 3, is closed before huff starts.
        let ended = dir
            .sh(&format!(
                "exec 3<> fifo 4> fifo 3<&-; exec huff {command} >&4"
            ))
            .assert();
        assert_eq!(
            ended.get_output().status.signal(),
            Some(Signal::SIGPIPE as i32),
            "{command}"
        );
        ended.stderr("");
    }
}
