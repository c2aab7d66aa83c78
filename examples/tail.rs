//! Prints the end of a compressed file, and decodes only the blocks that hold it.
//!
//! `cargo run --example tail -- book.txt.huff`

use std::error::Error;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};

use huff::{Decoder, Options};

const TAIL_LEN: u64 = 1000;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: tail FILE")?;

    let mut decoder = Decoder::new(File::open(path)?, &Options::default());
    let len = decoder.seek(SeekFrom::End(0))?;
    decoder.seek(SeekFrom::Start(len.saturating_sub(TAIL_LEN)))?;
    io::copy(&mut decoder, &mut io::stdout())?;
    Ok(())
}
