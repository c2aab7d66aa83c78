//! Going through the files of a command: one after another, and on after a failure.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::Sizes;
use walkdir::WalkDir;

use crate::cli::io::message::{self, Problem, Reported, shown};
use crate::cli::settings::Verbosity;

pub fn is_huff(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == "huff")
}

/// A file to work on.
pub struct Entry<'a> {
    pub path: &'a Path,
    /// Whether it was found in a folder, and not named.
    pub found: bool,
}

/// Calls `work` for each path, or for standard input if there is none. With
/// `recursive`, a folder stands for the files in it that `wanted` picks.
pub fn for_each(
    paths: &[PathBuf],
    recursive: bool,
    wanted: impl Fn(&Path) -> bool,
    mut work: impl FnMut(Entry) -> Result<()>,
) -> Result<()> {
    let mut failed = false;
    let mut settle = |outcome: Result<()>| {
        if let Err(error) = outcome {
            message::report(&error);
            failed = true;
        }
    };
    let standard_input = [PathBuf::from("-")];
    for path in if paths.is_empty() {
        &standard_input
    } else {
        paths
    } {
        if *path == standard_input[0] || !path.is_dir() {
            settle(work(Entry { path, found: false }));
        } else if recursive {
            // Sorting reads each folder whole, before any output appears in it.
            for entry in WalkDir::new(path).sort_by_file_name() {
                settle(match entry {
                    Ok(entry) if entry.file_type().is_file() && wanted(entry.path()) => {
                        work(Entry {
                            path: entry.path(),
                            found: true,
                        })
                    }
                    Ok(_) => Ok(()),
                    Err(error) => {
                        let name = shown(error.path().unwrap_or(path));
                        let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                        Err(Problem::io(&name, "list", &cause).into())
                    }
                });
            }
        } else {
            let hint =
                "pass -r to go through its files, or make one archive with `tar -I huff -cf`";
            settle(Err(Problem::new(format!("{}: is a folder", shown(path)))
                .hint(hint)
                .into()));
        }
    }
    if failed {
        Err(Reported(1).into())
    } else {
        Ok(())
    }
}

/// The compressed size as a share of the original.
pub fn ratio(sizes: Sizes) -> String {
    match sizes.original {
        0 => "-".into(),
        original => format!("{:.1}%", 100.0 * sizes.compressed as f64 / original as f64),
    }
}

/// Whether a person gets a line about a finished file.
pub fn wants_summary(verbosity: Verbosity) -> bool {
    verbosity.verbose || !verbosity.quiet && io::stderr().is_terminal()
}
