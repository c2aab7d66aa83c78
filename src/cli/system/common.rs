//! What all systems share.

use std::path::Path;

/// What to wait for on a stream.
#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
