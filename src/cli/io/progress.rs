//! The progress bar: on standard error, only if that is a terminal, and only
//! once the work has lasted long enough to need one.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{BinaryBytes, HumanDuration};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::cli::system;

const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// A file shorter than this is done before the delay ends, so it starts no timer.
const SHORTEST_TIMED: u64 = 128 << 10;
/// The last trials of a long block move no count, so the bar stops short of its
/// end, and its tip turns to show life.
const FULLEST: f64 = 0.99;
const TIPS: [char; 4] = ['|', '/', '-', '\\'];
const LONGEST_NAME: usize = 24;
/// Room for the terminal to echo `^C`. If that wrapped, the bar would be left
/// behind on the line above.
const MARGIN: usize = 3;

/// There is one terminal, and a signal must be able to clear it.
static BAR: Mutex<Option<Bar>> = Mutex::new(None);

fn bar() -> MutexGuard<'static, Option<Bar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shows a bar until it is dropped.
pub struct Progress(());

impl Progress {
    /// Shows how much of a file has been read, of `total` bytes if that is known.
    pub fn reading(name: &str, total: Option<u64>, wanted: bool) -> Self {
        let cut = name.chars().count().saturating_sub(LONGEST_NAME);
        let name = name.chars().skip(cut).collect();
        Self::show(
            name,
            Measure::Bytes {
                done: 0,
                total,
                coded: None,
            },
            wanted,
        )
    }

    /// Goes by a count of the bytes coded, since an encoder reads far ahead.
    pub fn follow(&self, count: Arc<AtomicU64>) {
        if let Some(Bar {
            measure: Measure::Bytes { coded, .. },
            ..
        }) = &mut *bar()
        {
            *coded = Some(count);
        }
    }

    /// Does `work` under a bar of how much of its time it has used.
    pub fn during<T>(doing: &str, limit: Duration, wanted: bool, work: impl FnOnce() -> T) -> T {
        let _progress = Self::show(
            doing.into(),
            Measure::Time {
                limit,
                detail: String::new(),
            },
            wanted,
        );
        work()
    }

    fn show(name: String, measure: Measure, wanted: bool) -> Self {
        if wanted && io::stderr().is_terminal() {
            system::before_dying(clear);
            if !matches!(
                measure,
                Measure::Bytes {
                    total: Some(..SHORTEST_TIMED),
                    ..
                }
            ) {
                redraw_on_a_timer();
            }
            let started = Instant::now();
            *bar() = Some(Bar {
                name,
                measure,
                started,
                due: started + DELAY,
                drawn: None,
            });
        }
        Self(())
    }
}

/// Where no thread can start, a bar moves only when bytes are read.
fn redraw_on_a_timer() {
    static STARTED: Once = Once::new();
    let redraw = || loop {
        std::thread::sleep(REDRAW);
        bar().iter_mut().for_each(Bar::draw_if_due);
    };
    STARTED.call_once(|| drop(std::thread::Builder::new().spawn(redraw)));
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

enum Measure {
    Bytes {
        done: u64,
        total: Option<u64>,
        coded: Option<Arc<AtomicU64>>,
    },
    Time {
        limit: Duration,
        detail: String,
    },
}

struct Bar {
    name: String,
    measure: Measure,
    started: Instant,
    due: Instant,
    /// The width of the line on the screen.
    drawn: Option<usize>,
}

impl Bar {
    fn draw_if_due(&mut self) {
        let now = Instant::now();
        // Before its first byte, a producer may be asking for a password.
        if now < self.due || matches!(self.measure, Measure::Bytes { done: 0, .. }) {
            return;
        }
        self.due = now + REDRAW;
        if system::is_in_foreground() {
            let size = terminal_size::terminal_size_of(io::stderr());
            let columns = size.map_or(80, |(columns, _)| usize::from(columns.0));
            let width = columns.saturating_sub(MARGIN);
            put(&fitted(&self.line(now - self.started, width), width));
            self.drawn = Some(width);
        }
    }

    fn line(&self, elapsed: Duration, width: usize) -> String {
        let name = &self.name;
        let (share, figures) = match self.measure {
            Measure::Time { limit, ref detail } => (
                elapsed.div_duration_f64(limit).min(1.0),
                format!("{:>3}s{detail}", elapsed.as_secs()),
            ),
            Measure::Bytes {
                done: read,
                total,
                ref coded,
            } => {
                let coded = coded.as_ref().map(|count| count.load(Ordering::Relaxed));
                // Until a pipe has filled a block, only what was read shows any life.
                let done = coded
                    .filter(|&coded| coded > 0 || total.is_some())
                    .unwrap_or(read);
                let per_second = done as f64 / elapsed.as_secs_f64();
                let rate = BinaryBytes(per_second as u64).to_string();
                let Some(total) = total.map(|total| total.max(done)) else {
                    return format!("{name} {}, {rate}/s", BinaryBytes(read));
                };
                let left = Duration::try_from_secs_f64((total - done) as f64 / per_second);
                let left = left.map_or("?".into(), |left| format!("{:#}", HumanDuration(left)));
                let share = (done as f64 / total as f64).min(FULLEST);
                (
                    share,
                    format!("{:>3}% {rate:>11}/s, {left:>3} left", (100.0 * share) as u8),
                )
            }
        };
        let room = width.saturating_sub(name.width() + figures.len() + " [] ".len());
        let filled = "=".repeat((share * room as f64) as usize);
        let tip = TIPS[elapsed.div_duration_f64(2 * REDRAW) as usize % TIPS.len()];
        format!(
            "{name} [{:room$.room$}] {figures}",
            format!("{filled}{tip}")
        )
    }

    fn erase(&mut self) {
        if let Some(width) = self.drawn.take() {
            put(&format!("{}\r", " ".repeat(width + MARGIN - 1)));
        }
    }
}

/// Pads `line` to `width` columns, or drops its start: the figures are at its end.
fn fitted(line: &str, width: usize) -> String {
    let mut excess = line.width().saturating_sub(width);
    let kept = line.trim_start_matches(|character: char| {
        let dropped = excess > 0;
        excess = excess.saturating_sub(character.width().unwrap_or(0));
        dropped
    });
    format!("{kept}{}", " ".repeat(width.saturating_sub(kept.width())))
}

/// Writes over the current line, with no escape codes, so any terminal will do.
fn put(line: &str) {
    let _ = io::stderr().write_all(format!("\r{line}").as_bytes());
}

pub fn advance(len: u64) {
    update(|done| done + len);
}

pub fn move_to(place: u64) {
    update(|_| place);
}

fn update(change: impl FnOnce(u64) -> u64) {
    if let Some(bar) = &mut *bar() {
        if let Measure::Bytes { done, .. } = &mut bar.measure {
            *done = change(*done);
        }
        bar.draw_if_due();
    }
}

/// Sets what follows the seconds of a timed bar.
pub fn describe(text: String) {
    if let Some(Bar {
        measure: Measure::Time { detail, .. },
        ..
    }) = &mut *bar()
    {
        *detail = text;
    }
}

/// Frees the line for a message. The bar comes back below it.
pub fn make_room() {
    bar().iter_mut().for_each(Bar::erase);
}

fn clear() {
    bar().take().iter_mut().for_each(Bar::erase);
}
