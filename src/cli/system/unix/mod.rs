//! Unix.

mod access;
mod files;
mod limits;
mod signals;
mod streams;

pub use access::*;
pub use files::*;
pub use limits::{is_memory_limited, memory_to_work_in, most_threads};
pub use signals::{check_signals, die_by_sigpipe, watch_signals, with_signals_blocked};
pub use streams::*;

/// Sets up the handling of resource limits and signals. Call it first of all.
pub fn prepare() {
    limits::fail_cleanly();
    signals::watch_if_first_process();
    if cfg!(target_env = "gnu") && !is_memory_limited() {
        keep_freed_memory();
    }
}

/// glibc gives long blocks back to the system when they are freed, and each column would
/// fault in its pages anew. Once it has freed a block, it keeps shorter ones (see mallopt(3)).
fn keep_freed_memory() {
    const KEPT_LEN: usize = 4 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT_LEN)));
}
