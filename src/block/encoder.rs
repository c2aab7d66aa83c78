//! Coding a chunk of input as one or more blocks.

use std::ops::Range;

use super::bytes::{ByteCoder, is_run};
use super::{BlockKind, Buffer, Method};
use crate::error::CodeError;
use crate::simd::Simd;

/// A coded block, by its places in the chunk and among the payloads.
pub(crate) struct Block {
    pub(crate) kind: BlockKind,
    pub(crate) original: Range<usize>,
    payload: Range<usize>,
}

impl Block {
    /// A stored block's payload is the original, which is never copied.
    pub(crate) fn payload<'a>(&self, chunk: &'a [u8], payloads: &'a [u8]) -> &'a [u8] {
        match self.kind {
            BlockKind::Stored => &chunk[self.original.clone()],
            _ => &payloads[self.payload.clone()],
        }
    }
}

pub(crate) struct BlockEncoder {
    method: Method,
    bytes: ByteCoder,
}

impl BlockEncoder {
    pub(crate) fn new(method: Method, simd: Simd) -> Self {
        Self {
            method,
            bytes: ByteCoder::new(simd),
        }
    }

    /// Codes a chunk that starts at `offset` in the input.
    pub(crate) fn encode(
        &mut self,
        chunk: &[u8],
        offset: u64,
        payloads: &mut Buffer,
    ) -> Result<Vec<Block>, CodeError> {
        payloads.truncate(0);
        let kind = if let Some(table) = &self.method.table {
            let mut packed = Vec::new();
            table.pack(chunk, offset, &mut packed)?;
            payloads.extend(&packed);
            BlockKind::Table
        } else if is_run(chunk) {
            payloads.push(chunk[0]);
            BlockKind::Run
        } else {
            self.bytes.encode(chunk, payloads);
            BlockKind::Bytes
        };
        let kind = if payloads.len() < chunk.len() {
            kind
        } else {
            BlockKind::Stored
        };
        Ok(vec![Block {
            kind,
            original: 0..chunk.len(),
            payload: 0..payloads.len(),
        }])
    }
}
