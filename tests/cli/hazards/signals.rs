//! Runs that are interrupted.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;
use predicates::str::contains;

use crate::harness::{Running, Sandbox};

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
