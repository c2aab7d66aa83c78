//! `--prompt`: asking for the names of the files, as course assignments do.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use anyhow::Result;

use crate::cli::io::message::Problem;
use crate::cli::io::output;

/// No system has paths this long; the limit stops a stream that has no line ends.
const LONGEST_LINE: u64 = 1 << 16;

/// Asks `Input WHAT file name: `, and reads the answer from a person or a pipe.
pub fn file_name(what: &str) -> Result<PathBuf> {
    output::print(format!("Input {what} file name: ").as_bytes())?;
    let mut line = Vec::new();
    let read = io::stdin()
        .lock()
        .take(LONGEST_LINE)
        .read_until(b'\n', &mut line);
    read.map_err(|error| Problem::io("standard input", "read", &error))?;

    let name = line.strip_suffix(b"\n").unwrap_or(&line);
    let name = name.strip_suffix(b"\r").unwrap_or(name);
    // PowerShell starts a pipe with a byte-order mark.
    match name.strip_prefix(b"\xef\xbb\xbf").unwrap_or(name) {
        [] => {
            let problem = Problem::new(format!("standard input: no {what} file name was given"));
            Err(problem
                .hint("answer each prompt with a name on a line of its own")
                .into())
        }
        // Standard input is taken by the answers, so a dash is a name like any other.
        b"-" => Ok("./-".into()),
        name => Ok(path_of(name)),
    }
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}
