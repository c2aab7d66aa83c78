//! `huff guess`.

use std::ffi::OsString;
use std::io::{self, BufWriter, Read, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use huff::guess::{Ending, GuessError, Reading, Readings, Search};
use huff::huffman::{BitString, Bits, CodeTable, digits};
use huff::notation::{read_bits, write_table};
use huff::symbols::{Codebook, Symbol, SymbolKind};

use super::input::Input;
use super::message::{Problem, note, warn};
use super::output::{self, Output};
use super::progress::{self, Progress};
use super::tables;

/// Bits of about 300 letters. Below this, `--like` often fails for want of text.
const SHORT_FOR_A_SAMPLE: usize = 1_400;

/// Above this many bits, listing every reading is probably not what was meant.
const LONG_FOR_A_LIST: usize = 200;

#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("clue").args(["like", "plain"]),
    after_help = "\
Examples:
  huff guess bits.txt --like novel.txt      Recover a text in that language
  huff guess bits.txt --plain start.txt --save-codes code.txt
  huff guess --text 0010110111              List the readings of a short string"
)]
pub struct Args {
    /// The bit string [default: standard input]
    file: Option<PathBuf>,
    /// Take the bits from STRING instead of a file
    #[arg(long, value_name = "STRING", conflicts_with = "file")]
    text: Option<OsString>,
    /// A file in the same language as the text; the longer the better
    #[arg(long, value_name = "SAMPLE")]
    like: Option<PathBuf>,
    /// A file that holds the text, or its beginning
    #[arg(long, value_name = "KNOWN")]
    plain: Option<PathBuf>,
    /// Write the result to PATH instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// With --like or --plain, also write the table to PATH
    #[arg(long, value_name = "PATH", requires = "clue")]
    save_codes: Option<PathBuf>,
    /// Replace existing files
    #[arg(short, long)]
    force: bool,
    /// Stop searching after N seconds
    #[arg(long, value_name = "N", default_value = "60", value_parser = parse_seconds)]
    seconds: Duration,
    /// Seed the random choices of --like
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Use N threads for --like [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten, next_help_heading = "Listing readings")]
    listing: Listing,
}

#[derive(clap::Args)]
#[group(conflicts_with = "clue")]
struct Listing {
    /// Allow at most N symbols, from 2 to 52
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    max_symbols: Option<u16>,
    /// List at most N readings
    #[arg(long, value_name = "N", default_value = "20")]
    limit: NonZeroUsize,
    /// How to print them
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a number above zero")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// The bits to decode, with what messages call them.
struct Puzzle {
    name: String,
    bits: BitString,
}

/// The sample or the known text, with what messages call it.
struct Clue {
    name: String,
    text: Vec<u8>,
}

pub fn run(args: Args) -> Result<()> {
    let dash = Path::new("-");
    let bits_path = (args.text.is_none()).then(|| args.file.as_deref().unwrap_or(dash));
    let clue_path = args.like.as_deref().or(args.plain.as_deref());
    if bits_path == Some(dash) && clue_path == Some(dash) {
        let problem = Problem::usage("the bits and the text cannot both be standard input");
        return Err(problem.hint("name a file for one of them").into());
    }
    let bits_input = bits_path.map(Input::open).transpose()?;
    let clue_input = clue_path.map(Input::open).transpose()?;

    // A refused output should not cost a minute's search first.
    let inputs: Vec<&Input> = bits_input.iter().chain(&clue_input).collect();
    let create = |path| Output::create(path, args.force, &inputs);
    let mut result = create(args.output.as_deref())?;
    let codes = args.save_codes.as_deref().map(|path| create(Some(path)));
    let mut codes = codes.transpose()?;
    if let Some(codes) = &codes {
        output::check_distinct(&result, codes)?;
    }

    let puzzle = match bits_input {
        Some(input) => Puzzle::read(input.name.clone(), input)?,
        None => {
            let text = args.text.as_deref().unwrap_or_default();
            Puzzle::read("--text".into(), text.as_encoded_bytes())?
        }
    };
    let Some(clue) = clue_input.map(Clue::read).transpose()? else {
        return list_readings(&args, &puzzle, result);
    };
    let reading = match args.like {
        Some(_) => guess_from_sample(&args, &puzzle, &clue)?,
        None => guess_from_known_text(&args, &puzzle, &clue)?,
    };
    if let Some(codes) = &mut codes {
        let book = codebook(&reading)?;
        write_to(codes, |sink| write_table(&book, sink))?;
    }
    match result.is_terminal() {
        true => write_to(&mut result, |sink| show_text(reading.text(), sink))?,
        false => write_to(&mut result, |sink| sink.write_all(reading.text()))?,
    }
    output::finish_together(codes.into_iter().chain([result]).collect())
}

impl Puzzle {
    fn read(name: String, input: impl Read) -> Result<Self> {
        let bits = read_bits(input).map_err(|error| tables::explain(error, &name))?;
        Ok(Self { name, bits })
    }
}

impl Clue {
    fn read(mut input: Input) -> Result<Self> {
        let mut text = Vec::new();
        let read = input.read_to_end(&mut text);
        read.map_err(|error| Problem::io(&input.name, "read", &error))?;
        Ok(Self {
            name: input.name,
            text,
        })
    }
}

impl Args {
    /// Runs a search, under a bar of the time used if it is slow and someone is watching.
    fn search<T>(&self, doing: &'static str, run: impl FnOnce(Search) -> T) -> T {
        let mut search = Search::new().time_limit(self.seconds).seed(self.seed);
        if let Some(threads) = self.threads.and_then(|n| NonZeroUsize::new(n.into())) {
            search = search.threads(threads);
        }
        Progress::during(doing, self.seconds, !self.quiet, || run(search))
    }
}

fn guess_from_sample(args: &Args, puzzle: &Puzzle, sample: &Clue) -> Result<Reading> {
    let found = args.search("Guessing", |search| {
        search.like(&puzzle.bits, &sample.text, |so_far| {
            let (trials, readable) = (so_far.trials(), so_far.readable());
            progress::describe(format!(", {trials:>5} trials, {readable} readable"));
        })
    });
    let found = found.map_err(|error| explain(&error, puzzle, sample))?;
    let name = &puzzle.name;
    if !found.is_settled() {
        warn(format!(
            "{name}: the time ran out; more --seconds may give a better text"
        ));
    }
    if !found.stand_ins().is_empty() {
        note(format!(
            "{name}: symbols that {} gives no name to are shown as {}",
            sample.name,
            some_symbols(found.stand_ins())
        ));
    }
    let unread = found.reading().unread_bits();
    if unread > 0 {
        warn(format!(
            "{name}: ends in mid-code, with {} left over",
            bit_count(unread)
        ));
    }
    Ok(found.reading().clone())
}

fn guess_from_known_text(args: &Args, puzzle: &Puzzle, known: &Clue) -> Result<Reading> {
    let fit = args.search("Matching", |search| search.plain(&puzzle.bits, &known.text));
    let fit = fit.map_err(|error| explain(&error, puzzle, known))?;
    let name = &puzzle.name;
    if fit.tables() > 1 {
        let at_least = if fit.is_exhaustive() { "" } else { "at least " };
        warn(format!(
            "{name}: several tables fit ({at_least}{}), and this is one; they differ in the codes of {}",
            fit.tables(),
            some_symbols(fit.doubtful())
        ));
    } else if !fit.is_exhaustive() {
        warn(format!(
            "{name}: this table fits, but the time ran out before others were ruled out"
        ));
    }
    let unread = fit.reading().unread_bits();
    if unread > 0 {
        warn(format!(
            "{name}, bit {}: no symbol of {} has this code, so the text stops with {} left over",
            puzzle.bits.len() - unread + 1,
            known.name,
            bit_count(unread)
        ));
    }
    Ok(fit.reading().clone())
}

fn explain(error: &GuessError, puzzle: &Puzzle, clue: &Clue) -> Problem {
    let (name, clue) = (&puzzle.name, &clue.name);
    let plainly = Problem::new(format!("{name}: {error}"));
    match error {
        GuessError::NoText => {
            Problem::new(format!("{clue}: is empty")).hint("name a file that has some text in it")
        }
        GuessError::Unreadable { .. } if puzzle.bits.len() < SHORT_FOR_A_SAMPLE => {
            plainly.hint(format!(
                "with only {}, the text may be too short; if you know how it begins, use --plain",
                bit_count(puzzle.bits.len())
            ))
        }
        GuessError::Unreadable { timed_out, .. } => plainly.hint(format!(
            "check that {clue} is in the text's language, or try {}",
            if *timed_out { "more --seconds" } else { "another --seed" }
        )),
        GuessError::NoTable => Problem::new(format!("{name}: no table fits {clue} to these bits"))
            .hint("the text must match from its first byte to its last, line ends and any final newline included"),
        GuessError::TimedOut => plainly.hint("give more of the text, or more --seconds"),
        _ => plainly,
    }
}

fn list_readings(args: &Args, puzzle: &Puzzle, mut result: Output) -> Result<()> {
    let Listing {
        max_symbols,
        limit,
        format,
    } = args.listing;
    let max_symbols = max_symbols.map_or(Readings::MOST_SYMBOLS, usize::from);
    let Puzzle { name, bits } = puzzle;
    if bits.len() > LONG_FOR_A_LIST && args.listing.max_symbols.is_none() {
        note(format!(
            "{name}: too long to list every reading; for a real text, use --like SAMPLE"
        ));
    }
    let readings = args.search("Listing", |search| {
        search.readings(bits, max_symbols, limit.get())
    });
    write_to(&mut result, |sink| match format {
        Format::Text => write_readings(readings.list(), sink),
        Format::Json => write_readings_json(readings.list(), sink),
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
        _ => {
            note("the list is incomplete: the time ran out; raise --seconds or lower --max-symbols")
        }
    }
    Ok(())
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

/// Writes a text for a terminal, which must not obey whatever bytes a guess turns up.
fn show_text(text: &[u8], sink: &mut dyn Write) -> io::Result<()> {
    for line in String::from_utf8_lossy(text).lines() {
        for character in line.chars() {
            match character.is_control() && character != '\t' {
                true => write!(sink, "{}", character.escape_default())?,
                false => write!(sink, "{character}")?,
            }
        }
        writeln!(sink)?;
    }
    Ok(())
}

fn write_to(
    output: &mut Output,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut sink = BufWriter::new(&mut *output);
    let written = write(&mut sink).and_then(|()| sink.flush());
    drop(sink);
    Ok(written.map_err(|error| output.failed(&error))?)
}

fn codebook(reading: &Reading) -> Result<Codebook> {
    let codes = (reading.table().iter()).map(|(&byte, code)| (Symbol::from(byte), code));
    Ok(Codebook::new(
        SymbolKind::Bytes,
        CodeTable::from_codes(codes)?,
    )?)
}

/// The first few of some bytes, for a message.
fn some_symbols(bytes: &[u8]) -> String {
    const SHOWN: usize = 6;
    let quoted = bytes
        .iter()
        .take(SHOWN)
        .map(|&byte| Symbol::from(byte).to_string());
    let list = Vec::from_iter(quoted).join(", ");
    match bytes.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

fn bit_count(count: usize) -> String {
    format!("{count} bit{}", if count == 1 { "" } else { "s" })
}
