//! Temporary files: made in private, renamed when whole, and removed on any
//! other way out, a signal included.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use tempfile::TempPath;

use super::{Pending, already_exists};
use crate::cli::io::message::{Problem, shown};
use crate::cli::system::{before_dying, folder_of};

/// The files that a signal must remove. Holding the lock holds the signal off.
static LIVE: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<TempPath>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes them all, and keeps the lock for good, so that no other is made or renamed.
fn remove_all() {
    let mut live = live();
    live.clear();
    std::mem::forget(live);
}

const PREFIX: &str = ".huff-";
const SUFFIX: &str = ".tmp";

/// Whether it is the unfinished output of another run, living or killed.
pub fn is_temporary(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    name.is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
}

/// Its name is short, since the final one may be as long as a name can be.
fn builder() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(PREFIX).suffix(SUFFIX);
    builder
}

/// Removes its file when dropped, unless that has been renamed.
pub(super) struct Temporary(PathBuf);

impl Temporary {
    pub(super) fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        before_dying(remove_all);
        let mut live = live();
        let (file, path) = builder().tempfile_in(folder)?.into_parts();
        let temporary = Self(path.to_path_buf());
        live.push(path);
        Ok((file, temporary))
    }

    fn take_from(&self, live: &mut Vec<TempPath>) -> Option<TempPath> {
        let index = live.iter().position(|path| **path == self.0)?;
        Some(live.swap_remove(index))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        self.take_from(&mut live());
    }
}

/// Renames every file, or puts back what the earlier ones replaced.
pub(super) fn rename_all(files: Vec<Pending>) -> Result<()> {
    let mut live = live();
    let mut renamed: Vec<(&Path, Option<TempPath>)> = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let may_be_undone = file.replace && index + 1 < files.len();
        let second_name = |name: &Path| {
            fs::hard_link(&file.path, name).or_else(|_| fs::copy(&file.path, name).map(drop))
        };
        let old = may_be_undone.then(|| builder().make_in(folder_of(&file.path), second_name).ok());
        let temporary = file
            .temporary
            .take_from(&mut live)
            .ok_or(io::ErrorKind::NotFound.into());
        if let Err(error) = temporary.and_then(|temporary| rename(temporary, file)) {
            for (path, old) in renamed {
                // Nothing more can be done if even this fails.
                let _ = old.map_or_else(|| fs::remove_file(path), |old| Ok(old.persist(path)?));
            }
            return Err(match error.kind() {
                io::ErrorKind::AlreadyExists => already_exists(&shown(&file.path)).into(),
                _ => Problem::io(&shown(&file.path), "create", &error).into(),
            });
        }
        renamed.push((&file.path, old.flatten().map(|old| old.into_temp_path())));
    }
    Ok(())
}

fn rename(temporary: TempPath, file: &Pending) -> io::Result<()> {
    if file.replace {
        return Ok(temporary.persist(&file.path)?);
    }
    match temporary.persist_noclobber(&file.path) {
        // Some file systems have no way to refuse an existing name.
        Err(failed) if fs::symlink_metadata(&file.path).is_err() => {
            Ok(failed.path.persist(&file.path)?)
        }
        result => Ok(result?),
    }
}
