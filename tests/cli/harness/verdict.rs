//! Checks on how a run ended, and on what it printed.

use std::process::ExitStatus;

pub struct Ended {
    pub(super) line: String,
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.status.code(),
            Some(code),
            "`{}` said: {}",
            self.line,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(
            self.stderr.contains(message),
            "`{}` did not say {message:?} but: {}",
            self.line,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn prints(self, expected: impl AsRef<[u8]>) -> Self {
        assert!(
            self.stdout == expected.as_ref(),
            "`{}` printed {:?}",
            self.line,
            String::from_utf8_lossy(&self.stdout)
        );
        self
    }

    #[track_caller]
    pub fn is_silent(&self) {
        assert_eq!(self.stderr, "", "`{}`", self.line);
    }

    pub fn printed(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }
}

/// The last column of a table's rows.
pub fn codes_of(table: &str) -> Vec<&str> {
    let rows = table.lines().skip(1);
    rows.map(|row| row.rsplit('\t').next().unwrap()).collect()
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
