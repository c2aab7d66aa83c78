//! A text as a bit string, and back. Unlike a `.huff` file, a bit string may
//! hold tokens, and may stop at an end symbol.

use bitvec::view::BitView;

use super::{Codebook, Symbol, SymbolKind};
use crate::error::CodeError;
use crate::huffman::{BitString, Bits, Node};

/// Stands between decoded tokens. Escaped, it closes a token that the table lacks.
const SPACE: u8 = b' ';

impl Codebook {
    /// Codes a text, without the [`end`](Self::end). `offset` is the text's
    /// place in a longer input, for error messages.
    ///
    /// # Errors
    ///
    /// [`CodeError::Unspellable`] if the table has no escape and needs one.
    pub fn encode(&self, input: &[u8], offset: u64) -> Result<BitString, CodeError> {
        if self.kind() == SymbolKind::Tokens {
            return self.encode_tokens(input, offset);
        }
        let mut packed = Vec::new();
        let padding = self.pack(input, offset, &mut packed)?;
        let mut bits = BitString::from_vec(packed);
        bits.truncate(bits.len() - padding);
        Ok(bits)
    }

    /// Turns bits back into text, up to the [`end`](Self::end) if they hold it.
    ///
    /// # Errors
    ///
    /// [`CodeError::DeadEnd`] if the bits lead out of the tree, and
    /// [`CodeError::Unfinished`] if they end within a code.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<u8>, CodeError> {
        let mut walker = Walker::new(self);
        let mut text = Vec::new();
        for bit in bits.iter().by_vals() {
            walker.step(bit, &mut text)?;
        }
        match walker.is_between_codes() {
            true => Ok(text),
            false => Err(CodeError::Unfinished {
                start: walker.start,
            }),
        }
    }

    fn encode_tokens(&self, input: &[u8], offset: u64) -> Result<BitString, CodeError> {
        let mut bits = BitString::new();
        for token in SymbolKind::Tokens.cut(input) {
            if let Some(code) = self.table().code(&token.into()) {
                bits.extend_from_bitslice(code);
                continue;
            }
            let escape = self.escape().ok_or_else(|| CodeError::Unspellable {
                symbol: token.into(),
                offset: offset + (token.as_ptr().addr() - input.as_ptr().addr()) as u64,
            })?;
            for byte in token.iter().chain([&SPACE]) {
                bits.extend_from_bitslice(escape);
                bits.extend_from_bitslice::<u8, bitvec::order::Msb0>(byte.view_bits());
            }
        }
        Ok(bits)
    }
}

/// Decodes one bit at a time, so that the bits may arrive in any pieces.
pub(crate) struct Walker<'a> {
    root: Option<Node<'a, Symbol>>,
    at: Option<Node<'a, Symbol>>,
    /// After an escape: the byte's bits so far, behind a leading 1. Otherwise 0.
    literal: u16,
    /// Where the current code began, and how many bits have come in all.
    start: u64,
    position: u64,
    of_tokens: bool,
    /// A token is complete, so a space comes before any more text.
    owes_space: bool,
    ended: bool,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(book: &'a Codebook) -> Self {
        let root = book.table().tree().root();
        Self {
            root,
            at: root,
            literal: 0,
            start: 0,
            position: 0,
            of_tokens: book.kind() == SymbolKind::Tokens,
            owes_space: false,
            ended: false,
        }
    }

    /// Follows one edge, and appends the text that it completes. After the end, bits are padding.
    #[inline]
    pub(crate) fn step(&mut self, bit: bool, text: &mut Vec<u8>) -> Result<(), CodeError> {
        if self.ended {
            return Ok(());
        }
        self.position += 1;
        if self.literal != 0 {
            self.literal = self.literal << 1 | u16::from(bit);
            if self.literal >= 0x100 {
                match std::mem::take(&mut self.literal) as u8 {
                    SPACE if self.of_tokens => self.write(&[], true, text),
                    byte => self.write(&[byte], false, text),
                }
            }
            return Ok(());
        }
        self.at = self.at.and_then(|node| node.child(bit));
        let Some(node) = self.at else {
            let (start, length) = (self.start, self.position - self.start);
            return Err(CodeError::DeadEnd { start, length });
        };
        match node.symbol() {
            Some(Symbol::Text(piece)) => self.write(piece, self.of_tokens, text),
            Some(Symbol::Escape) => self.literal = 1,
            Some(Symbol::End) => self.ended = true,
            None => {}
        }
        Ok(())
    }

    /// Appends what a code stands for, and goes back to the root.
    #[inline]
    fn write(&mut self, piece: &[u8], closes_token: bool, text: &mut Vec<u8>) {
        if std::mem::replace(&mut self.owes_space, closes_token) {
            text.push(SPACE);
        }
        match piece {
            [byte] => text.push(*byte),
            _ => text.extend_from_slice(piece),
        }
        (self.at, self.start) = (self.root, self.position);
    }

    /// Whether the end symbol has come.
    pub(crate) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Whether the bits could stop here.
    #[inline]
    pub(crate) fn is_between_codes(&self) -> bool {
        self.ended || self.start == self.position
    }
}
