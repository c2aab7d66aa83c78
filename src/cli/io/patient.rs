//! Streams that wait, even where a parent such as Node has made them non-blocking.

use std::io::{self, ErrorKind, IoSlice, Read, Write};

use crate::cli::system::{self, Readiness, Stream};

pub struct Patient<S>(pub S);

impl<S: Stream> Patient<S> {
    fn when<T>(
        &mut self,
        readiness: Readiness,
        mut act: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match act(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    system::becomes(readiness, &self.0);
                }
                outcome => return outcome,
            }
        }
    }
}

impl<S: Stream + Read> Read for Patient<S> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        self.when(Readiness::Readable, |stream| stream.read(space))
    }
}

impl<S: Stream + Write> Write for Patient<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when(Readiness::Writable, |stream| stream.write(bytes))
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.when(Readiness::Writable, |stream| stream.write_vectored(parts))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.when(Readiness::Writable, Write::flush)
    }
}

/// A line of standard input with its end, or what there is of one.
pub fn read_line() -> io::Result<Vec<u8>> {
    /// No system has paths this long; the limit stops a stream that has no line ends.
    const LONGEST: usize = 1 << 16;
    let (mut input, mut line, mut byte) = (Patient(io::stdin().lock()), Vec::new(), [0]);
    while !line.ends_with(b"\n") && line.len() < LONGEST && input.read(&mut byte)? == 1 {
        line.extend(byte);
    }
    Ok(line)
}
