//! The signals that end a run.

use std::fs;
use std::sync::{Mutex, Once, mpsc};
use std::time::Duration;

use nix::sys::signal::{SigSet, Signal, kill};
use nix::unistd::Pid;

use crate::cli::system::clean_up;

/// Asks the thread that waits for signals to answer on `ALL_CLEAR`. Pending
/// signals are taken lowest first, so those that end a run come before it.
const ROLL_CALL: Signal = Signal::SIGVTALRM;
static ALL_CLEAR: Mutex<Option<mpsc::Receiver<()>>> = Mutex::new(None);

/// Makes a file size limit fail the write, where it would kill the process.
pub fn survive_size_limits() {
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}

/// Makes the signals that end a run clean up first.
pub(in crate::cli::system) fn clean_up_on_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(watch_signals);
}

fn watch_signals() {
    let fatal = Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP;
    let _ = (fatal | ROLL_CALL).thread_block();
    let (answer, all_clear) = mpsc::channel();
    let watch = move || {
        while let Ok(signal) = (fatal | ROLL_CALL).wait() {
            if signal == ROLL_CALL {
                let _ = answer.send(());
            } else if !is_ignored(signal) {
                die_by(signal);
            }
        }
    };
    match (std::thread::Builder::new().spawn(watch), ALL_CLEAR.lock()) {
        (Ok(_), Ok(mut slot)) => *slot = Some(all_clear),
        _ => drop(fatal.thread_unblock()),
    }
}

/// Returns only if no signal that ends the run has arrived so far.
pub fn heed_signals() {
    if let Ok(Some(all_clear)) = ALL_CLEAR.lock().as_deref()
        && kill(Pid::this(), ROLL_CALL).is_ok()
    {
        // The BSDs drop the call if the parent had that signal ignored.
        let _ = all_clear.recv_timeout(Duration::from_secs(5));
    }
}

/// Whether the parent had the signal ignored, as `nohup` does. Linux delivers
/// those to a waiting thread; the BSDs, which have no such file, do not.
fn is_ignored(signal: Signal) -> bool {
    let status = fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}

/// Ends the process as other filters do when their reader has left.
pub fn die_of_closed_pipe() -> ! {
    die_by(Signal::SIGPIPE)
}

fn die_by(signal: Signal) -> ! {
    clean_up();
    let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    std::process::exit(128 + signal as i32)
}
