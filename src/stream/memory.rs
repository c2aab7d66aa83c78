//! From bytes in memory to bytes in memory.

use super::options::Options;
use super::threaded::{decode, encode};
use crate::error::Error;

/// Compresses bytes in memory, with the default [`Options`].
///
/// ```
/// let text = b"to be or not to be, ".repeat(50);
/// let packed = huff::compress(&text);
/// assert!(packed.len() < text.len() / 4);
/// assert_eq!(huff::decompress(&packed)?, text);
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress(original: &[u8]) -> Vec<u8> {
    let mut compressed = Vec::new();
    encode(original, &mut compressed, &Options::default())
        .expect("only I/O and saved tables can fail");
    compressed
}

/// Decompresses bytes in memory. The result can be far larger than the input,
/// so use a [`Decoder`](crate::Decoder) on data that you do not trust.
///
/// # Errors
///
/// If the input is not one or more whole, undamaged frames.
pub fn decompress(compressed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    decode(compressed, &mut original, &Options::default())?;
    Ok(original)
}
