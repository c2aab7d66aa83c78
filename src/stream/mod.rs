//! The `.huff` frame, and the ways to write and read one: in memory, through
//! [`Write`](std::io::Write) and [`Read`](std::io::Read), or on several threads.

mod decode;
mod decoder;
mod encode;
mod encoder;
mod frame;
mod info;
mod options;
mod pipeline;
mod reader;
#[cfg(test)]
mod tests;

pub use decode::{decode, decode_range, decompress};
pub use decoder::Decoder;
pub use encode::{compress, encode};
pub use encoder::Encoder;
pub use frame::MAGIC;
pub use info::{Info, Sizes, info};
pub use options::Options;
