//! The outline of a trace: numbered steps, and lists cut short.

use std::io::{self, Write};

use crate::cli::teach::page::counted;

pub const INDENT: &str = "   ";

/// Numbers the steps, and knows whether to cut long ones short.
pub struct Story {
    shortened: bool,
    step: u32,
    /// How many symbols of the text are coded as one.
    pub(super) blocks: Option<u32>,
}

impl Story {
    pub fn new(shortened: bool, blocks: Option<u32>) -> Self {
        Self {
            shortened,
            step: 0,
            blocks,
        }
    }

    pub fn begin(&mut self, out: &mut impl Write, title: &str, lesson: &str) -> io::Result<()> {
        self.step += 1;
        let gap = if self.step > 1 { "\n" } else { "" };
        writeln!(out, "{gap}{}. {title}\n", self.step)?;
        lesson
            .lines()
            .try_for_each(|line| writeln!(out, "{INDENT}{line}"))?;
        writeln!(out)
    }

    /// `most` if the trace is shortened.
    pub fn limit(&self, most: usize) -> Option<usize> {
        self.shortened.then_some(most)
    }

    /// How many rows of a list to show.
    pub fn rows(&self) -> usize {
        self.limit(40).unwrap_or(usize::MAX)
    }
}

/// Says how many of `all` were left out, if any were.
pub fn rest(out: &mut impl Write, all: u128, shown: usize, nouns: &str) -> io::Result<()> {
    match all.saturating_sub(shown as u128) {
        0 => Ok(()),
        more => {
            let more = counted(more, format!("more {nouns}"));
            writeln!(out, "{INDENT}… shortened: --all shows {more}")
        }
    }
}
