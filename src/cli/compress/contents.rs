//! What a compressed file holds, in either format.

use std::io;

use huff::{Error, Sizes};

use super::gzip;
use crate::cli::io::input::Input;

pub struct Contents {
    pub sizes: Sizes,
    /// Frames, or gzip's members.
    pub frames: u64,
    /// The number of blocks of each kind. A member of a gzip file counts as one.
    pub blocks: Vec<(String, u64)>,
    /// The length of the file that a patch was made from.
    pub base_len: Option<u64>,
    pub window: Option<u64>,
}

impl Contents {
    /// A gzip file is decoded, since its trailer has only the low 32 bits of the
    /// last member's size.
    pub fn of(input: &mut Input) -> Result<Self, Error> {
        if input.starts_like(&gzip::MAGIC).map_err(Error::Read)? {
            let (sizes, frames) = gzip::decode(input, io::sink())?;
            let blocks = vec![("gzip".into(), frames)];
            return Ok(Self {
                sizes,
                frames,
                blocks,
                base_len: None,
                window: None,
            });
        }
        let info = huff::info(input)?;
        let blocks = info
            .blocks
            .iter()
            .map(|(kind, &count)| (kind.to_string(), count));
        Ok(Self {
            sizes: info.sizes,
            frames: info.frames,
            blocks: blocks.collect(),
            base_len: info.base_len,
            window: info.window,
        })
    }
}
