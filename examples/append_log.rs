//! Appends lines to a compressed log, and reads the whole log back.
//!
//! `cargo run --example append_log -- log.huff "first line" "second line"`

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, Write};

use huff::{Decoder, Encoder, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: append_log LOG [LINE]...")?;
    let options = Options::default();

    // Each run adds a frame, and frames in a row decode as one.
    let log = File::options().append(true).create(true).open(&path)?;
    let mut encoder = Encoder::new(log, &options);
    for line in arguments {
        writeln!(encoder, "{line}")?;
    }
    encoder.finish()?;

    for line in Decoder::new(File::open(&path)?, &options).lines() {
        println!("{}", line?);
    }
    Ok(())
}
