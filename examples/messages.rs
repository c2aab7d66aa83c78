//! Compresses many messages with memory that is reused, and bounds what a
//! message from a stranger may grow to.
//!
//! `cargo run --example messages`

use huff::{Compressor, Decompressor, Error, Options};

const LONGEST_MESSAGE: usize = 64 << 10;

fn main() -> Result<(), Error> {
    let options = Options::default();
    let (mut compressor, mut decompressor) =
        (Compressor::new(&options), Decompressor::new(&options));
    let (mut sent, mut received) = (Vec::new(), Vec::new());

    for readings in [10, 1000, 100_000] {
        let message = r#"{"sensor": "attic", "celsius": 21.5}"#.repeat(readings);
        sent.clear();
        compressor.compress(message.as_bytes(), &mut sent)?;

        received.clear();
        match decompressor.decompress(&sent, &mut received, LONGEST_MESSAGE) {
            Ok(()) => println!("{} bytes came as {}", received.len(), sent.len()),
            Err(error @ Error::TooLong { .. }) => println!("refused: {error}"),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
