//! Runs that are interrupted.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::harness::{Running, Sandbox};

/// A run that waits for more input, whatever signals the tests' own parent ignores.
fn stalled(dir: &Sandbox, wrapper: &str) -> Running {
    let mut running = dir.start(&format!(
        "exec env --default-signal {wrapper} huff encode -f -o out"
    ));
    running.feed(b"the first half");
    dir.wait_for_temporaries(1);
    running
}

#[test]
fn signal_removes_the_temporary_file_and_kills() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let dir = Sandbox::new();
        dir.write("out", "old");
        let running = stalled(&dir, "");
        running.job.signal(signal);
        assert_eq!(running.wait().status.signal(), Some(signal as i32));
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
        assert_eq!(running.wait().status.signal(), Some(Signal::SIGINT as i32));
        assert_eq!(dir.names(), ["a"]);
    }
}

#[test]
fn signal_ignored_at_the_start_stays_ignored() {
    let dir = Sandbox::new();
    let running = stalled(&dir, "nohup");
    running.job.signal(Signal::SIGHUP);
    running.finish().exits(0);
    assert_eq!(dir.ok("huff -d < out").printed(), "the first half");
}

#[test]
fn kill_leaves_nothing_under_the_final_name() {
    let dir = Sandbox::new();
    let running = stalled(&dir, "");
    running.job.signal(Signal::SIGKILL);
    assert_eq!(running.wait().status.signal(), Some(Signal::SIGKILL as i32));
    assert!(!dir.path("out").exists());
}
