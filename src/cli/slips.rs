//! Answers to command lines that other compressors have taught people, and to
//! slips of the hand.

use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use crate::cli::compress::batch::is_huff;
use crate::cli::io::message::{Problem, shown};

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

/// The answer to a word in place of a command, such as the file that gzip would take.
pub fn not_a_command(command: &clap::Command, word: &Path, decode: bool) -> Problem {
    let name = shown(word);
    if command.find_subcommand(word).is_some() {
        let problem = Problem::usage(format!("the command '{name}' must come before the options"));
        return problem.hint(format!("run `huff {name} [OPTIONS] [FILE]...`"));
    }
    let names = command.get_subcommands().map(clap::Command::get_name);
    let meant = match name.as_str() {
        _ if word.exists() => None,
        "compress" | "zip" | "pack" => Some("encode"),
        "decompress" | "uncompress" | "unzip" | "unpack" | "extract" => Some("decode"),
        typed => names
            .map(|name| (strsim::osa_distance(name, typed), name))
            .min_by_key(|&(distance, _)| distance)
            .and_then(|(distance, name)| (distance <= 2).then_some(name)),
    };
    Problem::usage(format!("'{name}' is not a command")).hint(match meant {
        Some(meant) => format!("did you mean `huff {meant}`?"),
        None if decode || is_huff(word) => {
            format!("to decompress a file, run `huff decode {name}`")
        }
        None => format!(
            "to compress a file, run `huff encode {name}`; `huff --help` lists the commands"
        ),
    })
}
