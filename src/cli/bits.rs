//! Bit strings: `huff encode --bits`, and decoding one with a table.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use huff::CodeError;
use huff::notation::{decode_bits, write_bits, write_table};
use huff::symbols::{Codebook, SymbolKind};

use super::convert::FileFlags;
use super::explain::explain;
use super::input::Input;
use super::output::{Output, check_distinct, finish_together};
use super::page::Page;
use super::source::Text;
use super::tables;

/// Writes a text as bits, in the given table or else in its own Huffman code.
pub fn encode(
    mut text: Text,
    table: Option<(Codebook, Input)>,
    kind: SymbolKind,
    save_codes: Option<&Path>,
    flags: &FileFlags,
) -> Result<()> {
    let (book, table_file) = table.unzip();
    let inputs: Vec<&Input> = text.input.iter().chain(&table_file).collect();
    let create = |path| Output::create(path, flags.force, &inputs);
    let output = create(flags.output.as_deref())?;
    let saved = save_codes.map(|path| create(Some(path))).transpose()?;
    saved
        .iter()
        .try_for_each(|saved| check_distinct(&output, saved))?;

    let book = match book {
        Some(book) => book,
        None => text.sample(kind)?.into_codebook()?,
    };
    let mut outputs = Vec::new();
    if let Some(mut saved) = saved.map(Page::from) {
        saved.put(|out| write_table(&book, out))?;
        outputs.push(saved.into_output()?);
    }

    let mut page = Page::from(output);
    let progress = text.progress(!flags.verbosity.quiet && !page.is_terminal());
    let (name, mut offset) = (text.name.clone(), 0);
    for chunk in book.chunks(&mut text) {
        let chunk = chunk.map_err(|error| explain(huff::Error::Read(error), &name, ""))?;
        let unspellable = |error: CodeError| explain(error.into(), &name, "");
        let bits = book.encode(&chunk, offset).map_err(unspellable)?;
        page.put(|out| write_bits(&bits, out))?;
        offset += chunk.len() as u64;
    }
    drop(progress);
    page.put(|out| writeln!(out))?;
    outputs.push(page.into_output()?);
    finish_together(outputs)
}

/// Writes the text that a bit string stands for.
pub fn decode(
    mut bits: Text,
    book: &Codebook,
    table_file: &Input,
    flags: &FileFlags,
) -> Result<()> {
    let inputs: Vec<&Input> = bits.input.iter().chain([table_file]).collect();
    let mut page = Page::from(Output::create(
        flags.output.as_deref(),
        flags.force,
        &inputs,
    )?);
    let progress = bits.progress(!flags.verbosity.quiet && !page.is_terminal());
    let name = bits.name.clone();
    for text in decode_bits(book, &mut bits) {
        let text = text.map_err(|error| tables::explain(error, &name))?;
        page.put(|out| out.write_all(&text))?;
    }
    drop(progress);
    page.finish()
}
