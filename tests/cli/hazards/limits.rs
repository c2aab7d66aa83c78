//! Too little memory, too few threads and too few descriptors.

use crate::harness::{Captured, Sandbox, fixture_path, noise, text};

#[test]
fn any_memory_limit_ends_in_success_or_a_message_and_leaves_nothing() {
    let dir = Sandbox::new();
    dir.write("big", [text(3 << 20), noise(1, 1 << 20)].concat());
    dir.write(
        "words",
        noise(1, 300_000)
            .escape_ascii()
            .to_string()
            .replace('\\', " "),
    );
    dir.ok("huff big; head -c 99999 big > short");
    // Two blocks of the greatest length.
    dir.write("long", noise(1, 1 << 16).repeat(1 << 10));
    dir.ok("huff encode -8 --symbols repeats --rm long");
    let names = dir.names();
    let loads = |kib: &u32| {
        dir.sh(&format!("ulimit -v {kib}; huff --version"))
            .assert()
            .get_output()
            .status
            .code()
            .is_some_and(|code| code <= 1)
    };
    let least = (2_000..).step_by(500).find(loads).unwrap();
    let (mut successes, mut failures) = (0, 0);
    for more in [
        0, 1_000, 2_000, 4_000, 8_000, 16_000, 32_000, 64_000, 200_000,
    ] {
        for command in [
            "encode -T8 big",
            "encode -1 --flush-timeout 9 < /dev/null",
            "-6 short",
            "-9 short",
            "decode -T8 big.huff",
            "-d -T8 long.huff",
            "codes --symbols words words",
            "tree --format svg words",
        ] {
            let line = format!(
                "ulimit -v {}; RUST_BACKTRACE=1 huff {command} -o out",
                least + more
            );
            let ended = dir.sh(&line).assert();
            if ended.get_output().status.success() {
                successes += 1;
                dir.ok("rm out");
            } else {
                failures += 1;
                assert!(
                    !ended.stderr_text().is_empty() && !ended.stderr_text().contains("panicked"),
                    "{line}: {}",
                    ended.stderr_text()
                );
                ended.code(1);
            }
            assert_eq!(dir.names(), names, "{line}");
        }
    }
    assert!(
        successes > 0 && failures > 0,
        "the limits must lie on both sides of the need"
    );
}

#[test]
fn memory_limit_means_fewer_threads() {
    let dir = Sandbox::new();
    dir.write("big", text(1 << 20).repeat(40));
    dir.ok("ulimit -v 150000; huff -T64 big; huff -T64 -dc big.huff | cmp - big");
}

#[test]
fn few_descriptors_mean_fewer_files_at_once() {
    let dir = Sandbox::new();
    dir.ok("for i in $(seq 200); do echo $i > $i; done; ulimit -n 12; huff -r -T64 .");
    assert_eq!(dir.names().len(), 2 * 201);
}

#[test]
fn commands_work_when_no_thread_can_start() {
    let dir = Sandbox::with_blocks();
    // No system has room for such a stack.
    let huff = "RUST_MIN_STACK=1000000000000000000 huff";
    dir.ok(&format!(
        "cp a b; {huff} -1f -T4 a b big; {huff} -t -T4 *.huff"
    ));
    let (bits, known) = (
        fixture_path("task-a/encoded.txt"),
        fixture_path("task-a/decoded.txt"),
    );
    for words in [
        "--text 0010110111".into(),
        format!("'{}' --plain '{}'", bits.display(), known.display()),
    ] {
        let expected = dir
            .ok(&format!("huff guess {words}"))
            .stdout_bytes()
            .to_vec();
        dir.ok(&format!("{huff} guess -T4 {words}"))
            .stdout(expected);
    }
}
