//! Files and their names: telling them apart, renaming and syncing them.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::errno::Errno;

pub use std::env::args_os as arguments;
pub use std::fs::remove_file as remove;

use crate::cli::system::common::folder_of;

/// The same for every name of one file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Identity(u64, u64);

impl Identity {
    /// `None` for terminals, sockets and the like, which may be input and output at once.
    pub fn of(_path: Option<&Path>, metadata: &Metadata) -> Option<Self> {
        let two_way = metadata.file_type().is_char_device() || metadata.file_type().is_socket();
        (!two_way).then(|| Self(metadata.dev(), metadata.ino()))
    }
}

/// Changes with the contents, even if the modification time is then set back.
pub fn change_stamp(metadata: &Metadata) -> impl PartialEq + use<> {
    (
        metadata.len(),
        metadata.modified().ok(),
        metadata.ctime(),
        metadata.ctime_nsec(),
    )
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

pub fn metadata(file: &File) -> Option<Metadata> {
    file.metadata().ok()
}

/// The number of the open descriptor that a path such as `/dev/stdout` leads to.
pub fn descriptor_behind(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow)
        .take(MOST_LINKS)
        .find_map(|link| {
            let number = link.file_name()?.to_str()?.parse().ok()?;
            let folder = fs::canonicalize(folder_of(&link)).ok()?;
            let is_ours = || fs::canonicalize("/proc/self").is_ok_and(|us| folder.starts_with(us));
            let lists_descriptors =
                folder == Path::new("/dev/fd") || folder.ends_with("fd") && is_ours();
            lists_descriptors.then_some(number)
        })
}

/// Network file systems report some failed writes only here.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Fails if `to` exists, unless it may `replace` that.
pub fn rename(from: &Path, to: &Path, replace: bool) -> io::Result<()> {
    if !replace {
        #[cfg(any(target_os = "linux", target_vendor = "apple"))]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE).is_ok() {
                return Ok(());
            }
        }
        if fs::hard_link(from, to).is_ok() {
            return remove(from);
        }
        // Some file systems have no way to refuse an existing name.
        if fs::symlink_metadata(to).is_ok() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
    }
    fs::rename(from, to)
}

/// Syncs as far as the file system is able to.
pub fn sync_file(file: &File) -> io::Result<()> {
    let is_unable = |error: &io::Error| {
        let refusals = [
            Errno::EINVAL,
            Errno::ENOTSUP,
            Errno::ENOTTY,
            Errno::ENOSYS,
            Errno::EBADF,
        ];
        error
            .raw_os_error()
            .is_some_and(|code| refusals.contains(&Errno::from_raw(code)))
    };
    let synced = match file.sync_all() {
        // On macOS that was F_FULLFSYNC, which network file systems lack.
        Err(error) if is_unable(&error) => nix::unistd::fsync(file).map_err(io::Error::from),
        other => other,
    };
    synced.or_else(|error| {
        if is_unable(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        // A drop box may be written to and not opened.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        folder => sync_file(&folder?),
    }
}
