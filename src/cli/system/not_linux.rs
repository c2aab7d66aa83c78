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

pub fn syncable_file_system(_file: &File) -> Option<u64> {
    None
}

pub fn sync_file_system(_file: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
