//! Stubs for `linux.rs`, which make their callers take the portable path.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn widen_pipe(_file: &File) {}

pub fn create_unnamed(_folder: &Path) -> Option<File> {
    None
}

pub fn give_name(_file: &File, _path: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Access control lists here leave the mode its meaning, and are not copied.
pub struct Acl;

impl Acl {
    pub fn of(_file: &File) -> Self {
        Self
    }
}

#[cfg(unix)]
impl Acl {
    pub fn at(_path: &Path) -> Self {
        Self
    }

    pub fn is_empty(&self) -> bool {
        true
    }

    pub fn apply_to(&self, _file: &File) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileSystem {}

impl FileSystem {
    pub fn of(_file: &File) -> Option<Self> {
        None
    }

    pub fn sync(self) -> io::Result<()> {
        match self {}
    }
}
