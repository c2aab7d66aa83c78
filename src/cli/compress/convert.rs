//! What `encode`, `decode` and the filter share: from inputs to outputs, safely.

use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use huff::{Options, Sizes};

use super::batch::{self, Entry, is_huff};
use super::explain::{explain, unspellable};
use crate::cli::io::input::Input;
use crate::cli::io::message::{self, Problem, shown};
use crate::cli::io::output::{Output, is_temporary};

use crate::cli::settings::Verbosity;

#[derive(clap::Args, Default)]
pub struct FileFlags {
    /// The input; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["stdout", "recursive"])]
    pub output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long)]
    pub stdout: bool,
    /// Replace an existing output; allow compressed bytes on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Remove the input once the output is safe on disk
    #[arg(long = "rm", overrides_with = "keep")]
    pub remove: bool,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "remove")]
    pub keep: bool,
    /// Go through folders
    #[arg(short, long)]
    pub recursive: bool,
    #[command(flatten)]
    pub verbosity: Verbosity,
}

pub enum Direction {
    Encode,
    Decode,
    DecodeRange(Range<u64>),
}

pub struct Conversion<'a> {
    pub direction: Direction,
    pub options: Options,
    pub flags: &'a FileFlags,
    /// The file of the saved table, which no output may replace.
    pub table_file: Option<&'a Input>,
}

impl Conversion<'_> {
    pub fn run(&self) -> Result<()> {
        self.run_with(|input| self.convert(input))
    }

    /// Opens each input in turn and hands it to `convert`.
    pub fn run_with(&self, convert: impl Fn(Input) -> Result<()>) -> Result<()> {
        let flags = self.flags;
        if flags.output.is_some() && flags.files.len() > 1 {
            let problem = Problem::usage("-o names one output, and there are several inputs");
            return Err(problem
                .hint("leave it out to get one output each, or use -c to join them")
                .into());
        }
        let encoding = self.is_encoding();
        let wanted = |path: &Path| is_huff(path) != encoding && !is_temporary(path);
        batch::for_each(
            &flags.files,
            flags.recursive,
            wanted,
            |Entry { path, found }| {
                if found && !flags.force && self.is_done(path) {
                    if flags.remove {
                        let name = shown(path);
                        message::warn(format!(
                            "{name} is kept: its output was there before; pass -f to make it again"
                        ));
                    } else if flags.verbosity.verbose {
                        message::line(format!("{}: already done", shown(path)));
                    }
                    return Ok(());
                }
                convert(Input::open(path).map_err(|error| self.rehinted(error, path))?)
            },
        )
    }

    fn is_encoding(&self) -> bool {
        matches!(self.direction, Direction::Encode)
    }

    /// Meets two slips: the output named as a second input, and a forgotten `.huff`.
    fn rehinted(&self, error: anyhow::Error, path: &Path) -> anyhow::Error {
        let encoding = self.is_encoding();
        let hint = match &self.flags.files[..] {
            _ if path.exists() => return error,
            _ if !encoding && with_suffix(path).exists() => {
                format!("did you mean {}?", shown(with_suffix(path)))
            }
            [_, second] if second == path && is_huff(path) == encoding => {
                format!(
                    "every FILE is an input; to name the output, pass -o {}",
                    shown(path)
                )
            }
            _ => return error,
        };
        Problem::new(error).hint(hint).into()
    }

    /// An output gets its input's time, so one that has it came from this version.
    fn is_done(&self, path: &Path) -> bool {
        let modified = |path: &Path| {
            fs::symlink_metadata(path)
                .and_then(|file| file.modified())
                .ok()
        };
        let output = self.output_path(Some(path)).ok().flatten();
        output
            .and_then(|output| modified(&output))
            .is_some_and(|time| Some(time) == modified(path))
    }

    /// `None` is standard output.
    fn output_path(&self, input: Option<&Path>) -> Result<Option<PathBuf>> {
        let named = self.flags.output.clone();
        let (Some(input), None, false) = (input, &named, self.flags.stdout) else {
            return Ok(named);
        };
        match self.direction {
            Direction::Encode => Ok(Some(with_suffix(input))),
            Direction::DecodeRange(_) => Ok(None),
            // A bare dash would be standard output.
            Direction::Decode if input == Path::new("-.huff") => Ok(Some("./-".into())),
            Direction::Decode if is_huff(input) => Ok(Some(input.with_extension(""))),
            Direction::Decode => {
                let problem =
                    Problem::new(format!("{}: the name does not end in .huff", shown(input)));
                let hint = match with_suffix(input) {
                    meant if meant.exists() => {
                        format!("did you mean {}? If not, pass -o PATH or -c", shown(meant))
                    }
                    _ => "name the output with -o PATH, or write to standard output with -c".into(),
                };
                Err(problem.hint(hint).into())
            }
        }
    }

    pub fn convert(&self, mut input: Input) -> Result<()> {
        let flags = self.flags;
        let encoding = self.is_encoding();
        if !encoding {
            refuse_terminal(&input, flags.force)?;
        }
        let path = match self.output_path(input.path.as_deref()) {
            Ok(path) => path,
            // What the file is matters more than what it is called.
            Err(nameless) => {
                match huff::decode_range(&mut input, io::sink(), 0..0, &self.options) {
                    Err(
                        error @ huff::Error::NotHuff {
                            looks_like: Some(_),
                            ..
                        },
                    ) => {
                        return Err(explain(error, &input.name, "").into());
                    }
                    _ => return Err(nameless),
                }
            }
        };
        let inputs = Vec::from_iter([&input].into_iter().chain(self.table_file));
        let mut output = Output::create(path.as_deref(), flags.force, &inputs)?.modelled_on(&input);
        if encoding && output.is_terminal() && !flags.force {
            let problem = Problem::new("compressed bytes are not written to a terminal");
            return Err(problem
                .hint("redirect the output, name it with -o PATH, or pass -f")
                .into());
        }

        // What reads decoded bytes from a pipe, such as `less` or `grep`, is
        // likely to print on the same terminal.
        let shares_terminal =
            output.is_terminal() || !encoding && output.is_pipe() && !flags.verbosity.verbose;
        let progress = input.progress(!flags.verbosity.quiet && !shares_terminal);
        let options = input.watching(&self.options);
        let sizes = match &self.direction {
            Direction::Encode => huff::encode(&mut input, &mut output, &options),
            Direction::Decode => huff::decode(&mut input, &mut output, &options),
            Direction::DecodeRange(range) => {
                huff::decode_range(&mut input, &mut output, range.clone(), &options)
            }
        };
        drop(progress);
        let sizes = sizes.map_err(|error| match error {
            huff::Error::Code(error) => unspellable(&error, &input.name, self.table_file),
            other => explain(other, &input.name, &output.name),
        })?;
        let summary = self.summary(&input, &output, sizes);
        self.finish(input, output)?;
        summary.into_iter().for_each(message::line);
        Ok(())
    }

    fn finish(&self, input: Input, output: Output) -> Result<()> {
        if !self.flags.remove || input.path.is_none() {
            return output.finish();
        }
        let copy = match self.copy_to_rely_on(&input, &output) {
            Ok(copy) => copy,
            Err(reason) => {
                message::warn(format!("{} is kept: {reason}", input.name));
                return output.finish();
            }
        };
        output.finish_on_disk()?;
        if self.is_encoding() {
            self.read_back(&copy)?;
        }
        input.remove()
    }

    /// The file that can take the input's place, or why the input must stay.
    fn copy_to_rely_on(&self, input: &Input, output: &Output) -> Result<PathBuf, &'static str> {
        let is_link = input.path.as_deref().is_some_and(Path::is_symlink);
        let is_input = |other: &Input| other.identity() == input.identity();
        if is_link || input.model().is_none() {
            Err("--rm removes only regular files")
        } else if matches!(self.direction, Direction::DecodeRange(_)) {
            Err("a range is not a whole copy")
        } else if self.table_file.is_some_and(is_input) {
            Err("it is the table, which decoding needs")
        } else {
            let copy = output.path().map(Path::to_owned);
            copy.ok_or("--rm needs the output to be a file of its own")
        }
    }

    /// The checksums would find a fault in the encoder only once the original
    /// was gone, so they are put to the test while it is still there.
    fn read_back(&self, path: &Path) -> Result<()> {
        let mut copy = Input::open(path)?;
        let _progress = copy.progress(!self.flags.verbosity.quiet);
        let checked = huff::decode(&mut copy, io::sink(), &self.options);
        checked.map_err(|error| explain(error, &copy.name, "").hint("the input is kept"))?;
        Ok(())
    }

    fn summary(&self, input: &Input, output: &Output, sizes: Sizes) -> Option<String> {
        // In a pipeline, only -v speaks.
        let verbosity = self.flags.verbosity;
        let wanted =
            verbosity.verbose || output.path().is_some() && batch::wants_summary(verbosity);
        let (from, to) = (&input.name, &output.name);
        let Sizes {
            original,
            compressed,
            ..
        } = sizes;
        wanted.then(|| match self.direction {
            Direction::Encode => {
                format!(
                    "{from} -> {to}: {original} -> {compressed} bytes ({})",
                    batch::ratio(sizes)
                )
            }
            _ => format!("{from} -> {to}: {original} bytes"),
        })
    }
}

fn with_suffix(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".huff");
    name.into()
}

/// Compressed bytes cannot be typed, so waiting for them would look like a hang.
pub fn refuse_terminal(input: &Input, force: bool) -> Result<()> {
    if input.is_terminal() && !force {
        let problem = Problem::new("compressed bytes are not read from a terminal");
        return Err(problem.hint("name a .huff file, or pipe one in").into());
    }
    Ok(())
}
