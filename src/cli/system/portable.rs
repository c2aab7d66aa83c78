//! Plain stand-ins on Windows for what `unix/` does, with the standard library alone.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

/// The same for every spelling of one path, and for symbolic links to it.
#[derive(Clone, PartialEq, Eq)]
pub struct Identity(PathBuf);

impl Identity {
    pub fn of(path: Option<&Path>, _metadata: &Metadata) -> Option<Self> {
        fs::canonicalize(path?).ok().map(Self)
    }
}

pub fn change_stamp(metadata: &Metadata) -> impl PartialEq + use<> {
    (metadata.len(), metadata.modified().ok())
}

pub fn standard_stream(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn widen_pipe(_file: &File) {}

pub fn is_pipe(_metadata: &Metadata) -> bool {
    false
}

/// There is no way to tell here, so the read itself waits.
pub fn becomes_readable(_file: &File) -> bool {
    true
}

pub fn is_in_foreground() -> bool {
    true
}

pub fn descriptor_behind(_path: &Path) -> Option<u32> {
    None
}

pub fn set_access(file: &File, model: Option<&Metadata>) -> io::Result<()> {
    model.map_or(Ok(()), |model| file.set_permissions(model.permissions()))
}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

/// A folder cannot be opened as a file here.
pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

/// An interrupted run leaves its temporary file, which never bears the final name.
pub(super) fn clean_up_on_signals() {}

pub fn survive_size_limits() {}

pub fn heed_signals() {}

pub fn die_of_closed_pipe() -> ! {
    super::clean_up();
    std::process::exit(1)
}
