//! Decoding one block of any kind.

use super::dictionary::DictionaryDecoder;
use super::kind::BlockKind;
use super::lanes;
use super::repeats::RepeatsDecoder;
use crate::entropy::ByteCoder;
use crate::entropy::wire::Cursor;
use crate::error::Fault;
use crate::simd::Simd;
use crate::symbols::Codebook;

/// Decodes blocks, reusing its memory.
pub(crate) struct BlockDecoder {
    bytes: ByteCoder,
    dictionary: DictionaryDecoder,
    repeats: RepeatsDecoder,
}

impl BlockDecoder {
    pub(crate) fn new(simd: Simd) -> Self {
        Self {
            bytes: ByteCoder::new(simd),
            dictionary: DictionaryDecoder::default(),
            repeats: RepeatsDecoder::default(),
        }
    }

    /// Fills `out`, which has the block's original length.
    pub(crate) fn decode(
        &mut self,
        kind: BlockKind,
        payload: &[u8],
        table: Option<&Codebook>,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut input = Cursor(payload);
        match kind {
            BlockKind::Stored => out.copy_from_slice(input.take(out.len())?),
            BlockKind::Run => out.fill(input.byte()?),
            BlockKind::Bytes => self.bytes.decode(&mut input, out)?,
            BlockKind::Lanes | BlockKind::LaneRepeats => {
                let (simd, space) = (self.bytes.simd, self.dictionary.idle_buffer());
                lanes::decode(simd, &mut input, space, out, |input, lane| match kind {
                    BlockKind::Lanes => self.bytes.decode(input, lane),
                    _ => self.repeats.decode(&mut self.bytes, input, lane),
                })?
            }
            BlockKind::Dictionary => self.dictionary.decode(&mut self.bytes, &mut input, out)?,
            BlockKind::Repeats => self.repeats.decode(&mut self.bytes, &mut input, out)?,
            BlockKind::Table => {
                let table = table.ok_or(Fault::NoTableNamed)?;
                return table.unpack(payload, out);
            }
        }
        input.finish()
    }
}
