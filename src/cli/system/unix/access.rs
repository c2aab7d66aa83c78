//! Who may use a new file.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

pub fn create_private(path: &Path) -> io::Result<File> {
    File::options()
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(path)
}

/// Gives a finished file the owner and mode of its model.
pub fn copy_access(model: &Metadata, file: &File) -> io::Result<()> {
    let own = file.metadata()?;
    let mut mode = model.mode() & 0o7777;
    if own.gid() != model.gid() && fchown(file, None, Some(model.gid())).is_err() {
        mode = for_another_group(mode);
    }
    if own.uid() != model.uid() && fchown(file, Some(model.uid()), None).is_err() {
        mode &= 0o3777;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Gives a finished file the mode that `>` would give it in `place`, but no more
/// than the file that is there has. `free_name` is one that is unused beside it.
pub fn set_default_access(file: &File, place: &Path, free_name: &Path) -> io::Result<()> {
    // Only the system knows what the umask and the folder's default ACL come to.
    let probe = File::create_new(free_name)?.metadata();
    fs::remove_file(free_name)?;
    let mut mode = probe?.mode() & 0o777;
    if let Some(old) = fs::metadata(place).ok().filter(Metadata::is_file) {
        mode &= old.mode();
        let same_group = fchown(file, None, Some(old.gid())).is_ok();
        #[cfg(target_os = "linux")]
        let same_group = same_group && crate::cli::system::linux::copy_acl(place, file).is_ok();
        if !same_group {
            mode = for_another_group(mode);
        }
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Another group gets no more than everybody has.
fn for_another_group(mode: u32) -> u32 {
    mode & (0o5707 | (mode & 0o7) << 3)
}
