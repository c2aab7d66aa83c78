//! What `encode`, `decode` and the short form share: from inputs to outputs, safely.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use huff::{Error, Options, Salvaged, Sizes};

use super::batch;
use super::coder::{Coder, sizes};
use super::explain::{explain, unspellable};
use super::flags::{Direction, FileFlags};
use super::paths::OutputPaths;
use super::removal::Removal;
use super::walk::{Entry, Files};
use super::{flush, salvage};
use crate::cli::io::input::Input;
use crate::cli::io::message::{self, Problem, shown};
use crate::cli::io::output::{self, Output};
use crate::cli::settings::ThreadFlag;

/// What `cat` reads at a time: more is no faster.
const COPY_LEN: usize = 128 << 10;

pub struct Conversion<'a> {
    pub direction: Direction,
    pub options: Options,
    pub threads: ThreadFlag,
    pub flags: &'a FileFlags,
    /// The file of the saved table, which no output may replace.
    pub table_file: Option<&'a Input>,
}

impl Conversion<'_> {
    pub fn run(&self) -> Result<()> {
        let may_ask = !self.flags.force && output::can_ask();
        let independent = |path: &Path| {
            let output = self.paths().own_output_of(path);
            output.is_some_and(|output| !may_ask || output.symlink_metadata().is_err())
        };
        batch::in_batches(&self.files()?, self.threads, independent, |entry, coder| {
            self.open(entry)?
                .map_or(Ok(None), |input| self.convert_in(coder, input))
        })
    }

    /// Opens each input in turn and hands it to `convert`.
    pub fn run_with(&self, convert: impl Fn(Input) -> Result<()>) -> Result<()> {
        batch::for_each(&self.files()?, |entry| {
            self.open(entry)?.map_or(Ok(()), &convert)
        })
    }

    pub fn convert(&self, input: Input) -> Result<()> {
        self.convert_in(Coder::Stream, input).map(drop)
    }

    fn paths(&self) -> OutputPaths<'_> {
        OutputPaths {
            direction: &self.direction,
            flags: self.flags,
        }
    }

    fn files(&self) -> Result<Files<'_>> {
        let flags = self.flags;
        if flags.output.is_some() && flags.files.len() > 1 {
            let problem = Problem::usage("-o names one output, and there are several inputs");
            return Err(problem
                .hint("leave it out to get one output each, or use -c to join them")
                .into());
        }
        Ok(Files {
            paths: &flags.files,
            recursive: flags.recursive,
            suffix: &flags.suffix,
            compressed: !self.direction.is_encoding(),
        })
    }

    /// `None` for a file that is passed over.
    fn open(&self, Entry { path, found }: &Entry) -> Result<Option<Input>> {
        let flags = self.flags;
        if *found && !flags.force && self.paths().is_done(path) {
            let name = shown(path);
            if flags.remove {
                message::warn(format!(
                    "{name} is kept: its output was there before; pass -f to make it again"
                ));
            } else if flags.verbosity.verbose {
                message::line(format!("{name}: already done"));
            }
            return Ok(None);
        }
        let input =
            Input::open(path).map_err(|error| self.paths().explain_unopened(error, path))?;
        let again =
            self.direction.is_encoding() && flags.derives_names() && flags.suffix.is_on(path);
        if again && !flags.force {
            let fate = match flags.skip_compressed {
                true => "skipped; pass -f to compress it again",
                false => "compressed again",
            };
            if !flags.verbosity.quiet {
                let (name, suffix) = (&input.name, shown(flags.suffix.text()));
                message::warn(format!("{name} already ends in {suffix}, and is {fate}"));
            }
            if flags.skip_compressed {
                return Ok(None);
            }
        }
        Ok(Some(input))
    }

    /// Only in a batch can it return a removal that is still to be done.
    fn convert_in(&self, coder: Coder, mut input: Input) -> Result<Option<Removal>> {
        let (encoding, verbosity) = (self.direction.is_encoding(), self.flags.verbosity);
        let mut output = self.create_output(coder, &mut input)?;
        let is_copy = self.is_to_be_copied(&mut input)?;

        // What reads decoded bytes from a pipe, such as `less` or `grep`, is
        // likely to print on the same terminal.
        let shares_terminal =
            || output.is_terminal() || !encoding && output.is_pipe() && !verbosity.verbose;
        let progress = input.progress(coder.wants_progress(verbosity) && !shares_terminal());
        let mut options = input.with_failure_flag(&self.options);
        if encoding {
            let coded = Arc::default();
            progress.follow(Arc::clone(&coded));
            options = options.progress(coded);
        }
        let coded = match is_copy {
            true => copy(&mut input, &mut output).map(sound),
            false => self.code(coder, &mut input, &mut output, &options),
        };
        // Even after a failure, standard output is to have all that was decoded.
        let coded = coded.inspect_err(|_| drop(output.flush()));
        drop(progress);
        let coded = coded.map_err(|error| match error {
            Error::Code(error) => unspellable(&error, &input.name, self.table_file),
            other => explain(other, &input.name, &output.name),
        })?;
        if let Some(failure) = salvage::report(&coded, &input.name, &output.name) {
            output.leave_undated();
            return output.finish().and(Err(failure.into()));
        }
        let summary = self.summary(&input, &output, coded.sizes);
        let removal = self.finish(coder, input, output)?;
        summary.into_iter().for_each(message::line);
        Ok(removal)
    }

    fn create_output(&self, coder: Coder, input: &mut Input) -> Result<Output> {
        let (encoding, force) = (self.direction.is_encoding(), self.flags.force);
        if !encoding {
            refuse_terminal(input, force)?;
        }
        let path = self
            .paths()
            .output_of(input.path.as_deref())
            .map_err(|nameless| {
                // What the file is matters more than what it is called.
                match huff::decode_range(&mut *input, io::sink(), 0..0, &self.options) {
                    Err(
                        error @ Error::NotHuff {
                            looks_like: Some(_),
                            ..
                        },
                    ) => explain(error, &input.name, "").into(),
                    _ => nameless,
                }
            })?;
        let inputs = Vec::from_iter([&*input].into_iter().chain(self.table_file));
        let direct = path.as_deref().filter(|_| coder.is_large_batch());
        let mut output = direct
            .and_then(Output::create_direct)
            .map_or_else(|| Output::create(path.as_deref(), force, &inputs), Ok)
            .map_err(|error| self.paths().explain_uncreated(error, input.path.as_deref()))?
            .with_attributes_of(input);
        if !encoding {
            output.make_sparse();
        } else if !force && output.is_terminal() {
            let problem = Problem::new("compressed bytes are not written to a terminal");
            return Err(problem
                .hint("redirect the output, name it with -o PATH, or pass -f")
                .into());
        }
        Ok(output)
    }

    /// `-dcf` lets through what is not compressed, so that one command reads old
    /// and current logs. An empty file with the suffix is a cut one.
    fn is_to_be_copied(&self, input: &mut Input) -> Result<bool> {
        let flags = self.flags;
        let to_standard_output = flags.output.is_none() && (flags.stdout || input.path.is_none());
        let applies =
            matches!(self.direction, Direction::Decode) && flags.force && to_standard_output;
        if !applies || input.is_terminal() {
            return Ok(false);
        }
        // No text starts as a frame does, so text is never kept waiting for more.
        Ok(match input.peek(1)?.first() {
            None => !input
                .path
                .as_deref()
                .is_some_and(|path| flags.suffix.is_on(path)),
            Some(&first) => {
                first != huff::MAGIC[0] || !huff::MAGIC.starts_with(input.peek(huff::MAGIC.len())?)
            }
        })
    }

    fn code(
        &self,
        coder: Coder,
        input: &mut Input,
        output: &mut Output,
        options: &Options,
    ) -> Result<Salvaged, Error> {
        let sizes = match &self.direction {
            Direction::Encode(Some(timeout)) if input.can_stall() => {
                flush::encode(input, output, options, *timeout)
            }
            Direction::Encode(_) => coder.encode(input, output, options),
            Direction::Decode => coder.decode(input, output, options),
            Direction::DecodeRange(range) => {
                huff::decode_range(input, output, range.clone(), options)
            }
            Direction::Salvage => return huff::salvage(input, output, options),
        };
        sizes.map(sound)
    }

    fn finish(&self, coder: Coder, input: Input, output: Output) -> Result<Option<Removal>> {
        if !self.flags.remove || input.path.is_none() {
            return output.finish().map(|()| None);
        }
        let copy = match self.replacement_for_input(&input, &output) {
            Ok(copy) => copy,
            Err(reason) => {
                message::warn(format!("{} is kept: {reason}", input.name));
                return output.finish().map(|()| None);
            }
        };
        let synced_later = output
            .syncable_file_system()
            .filter(|_| coder.is_large_batch());
        match synced_later {
            Some(_) => output.finish()?,
            None => output.finish_on_disk()?,
        }
        if self.direction.is_encoding() {
            self.read_back(coder, &copy)?;
        }
        match (input.into_snapshot(), synced_later) {
            (Some(input), Some(file_system)) => Ok(Some(Removal {
                input,
                copy,
                file_system,
            })),
            (Some(input), None) => input.remove().map(|()| None),
            (None, _) => Ok(None),
        }
    }

    /// The file that can take the input's place, or why the input must stay.
    fn replacement_for_input(
        &self,
        input: &Input,
        output: &Output,
    ) -> Result<PathBuf, &'static str> {
        let is_link = input.path.as_deref().is_some_and(Path::is_symlink);
        let is_input = |other: &Input| other.identity() == input.identity();
        if is_link || input.model().is_none() {
            Err("--rm removes only regular files")
        } else if matches!(self.direction, Direction::DecodeRange(_)) {
            Err("a range is not a whole copy")
        } else if matches!(self.direction, Direction::Salvage) {
            Err("--salvage never removes its input")
        } else if self.table_file.is_some_and(is_input) {
            Err("it is the table, which decoding needs")
        } else {
            let copy = output.path().map(Path::to_owned);
            copy.ok_or("--rm needs the output to be a file of its own")
        }
    }

    /// The checksums would find a fault in the encoder only once the original
    /// was gone, so they are put to the test while it is still there.
    fn read_back(&self, coder: Coder, path: &Path) -> Result<()> {
        let mut copy = Input::open(path)?;
        let _progress = copy.progress(coder.wants_progress(self.flags.verbosity));
        let checked = coder.decode(&mut copy, io::sink(), &self.options);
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
            Direction::Encode(_) => {
                format!(
                    "{from} -> {to}: {original} -> {compressed} bytes ({})",
                    batch::ratio(sizes)
                )
            }
            _ => format!("{from} -> {to}: {original} bytes"),
        })
    }
}

/// The outcome of a run that lost nothing.
fn sound(sizes: Sizes) -> Salvaged {
    let mut outcome = Salvaged::default();
    outcome.sizes = sizes;
    outcome
}

/// Unlike `io::copy`, it tells a failed read from a failed write.
fn copy(input: &mut Input, output: &mut Output) -> Result<Sizes, Error> {
    let mut buffer = vec![0; COPY_LEN];
    while let len @ 1.. = input.read(&mut buffer).map_err(Error::Read)? {
        output.write_all(&buffer[..len]).map_err(Error::Write)?;
    }
    Ok(sizes(output.written(), output.written()))
}

/// Compressed bytes cannot be typed, so waiting for them would look like a hang.
pub fn refuse_terminal(input: &Input, force: bool) -> Result<()> {
    if input.is_terminal() && !force {
        let problem = Problem::new("compressed bytes are not read from a terminal");
        return Err(problem.hint("name a .huff file, or pipe one in").into());
    }
    Ok(())
}
