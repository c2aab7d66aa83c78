//! Compresses a file on all cores.
//!
//! `cargo run --release --example compress_file -- book.txt book.txt.huff`

use std::error::Error;
use std::fs::File;

use huff::{Level, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let (Some(input), Some(output)) = (arguments.next(), arguments.next()) else {
        return Err("usage: compress_file INPUT OUTPUT".into());
    };

    // Whole blocks are read and written, so the files need no buffers.
    let options = Options::default().level(Level::Best);
    let sizes = huff::encode(File::open(input)?, File::create_new(output)?, &options)?;
    println!("{} bytes became {}", sizes.original, sizes.compressed);
    Ok(())
}
