//! Temporary files: made in private, renamed when whole, and removed on any
//! other way out, a signal included.
//!
//! Paths stay relative, since the working folder may be renamed meanwhile, or lie
//! under one that cannot be searched.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use anyhow::Result;

use crate::cli::io::message::{Problem, shown};
use crate::cli::system::{self, folder_of};

/// The files that a signal must remove.
static LIVE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Read-locked while a file is made or renamed. A signal write-locks it for good.
static CHANGES: RwLock<()> = RwLock::new(());

fn live() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn defer_signals() -> RwLockReadGuard<'static, ()> {
    CHANGES.read().unwrap_or_else(PoisonError::into_inner)
}

fn remove_all() {
    std::mem::forget(CHANGES.write());
    live().iter().for_each(|path| drop(system::remove(path)));
}

const PREFIX: &str = ".huff-";
const SUFFIX: &str = ".tmp";

/// Whether it is the unfinished output of another run, living or killed.
pub fn is_temporary(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    name.is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
}

/// A name that is short, since that of `target` may be as long as a name can be.
fn free_name_beside(target: &Path) -> PathBuf {
    /// 71 random bits: too many for two runs ever to choose the same name.
    const LETTERS: usize = 12;
    // The standard library's hash keys come from the system, and cannot be foreseen.
    let seed = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
    let mut random = fastrand::Rng::with_seed(seed);
    let letters = String::from_iter((0..LETTERS).map(|_| random.alphanumeric()));
    folder_of(target).join(format!("{PREFIX}{letters}{SUFFIX}"))
}

/// Lends `act` a name beside `target`, for a file that it removes again.
pub fn with_free_name<T>(target: &Path, act: impl FnOnce(&Path) -> T) -> T {
    let _guard = defer_signals();
    act(&free_name_beside(target))
}

/// A file on its way to `target`. It is removed if this is dropped before it is there.
pub struct Temporary {
    pub target: PathBuf,
    replace: bool,
    path: PathBuf,
    is_named: bool,
}

impl Temporary {
    pub fn create(target: &Path, replace: bool) -> io::Result<(File, Self)> {
        let mut temporary = Self {
            target: target.into(),
            replace,
            path: free_name_beside(target),
            is_named: false,
        };
        // A failed allocation leaves no chance to remove a file that has a name.
        if system::is_memory_limited()
            && let Some(file) = system::create_unnamed(folder_of(target))
        {
            return Ok((file, temporary));
        }
        system::add_exit_hook(remove_all);
        Ok((temporary.take_name(system::create_private)?, temporary))
    }

    /// A file that has no name until it takes that of `target`, which must be free.
    /// That changes the folder once and not three times, and threads queue for a folder.
    pub fn create_direct(target: &Path) -> Option<(File, Self)> {
        let file = system::create_unnamed(folder_of(target))?;
        let temporary = Self {
            target: target.into(),
            replace: false,
            path: target.into(),
            is_named: false,
        };
        Some((file, temporary))
    }

    /// Must be called before `file` is closed.
    pub fn keep(&mut self, file: &File) -> Result<(), Problem> {
        if self.is_named {
            return Ok(());
        }
        self.take_name(|path| system::give_name(file, path))
            .map_err(|error| self.naming_failed(&error))
    }

    fn naming_failed(&self, error: &io::Error) -> Problem {
        match error.kind() {
            io::ErrorKind::AlreadyExists => already_exists(&shown(&self.target)),
            _ => Problem::io(&shown(&self.target), "create", error),
        }
    }

    fn take_name<T>(&mut self, make: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        let _guard = defer_signals();
        let made = make(&self.path)?;
        live().insert(self.path.clone());
        self.is_named = true;
        Ok(made)
    }

    fn rename(&mut self) -> io::Result<()> {
        if self.path != self.target {
            system::rename(&self.path, &self.target, self.replace)?;
        }
        live().remove(&self.path);
        self.is_named = false;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if self.is_named {
            let _ = system::remove(&self.path);
            live().remove(&self.path);
        }
    }
}

/// Renames every file, or puts back what the earlier ones replaced.
pub fn rename_all(mut files: Vec<Temporary>) -> Result<()> {
    let _guard = defer_signals();
    let mut olds = Vec::new();
    let count = files.len();
    let outcome = files.iter_mut().enumerate().try_for_each(|(index, file)| {
        let may_be_undone = file.replace && index + 1 < count;
        let old = may_be_undone.then(|| backup(&file.target)).flatten();
        file.rename().map_err(|error| file.naming_failed(&error))?;
        olds.push(old);
        Ok::<_, Problem>(())
    });
    if outcome.is_err() {
        for (file, old) in files.iter().zip(olds) {
            // Nothing more can be done if even this fails.
            let _ = old.map_or_else(|| system::remove(&file.target), |mut old| old.rename());
        }
    }
    Ok(outcome?)
}

/// A link to, or a copy of, what is at `target` now. Renaming it restores that.
fn backup(target: &Path) -> Option<Temporary> {
    let path = free_name_beside(target);
    let old = Temporary {
        target: target.into(),
        replace: true,
        path,
        is_named: true,
    };
    let made = fs::hard_link(target, &old.path).or_else(|_| fs::copy(target, &old.path).map(drop));
    made.ok().map(|()| old)
}

pub fn already_exists(name: &str) -> Problem {
    Problem::new(format!("{name}: already exists"))
        .hint("pass -f to replace it, or write to another name")
}
