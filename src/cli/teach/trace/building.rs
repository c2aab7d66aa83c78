//! The steps of a trace that need only the weights.

use std::cmp::Reverse;
use std::io::{self, Write};

use huff::huffman::{Bits, CodeTable, Convention, Radix, Tree, Weight, digits};
use huff::symbols::{Symbol, SymbolKind};
use unicode_width::UnicodeWidthStr;

use super::merges::{Merges, Node, name, tie_rule};
use super::story::{INDENT, Story, rest};
use crate::cli::teach::draw::{label, unscaled};
use crate::cli::teach::page::{columns, counted};
use crate::cli::teach::source::{Sample, mean_length};

const MERGING: &str = "\
The queue holds nodes as symbol:weight, lightest first. Take the first two,
join them into a composite {…} that weighs their sum, and put that back.";

const DEFAULT_TIES: &str = "\
On a tie, a composite goes before a single symbol, a newer composite before
an older one, and a greater symbol (z) before a lesser (a).";

/// A queue is wrapped to this many columns, after its heading.
const QUEUE_WIDTH: usize = 64;

impl Story {
    pub fn counts(
        &mut self,
        out: &mut impl Write,
        sample: &Sample,
        from_text: bool,
    ) -> io::Result<()> {
        let distinct = sample.frequencies.len();
        let (title, lesson) = match from_text {
            true => {
                let end = usize::from(sample.has(&Symbol::End));
                let total = counted(sample.frequencies.total() - end as Weight, sample.nouns());
                let mut lesson = format!(
                    "The text has {total}, {} distinct. A symbol's count is its weight.",
                    distinct - end
                );
                lesson += &"\nEOF is added once, to mark the end.".repeat(end);
                lesson.extend(chars_hint(sample).map(|hint| format!("\n{hint}")));
                ("Count the symbols", lesson)
            }
            false => (
                "List the weights",
                "The heavier a symbol, the more often it occurs.".into(),
            ),
        };
        self.begin(out, title, &lesson)?;
        let mut weights: Vec<_> = sample.frequencies.iter().collect();
        weights.sort_by_key(|row| Reverse(row.1));
        let row = |&(symbol, weight): &_| vec![label(symbol), unscaled(weight, sample.scale)];
        let mut rows = vec![vec!["symbol".into(), "weight".into()]];
        rows.extend(weights.iter().take(self.rows()).map(row));
        columns(out, INDENT, "<>", &rows)?;
        rest(out, distinct as u128, self.rows(), "symbols")
    }

    pub fn merges(
        &mut self,
        out: &mut impl Write,
        sample: &Sample,
        tree: &Tree<Symbol>,
        convention: Convention,
    ) -> io::Result<()> {
        let mut rules = [1, 2, 0]
            .map(|composites| tie_rule(convention, composites))
            .to_vec();
        rules.dedup();
        let ties = match convention.with_zero(Default::default()) == Convention::default() {
            true => DEFAULT_TIES.into(),
            false => format!("On a tie, {}.", rules.join(",\nand ")),
        };
        let title = "Merge the two lightest nodes until one is left";
        self.begin(out, title, &format!("{MERGING}\n{ties}"))?;

        let merges = Merges::of(tree, convention);
        let (all, most) = (merges.count(), self.limit(30).unwrap_or(usize::MAX));
        let show = |node: Node| {
            let weight = unscaled(node.weight().unwrap_or_default(), sample.scale);
            format!("{}:{weight}", name(node, self.rows()))
        };
        self.queue(out, merges.queue(0).map(show))?;
        for number in 1..=all.min(most) {
            let [first, second, joined] = merges.after(number - 1).map(show);
            writeln!(
                out,
                "\n{INDENT}merge {number:<3} {first} + {second} = {joined}"
            )?;
            self.queue(out, merges.queue(number).map(show))?;
        }
        rest(out, all as u128, most, "merges")?;
        if all == 0 {
            writeln!(
                out,
                "\n{INDENT}A lone symbol has nothing to merge with. It gets the code 0."
            )?;
        }
        Ok(())
    }

    fn queue(
        &self,
        out: &mut impl Write,
        mut queue: impl Iterator<Item = String>,
    ) -> io::Result<()> {
        write!(out, "{INDENT}queue   ")?;
        let mut column = 0;
        for node in queue.by_ref().take(self.rows()) {
            if column > 0 && column + node.width() > QUEUE_WIDTH {
                write!(out, "\n{INDENT}        ")?;
                column = 0;
            }
            write!(out, "  {node}")?;
            column += node.width() + 2;
        }
        writeln!(out, "{}", queue.next().map_or("", |_| "  …"))
    }

    pub fn table(
        &mut self,
        out: &mut impl Write,
        sample: &Sample,
        table: &CodeTable<Symbol>,
    ) -> io::Result<()> {
        let lesson = "A symbol's code is the path from the root to its leaf. Heavy symbols merged\n\
                      late, so their paths are short, and no code is the start of another.";
        self.begin(out, "Read off the codes", lesson)?;
        let mut entries: Vec<_> = entries(sample, table).collect();
        entries.sort_by_key(|&(_, weight, code)| (Reverse(weight), code.len()));
        let row = |&(symbol, weight, code): &(_, _, &Bits)| {
            let (weight, length) = (unscaled(weight, sample.scale), code.len().to_string());
            vec![label(symbol), weight, digits(code), length]
        };
        let mut rows = vec![
            ["symbol", "weight", "code", "length"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(entries.iter().take(self.rows()).map(row));
        columns(out, INDENT, "<><>", &rows)?;
        rest(out, table.len() as u128, self.rows(), "symbols")
    }

    pub fn sizes(
        &mut self,
        out: &mut impl Write,
        sample: &Sample,
        table: &CodeTable<Symbol>,
        from_text: bool,
    ) -> io::Result<()> {
        let lesson = "No code for single symbols can beat the entropy, and no prefix code beats\n\
                      Huffman's. A decoder needs the table too, which is not counted here.";
        self.begin(out, "Compare the sizes", lesson)?;
        let fixed = table.len().next_power_of_two().ilog2().max(1);
        let (mean, entropy) = (mean_length(table), sample.frequencies.entropy());
        let per_symbol = |bits: f64| sample.rate(bits, Radix::BINARY, 3);
        let mut rows = vec![
            vec!["fixed-length code".into(), per_symbol(fixed.into())],
            vec!["Huffman code".into(), per_symbol(mean)],
            vec!["entropy".into(), per_symbol(entropy)],
        ];
        if !from_text {
            return columns(out, INDENT, "<>", &rows);
        }

        let total = sample.frequencies.total();
        let (mut before, mut after) = (0, 0);
        for (symbol, count, code) in entries(sample, table) {
            before += count * 8 * symbol.bytes().map_or(0, <[u8]>::len) as Weight;
            after += count * code.len() as Weight;
        }
        if sample.kind == SymbolKind::Tokens {
            let tokens = total - Weight::from(sample.has(&Symbol::End));
            before += 8 * tokens.saturating_sub(1);
        }
        rows.insert(
            0,
            vec![
                "original text".into(),
                per_symbol(before as f64 / total as f64),
            ],
        );
        let exact = [before, total * Weight::from(fixed), after].map(|bits| counted(bits, "bits"));
        let bound = format!("{:.1} bits", entropy * total as f64);
        for (row, bits) in rows.iter_mut().zip(exact.into_iter().chain([bound])) {
            row.insert(1, bits);
        }
        columns(out, INDENT, "<>>", &rows)?;
        let sizes = [before, after].map(|bits| {
            format!(
                "{} ({})",
                counted(bits, "bits"),
                counted(bits.div_ceil(8), "bytes")
            )
        });
        let share = match before {
            0 => String::new(),
            _ => format!(", or {:.1}%", 100.0 * after as f64 / before as f64),
        };
        writeln!(
            out,
            "\n{INDENT}Before: {}. After: {}{share}.",
            sizes[0], sizes[1]
        )
    }
}

/// What to do about a text whose characters were cut into bytes.
pub fn chars_hint(sample: &Sample) -> Option<&'static str> {
    let is_split = |(symbol, _): (&Symbol, _)| !symbol.bytes().unwrap_or_default().is_ascii();
    (sample.kind == SymbolKind::Bytes && sample.frequencies.iter().any(is_split))
        .then_some("\\xNN is a byte that is not ASCII. --symbols chars codes whole characters.")
}

pub fn entries<'a>(
    sample: &'a Sample,
    table: &'a CodeTable<Symbol>,
) -> impl Iterator<Item = (&'a Symbol, Weight, &'a Bits)> {
    let both = sample.frequencies.iter().zip(table.iter());
    both.map(|((symbol, weight), (_, code))| (symbol, weight, code))
}
