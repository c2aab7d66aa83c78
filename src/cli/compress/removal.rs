//! `--rm` for many files: one sync for all their copies, and then the removals.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::io::input::Snapshot;
use crate::cli::io::message::{Problem, shown};
use crate::cli::system;

/// An input whose copy is whole and in its place, but may not be on disk yet.
pub struct Removal {
    pub input: Snapshot,
    pub copy: PathBuf,
    pub file_system: u64,
}

/// Serves only copies that were all written before its first removal.
#[derive(Default)]
pub struct Remover {
    /// A failure is remembered, since the system reports it only once.
    synced: BTreeMap<u64, io::Result<()>>,
}

impl Remover {
    pub fn remove(&mut self, removal: Removal) -> Result<()> {
        let sync = || system::sync_file_system(&File::open(&removal.copy)?);
        if let Err(error) = self.synced.entry(removal.file_system).or_insert_with(sync) {
            let problem = Problem::io(&shown(&removal.copy), "sync", error);
            return Err(problem.hint("the input is kept").into());
        }
        removal.input.remove()
    }
}
