//! The moment at which a search gives up.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub(super) struct Deadline {
    end: Option<Instant>,
    cut_short: AtomicBool,
}

impl Deadline {
    /// A limit too far off for the clock to express is no limit.
    pub(super) fn after(limit: Duration) -> Self {
        Self {
            end: Instant::now().checked_add(limit),
            cut_short: AtomicBool::new(false),
        }
    }

    /// Brings the deadline forward to now, for every thread that shares it.
    pub(super) fn cut_short(&self) {
        self.cut_short.store(true, Relaxed);
    }

    pub(super) fn passed(&self) -> bool {
        self.cut_short.load(Relaxed) || self.end.is_some_and(|end| Instant::now() >= end)
    }
}
