//! The signals that end a run.

use std::sync::{Mutex, Once, mpsc};
use std::time::Duration;

use nix::sys::signal::{SigSet, SigmaskHow, Signal, kill};
use nix::unistd::Pid;

use crate::cli::system::exit_hooks;

/// The signals that end a process, and that people and limits send.
const FATAL: [Signal; 8] = [
    Signal::SIGHUP,
    Signal::SIGINT,
    Signal::SIGQUIT,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
    Signal::SIGALRM,
    Signal::SIGTERM,
    Signal::SIGXCPU,
];

/// Asks the thread that waits for signals to answer on `PONG`. Pending
/// signals are taken lowest first, so those that end a run come before it.
const PING: Signal = Signal::SIGVTALRM;
static PONG: Mutex<Option<mpsc::Receiver<()>>> = Mutex::new(None);

/// Lets no signal end the run during `work`, unless signals are watched. Only this
/// thread may be running, and `work` must not call [`watch_signals`].
pub fn with_signals_blocked<T>(work: impl FnOnce() -> T) -> T {
    let before = SigSet::from_iter(FATAL).thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let outcome = work();
    let _ = before.and_then(|before| before.thread_set_mask());
    outcome
}

/// Makes the signals that end a run call the exit hooks. The first call must come while
/// no other thread runs, since only new threads inherit which signals are blocked.
pub fn watch_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(start_watching);
}

/// The first process of a container gets only the signals that it waits for.
pub fn watch_if_first_process() {
    if is_first_process() {
        watch_signals();
    }
}

fn is_first_process() -> bool {
    std::process::id() == 1
}

fn start_watching() {
    let fatal = SigSet::from_iter(FATAL);
    let _ = (fatal | PING).thread_block();
    let (answer, pong) = mpsc::channel();
    let watch = move || {
        while let Ok(signal) = (fatal | PING).wait() {
            if signal == PING {
                let _ = answer.send(());
            } else if !is_ignored(signal) {
                die_by(signal);
            }
        }
    };
    // A small stack, so that it starts under a tight limit on memory too.
    let watcher = std::thread::Builder::new().stack_size(128 << 10);
    match (watcher.spawn(watch), PONG.lock()) {
        (Ok(_), Ok(mut slot)) => *slot = Some(pong),
        _ => drop(fatal.thread_unblock()),
    }
}

/// Returns only if no signal that ends the run has arrived so far.
pub fn check_signals() {
    if let Ok(Some(pong)) = PONG.lock().as_deref()
        && kill(Pid::this(), PING).is_ok()
    {
        // The BSDs drop the call if the parent had that signal ignored.
        let _ = pong.recv_timeout(Duration::from_secs(5));
    }
}

/// Whether the parent had the signal ignored, as `nohup` does. Linux delivers
/// those to a waiting thread.
#[cfg(target_os = "linux")]
fn is_ignored(signal: Signal) -> bool {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal as u32 - 1) & 1 == 1,
        None => is_ignored_by_a_shell(signal).unwrap_or(false),
    }
}

/// The BSDs drop an ignored signal when it is sent.
#[cfg(not(target_os = "linux"))]
fn is_ignored(_signal: Signal) -> bool {
    false
}

/// Without `/proc`, only unsafe code can ask. But a child inherits what is
/// ignored, and a shell may not trap such a signal.
#[cfg(target_os = "linux")]
fn is_ignored_by_a_shell(signal: Signal) -> Option<bool> {
    use nix::spawn::{PosixSpawnAttr, PosixSpawnFileActions, PosixSpawnFlags, posix_spawn};
    use nix::sys::wait::{WaitStatus, waitpid};

    let script = format!("trap 'exit 1' {0}; kill -{0} $$; exit 0", signal as i32);
    let script = std::ffi::CString::new(script).ok()?;
    let mut unblocked = PosixSpawnAttr::init().ok()?;
    unblocked.set_sigmask(&SigSet::empty()).ok()?;
    unblocked
        .set_flags(PosixSpawnFlags::POSIX_SPAWN_SETSIGMASK)
        .ok()?;
    let (files, words) = (PosixSpawnFileActions::init().ok()?, [c"sh", c"-c", &script]);
    let shell = posix_spawn("/bin/sh", &files, &unblocked, &words, &[c"LC_ALL=C"]).ok()?;
    Some(waitpid(shell, None).ok()? == WaitStatus::Exited(shell, 0))
}

/// Ends the process as other filters do when their reader has left.
pub fn die_by_sigpipe() -> ! {
    die_by(Signal::SIGPIPE)
}

fn die_by(signal: Signal) -> ! {
    exit_hooks::run();
    // The first process of a container cannot kill itself.
    if !is_first_process() {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    signal_hook::low_level::exit(128 + signal as i32)
}
