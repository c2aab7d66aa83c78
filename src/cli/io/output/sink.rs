//! Getting bytes into an open file, pipe or console.

use std::fs::File;
use std::io::{self, IoSlice, IsTerminal, Seek, Write};

use crate::cli::io::blocking::Blocking;
use crate::cli::io::pipe::ByteCount;
use crate::cli::system;

/// The smallest hole that common file systems make.
const PAGE_LEN: usize = 4096;

pub struct Sink {
    pub file: File,
    pub is_standard_output: bool,
    count: ByteCount,
    mode: Mode,
}

enum Mode {
    Plain,
    /// Pages of zeros are skipped. The next write seeks past this many bytes first.
    Sparse {
        skipped: i64,
    },
    /// A Windows console takes text, which the standard library turns into UTF-16.
    /// The decoder holds a character that is split between writes.
    Console(encoding_rs::Decoder),
}

impl Sink {
    pub fn new(file: File, is_standard_output: bool) -> Self {
        let mode = match cfg!(windows) && is_standard_output && file.is_terminal() {
            true => Mode::Console(encoding_rs::UTF_8.new_decoder_without_bom_handling()),
            false => Mode::Plain,
        };
        Self {
            file,
            is_standard_output,
            count: ByteCount::default(),
            mode,
        }
    }

    /// Leaves holes for zeros, where that is safe. The last must be flushed.
    pub fn make_sparse(&mut self) {
        if system::can_leave_holes(&self.file) {
            self.mode = Mode::Sparse { skipped: 0 };
        }
    }

    pub fn written(&self) -> u64 {
        self.count.total()
    }

    /// Writes or skips a first part of `bytes`, and returns its length.
    fn put(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.mode {
            Mode::Plain => Blocking(&self.file).write(bytes),
            Mode::Sparse { skipped } => {
                let (is_hole, len) = first_run(bytes, self.count.total());
                if is_hole {
                    *skipped += len as i64;
                    return Ok(len);
                }
                if *skipped > 0 {
                    self.file.seek_relative(std::mem::take(skipped))?;
                }
                self.file.write(&bytes[..len])
            }
            Mode::Console(decoder) => {
                let room = decoder.max_utf8_buffer_length(bytes.len());
                let mut text = String::with_capacity(room.unwrap_or(bytes.len()));
                let (_, len, _) = decoder.decode_to_string(bytes, &mut text, false);
                io::stdout().write_all(text.as_bytes())?;
                io::stdout().flush().map(|()| len)
            }
        }
    }
}

/// Whether `bytes`, which go at `offset`, start with a page of zeros, and the
/// length of the pages that are alike in that.
fn first_run(bytes: &[u8], offset: u64) -> (bool, usize) {
    static ZEROS: [u8; PAGE_LEN] = [0; PAGE_LEN];
    let is_zero = |page: &[u8]| page == &ZEROS[..page.len()];
    let rest_of_page = PAGE_LEN - (offset % PAGE_LEN as u64) as usize;
    let (first, others) = bytes.split_at(rest_of_page.min(bytes.len()));
    let is_hole = is_zero(first);
    let alike = others
        .chunks(PAGE_LEN)
        .take_while(|page| is_zero(page) == is_hole);
    (is_hole, first.len() + alike.map(<[u8]>::len).sum::<usize>())
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.put(bytes).map_err(exit_on_broken_pipe)?;
        self.count.add(len, &self.file);
        Ok(len)
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        if !matches!(self.mode, Mode::Plain) {
            let first = parts.iter().find(|part| !part.is_empty());
            return self.write(first.map_or(&[], |part| part));
        }
        let len = Blocking(&self.file)
            .write_vectored(parts)
            .map_err(exit_on_broken_pipe)?;
        self.count.add(len, &self.file);
        Ok(len)
    }

    /// A seek alone does not lengthen a file, so a last hole ends in a real zero.
    fn flush(&mut self) -> io::Result<()> {
        if let Mode::Sparse {
            skipped: skipped @ 1..,
        } = &mut self.mode
        {
            self.file.seek_relative(std::mem::take(skipped) - 1)?;
            self.file.write_all(&[0])?;
        }
        Ok(())
    }
}

/// Ends the process at once and in silence if nobody reads its output any more.
pub fn exit_on_broken_pipe(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        system::die_by_sigpipe();
    }
    error
}
