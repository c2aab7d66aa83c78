//! `--prompt`: asking for the names of the files, as course assignments do.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::io::blocking::read_line;
use crate::cli::io::message::Problem;
use crate::cli::io::output;
use crate::cli::system::path_of;

/// Asks `Input WHAT file name: `, and reads the answer from a person or a pipe.
pub fn file_name(what: &str) -> Result<PathBuf> {
    output::print(format!("Input {what} file name: ").as_bytes())?;
    let line = read_line().map_err(|error| Problem::io("standard input", "read", &error))?;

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
