//! Doubts about a file that do not stop it from being read.

use std::fmt;

use super::cell::Row;

/// Something that was read in one way, and may have been meant in another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    line: usize,
    message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

#[derive(Default)]
pub(crate) struct Warnings(pub(crate) Vec<Warning>);

impl Warnings {
    pub(crate) fn add(&mut self, row: &Row, message: impl Into<String>) {
        self.add_at(row.line, message);
    }

    pub(crate) fn add_at(&mut self, line: usize, message: impl Into<String>) {
        let message = message.into();
        self.0.push(Warning { line, message });
    }
}
