//! Walking through the headers of a `.huff` file, wherever its bytes come from.

use super::foreign::{needed_to_recognise, recognise};
use super::header::{Flaw, Item, SHORTEST_HEADER, Tally, parse_frame_header, parse_item};
use super::located::Located;
use crate::error::Error;

/// What to do about a frame that names a saved table.
#[derive(Clone, Copy)]
pub(crate) enum TableCheck {
    Ignore,
    /// Refuse it unless it has this fingerprint.
    Against(Option<u64>),
}

/// What a step came upon.
pub(crate) enum Step {
    /// Part of a header, to which at least this many more bytes belong.
    Missing(usize),
    /// A frame header or an end mark.
    Boundary,
    /// A block. The walk now stands after its payload.
    Block(Located),
    /// The end of the file, after a whole frame.
    End,
}

#[derive(Clone, Copy)]
struct OpenFrame {
    tally: Tally,
    has_table: bool,
    /// Whether the tally's checksum covers every block.
    is_whole: bool,
}

/// A place in a file, before a header, with all that is needed to go on from it.
#[derive(Clone, Copy)]
pub(crate) struct Walk {
    table: TableCheck,
    frame: Option<OpenFrame>,
    /// How many bytes of the file, original bytes, frames and blocks lie behind.
    pub(crate) position: u64,
    pub(crate) original_len: u64,
    pub(crate) frames: u64,
    pub(crate) blocks: u64,
}

impl Walk {
    pub(crate) fn new(table: TableCheck) -> Self {
        Self {
            table,
            frame: None,
            position: 0,
            original_len: 0,
            frames: 0,
            blocks: 0,
        }
    }

    /// What lies behind of this frame, or `None` between frames.
    pub(super) fn tally(&self) -> Option<Tally> {
        self.frame.map(|frame| frame.tally)
    }

    /// Whether this frame has been resumed after damage.
    pub(super) fn has_lost_blocks(&self) -> bool {
        self.frame.is_some_and(|frame| !frame.is_whole)
    }

    /// Goes on from another place, after damage.
    pub(super) fn resume(&mut self, position: u64, offset_in_frame: Option<u64>) {
        self.position = position;
        self.frame = offset_in_frame.map(|original_len| OpenFrame {
            tally: Tally {
                original_len,
                checksum: 0,
            },
            has_table: true,
            is_whole: false,
        });
    }

    /// The next block of a file in memory, and its payload.
    pub(crate) fn next_block<'a>(
        &mut self,
        file: &'a [u8],
    ) -> Result<Option<(Located, &'a [u8])>, Error> {
        loop {
            match self.step(&file[self.position as usize..], true)? {
                Step::Block(_) if self.position > file.len() as u64 => {
                    let offset = file.len() as u64;
                    return Err(Error::Truncated { offset });
                }
                Step::Block(block) => {
                    let end = self.position as usize;
                    return Ok(Some((block, &file[end - block.header.payload_len..end])));
                }
                Step::End => return Ok(None),
                Step::Boundary | Step::Missing(_) => {}
            }
        }
    }

    /// Takes the header that `bytes` start with. If they are `all` that there
    /// is, nothing is ever missing. An error leaves the walk where it was.
    pub(crate) fn step(&mut self, bytes: &[u8], all: bool) -> Result<Step, Error> {
        let offset = self.position;
        let parsed = match self.frame {
            None if bytes.is_empty() && all && offset > 0 => return Ok(Step::End),
            None => parse_frame_header(bytes).map(|(named, len)| self.open_frame(named, len)),
            Some(frame) => parse_item(bytes).map(|(item, len)| self.pass(frame, item, len)),
        };
        parsed.unwrap_or_else(|flaw| match flaw {
            Flaw::Missing(_) if all => Err(Error::Truncated {
                offset: offset + bytes.len() as u64,
            }),
            Flaw::Missing(len) => Ok(Step::Missing(
                len.max(SHORTEST_HEADER.saturating_sub(bytes.len())),
            )),
            Flaw::NoMagic if offset > 0 => Err(Error::TrailingGarbage { offset }),
            Flaw::NoMagic => match needed_to_recognise(bytes).saturating_sub(bytes.len()) {
                len if len > 0 && !all => Ok(Step::Missing(len)),
                _ => Err(Error::NotHuff {
                    looks_like: recognise(bytes),
                }),
            },
            Flaw::NewFrame => Err(Error::Unfinished { offset }),
            Flaw::Unknown(what, value) => Err(Error::Unsupported {
                offset,
                what,
                value,
            }),
            Flaw::Damaged(fault) => Err(Error::Damaged {
                block: self.blocks + 1,
                offset,
                fault,
            }),
        })
    }

    fn open_frame(&mut self, fingerprint: Option<u64>, len: usize) -> Result<Step, Error> {
        match (fingerprint, self.table) {
            (Some(expected), TableCheck::Against(None)) => {
                return Err(Error::MissingTable { expected });
            }
            (Some(expected), TableCheck::Against(Some(found))) if found != expected => {
                return Err(Error::WrongTable { expected, found });
            }
            _ => {}
        }
        self.frame = Some(OpenFrame {
            tally: Tally::default(),
            has_table: fingerprint.is_some(),
            is_whole: true,
        });
        self.position += len as u64;
        self.frames += 1;
        Ok(Step::Boundary)
    }

    fn pass(&mut self, mut frame: OpenFrame, item: Item, len: usize) -> Result<Step, Error> {
        match item {
            Item::EndMark { total, checksum } => {
                if total != Some(frame.tally.original_len)
                    || frame.is_whole && checksum != frame.tally.checksum
                {
                    let offset = self.position;
                    return Err(Error::BlocksMissing { offset });
                }
                self.frame = None;
                self.position += len as u64;
                Ok(Step::Boundary)
            }
            Item::Block(header) => {
                self.blocks += 1;
                let block = Located {
                    header,
                    offset_in_frame: frame.tally.original_len,
                    offset: self.original_len,
                    has_table: frame.has_table,
                    number: self.blocks,
                    position: self.position,
                };
                frame.tally.add(&header);
                self.frame = Some(frame);
                self.position += (len + header.payload_len) as u64;
                self.original_len = block.span().end;
                Ok(Step::Block(block))
            }
        }
    }
}
