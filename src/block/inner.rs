//! Inner streams: a known number of bytes, which a coder hands on to be Huffman-coded,
//! parsed for matches, or thinned out, whichever pays.

use super::repeats::{Parser, RepeatsEncoder};
use crate::buffer::Buffer;
use crate::entropy::ByteCoder;
use crate::simd::Simd;

pub(super) struct InnerEncoder {
    pub(super) bytes: ByteCoder,
    /// The level's parser.
    pub(super) parser: Parser,
    repeats: RepeatsEncoder,
}

impl InnerEncoder {
    pub(super) fn new(simd: Simd, parser: Parser) -> Self {
        Self {
            bytes: ByteCoder::new(simd),
            parser,
            repeats: RepeatsEncoder::default(),
        }
    }

    /// Appends the payload of a repeats block.
    pub(super) fn repeats(
        &mut self,
        parser: Parser,
        bytes: &[u8],
        out: &mut Buffer,
        report: &mut dyn FnMut(usize),
    ) {
        self.repeats
            .encode(&mut self.bytes, parser, bytes, out, report);
    }
}
