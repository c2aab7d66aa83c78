//! The compressor's way of cutting a block into symbols. It is built for speed,
//! and is no part of the format.

mod cut;
mod interner;
mod phrases;
mod sequence;
mod words;

pub(crate) use cut::Cut;
pub(crate) use phrases::{PhraseBuilder, PhraseParams};
pub(crate) use sequence::Tokens;
