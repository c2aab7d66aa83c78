//! Reading gzip: any number of members, which zeros may pad.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use flate2::bufread::GzDecoder;
use huff::{Error, Sizes};

use super::MAGIC;
use crate::cli::compress::coder::sizes;

const INPUT_LEN: usize = 64 << 10;
/// zlib copies its 32 KiB window after each call, which is little beside this.
const OUTPUT_LEN: usize = 256 << 10;

/// What is wrong with a gzip file. It travels inside [`Error::Read`].
#[derive(Debug, thiserror::Error)]
pub enum Damage {
    #[error("truncated: the gzip data ends at offset {0}")]
    Truncated(u64),
    #[error("damaged gzip data before offset {0}: {1}")]
    Corrupt(u64, io::Error),
    #[error("garbage at offset {0}, after the gzip data")]
    Garbage(u64),
}

impl Damage {
    pub fn inside(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl From<Damage> for Error {
    fn from(damage: Damage) -> Self {
        Self::Read(io::Error::new(ErrorKind::InvalidData, damage))
    }
}

/// Returns the sizes and the number of members. A member's checksum is at its end,
/// so damaged bytes may have been written by the time of an error.
pub fn decode(input: impl Read, mut output: impl Write) -> Result<(Sizes, u64), Error> {
    // `Take` counts what has been consumed.
    let mut input = BufReader::with_capacity(INPUT_LEN, input).take(u64::MAX);
    let offset = |input: &io::Take<_>| u64::MAX - input.limit();
    let mut buffer = vec![0; OUTPUT_LEN];
    let (mut original, mut members) = (0, 0);
    while let Some(next) = skip_zeros(&mut input).map_err(Error::Read)? {
        if !next.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
            return Err(Damage::Garbage(offset(&input)).into());
        }
        let mut member = GzDecoder::new(&mut input);
        loop {
            let len = match member.read(&mut buffer) {
                Ok(0) => break,
                Ok(len) => len,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(classify(error, offset(&input))),
            };
            output.write_all(&buffer[..len]).map_err(Error::Write)?;
            original += len as u64;
        }
        members += 1;
    }
    Ok((sizes(original, offset(&input)), members))
}

/// Tapes and `dd` pad a file with zeros. Returns the first bytes after them, if any.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    loop {
        let buffered = input.fill_buf()?;
        match buffered.iter().take_while(|&&byte| byte == 0).count() {
            _ if buffered.is_empty() => return Ok(None),
            0 => return Ok(Some(buffered.iter().take(MAGIC.len()).copied().collect())),
            zeros => input.consume(zeros),
        }
    }
}

fn classify(error: io::Error, offset: u64) -> Error {
    match error.kind() {
        _ if error.raw_os_error().is_some() => Error::Read(error),
        ErrorKind::UnexpectedEof => Damage::Truncated(offset).into(),
        _ => Damage::Corrupt(offset, error).into(),
    }
}
