//! Runs that are interrupted.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;
use predicates::str::contains;

use crate::harness::{Running, Sandbox, text};

/// A run that waits for more input, whatever signals the tests' own parent ignores.
fn stalled(dir: &Sandbox, wrapper: &str) -> Running {
    let mut running = dir.start(&format!(
        "ulimit -c 0; exec env --default-signal {wrapper} huff encode -f -o out"
    ));
    running.feed(b"the first half");
    dir.wait_for_temporaries(1);
    running
}

#[test]
fn signal_removes_the_temporary_file_and_kills() {
    for signal in [
        Signal::SIGINT,
        Signal::SIGTERM,
        Signal::SIGHUP,
        Signal::SIGQUIT,
        Signal::SIGXCPU,
        Signal::SIGUSR1,
    ] {
        let dir = Sandbox::new();
        dir.write("out", "old");
        let running = stalled(&dir, "");
        running.job.signal(signal);
        assert_eq!(
            running.wait().get_output().status.signal(),
            Some(signal as i32)
        );
        assert_eq!(dir.names(), ["a", "out"]);
        assert_eq!(dir.read("out"), b"old");
    }
}

#[test]
fn interrupt_that_also_ends_the_producer_makes_no_short_file() {
    // Without the guard two threads race, so one round would prove little.
    for _ in 0..100 {
        let dir = Sandbox::new();
        let mut running = stalled(&dir, "");
        running.job.signal(Signal::SIGSTOP);
        running.job.signal(Signal::SIGINT);
        running.close_input();
        running.job.signal(Signal::SIGCONT);
        assert_eq!(
            running.wait().get_output().status.signal(),
            Some(Signal::SIGINT as i32)
        );
        assert_eq!(dir.names(), ["a"]);
    }
}

#[test]
fn signal_ignored_at_the_start_stays_ignored() {
    let dir = Sandbox::new();
    let running = stalled(&dir, "nohup");
    running.job.signal(Signal::SIGHUP);
    running.finish().success();
    dir.ok("huff -d < out").stdout("the first half");
}

#[test]
fn kill_leaves_nothing_under_the_final_name() {
    let dir = Sandbox::new();
    let running = stalled(&dir, "");
    running.job.signal(Signal::SIGKILL);
    assert_eq!(
        running.wait().get_output().status.signal(),
        Some(Signal::SIGKILL as i32)
    );
    assert!(!dir.path("out").exists());
}

#[test]
#[ignore = "needs user namespaces"]
fn signals_are_told_apart_without_proc() {
    let hidden = r#"unshare -rm sh -c 'mount -t tmpfs none /proc && exec "$@"' - nohup"#;
    let dir = Sandbox::new();
    let running = stalled(&dir, hidden);
    running.job.signal(Signal::SIGHUP);
    running.finish().success();
    let running = stalled(&dir, hidden);
    running.job.signal(Signal::SIGTERM);
    assert_eq!(
        running.wait().get_output().status.signal(),
        Some(Signal::SIGTERM as i32)
    );
    assert_eq!(dir.names(), ["a", "out"]);
}

#[test]
#[ignore = "needs user namespaces"]
fn first_process_of_a_container_cleans_up_and_exits_with_the_signal() {
    const CONTAINER: &str = "unshare -rpf";
    let dir = Sandbox::with_blocks();
    let names = dir.names();
    for signal in [Signal::SIGTERM, Signal::SIGINT] {
        // `unshare` itself ignores these two, and passes its child's status on.
        let wrapper = format!("{CONTAINER} env --default-signal");
        let running = stalled(&dir, &wrapper);
        running.job.signal(signal);
        running.wait().code(128 + signal as i32);
        assert_eq!(dir.names(), names);

        let mut running = dir.start(&format!("exec {wrapper} huff -1 > /dev/null"));
        running.feed(&dir.read("big"));
        running.job.signal(signal);
        running.wait().code(128 + signal as i32);
    }
    dir.ok(&format!(
        "({CONTAINER} huff -dc big.huff || echo $? >&2) | true"
    ))
    .stderr(contains("141"));
}

#[test]
fn signal_under_a_memory_limit_leaves_nothing() {
    let dir = Sandbox::new();
    let mut running = dir.start("ulimit -v 500000; exec env --default-signal huff -1 -o out");
    // More than a pipe holds, so the run has begun.
    running.feed(&text(4 << 20));
    running.job.signal(Signal::SIGTERM);
    assert_eq!(
        running.wait().get_output().status.signal(),
        Some(Signal::SIGTERM as i32)
    );
    assert_eq!(dir.names(), ["a"]);
}

#[test]
#[ignore = "needs strace"]
fn signal_under_a_memory_limit_removes_a_file_that_has_a_name() {
    let dir = Sandbox::new();
    let inject = "strace -f -o calls -e inject=linkat:signal=TERM env --default-signal";
    let line = format!("ulimit -v 500000; {inject} huff -o out < a");
    dir.sh(&line).assert().failure();
    assert!(!dir.names().iter().any(|name| name.starts_with(".huff-")));
}

/// The signal comes at each call that changes a file, in turn.
#[test]
#[ignore = "needs strace"]
fn interrupted_folder_has_only_finished_outputs_and_a_second_run_completes_it() {
    let calls = "write utimensat fchmod linkat renameat2 fsync syncfs /^unlink";
    let mut interruptions = 0;
    for (files, flags) in [(9, "--rm"), (9, "-k"), (2, "--rm"), (2, "--format=gzip")] {
        for (call, signal) in calls
            .split(' ')
            .flat_map(|call| [(call, "TERM"), (call, "KILL")])
        {
            let dir = Sandbox::new();
            dir.ok(&format!(
                "chmod 640 a; touch -t 200001010000 a; mkdir d
                for i in $(seq {files}); do cp -p a d/$i; done"
            ));
            let huff = format!("huff -T1 {flags} -r d");
            let when = if call == "syncfs" { 1 } else { 2 };
            let inject = format!("-e inject={call}:signal={signal}:when={when}");
            let first = dir
                .sh(&format!(
                    "strace -o calls {inject} env --default-signal {huff}"
                ))
                .ok();
            interruptions += usize::from(first.is_err());
            let check = || {
                let kinds = "stat -c '%a %Y' a d/* | uniq | wc -l";
                dir.ok(&format!(
                    "for f in d/*; do huff -dcf $f | cmp - a; done; {kinds}"
                ))
                .append_context("after", format!("{inject} {huff}"))
                .stdout("1\n");
            };
            check();
            if signal == "TERM" {
                dir.ok("find d -name '.*'").stdout("");
            }
            dir.ok(&huff).stderr("");
            check();
            let expected = if flags == "--rm" { files } else { 2 * files };
            dir.ok("ls d | wc -l").stdout(format!("{expected}\n"));
        }
    }
    // Not every run makes every call.
    assert!(interruptions >= 30, "{interruptions}");
}
