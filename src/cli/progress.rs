//! The progress bar: on standard error, only if that is a terminal, and only
//! once the work has lasted long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::input::Input;

const DELAY: Duration = Duration::from_millis(500);
const WITH_TOTAL: &str =
    "{prefix:!} [{wide_bar}] {percent:>3}% {binary_bytes_per_sec:>12}, {eta} left";
const WITHOUT_TOTAL: &str = "{prefix:!} {binary_bytes}, {binary_bytes_per_sec}";
const LONGEST_NAME: usize = 24;

/// There is one terminal, and a signal must be able to clear it.
static BAR: Mutex<Option<(ProgressBar, Instant)>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<(ProgressBar, Instant)>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shows how much of `input` has been read, until it is dropped.
pub struct Progress(());

impl Progress {
    pub fn start(input: &Input, wanted: bool) -> Self {
        if wanted && io::stderr().is_terminal() && !input.is_terminal() {
            let total = input.expected_len();
            let template = if total.is_some() {
                WITH_TOTAL
            } else {
                WITHOUT_TOTAL
            };
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            let cut = input.name.chars().count().saturating_sub(LONGEST_NAME);
            let hidden = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
                .with_style(style.progress_chars("=> "))
                .with_prefix(input.name.chars().skip(cut).collect::<String>());
            *bar() = Some((hidden, Instant::now()));
        }
        Self(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

pub fn advance(len: u64) {
    update(|bar| bar.inc(len));
}

pub fn move_to(place: u64) {
    update(|bar| bar.set_position(place));
}

fn update(change: impl FnOnce(&ProgressBar)) {
    if let Some((bar, started)) = &*bar() {
        if bar.is_hidden() && started.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        change(bar);
    }
}

pub fn clear() {
    if let Some((bar, _)) = bar().take() {
        bar.finish_and_clear();
    }
}
