//! `huff guess` with no clue: the list of a short string's readings.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use huff::guess::{Ending, Reading, Readings};
use huff::huffman::{Bits, digits};

use super::puzzle::{Puzzle, SearchFlags};
use crate::cli::io::message::note;
use crate::cli::teach::page::{ListFormat, Page};

/// Above this many bits, listing every reading is probably not what was meant.
const LONG_FOR_A_LIST: usize = 200;

#[derive(clap::Args)]
#[group(conflicts_with = "clue")]
pub struct Listing {
    /// Allow at most N symbols, from 2 to 52
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    max_symbols: Option<u16>,
    /// List at most N readings
    #[arg(long, value_name = "N", default_value = "20")]
    limit: NonZeroUsize,
    /// How to print them
    #[arg(long, value_enum, default_value = "text")]
    format: ListFormat,
}

impl Listing {
    pub fn run(&self, search: &SearchFlags, puzzle: &Puzzle, mut result: Page) -> Result<()> {
        let Listing {
            max_symbols,
            limit,
            format,
        } = *self;
        let max_symbols = max_symbols.map_or(Readings::MOST_SYMBOLS, usize::from);
        let Puzzle { name, bits } = puzzle;
        if bits.len() > LONG_FOR_A_LIST && self.max_symbols.is_none() {
            note(format!(
                "{name}: too long to list every reading; for a real text, use --like SAMPLE"
            ));
        }
        let readings = search.run("Listing", |search| {
            search.readings(bits, max_symbols, limit.get())
        });
        result.put(|sink| match format {
            ListFormat::Text => write_readings(readings.list(), sink),
            ListFormat::Json => write_readings_json(readings.list(), sink),
        })?;
        result.finish()?;
        match readings.ending() {
            Ending::Complete if readings.list().is_empty() => {
                note(format!("{name}: no Huffman code gives these bits"));
            }
            Ending::Complete => {}
            Ending::Limit => note(format!(
                "the list is incomplete: it stops at --limit {limit}"
            )),
            _ => note(
                "the list is incomplete: the time ran out; raise --seconds or lower --max-symbols",
            ),
        }
        Ok(())
    }
}

/// A reading's letters with their codes, from left to right in the tree.
fn codes_in_order(reading: &Reading) -> impl Iterator<Item = (char, String)> {
    let mut codes: Vec<(&u8, &Bits)> = reading.table().iter().collect();
    codes.sort_by_key(|&(_, code)| code);
    let spelled = |(&letter, code)| (char::from(letter), digits(code));
    codes.into_iter().map(spelled)
}

fn write_readings(readings: &[Reading], sink: &mut dyn Write) -> io::Result<()> {
    let longest = readings.iter().map(|reading| reading.text().len()).max();
    let width = longest.unwrap_or(0).min(LONG_FOR_A_LIST);
    for reading in readings {
        write!(sink, "{:width$} ", String::from_utf8_lossy(reading.text()))?;
        for (letter, code) in codes_in_order(reading) {
            write!(sink, " {letter}={code}")?;
        }
        writeln!(sink)?;
    }
    Ok(())
}

/// Letters and digits need no escapes.
fn write_readings_json(readings: &[Reading], sink: &mut dyn Write) -> io::Result<()> {
    let objects = readings.iter().map(|reading| {
        let codes =
            codes_in_order(reading).map(|(letter, code)| format!(r#""{letter}": "{code}""#));
        let (codes, text) = (
            Vec::from_iter(codes).join(", "),
            String::from_utf8_lossy(reading.text()),
        );
        format!("\n  {{\"codes\": {{{codes}}}, \"text\": \"{text}\"}}")
    });
    let end = if readings.is_empty() { "" } else { "\n" };
    writeln!(sink, "[{}{end}]", Vec::from_iter(objects).join(","))
}
