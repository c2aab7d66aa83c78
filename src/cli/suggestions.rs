//! Hints for typos, and for the flags and commands of other compressors.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use crate::cli::compress::suffix::Suffix;
use crate::cli::io::message::{self, Problem, shown};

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
        (Some("decode"), "-t" | "--test") => "to check a file, run `huff test FILE`",
        (Some("decode"), "-l" | "--list") => "to see the sizes, run `huff info FILE`",
        (_, "--no-progress") => "pass -q to show no progress",
        (Some("info"), "--json") => "pass --format json",
        (None, "--symbols" | "--codes" | "--bits") => {
            "put a command before it: `huff encode` or `huff decode`"
        }
        _ => return None,
    };
    Some(Problem::usage(format!("there is no option {flag} here")).hint(hint))
}

/// Takes from clap's error a guess at a flag that is far off, or that would destroy a file.
pub fn drop_bad_guess(error: &mut clap::Error) {
    let text = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let typed = text(ContextKind::InvalidArg);
    if error.kind() != ErrorKind::UnknownArgument || !typed.starts_with("--") {
        return;
    }
    // A guess may also name another command's flag, as in "'encode --rm' exists".
    let guesses = text(ContextKind::SuggestedArg) + " " + &text(ContextKind::Suggested);
    let is_bad = |guess: &str| {
        let is_near = guess.starts_with(&typed) || strsim::osa_distance(guess, &typed) <= 2;
        !is_near || ["--rm", "--force"].contains(&guess)
    };
    let mut guessed = guesses
        .split([' ', '\''])
        .filter(|word| word.starts_with("--") && *word != "--");
    if guessed.any(is_bad) {
        // The usage line shows the guess too.
        for kind in [
            ContextKind::SuggestedArg,
            ContextKind::Suggested,
            ContextKind::Usage,
        ] {
            error.remove(kind);
        }
    }
}

/// `huff *` runs a command if the first file has its name.
pub fn warn_if_also_a_file(name: &str, others: &[OsString]) {
    let Ok(entry) = fs::symlink_metadata(name) else {
        return;
    };
    // Many projects have a folder called test, so a folder counts only in what `*` gives.
    let is_listed = |entry: fs::DirEntry| {
        let found = entry.file_name();
        found == name || found.as_encoded_bytes().starts_with(b".") || others.contains(&found)
    };
    let is_glob = || {
        others.iter().all(|word| fs::symlink_metadata(word).is_ok())
            && fs::read_dir(".").is_ok_and(|entries| entries.flatten().all(is_listed))
    };
    if !entry.is_dir() || is_glob() {
        message::warn(format!(
            "'{name}' is taken as the command; for the file, write ./{name}, or ./* for *"
        ));
    }
}

/// The answer to a first word that seems to be a command, and not a file.
pub fn meant_as_a_command(command: &clap::Command, word: &Path) -> Option<Problem> {
    let mut before = std::env::args_os().take_while(|earlier| earlier != word);
    let typed = word
        .to_str()
        .filter(|_| !before.any(|earlier| earlier == "--"))?;
    let names = || {
        command
            .get_subcommands()
            .map(clap::Command::get_name)
            .chain(["help"])
    };
    if names().any(|name| name == typed) {
        let problem = Problem::usage(format!(
            "the command '{typed}' must come before the options"
        ));
        return Some(problem.hint(format!(
            "run `huff {typed} [OPTIONS] [FILE]...`, or write ./{typed} for a file of that name"
        )));
    }
    let meant = match typed {
        "compress" | "zip" | "pack" => "encode",
        "decompress" | "uncompress" | "unzip" | "unpack" | "extract" => "decode",
        "cat" | "zcat" => "decode -c",
        "list" | "ls" => "info",
        "check" | "verify" => "test",
        _ => {
            let distances = names().map(|name| (strsim::osa_distance(name, typed), name));
            let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
            // Two edits make any short word into any other.
            let most_edits = if name.len() > 4 { 2 } else { 1 };
            (distance <= most_edits).then_some(name)?
        }
    };
    let is_file = word.symlink_metadata().is_ok() || Suffix::default().added_to(word).exists();
    let problem = Problem::usage(format!(
        "'{}' is not a command, and not a file",
        shown(word)
    ));
    (!is_file).then(|| problem.hint(format!("did you mean `huff {meant}`?")))
}
