//! Reading what a run printed.

use assert_cmd::assert::Assert;
use predicates::BoxPredicate;
use predicates::prelude::*;

pub trait Captured {
    fn stdout_bytes(&self) -> &[u8];
    fn stdout_text(&self) -> &str;
    fn stderr_text(&self) -> &str;
}

impl Captured for Assert {
    fn stdout_bytes(&self) -> &[u8] {
        &self.get_output().stdout
    }

    fn stdout_text(&self) -> &str {
        str::from_utf8(self.stdout_bytes()).unwrap()
    }

    fn stderr_text(&self) -> &str {
        str::from_utf8(&self.get_output().stderr).unwrap()
    }
}

pub fn contains_all(parts: &[&str]) -> BoxPredicate<str> {
    parts.iter().fold(predicate::always().boxed(), |all, part| {
        all.and(predicate::str::contains(*part)).boxed()
    })
}

/// The last column of a table's rows.
pub fn codes_of(table: &str) -> Vec<&str> {
    let rows = table.lines().skip(1);
    rows.map(|row| row.rsplit('\t').next().unwrap()).collect()
}
