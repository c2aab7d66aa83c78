//! `--rm` where the copy is not synced as it is written: for a batch, whose copies
//! share one sync, and for a copy that an interrupted run has left.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::Options;

use super::coder::Coder;
use crate::cli::io::input::{Input, Snapshot};
use crate::cli::io::message::{Problem, shown};
use crate::cli::system::{self, FileSystem, folder_of};

/// An input whose copy is whole and in its place, but may not be on disk yet.
pub struct Removal {
    pub input: Snapshot,
    pub copy: PathBuf,
    pub file_system: FileSystem,
}

/// Serves only copies that were all written before its first removal.
#[derive(Default)]
pub struct Remover {
    /// A failure is remembered, since the system reports it only once.
    synced: BTreeMap<FileSystem, io::Result<()>>,
}

impl Remover {
    pub fn remove(&mut self, removal: Removal) -> Result<()> {
        let sync = || removal.file_system.sync();
        if let Err(error) = self.synced.entry(removal.file_system).or_insert_with(sync) {
            return Err(unsynced(&removal.copy, error).into());
        }
        removal.input.remove()
    }
}

/// Syncs a copy that is there already, and removes `input`.
pub fn sync_and_remove(copy: &Path, input: Snapshot) -> Result<()> {
    // Windows syncs only a file that is open for writing.
    let file = File::options().read(true).write(cfg!(windows)).open(copy);
    file.and_then(|file| system::sync_file(&file))
        .and_then(|()| system::sync_folder(folder_of(copy)))
        .map_err(|error| unsynced(copy, &error))?;
    input.remove()
}

fn unsynced(copy: &Path, error: &io::Error) -> Problem {
    Problem::io(&shown(copy), "sync", error).hint("the input is kept")
}

/// Whether `compressed` holds exactly the bytes of `plain`.
pub fn decodes_to(compressed: &mut Input, plain: &mut Input, options: &Options) -> bool {
    let options = options.clone().threads(1);
    let decoded = Coder::Alone.decode(compressed, Comparer(plain), &options);
    decoded.is_ok() && plain.peek(1).is_ok_and(<[u8]>::is_empty)
}

/// A writer that fails unless it is given what it reads.
struct Comparer<'a>(&'a mut Input);

impl Write for Comparer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut expected = vec![0; bytes.len()];
        self.0.read_exact(&mut expected)?;
        match expected == bytes {
            true => Ok(bytes.len()),
            false => Err(io::ErrorKind::InvalidData.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
