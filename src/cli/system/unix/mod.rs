//! Unix.

mod access;
mod files;
mod limits;
mod signals;
mod streams;

pub use access::*;
pub use files::*;
pub use limits::{is_memory_limited, memory_to_work_in, most_threads};
pub use signals::{before_dying, die_of_closed_pipe, heed_signals, watch_signals};
pub use streams::*;

/// Readies the process for a hard life. Call it first of all.
pub fn prepare() {
    limits::fail_cleanly();
    signals::watch_if_first_process();
}
