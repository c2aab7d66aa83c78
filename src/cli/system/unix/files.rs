//! Files, pipes and terminals on Unix: what they are, and who may use them.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::stat::{Mode, umask};
use nix::unistd::{getpgrp, tcgetpgrp};

use crate::cli::system::folder_of;

/// The same for every name of one file.
#[derive(Clone, PartialEq, Eq)]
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

/// Standard input or output as a file, free of the standard library's buffers.
pub fn standard_stream(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Lets a pipe hold several blocks. Anything else is left as it is.
pub fn widen_pipe(file: &File) {
    #[cfg(target_os = "linux")]
    let _ = nix::fcntl::fcntl(file, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
    let _ = file;
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Waits a moment for bytes or their end. `false` if a read would still block.
pub fn becomes_readable(file: &File) -> bool {
    const MILLISECONDS: u8 = 100;
    poll(
        &mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)],
        MILLISECONDS,
    ) != Ok(0)
}

/// A job in the background must not draw over the shell's prompt.
pub fn is_in_foreground() -> bool {
    tcgetpgrp(io::stderr())
        .ok()
        .is_none_or(|group| group == getpgrp())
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

/// Gives a finished file the owner and mode of its model, or what the umask allows.
pub fn set_access(file: &File, model: Option<&Metadata>) -> io::Result<()> {
    let Some(model) = model else {
        let mask = umask(Mode::from_bits_truncate(0o077));
        umask(mask);
        let allowed = Mode::from_bits_truncate(0o666).difference(mask);
        return Ok(nix::sys::stat::fchmod(file, allowed)?);
    };
    let mut mode = model.mode() & 0o7777;
    if fchown(file, None, Some(model.gid())).is_err() {
        // Another group gets no more than everybody has.
        mode &= 0o5707 | (mode & 0o7) << 3;
    }
    if fchown(file, Some(model.uid()), None).is_err() {
        mode &= 0o3777;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Network file systems report some failed writes only here.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}
