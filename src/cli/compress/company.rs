//! Coding a file alone, as a stream on all threads, or as one of many small ones,
//! for which setting up a stream would cost more than the coding.

use std::cell::RefCell;
use std::io::Write;

use huff::{Compressor, Decompressor, Error, Options, Sizes};

use crate::cli::io::input::Input;
use crate::cli::settings::Verbosity;

/// A longer file may need a progress bar, and can keep several threads busy itself.
pub const LONGEST_IN_A_GROUP: usize = 2 << 20;
/// What such a file decodes to, unless it is mostly runs. More is left to a stream.
const LONGEST_DECODED: usize = 8 * LONGEST_IN_A_GROUP;
/// Many files share a sync. That also waits for what other programs have written,
/// so fewer than this are better off with their own.
const MANY_FILES: usize = 8;

#[derive(Clone, Copy)]
pub enum Company<'a> {
    Alone,
    /// It gets one thread and no progress bar.
    InGroup {
        bench: &'a RefCell<Workbench>,
        files: usize,
    },
}

/// What a thread keeps from one small file to the next. The options must not change.
#[derive(Default)]
pub struct Workbench {
    compressor: Option<Compressor>,
    decompressor: Option<Decompressor>,
    result: Vec<u8>,
}

impl Company<'_> {
    pub fn is_one_of_many(self) -> bool {
        matches!(self, Self::InGroup { files, .. } if files >= MANY_FILES)
    }

    pub fn wants_progress(self, verbosity: Verbosity) -> bool {
        matches!(self, Self::Alone) && !verbosity.quiet
    }

    pub fn encode(
        self,
        input: &mut Input,
        mut output: impl Write + Send,
        options: &Options,
    ) -> Result<Sizes, Error> {
        let done = self.in_memory(input, &mut output, |bench, whole| {
            let compressor = bench
                .compressor
                .get_or_insert_with(|| Compressor::new(options));
            compressor.compress(whole, &mut bench.result)
        });
        match done? {
            Some((read, written)) => Ok(sizes(read, written)),
            None => huff::encode(input, output, &self.adapt(options)),
        }
    }

    pub fn decode(
        self,
        input: &mut Input,
        mut output: impl Write + Send,
        options: &Options,
    ) -> Result<Sizes, Error> {
        let done = self.in_memory(input, &mut output, |bench, whole| {
            let decompressor = bench
                .decompressor
                .get_or_insert_with(|| Decompressor::new(options));
            decompressor.decompress(whole, &mut bench.result, LONGEST_DECODED)
        });
        match done? {
            Some((read, written)) => Ok(sizes(written, read)),
            None => huff::decode(input, output, &self.adapt(options)),
        }
    }

    /// The bytes read and written. `None` leaves the input unread, for a stream to
    /// code it, or to meet the same fault and report it as it always does.
    fn in_memory(
        self,
        input: &mut Input,
        output: &mut impl Write,
        code: impl FnOnce(&mut Workbench, &[u8]) -> Result<(), Error>,
    ) -> Result<Option<(u64, u64)>, Error> {
        let Self::InGroup { bench, .. } = self else {
            return Ok(None);
        };
        let bench = &mut *bench.borrow_mut();
        bench.result.clear();
        match input.peek(LONGEST_IN_A_GROUP + 1) {
            Ok(whole) if whole.len() <= LONGEST_IN_A_GROUP && code(bench, whole).is_ok() => {
                output.write_all(&bench.result).map_err(Error::Write)?;
                Ok(Some((whole.len() as u64, bench.result.len() as u64)))
            }
            _ => Ok(None),
        }
    }

    fn adapt(self, options: &Options) -> Options {
        match self {
            Self::Alone => options.clone(),
            Self::InGroup { .. } => options.clone().threads(1),
        }
    }
}

/// The library's type has no constructor.
pub fn sizes(original: u64, compressed: u64) -> Sizes {
    let mut sizes = Sizes::default();
    (sizes.original, sizes.compressed) = (original, compressed);
    sizes
}
