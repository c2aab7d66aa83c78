//! Walking through the frames and block headers of a `.huff` file.

use std::io::{self, BufRead, BufReader, Read, Seek};

use super::foreign::{may_begin_bit_string, recognise};
use super::header::{BlockHeader, END_MARK, MAGIC, NAMES_TABLE, Tally, VERSION};
use crate::block::BlockKind;
use crate::entropy::wire::{read_varint, within};
use crate::error::{Error, Fault};

/// Enough for any header. Payloads bypass the buffer, and skipping one wastes
/// no more than this.
const READ_AHEAD: usize = 64;

/// A block's header, and where the block stands.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    pub(crate) header: BlockHeader,
    /// The offset of its first original byte within its frame.
    pub(crate) offset_in_frame: u64,
    /// The same among the originals of all frames.
    pub(crate) offset: u64,
    /// Whether its frame names a saved table.
    pub(crate) has_table: bool,
    place: Place,
}

impl Located {
    pub(crate) fn damaged(&self, fault: Fault) -> Error {
        self.place.damaged(fault)
    }
}

/// A block's number, from 1, and its offset in the file.
#[derive(Clone, Copy)]
struct Place {
    block: u64,
    offset: u64,
}

impl Place {
    fn damaged(self, fault: Fault) -> Error {
        Error::Damaged {
            block: self.block,
            offset: self.offset,
            fault,
        }
    }
}

/// What to do about a frame that names a saved table.
#[derive(Clone, Copy)]
pub(crate) enum TableCheck {
    Ignore,
    /// Refuse it unless it has this fingerprint.
    Against(Option<u64>),
}

struct OpenFrame {
    tally: Tally,
    has_table: bool,
}

pub(crate) struct FrameReader<R> {
    input: BufReader<R>,
    table: TableCheck,
    frame: Option<OpenFrame>,
    /// How many bytes of the file, original bytes, frames and blocks lie behind.
    pub(crate) position: u64,
    pub(crate) original_len: u64,
    pub(crate) frames: u64,
    blocks: u64,
}

impl<R: Read> FrameReader<R> {
    pub(crate) fn new(input: R, table: TableCheck) -> Self {
        let input = BufReader::with_capacity(READ_AHEAD, input);
        Self {
            input,
            table,
            frame: None,
            position: 0,
            original_len: 0,
            frames: 0,
            blocks: 0,
        }
    }

    /// The next block, whose payload must then be read or skipped.
    pub(crate) fn next_block(&mut self) -> Result<Option<Located>, Error> {
        loop {
            let open = match self.frame.take() {
                None => self.frame_header()?,
                open => open,
            };
            let Some(mut frame) = open else {
                return Ok(None);
            };
            let place = Place {
                block: self.blocks + 1,
                offset: self.position,
            };
            let [kind] = self.array()?;
            if kind == END_MARK {
                self.end_mark(&frame.tally, place.offset)?;
                continue;
            }
            let block = Located {
                header: self.block_header(kind, place)?,
                offset_in_frame: frame.tally.original_len,
                offset: self.original_len,
                has_table: frame.has_table,
                place,
            };
            frame.tally.add(&block.header);
            self.frame = Some(frame);
            self.original_len += block.header.original_len as u64;
            self.blocks += 1;
            return Ok(Some(block));
        }
    }

    fn frame_header(&mut self) -> Result<Option<OpenFrame>, Error> {
        let offset = self.position;
        let mut start = Vec::new();
        let magic = self
            .input
            .by_ref()
            .take(MAGIC.len() as u64)
            .read_to_end(&mut start);
        self.position += magic.map_err(Error::Read)? as u64;
        if start.is_empty() && offset > 0 {
            return Ok(None);
        } else if !MAGIC.starts_with(&start) && offset > 0 {
            return Err(Error::TrailingGarbage { offset });
        } else if !MAGIC.starts_with(&start) {
            // Only a bit string needs more bytes to be told, and a pipe may withhold them.
            if may_begin_bit_string(&start) {
                let more = self
                    .input
                    .by_ref()
                    .take(READ_AHEAD as u64)
                    .read_to_end(&mut start);
                more.map_err(Error::Read)?;
            }
            return Err(Error::NotHuff {
                looks_like: recognise(&start),
            });
        }

        let unsupported = |what, value| Error::Unsupported {
            offset,
            what,
            value,
        };
        let [version] = self.array()?;
        if version != VERSION {
            return Err(unsupported("format version", version));
        }
        let [flags] = self.array()?;
        if flags & !NAMES_TABLE != 0 {
            return Err(unsupported("frame flags", flags));
        }
        let has_table = flags == NAMES_TABLE;
        if has_table {
            let expected = u64::from_le_bytes(self.array()?);
            match self.table {
                TableCheck::Against(None) => return Err(Error::MissingTable { expected }),
                TableCheck::Against(Some(found)) if found != expected => {
                    return Err(Error::WrongTable { expected, found });
                }
                _ => {}
            }
        }
        self.frames += 1;
        Ok(Some(OpenFrame {
            tally: Tally::default(),
            has_table,
        }))
    }

    fn block_header(&mut self, kind: u8, place: Place) -> Result<BlockHeader, Error> {
        let Some(&kind) = BlockKind::ALL.iter().find(|&&known| known as u8 == kind) else {
            return Err(Error::Unsupported {
                offset: place.offset,
                what: "block kind",
                value: kind,
            });
        };
        let mut length = |limit| match within(self.varint()?, limit) {
            Ok(0) => Err(place.damaged(Fault::WrongLength)),
            len => len.map_err(|fault| place.damaged(fault)),
        };
        let original_len = length(kind.max_len())?;
        let payload_len = length(original_len)?;
        let checksum = u32::from_le_bytes(self.array()?);
        Ok(BlockHeader {
            kind,
            original_len,
            payload_len,
            checksum,
        })
    }

    fn end_mark(&mut self, tally: &Tally, offset: u64) -> Result<(), Error> {
        let said = (self.varint()?, u32::from_le_bytes(self.array()?));
        let matches = said == (Some(tally.original_len), tally.checksum());
        matches.then_some(()).ok_or(Error::BlocksMissing { offset })
    }

    fn varint(&mut self) -> Result<Option<u64>, Error> {
        read_varint(|| self.array().map(|[byte]| byte))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn read_exact(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        let len = read_fully(&mut self.input, bytes).map_err(Error::Read)?;
        self.advance(len, bytes.len())
    }

    fn advance(&mut self, got: usize, wanted: usize) -> Result<(), Error> {
        self.position += got as u64;
        (got == wanted).then_some(()).ok_or(Error::Truncated {
            offset: self.position,
        })
    }

    /// Passes over a payload by reading it.
    pub(crate) fn discard(&mut self, len: usize) -> Result<(), Error> {
        let mut space = vec![0; len.min(256 << 10)];
        let step = space.len().max(1);
        (0..len)
            .step_by(step)
            .try_for_each(|done| self.read_exact(&mut space[..step.min(len - done)]))
    }
}

impl<R: Read + Seek> FrameReader<R> {
    /// Passes over a payload by seeking, or by reading if the input is a pipe.
    pub(crate) fn skip(&mut self, len: usize) -> Result<(), Error> {
        let buffered = self.input.buffer().len().min(len);
        self.input.consume(buffered);
        self.position += buffered as u64;
        let len = len - buffered;
        if len == 0
            || self
                .input
                .get_mut()
                .seek(io::SeekFrom::Current(len as i64 - 1))
                .is_err()
        {
            return self.discard(len);
        }
        // A seek past the end succeeds, so the last byte is read to be sure of it.
        self.position += len as u64 - 1;
        match self.array::<1>() {
            Err(Error::Truncated { offset }) => {
                let input = self.input.get_mut();
                let sought = input.stream_position().map_err(Error::Read)?;
                let end = input.seek(io::SeekFrom::End(0)).map_err(Error::Read)?;
                let offset = offset.saturating_sub(sought.saturating_sub(end));
                Err(Error::Truncated { offset })
            }
            last => last.map(drop),
        }
    }
}

/// Reads until `space` is full or the input ends, and returns how much it got.
pub(crate) fn read_fully(input: &mut impl Read, space: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < space.len() {
        match input.read(&mut space[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(len)
}
