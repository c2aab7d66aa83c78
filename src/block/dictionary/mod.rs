//! Dictionary blocks: characters, words and phrases as symbols. The literature calls
//! this word-based Huffman coding, and the phrases Re-Pair.
//!
//! The payload holds atoms, which are spelled out; phrases, each a pair of
//! earlier entries; a code length for each entry; and the codes.

mod codes;
mod decode;
mod encode;
mod entries;
mod limits;
mod tokens;

pub(super) use decode::DictionaryDecoder;
pub(super) use encode::DictionaryEncoder;
pub(super) use tokens::{Cut, PhraseBuilder, PhraseParams, Tokens};
