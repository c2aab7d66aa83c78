//! `huff` without a command, as gzip and zstd are called.

use predicates::str::contains;

use crate::harness::{Captured, Sandbox, text};

#[test]
fn file_goes_there_and_back_and_inputs_are_kept() {
    let dir = Sandbox::new();
    dir.ok("huff a; huff encode -c a | cmp - a.huff; mv a b; huff -d a.huff; cmp a b")
        .stderr("");
    assert_eq!(dir.names(), ["a", "a.huff", "b"]);
    dir.ok("huff -dc a.huff").stdout(text(5000));
    dir.ok("huff -9 --rm b -o c; huff encode --best -c a | cmp - c");
    assert_eq!(dir.names(), ["a", "a.huff", "c"]);
}

#[test]
fn each_mode_is_its_command() {
    let dir = Sandbox::new();
    dir.ok("mkdir d; cp a d; huff -r d; echo junk > d/bad.huff");
    for (flags, command) in [
        ("-l d/a.huff", "info d/a.huff"),
        ("--list -dr d", "info -r d"),
        ("-tv d/a.huff", "test -v d/a.huff"),
        ("--test -d --rm -r d", "test -r d"),
        ("--decompress --stdout d/a.huff", "decode -c d/a.huff"),
        ("-z --uncompress --to-stdout d/a.huff", "decode -c d/a.huff"),
        ("-d --compress -cv a", "encode -cv a"),
        ("-v -k -n -z -T2 < a", "encode -v < a"),
        (
            "--keep --no-name --quiet --force --threads=1 - - < a",
            "encode < a",
        ),
    ] {
        let [short, long] = [flags, command].map(|words| dir.sh(&format!("huff {words}")).assert());
        assert_ne!(long.get_output().status.code(), Some(2), "{command}");
        assert_eq!(
            (
                short.get_output().status,
                short.stdout_bytes(),
                short.stderr_text()
            ),
            (
                long.get_output().status,
                long.stdout_bytes(),
                long.stderr_text()
            ),
            "{flags}"
        );
    }
}

#[test]
fn suffix_names_the_outputs_and_picks_the_inputs() {
    let dir = Sandbox::new();
    dir.ok("cp a b; huff --rm b; huff -S _z --rm -r .; huff -t -r --suffix _z .");
    assert_eq!(dir.names(), ["a_z", "b.huff"]);
    dir.fails("huff -d a_z", "does not end in .huff");
    dir.ok("huff -d -S _z --rm a_z b.huff; cmp a b");
    assert_eq!(dir.names(), ["a", "b"]);
    for suffix in ["''", "/x"] {
        dir.sh(&format!("huff -S {suffix} a")).assert().code(2);
    }
}

#[test]
fn name_of_a_command_wins_over_a_file() {
    let dir = Sandbox::new();
    dir.ok("cp a tree; cp a tre; cp a info");
    dir.ok("huff tree a").stdout(contains("space"));
    dir.sh("huff -9 tree")
        .assert()
        .code(2)
        .stderr(contains("./tree"));
    dir.ok("huff ./tree; huff tre; huff -- info");
    assert_eq!(
        dir.names(),
        [
            "a",
            "info",
            "info.huff",
            "tre",
            "tre.huff",
            "tree",
            "tree.huff"
        ]
    );
}

#[test]
fn slip_in_a_command_compresses_nothing() {
    let dir = Sandbox::new();
    dir.sh("huff ecnode a")
        .assert()
        .code(2)
        .stderr(contains("`huff encode`"));
    assert_eq!(dir.names(), ["a"]);
    dir.fails("huff m a", "m: cannot open");
    assert_eq!(dir.names(), ["a", "a.huff"]);
}

#[test]
fn forced_decoding_to_standard_output_copies_what_is_not_compressed() {
    let dir = Sandbox::new();
    dir.write("picture", b"\x89PNG");
    dir.ok("huff a; : > empty; : > empty.huff; head -c 3 a.huff > cut");
    dir.ok("huff -dcf a.huff a empty picture")
        .stdout([&text(5000).repeat(2)[..], b"\x89PNG"].concat());
    dir.ok("echo x | huff -df").stdout("x\n");
    dir.fails("huff -dc a", "not a .huff file");
    dir.fails("huff -df a -o out", "not a .huff file");
    dir.fails("huff -dcf empty.huff", "truncated");
    dir.fails("huff -dcf cut", "truncated");
}

#[test]
fn compressed_file_is_skipped_or_compressed_again_with_a_warning() {
    let dir = Sandbox::new();
    dir.ok("huff --rm *; huff *")
        .stderr(contains("a.huff already ends in .huff, and is skipped"));
    dir.ok("huff -q *").stderr("");
    assert_eq!(dir.names(), ["a.huff"]);
    dir.ok("huff encode *")
        .stderr(contains("warning: a.huff already ends in .huff"));
    dir.ok("rm a.huff.huff; huff -f *").stderr("");
    assert_eq!(dir.names(), ["a.huff", "a.huff.huff"]);
}

#[test]
fn help_manual_and_completions_show_it() {
    let dir = Sandbox::new();
    dir.ok("huff --help")
        .stdout(contains("huff [-d | -t | -l] [OPTIONS] [FILE]..."));
    dir.ok("huff man").stdout(contains(r"\-\-decompress"));
    dir.ok("huff completions bash")
        .stdout(contains("--decompress"));
}

#[test]
fn help_lists_compressing_and_learning_commands_apart() {
    let dir = Sandbox::empty();
    for words in ["-h", "--help", "help"] {
        let help = dir.text(words, "");
        let under = |heading| {
            let mut sections = help.split("\n\n");
            sections.find(|text| text.starts_with(heading)).unwrap()
        };
        let (compressing, learning) = (under("Compressing"), under("Learning"));
        assert!(compressing.contains("\n  decode ") && !learning.contains("\n  decode "));
        assert!(learning.contains("\n  trace ") && !compressing.contains("\n  trace "));
        assert_eq!(help.matches("\n  grade ").count(), 1);
    }
}

#[test]
fn suffix_may_start_with_a_dash() {
    let dir = Sandbox::new();
    dir.ok("huff -S -z a; huff -kS -19 a; huff encode --suffix -x a; huff -tS -z a-z");
    assert_eq!(dir.names(), ["a", "a-19", "a-x", "a-z"]);
}

#[test]
fn dash_as_the_output_is_standard_output() {
    let dir = Sandbox::new();
    dir.ok("huff a; huff -df -o - a a.huff")
        .stdout(text(5000).repeat(2));
}

#[test]
fn command_that_is_also_a_file_gets_a_warning() {
    let dir = Sandbox::with_files(&[("codes", b"ab"), ("notes", b"abc")]);
    dir.ok("huff *").stderr(contains("./codes"));
    dir.ok("rm codes; mv notes z; mkdir tree; huff *")
        .stderr(contains("./tree"));
    dir.ok("huff tree --text abc").stderr("");
}
