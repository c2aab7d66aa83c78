//! The progress bar: on standard error, only if that is a terminal, and only
//! once the work has lasted long enough to need one.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{
    HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle, TermLike,
};

use crate::cli::system;

const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// A shorter file is done before the delay ends.
const SHORTEST_WITH_A_BAR: u64 = 128 << 10;
const LONGEST_NAME: usize = 24;

// The count stands still while a long block is coded, so a spinner shows life.
const OF_A_FILE: &str =
    "{prefix} [{wide_bar}] {spinner} {percent:>2}% {binary_bytes_per_sec:>13}, {left:>3} left";
const OF_A_PIPE: &str = "{prefix} {binary_bytes}, {binary_bytes_per_sec}";
const OF_A_TIME_LIMIT: &str = "{prefix} [{wide_bar}] {elapsed:>4}{msg}";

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
        let name = String::from_iter(name.chars().skip(cut));
        let template = total.map_or(OF_A_PIPE, |_| OF_A_FILE);
        let wanted = wanted && total.is_none_or(|total| total >= SHORTEST_WITH_A_BAR);
        Self::show(name, template, total, Position::Read(0), wanted)
    }

    /// Goes by a count of the bytes coded, since an encoder reads far ahead. A pipe
    /// goes by what was read, which moves before the first block is full.
    pub fn follow(&self, count: Arc<AtomicU64>) {
        if let Some(bar) = bar().as_mut().filter(|bar| bar.view.length().is_some()) {
            bar.position = Position::Coded(count);
        }
    }

    /// Does `work` under a bar of how much of its time it has used.
    pub fn during<T>(doing: &str, limit: Duration, wanted: bool, work: impl FnOnce() -> T) -> T {
        let total = Some(limit.as_millis() as u64);
        let position = Position::Milliseconds(String::new());
        let _progress = Self::show(doing.into(), OF_A_TIME_LIMIT, total, position, wanted);
        work()
    }

    fn show(
        name: String,
        template: &str,
        total: Option<u64>,
        position: Position,
        wanted: bool,
    ) -> Self {
        let is_dumb = || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        if wanted && io::stderr().is_terminal() && !is_dumb() {
            system::watch_signals();
            system::add_exit_hook(clear);
            redraw_on_a_timer();
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            let style = style.progress_chars("=> ").tick_chars("|/-\\ ");
            let target = ProgressDrawTarget::term_like(Box::new(Margined(Term::buffered_stderr())));
            let view = ProgressBar::with_draw_target(total, target)
                .with_style(style.with_key("left", time_left))
                .with_prefix(name);
            let due = Instant::now() + DELAY;
            *bar() = Some(Bar {
                view,
                position,
                due,
                is_drawn: false,
            });
        }
        Self(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

/// indicatif's own estimate is 0s until the position first moves.
fn time_left(state: &ProgressState, text: &mut dyn Write) {
    let _ = match state.pos() {
        0 => write!(text, "?"),
        _ => write!(text, "{:#}", HumanDuration(state.eta())),
    };
}

/// indicatif's own timer panics where no thread can start. Here the bar then
/// moves only when bytes are read.
fn redraw_on_a_timer() {
    static STARTED: Once = Once::new();
    let redraw = || loop {
        std::thread::sleep(REDRAW);
        bar().iter_mut().for_each(Bar::draw_if_due);
    };
    STARTED.call_once(|| drop(std::thread::Builder::new().spawn(redraw)));
}

enum Position {
    Read(u64),
    Coded(Arc<AtomicU64>),
    /// With the text that follows the time.
    Milliseconds(String),
}

struct Bar {
    view: ProgressBar,
    position: Position,
    due: Instant,
    is_drawn: bool,
}

impl Bar {
    fn draw_if_due(&mut self) {
        let now = Instant::now();
        // Before its first byte, a producer may be asking for a password.
        if now < self.due || matches!(self.position, Position::Read(0)) {
            return;
        }
        self.due = now + REDRAW;
        if !system::is_in_foreground() {
            return;
        }
        let position = match &self.position {
            Position::Read(len) => *len,
            Position::Coded(len) => len.load(Ordering::Relaxed),
            Position::Milliseconds(text) => {
                self.view.set_message(text.clone());
                self.view.elapsed().as_millis() as u64
            }
        };
        // Work goes on after the last byte is counted, so the bar stops at 99%.
        let most = self.view.length().map_or(u64::MAX, |len| len - len / 100);
        self.view.set_position(position.min(most));
        self.is_drawn = true;
    }
}

/// The terminal, less room for it to echo `^C`. indicatif pads the bar to the full
/// width, so the echo would wrap and leave the bar behind on the line above.
#[derive(Debug)]
struct Margined(Term);

impl TermLike for Margined {
    fn width(&self) -> u16 {
        self.0.width().saturating_sub("^C ".len() as u16).max(1)
    }

    fn move_cursor_up(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_up(lines)
    }

    fn move_cursor_down(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_down(lines)
    }

    fn move_cursor_right(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_right(columns)
    }

    fn move_cursor_left(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_left(columns)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn advance(len: u64) {
    update(|read| read + len);
}

pub fn move_to(position: u64) {
    update(|_| position);
}

fn update(change: impl FnOnce(u64) -> u64) {
    if let Some(bar) = &mut *bar() {
        if let Position::Read(len) = &mut bar.position {
            *len = change(*len);
        }
        bar.draw_if_due();
    }
}

/// Sets what follows the seconds of a timed bar.
pub fn describe(text: String) {
    if let Some(bar) = &mut *bar() {
        bar.position = Position::Milliseconds(text);
    }
}

/// Takes the bar off the screen while `print` runs.
pub fn suspend(print: impl FnOnce()) {
    let drawn = bar()
        .as_ref()
        .filter(|bar| bar.is_drawn)
        .map(|bar| bar.view.clone());
    match drawn {
        Some(view) => view.suspend(print),
        None => print(),
    }
}

fn clear() {
    if let Some(bar) = bar().take() {
        bar.view.finish_and_clear();
    }
}
