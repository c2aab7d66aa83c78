//! Opening what a command reads, and removing it afterwards.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use huff::Options;

use super::message::{Problem, shown};
use super::progress::{self, Progress};
use crate::cli::system::{self, Identity};

/// A file, or standard input. Reading it moves the progress bar.
pub struct Input {
    /// What messages call it.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    file: File,
    /// As it was when opened. Windows has none for a console.
    metadata: Option<Metadata>,
    /// Bytes that have been looked at and not yet read.
    peeked: Vec<u8>,
    /// Raised when another thread has failed, and no more bytes are wanted.
    abandoned: Arc<AtomicBool>,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let path = (path != Path::new("-")).then(|| path.to_owned());
        let name = path.as_ref().map_or("standard input".into(), shown);
        if path.as_ref().is_some_and(|path| path.is_dir()) {
            return Err(Problem::new(format!("{name}: is a folder"))
                .hint("name a file in it")
                .into());
        }
        let file = path
            .as_ref()
            .map_or_else(|| system::standard_stream(io::stdin()), File::open);
        let file = file.map_err(|error| {
            let problem = Problem::io(&name, "open", &error);
            match error.kind() {
                io::ErrorKind::NotFound => {
                    problem.hint("check the name, and the folder that you are in")
                }
                _ => problem,
            }
        })?;
        system::widen_pipe(&file);
        let metadata = file.metadata().ok();
        Ok(Self {
            name,
            path,
            file,
            metadata,
            peeked: Vec::new(),
            abandoned: Arc::default(),
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    pub fn identity(&self) -> Option<Identity> {
        Identity::of(self.path.as_deref(), self.metadata.as_ref()?)
    }

    fn regular(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|metadata| metadata.is_file())
    }

    /// The size, if it is known. Files under `/proc` claim to be empty.
    fn expected_len(&self) -> Option<u64> {
        self.regular().map(Metadata::len).filter(|&len| len > 0)
    }

    /// Shows how much has been read while the result lives, if `wanted`.
    pub fn progress(&self, wanted: bool) -> Progress {
        Progress::reading(
            &self.name,
            self.expected_len(),
            wanted && !self.is_terminal(),
        )
    }

    /// The mode and times that an output made from it should get.
    pub fn model(&self) -> Option<&Metadata> {
        self.regular().filter(|_| self.path.is_some())
    }

    /// Options under which a failure is reported at once, even if this input stalls.
    pub fn watching(&self, options: &Options) -> Options {
        options.clone().failure_flag(Arc::clone(&self.abandoned))
    }

    fn read_file(&self, space: &mut [u8]) -> io::Result<usize> {
        if self.regular().is_some() {
            return (&self.file).read(space);
        }
        while !self.abandoned.load(Ordering::Relaxed) {
            if system::becomes_readable(&self.file) {
                let len = (&self.file).read(space)?;
                if len == 0 {
                    // Ctrl-C kills the producer too, and the end of its pipe
                    // must not pass for the end of the data.
                    system::heed_signals();
                }
                return Ok(len);
            }
            progress::advance(0);
        }
        Err(io::ErrorKind::Other.into())
    }

    /// The first `len` bytes, or all if there are fewer. They are read again later.
    pub fn peek(&mut self, len: usize) -> Result<&[u8]> {
        let missing = len.saturating_sub(self.peeked.len()) as u64;
        let read = (&self.file).take(missing).read_to_end(&mut self.peeked);
        read.map_err(|error| Problem::io(&self.name, "read", &error))?;
        Ok(&self.peeked)
    }

    /// Removes the file, unless it is no longer what was read.
    pub fn remove(self) -> Result<()> {
        let (Some(path), Some(before)) = (&self.path, self.regular()) else {
            return Ok(());
        };
        let unchanged = fs::metadata(path).is_ok_and(|now| {
            Identity::of(Some(path), &now) == self.identity()
                && system::change_stamp(&now) == system::change_stamp(before)
        });
        if !unchanged {
            let problem = Problem::new(format!(
                "{}: changed while it was read, so it is kept",
                self.name
            ));
            return Err(problem
                .hint("the output may be out of date: run again with -f")
                .into());
        }
        drop(self.file);
        Ok(fs::remove_file(path).map_err(|error| Problem::io(&self.name, "remove", &error))?)
    }
}

impl Read for Input {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        let len = match (&self.peeked[..]).read(space)? {
            0 => self.read_file(space)?,
            len => self.peeked.drain(..len).count(),
        };
        progress::advance(len as u64);
        Ok(len)
    }
}

/// Fails for anything but a regular file: some devices pretend to seek.
impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.expected_len().ok_or(io::ErrorKind::NotSeekable)?;
        let place = self.file.seek(match to {
            SeekFrom::Current(step) => SeekFrom::Current(step - self.peeked.len() as i64),
            absolute => absolute,
        })?;
        self.peeked.clear();
        progress::move_to(place);
        Ok(place)
    }
}
