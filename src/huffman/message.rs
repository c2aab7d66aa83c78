//! Messages into bits, and back.

use std::borrow::Borrow;

use super::{BitString, Bits, CodeTable};
use crate::error::CodeError;

impl<S> CodeTable<S> {
    /// Strings together the codes of a message's symbols.
    ///
    /// # Errors
    ///
    /// [`CodeError::UnknownSymbol`] if one of them has no code.
    pub fn encode(
        &self,
        message: impl IntoIterator<Item = impl Borrow<S>>,
    ) -> Result<BitString, CodeError>
    where
        S: Ord,
    {
        let mut bits = BitString::new();
        for (position, symbol) in message.into_iter().enumerate() {
            let code = self.code(symbol.borrow());
            bits.extend_from_bitslice(code.ok_or(CodeError::UnknownSymbol { position })?);
        }
        Ok(bits)
    }

    /// Walks from the root to a leaf, and returns its symbol and the bits that remain.
    ///
    /// # Errors
    ///
    /// [`CodeError::DeadEnd`] if the bits lead out of the tree, and
    /// [`CodeError::Unfinished`] if they run out first.
    pub fn decode_one<'b>(&self, bits: &'b Bits) -> Result<(&S, &'b Bits), CodeError> {
        self.decode_at(bits, 0)
    }

    /// Decodes a whole message.
    ///
    /// # Errors
    ///
    /// As for [`decode_one`](Self::decode_one), at the first code that fails.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<S>, CodeError>
    where
        S: Clone,
    {
        let mut message = Vec::new();
        let mut rest = bits;
        while !rest.is_empty() {
            let symbol;
            (symbol, rest) = self.decode_at(rest, (bits.len() - rest.len()) as u64)?;
            message.push(symbol.clone());
        }
        Ok(message)
    }

    /// Decodes one symbol from bits that begin at `start` in their message.
    fn decode_at<'b>(&self, bits: &'b Bits, start: u64) -> Result<(&S, &'b Bits), CodeError> {
        let mut at = self.tree.root();
        for (bit, used) in bits.iter().by_vals().zip(1..) {
            at = at.and_then(|node| node.child(bit));
            let length = used as u64;
            if let Some(symbol) = at.ok_or(CodeError::DeadEnd { start, length })?.symbol() {
                return Ok((symbol, &bits[used..]));
            }
        }
        Err(CodeError::Unfinished { start })
    }
}
