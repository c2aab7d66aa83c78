//! Windows: the counterparts of `unix/`, and stand-ins where it has none.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use std::os::windows::io::AsHandle as Stream;

use super::common::Readiness;
use super::exit_hooks;

/// The same for every spelling of one path, and for symbolic links to it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Identity(PathBuf);

impl Identity {
    pub fn of(path: Option<&Path>, _metadata: &Metadata) -> Option<Self> {
        fs::canonicalize(path?).ok().map(Self)
    }
}

pub fn change_stamp(metadata: &Metadata) -> impl PartialEq + use<> {
    (metadata.len(), metadata.modified().ok())
}

/// The shells here leave wildcards to the program.
pub fn arguments() -> impl Iterator<Item = OsString> {
    wild::args_os()
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub fn standard_stream(stream: impl Stream) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Only a file on a disk has any: a pipe would claim to be a file, and to seek.
pub fn metadata(file: &File) -> Option<Metadata> {
    let on_disk = winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk());
    file.metadata().ok().filter(|_| on_disk)
}

pub fn is_pipe(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_pipe())
}

/// A file has no holes here unless it is marked as sparse.
pub fn can_leave_holes(_file: &File) -> bool {
    false
}

/// There is no way to tell here, so the read or write itself waits.
pub fn poll(_readiness: Readiness, _stream: &impl Stream) -> bool {
    true
}

pub fn is_in_foreground() -> bool {
    true
}

pub fn descriptor_behind(_path: &Path) -> Option<u32> {
    None
}

/// Who may open it is the folder's to say.
pub fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_access(model: &Metadata, _acl: &super::Acl, file: &File) -> io::Result<()> {
    file.set_permissions(model.permissions())
}

pub fn set_default_access(_file: &File, _place: &Path, _free_name: &Path) -> io::Result<()> {
    Ok(())
}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn rename(from: &Path, to: &Path, replace: bool) -> io::Result<()> {
    let permissions = fs::metadata(from)?.permissions();
    let from = tempfile::TempPath::try_from_path(from)?;
    match replace {
        true => while_writable(to, || Ok(from.persist(to)?))?,
        false => from.persist_noclobber(to)?,
    }
    // Persisting resets the attributes. The data matters more than they do.
    let _ = fs::set_permissions(to, permissions);
    Ok(())
}

pub fn remove(path: &Path) -> io::Result<()> {
    while_writable(path, || fs::remove_file(path))
}

/// A read-only file can be neither removed nor replaced here.
fn while_writable(path: &Path, act: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let permissions = fs::symlink_metadata(path).map(|file| file.permissions());
    let Some(read_only) = permissions.ok().filter(fs::Permissions::readonly) else {
        return act();
    };
    let mut writable = read_only.clone();
    #[allow(
        clippy::permissions_set_readonly_false,
        reason = "a danger on Unix only"
    )]
    writable.set_readonly(false);
    fs::set_permissions(path, writable)?;
    act().inspect_err(|_| drop(fs::set_permissions(path, read_only)))
}

pub fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// A folder cannot be opened as a file here.
pub fn sync_folder(_folder: &Path) -> io::Result<()> {
    Ok(())
}

pub fn prepare() {}

pub fn is_memory_limited() -> bool {
    false
}

pub fn memory_to_work_in() -> Option<usize> {
    None
}

pub fn most_threads() -> Option<NonZeroUsize> {
    None
}

/// Ctrl-C skips the exit hooks, and leaves a temporary file, which never bears the final name.
pub fn watch_signals() {}

pub fn with_signals_blocked<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub fn check_signals() {}

pub fn die_by_sigpipe() -> ! {
    exit_hooks::run();
    std::process::exit(1)
}
