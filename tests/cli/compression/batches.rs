//! Several files, and folders.

use predicates::str::contains;

use crate::harness::{Captured, Sandbox, text};

#[test]
fn one_bad_input_does_not_stop_the_others() {
    let dir = Sandbox::new();
    dir.ok("cp a b; mkdir folder");
    dir.fails(
        "huff encode --rm a missing folder b",
        "missing: cannot open",
    )
    .stderr(contains("folder: is a folder"));
    assert_eq!(dir.names(), ["a.huff", "b.huff", "folder"]);
    dir.write("bad.huff", "plain text");
    dir.fails("huff test -v a.huff bad.huff b.huff", "bad.huff: not a")
        .stderr(contains("b.huff: OK"));
    dir.fails("huff info bad.huff b.huff", "bad.huff")
        .stdout(contains("b.huff"));
    dir.fails("huff decode a.huff bad.huff b.huff", "bad.huff");
    assert_eq!(
        dir.names(),
        ["a", "a.huff", "b", "b.huff", "bad.huff", "folder"]
    );
}

#[test]
fn missing_input_creates_nothing() {
    let dir = Sandbox::new();
    for command in [
        "encode",
        "decode",
        "encode --bits --save-codes table",
        "codes",
    ] {
        dir.fails(&format!("huff {command} missing -o out"), "missing");
        assert_eq!(dir.names(), ["a"]);
    }
}

#[test]
fn several_inputs_join_on_standard_output() {
    let dir = Sandbox::new();
    let line = "printf 1 > one; printf 3 > three; printf 2 | huff encode -c one - three | huff -d";
    dir.ok(line).stdout("123");
}

#[test]
fn folder_round_trips_in_place() {
    let dir = Sandbox::new();
    dir.ok("mkdir -p d/deep; cp a d/.hidden; cp a d/deep/x; : > d/empty; cp -R d before");
    let files = dir.ok("huff encode -r --rm d; huff test -r d; find d -type f | sort");
    files.stdout("d/.hidden.huff\nd/deep/x.huff\nd/empty.huff\n");
    assert_eq!(
        dir.ok("huff info -r d").stdout_text().lines().count(),
        1 + 3
    );
    dir.ok("huff decode -r --rm d; diff -r d before");
}

#[test]
fn recursion_passes_over_links_pipes_and_unfinished_outputs() {
    let dir = Sandbox::new();
    dir.ok("mkdir d; ln -s ../a d/file; ln -s .. d/up; mkfifo d/fifo; cp a d/.huff-Ab12Cd.tmp");
    let names = dir.ok("huff encode -r --rm d; ls -A d");
    names.stdout(".huff-Ab12Cd.tmp\nfifo\nfile\nup\n");
    assert_eq!(dir.names(), ["a", "d"]);
}

#[test]
fn recursion_skips_what_is_done_but_not_what_has_changed() {
    let dir = Sandbox::new();
    dir.ok("huff encode -r .; cp a b");
    dir.ok("huff encode -r -v .")
        .stderr(contains("a: already done"));
    dir.ok("huff decode -r .").stderr("");
    assert_eq!(dir.names(), ["a", "a.huff", "b", "b.huff"]);
    dir.fails(
        "touch -t 200001010000 a; huff encode -r .",
        "a.huff: already exists",
    );
}

#[test]
fn only_verbose_speaks_off_a_terminal() {
    let dir = Sandbox::new();
    dir.ok("cp a b; huff encode a; huff test a.huff; huff encode -v -q b")
        .stderr("");
    let ended = dir.ok("huff encode -f -v a b");
    let size = dir.read("a.huff").len();
    let line = |name| {
        format!(
            "{name} -> {name}.huff: 5000 -> {size} bytes ({:.1}%)\n",
            size as f64 / 50.0
        )
    };
    ended.stderr(line("a") + &line("b")).stdout("");
}

#[test]
fn recursion_sees_a_change_of_size_that_keeps_the_time() {
    let dir = Sandbox::new();
    dir.ok("huff -r .; echo more >> a; touch -r a.huff a");
    dir.fails("huff -r .", "a.huff: already exists");
    dir.fails("huff -dr .", "a: already exists");
    dir.ok("huff -rf .; huff -dc a.huff | cmp - a");
}

#[test]
fn messages_keep_the_order_of_the_files_on_any_number_of_threads() {
    let dir = Sandbox::empty();
    let names = Vec::from_iter((100..400).map(|number| format!("./{number}")));
    for (index, name) in names.iter().enumerate() {
        // One is too long to share the threads with others.
        dir.write(
            name,
            text(if index == 150 {
                3 << 20
            } else {
                index * 7919 % 9000
            }),
        );
    }
    let line = |threads| {
        format!("rm -f *.huff; mkdir -p 222.huff; huff -1rv -T{threads} . 2>&1 || rmdir 222.huff")
    };
    let said = dir.ok(&line(8));
    let subjects = said
        .stdout_text()
        .lines()
        .filter_map(|line| line.find("./").map(|at| &line[at..at + 5]));
    assert_eq!(Vec::from_iter(subjects), names);
    dir.ok(&line(1)).stdout(said.stdout_bytes().to_vec());
}

#[test]
fn files_that_depend_on_each_other_go_one_after_another() {
    let dir = Sandbox::new();
    dir.ok("ln a b; cp a c; huff -T4 --rm -r .").stderr("");
    assert_eq!(dir.names(), ["a.huff", "b.huff", "c.huff"]);
    dir.ok("huff -f b.huff; huff -T4 -d --rm -r .").stderr("");
    assert_eq!(dir.names(), ["a", "b", "b.huff", "c"]);
}

#[test]
fn many_files_get_their_modes_and_times_and_a_failure_leaves_nothing() {
    let dir = Sandbox::new();
    dir.ok("mkdir d; for i in $(seq 20); do cp a d/$i; done; chmod 640 d/*");
    dir.ok("touch -t 200001010000 d/*; cp -p d/1 model; huff --rm -r d; echo junk >> d/7.huff");
    dir.write("d/9", "old");
    dir.fails("huff -dr d", "d/7.huff")
        .stderr(contains("d/9: already exists"));
    assert_eq!(dir.read("d/9"), b"old");
    assert_eq!(dir.path("d").read_dir().unwrap().count(), 20 + 19);
    let time = |name| dir.path(name).metadata().unwrap().modified().unwrap();
    assert_eq!((dir.mode("d/20"), time("d/20")), (0o640, time("model")));
    assert_eq!(dir.read("d/20"), text(5000));
}

#[test]
fn file_among_many_is_coded_as_it_is_alone() {
    let dir = Sandbox::with_blocks();
    // The last is small when compressed, and too long to decode in memory.
    dir.ok(
        "mkdir d; : > d/empty; cp a big d; head -c 20000000 /dev/zero > d/zeros; cp -R d before",
    );
    for level in [1, 3, 9] {
        dir.ok(&format!("huff -{level} --rm -r d"));
        for name in ["a", "big", "empty"] {
            dir.ok(&format!(
                "huff -{level} < before/{name} | cmp - d/{name}.huff"
            ));
        }
        dir.ok("huff -d --rm -r d; diff -r d before");
    }
}
