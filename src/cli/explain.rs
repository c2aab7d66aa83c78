//! The compressor's errors, with the file that they are about and what to do,
//! and the same for flags that other compressors have taught people.

use clap::error::{ContextKind, ErrorKind};
use huff::{CodeError, Error, Fault, Foreign};

use super::message::Problem;

const NEWER_OR_DAMAGED: &str = "a newer huff may read it; if not, the file is damaged";

pub fn explain(error: Error, input: &str, output: &str) -> Problem {
    let hint = match &error {
        Error::Read(error) => return Problem::io(input, "read", error),
        Error::Write(error) => return Problem::io(output, "write", error),
        Error::NotHuff { looks_like, .. } => match looks_like {
            Some(Foreign::Gzip) => "open it with `gzip -d`",
            Some(Foreign::Zstd) => "open it with `zstd -d`",
            Some(Foreign::Xz) => "open it with `xz -d`",
            Some(Foreign::Bzip2) => "open it with `bzip2 -d`",
            Some(Foreign::Lz4) => "open it with `lz4 -d`",
            Some(Foreign::Zip) => "open it with `unzip`",
            Some(Foreign::BitString) => {
                "give its table with `huff decode --codes TABLE`, or try `huff guess` if that is lost"
            }
            _ => "to compress it, use `huff encode`",
        },
        Error::Truncated { offset: 0, .. } => {
            "it is empty, and even an empty file compresses to a few bytes"
        }
        Error::Truncated { .. } => {
            "copy it again, or save the blocks before the cut with `huff decode -c`"
        }
        Error::TrailingGarbage { .. } => "`huff decode -c` writes out everything before it",
        Error::Unsupported { .. }
        | Error::Damaged {
            fault: Fault::Unknown { .. },
            ..
        } => NEWER_OR_DAMAGED,
        Error::Damaged { .. } | Error::BlocksMissing { .. } => {
            "use another copy, or save the blocks before the damage with `huff decode -c`"
        }
        Error::MissingTable { .. } | Error::WrongTable { .. } => {
            "pass the table that `huff encode --codes` was given, with `--codes TABLE`"
        }
        Error::Code(CodeError::Unspellable { .. }) => {
            "build the table with `huff codes --escape` to cover unseen symbols"
        }
        _ => return Problem::new(format!("{input}: {error}")),
    };
    Problem::new(format!("{input}: {error}")).hint(hint)
}

/// A better answer than clap's to a flag that is unknown here but has a clear intent.
pub fn misplaced_flag(error: &clap::Error) -> Option<Problem> {
    let flag = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)?
        .to_string();
    let first = std::env::args_os().nth(1)?;
    let command = first.to_str().filter(|word| !word.starts_with('-'));
    let is_level = matches!(flag.as_bytes(), [b'-', b'0'..=b'9'] | b"--fast" | b"--best");
    let hint = match (command, flag.as_str()) {
        (None | Some("encode"), "-0") => "the levels go from -1 (fastest) to -9 (smallest)",
        (Some("decode" | "test"), _) if is_level => {
            "leave it out: only `huff encode` takes a level"
        }
        (Some("encode"), "-d" | "--decode" | "--decompress") => {
            "to decompress, run `huff decode FILE`"
        }
        (None | Some("decode"), "-t" | "--test") => "to check a file, run `huff test FILE`",
        (None | Some("decode"), "-l" | "--list") => "to see the sizes, run `huff info FILE`",
        (Some("info"), "--json") => "pass --format json",
        (
            None,
            "-k" | "-o" | "-r" | "-v" | "--keep" | "--output" | "--recursive" | "--rm"
            | "--verbose",
        ) => "put a command before it: `huff encode` or `huff decode`",
        _ => return None,
    };
    Some(Problem::usage(format!("there is no option {flag} here")).hint(hint))
}
