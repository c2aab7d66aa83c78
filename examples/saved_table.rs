//! Makes a code table from a sample, and compresses with it a text that is too
//! short to carry a table of its own.
//!
//! `cargo run --example saved_table`

use std::error::Error;
use std::sync::Arc;

use huff::huffman::{CodeTable, Tree};
use huff::symbols::{Codebook, Counter, SymbolKind, add_escape};
use huff::{Compressor, Decompressor, Options, notation};

const SAMPLE: &str = "the door is open\nthe window is shut\nthe door is shut\n";

fn main() -> Result<(), Box<dyn Error>> {
    let kind = SymbolKind::Words;
    let mut counter = Counter::new(kind);
    counter.count(SAMPLE.as_bytes())?;
    // The escape covers whatever the sample lacks.
    let weights = add_escape(kind, counter.finish())?;
    let book = Codebook::new(kind, CodeTable::new(Tree::new(weights)))?;

    // Keep this: nothing can be decoded without it. `huff decode --codes` reads it too.
    let mut saved = Vec::new();
    notation::write_table(&book, &mut saved)?;

    let text = "the window is open\nthe door is open\nthe gate is shut\n";
    let mut packed = Vec::new();
    let options = Options::default().table(Arc::new(book));
    Compressor::new(&options).compress(text.as_bytes(), &mut packed)?;
    println!("{} bytes became {}", text.len(), packed.len());

    let (book, _warnings) = notation::Reader::default().table(&saved[..])?;
    let mut restored = Vec::new();
    let options = Options::default().table(Arc::new(book));
    Decompressor::new(&options).decompress(&packed, &mut restored, 1000)?;
    print!("{}", String::from_utf8(restored)?);
    Ok(())
}
