//! What only Linux can do, or needs done.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::OnceLock;

use rustix::fs::{AtFlags, CWD, Mode, OFlags, XattrFlags};
use rustix::io::Errno;

/// Lets a pipe hold several blocks. Anything else is left as it is.
pub fn widen_pipe(file: &File) {
    const MOST_WITHOUT_PRIVILEGE: i32 = 1 << 20;
    let _ = nix::fcntl::fcntl(file, nix::fcntl::F_SETPIPE_SZ(MOST_WITHOUT_PRIVILEGE));
}

/// A private file that vanishes with the process, unless [`give_name`] is called.
pub fn create_unnamed(folder: &Path) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, Mode::RUSR | Mode::WUSR).ok()?);
    static HAS_LINKS: OnceLock<bool> = OnceLock::new();
    let has_links = HAS_LINKS.get_or_init(|| Path::new(&link_to(&file)).exists());
    has_links.then_some(file)
}

pub fn give_name(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(
        CWD,
        link_to(file),
        CWD,
        path,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}

fn link_to(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// Gives `file` the access control list of `model`, or none if that has none.
pub fn copy_acl(model: &Path, file: &File) -> io::Result<()> {
    const NAME: &str = "system.posix_acl_access";
    const LONGEST_ATTRIBUTE: usize = 64 << 10;
    let mut list = vec![0; LONGEST_ATTRIBUTE];
    let copied = match rustix::fs::getxattr(model, NAME, &mut list[..]) {
        Ok(len) => {
            return Ok(rustix::fs::fsetxattr(
                file,
                NAME,
                &list[..len],
                XattrFlags::empty(),
            )?);
        }
        Err(_) => rustix::fs::fremovexattr(file, NAME),
    };
    match copied {
        Err(Errno::NODATA | Errno::NOTSUP) => Ok(()),
        other => Ok(other?),
    }
}

/// The number of the file's file system, if [`sync_file_system`] is known to reach
/// its disk. On FUSE, for one, that call does nothing and succeeds.
pub fn syncable_file_system(file: &File) -> Option<u64> {
    // The magic numbers in statfs(2).
    const BTRFS: u32 = 0x9123_683e;
    const EXT: u32 = 0xef53;
    const F2FS: u32 = 0xf2f5_2010;
    const OVERLAY: u32 = 0x794c_7630;
    const TMPFS: u32 = 0x0102_1994;
    const XFS: u32 = 0x5846_5342;
    let kind = rustix::fs::fstatfs(file).ok()?.f_type as u32;
    let device = std::os::unix::fs::MetadataExt::dev(&file.metadata().ok()?);
    matches!(kind, BTRFS | EXT | F2FS | OVERLAY | TMPFS | XFS).then_some(device)
}

/// Syncs all files and folders of the file system that `file` is on.
pub fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}
