//! Measures `huff guess` on passages drawn at random from the files on the command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use huff::guess::{Reading, Search};
use huff::huffman::{BitString, CodeTable, Frequencies, Tree};

/// The share of its characters that a passage must have right to count as recovered.
const RECOVERED: f64 = 0.9;

/// Measure how often, how well and how fast `huff guess --like` recovers a passage
#[derive(Parser)]
#[command(after_help = "Example:\n  guess alice29.txt pg1342.txt dickens --halves pg28233.txt")]
struct Args {
    /// Books in one language; each is guessed with every other as the sample
    books: Vec<PathBuf>,
    /// A book of which each half is guessed with the other as the sample
    #[arg(long, value_name = "BOOK")]
    halves: Vec<PathBuf>,
    /// Passage lengths in bytes; a length beyond the book's means all of it
    #[arg(long, value_delimiter = ',', default_value = "4000")]
    lengths: Vec<NonZeroUsize>,
    /// Passages for each pair and length
    #[arg(long, default_value = "10")]
    passages: NonZeroUsize,
    /// How each passage is coded
    #[arg(long, value_enum, default_value = "own")]
    table: Table,
    /// Measure `--plain` instead, with the first PERCENT of each passage known
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(1..=100))]
    plain: Option<u8>,
    /// The time limit of each search
    #[arg(long, default_value_t = 15)]
    seconds: u64,
    /// Threads for each search [default: all cores]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Chooses the passages
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print a line for each passage on standard error
    #[arg(long)]
    verbose: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    /// The passage's own Huffman code, as `huff encode --bits` builds it
    Own,
    /// The code of the whole book
    Book,
    /// Its own code, in canonical form
    Canonical,
    /// Its own code, with 0 and 1 exchanged at half of the forks
    Shuffled,
}

struct Book {
    name: String,
    text: Vec<u8>,
}

struct Outcome {
    /// `None` if the search gave no answer.
    accuracy: Option<f64>,
    seconds: f64,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let books: Vec<Book> = args.books.iter().map(Book::read).collect::<Result<_>>()?;
    let halves: Vec<[Book; 2]> = (args.halves.iter())
        .map(|path| Book::read(path).map(Book::halve))
        .collect::<Result<_>>()?;
    let mut pairs = Vec::new();
    for group in [&books[..]]
        .into_iter()
        .chain(halves.iter().map(|two| &two[..]))
    {
        for (index, book) in group.iter().enumerate() {
            let others = group[..index].iter().chain(&group[index + 1..]);
            pairs.extend(others.map(|sample| (book, sample)));
        }
    }
    ensure!(
        !pairs.is_empty(),
        "name two books or more, or one with --halves"
    );

    println!(
        "| text | sample | bytes | answered | 90% right | median right | median time | longest |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut rng = fastrand::Rng::with_seed(args.seed);
    for length in args.lengths.iter().map(|length| length.get()) {
        let mut all = Vec::new();
        for &(book, sample) in &pairs {
            let length = length.min(book.text.len());
            let outcomes: Vec<Outcome> = (0..args.passages.get())
                .map(|_| measure(&args, book, sample, length, &mut rng))
                .collect::<Result<_>>()?;
            print_row(&book.name, &sample.name, length, &outcomes);
            all.extend(outcomes);
        }
        print_row("all", "", length, &all);
    }
    Ok(())
}

impl Book {
    fn read(path: &PathBuf) -> Result<Self> {
        let text =
            std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(text.len() >= 2, "{} is too short", path.display());
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Self { name, text })
    }

    fn halve(self) -> [Self; 2] {
        let (first, second) = self.text.split_at(self.text.len() / 2);
        [("first", first), ("second", second)].map(|(half, text)| Self {
            name: format!("{}, {half} half", self.name),
            text: text.to_vec(),
        })
    }
}

fn measure(
    args: &Args,
    book: &Book,
    sample: &Book,
    length: usize,
    rng: &mut fastrand::Rng,
) -> Result<Outcome> {
    let offset = rng.usize(..=book.text.len() - length);
    let passage = &book.text[offset..][..length];
    let table = build_table(args.table, passage, &book.text, rng.u64(..))?;
    let bits = table.encode(passage)?;
    let mut search = Search::new().time_limit(Duration::from_secs(args.seconds));
    if let Some(threads) = args.threads {
        search = search.threads(threads);
    }

    let started = Instant::now();
    let reading = match args.plain {
        Some(percent) => {
            let known = &passage[..(length * usize::from(percent)).div_ceil(100)];
            search.plain(&bits, known).map(|fit| fit.reading().clone())
        }
        None => search
            .like(&bits, &sample.text, |_| {})
            .map(|found| found.reading().clone()),
    };
    let seconds = started.elapsed().as_secs_f64();
    let accuracy = reading
        .ok()
        .map(|reading| accuracy(passage, &table, &reading));
    if args.verbose {
        let right = 100.0 * accuracy.unwrap_or(0.0);
        eprintln!(
            "{} at {offset}, like {}: {right:.1}% in {seconds:.2} s",
            book.name, sample.name
        );
    }
    Ok(Outcome { accuracy, seconds })
}

fn build_table(kind: Table, passage: &[u8], book: &[u8], seed: u64) -> Result<CodeTable<u8>> {
    let huffman = |text: &[u8]| CodeTable::new(Tree::new(Frequencies::count(text.iter().copied())));
    Ok(match kind {
        Table::Own => huffman(passage),
        Table::Book => huffman(book),
        Table::Canonical => huffman(passage).into_canonical(),
        Table::Shuffled => CodeTable::from_codes(huffman(passage).iter().map(|(&byte, code)| {
            // Each fork draws its coin from a generator seeded by the path to it.
            let mut fork = fastrand::Rng::with_seed(seed);
            let shuffled = code.iter().by_vals().map(|bit| {
                let exchanged = fork.bool();
                fork = fastrand::Rng::with_seed(fork.u64(..) ^ u64::from(bit));
                bit != exchanged
            });
            (byte, shuffled.collect::<BitString>())
        }))?,
    })
}

/// The share of the passage's bytes that the reading has too, starting at the same bit.
fn accuracy(passage: &[u8], table: &CodeTable<u8>, reading: &Reading) -> f64 {
    let mut guessed = placed(reading.text(), reading.table()).peekable();
    let right = placed(passage, table).filter(|&(bit, byte)| {
        while guessed.next_if(|&(other_bit, _)| other_bit < bit).is_some() {}
        guessed.peek() == Some(&(bit, byte))
    });
    right.count() as f64 / passage.len() as f64
}

/// Each byte of a text with the bit at which its code starts.
fn placed(text: &[u8], table: &CodeTable<u8>) -> impl Iterator<Item = (usize, u8)> {
    text.iter().scan(0, |next, byte| {
        let start = *next;
        *next += table.code(byte)?.len();
        Some((start, *byte))
    })
}

fn print_row(text: &str, sample: &str, length: usize, outcomes: &[Outcome]) {
    let sorted = |value: fn(&Outcome) -> f64| {
        let mut values: Vec<f64> = outcomes.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let accuracies = sorted(|outcome| outcome.accuracy.unwrap_or(0.0));
    let times = sorted(|outcome| outcome.seconds);
    let count = outcomes.len();
    let answered = outcomes
        .iter()
        .filter_map(|outcome| outcome.accuracy)
        .count();
    let recovered = accuracies
        .iter()
        .filter(|&&right| right >= RECOVERED)
        .count();
    println!(
        "| {text} | {sample} | {length} | {answered}/{count} | {recovered}/{count} | {:.1}% | {:.2} s | {:.2} s |",
        100.0 * accuracies[count / 2],
        times[count / 2],
        times[count - 1],
    );
}
