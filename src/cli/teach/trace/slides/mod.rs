//! The trace as one HTML page that steps through the merges.
//!
//! All the words and numbers are worked out here. The script only draws them.

use std::cmp::Reverse;
use std::io::Write;

use anyhow::Result;
use huff::huffman::{Convention, Radix, Weight, Zero, digits};
use huff::symbols::{Codebook, Symbol, SymbolKind};
use serde_json::{Value, json};

use super::building::{chars_hint, entries};
use super::coding::{each_symbol, excerpt, read_start};
use super::merges::{Merges, Node, name, tie_rule};
use crate::cli::teach::convention::flags;
use crate::cli::teach::draw::{label, unscaled};
use crate::cli::teach::page::{Page, counted};
use crate::cli::teach::recipe::{Recipe, TEXT_ORDER};
use crate::cli::teach::source::{Sample, mean_length};
use crate::cli::teach::text::Text;

/// More symbols than this cannot be read on one slide.
const MOST_SYMBOLS: usize = 64;

/// How many merges are then shown. Each tree made before them takes a wide box.
const LAST_MERGES: usize = 15;

/// How many symbols of the text stand above their codes: two or three lines.
const MOST_CODED: usize = 48;

/// How many of its symbols a sentence gives as a composite's name.
const MOST_NAMED: usize = 3;

pub fn write_slides(
    page: &mut Page,
    sample: &Sample,
    book: &Codebook,
    recipe: &Recipe,
    blocks: Option<u32>,
    mut text: Option<&mut Text>,
) -> Result<()> {
    let convention = recipe.convention;
    let merges = Merges::of(book.table().tree(), convention);
    let skipped = match sample.frequencies.len() > MOST_SYMBOLS {
        true => merges.count() - LAST_MERGES,
        false => 0,
    };
    let slides = Slides {
        sample,
        book,
        convention,
        merges,
        skipped,
    };
    let start = text.as_deref_mut().map(read_start).transpose()?;
    let mut flags = vec![flags(recipe)];
    flags.extend((sample.kind != SymbolKind::Bytes).then(|| format!("--symbols {}", sample.kind)));
    flags.extend(blocks.map(|size| format!("--blocks {size}")));
    flags.extend(sample.has(&Symbol::End).then(|| "--eof".into()));
    let mut hints = Vec::from_iter(start.as_ref().and(chars_hint(sample)).map(String::from));
    hints.extend(
        recipe
            .misorders_numbers(sample)?
            .then(|| format!("Here {TEXT_ORDER}.")),
    );
    let mut coded = Vec::new();
    if let Some(text) = text {
        each_symbol(book, text, blocks, MOST_CODED, |symbol, code| {
            coded.push([label(symbol), digits(code)]);
            Ok(())
        })?;
    }

    let steps: Vec<Value> = (skipped..slides.merges.count())
        .map(|done| slides.step(done))
        .collect();
    let data = json!({
        "subject": start.map_or_else(|| counted(sample.frequencies.len() as u64, "weights"), |start| quotation(&start)),
        "flags": flags.join(" "),
        "hint": hints.join(" "),
        "notice": slides.notice(coded.len()),
        "nodes": slides.nodes(),
        "steps": steps,
        "root": book.table().tree().root().map(Node::id),
        "table": slides.table(),
        "summary": slides.summary(!coded.is_empty()),
        "coded": coded,
    });
    // With no `<` in the data, no symbol can end its element or start another.
    let data = data.to_string().replace('<', "\\u003c");
    let (style, script) = (include_str!("style.css"), include_str!("script.js"));
    page.put(|out| {
        write!(
            out,
            include_str!("page.html"),
            style = style,
            data = data,
            script = script
        )
    })
}

/// The text as it was written. What cannot be seen is shown by Unicode's picture of it.
fn quotation(start: &[u8]) -> String {
    let (part, more) = excerpt(start);
    let visible = |c: char| match c {
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(c)).unwrap_or(c),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    let text: String = String::from_utf8_lossy(part).chars().map(visible).collect();
    format!("“{text}{more}”")
}

struct Slides<'a> {
    sample: &'a Sample,
    book: &'a Codebook,
    convention: Convention,
    merges: Merges<'a>,
    /// How many merges come before the first that is shown.
    skipped: usize,
}

impl Slides<'_> {
    fn weight(&self, node: Node) -> String {
        unscaled(node.weight().unwrap_or_default(), self.sample.scale)
    }

    /// The nodes by their numbers. One that a skipped merge made stands for all below it.
    fn nodes(&self) -> Value {
        let first_shown = self.sample.frequencies.len() + self.skipped;
        let mut nodes = json!({});
        let mut waiting = Vec::from_iter(
            self.book
                .table()
                .tree()
                .root()
                .map(|root| (root, String::new())),
        );
        while let Some((node, path)) = waiting.pop() {
            let mut shown = json!({"weight": self.weight(node), "code": path, "children": []});
            if let Some(symbol) = node.symbol() {
                shown["label"] = label(symbol).into();
            } else if node.id() < first_shown {
                let leaves = node.walk().filter_map(|visit| visit.node().symbol());
                shown["label"] = counted(leaves.count() as u64, "symbols").into();
                shown["folded"] = true.into();
            } else {
                let children = [false, true].map(|bit| node.child(bit));
                shown["children"] = children.iter().flatten().map(|child| child.id()).collect();
                let paths = ["0", "1"].map(|bit| path.clone() + bit);
                waiting.extend(children.into_iter().flatten().zip(paths));
            }
            nodes[node.id().to_string()] = shown;
        }
        nodes
    }

    fn step(&self, done: usize) -> Value {
        let queue: Vec<Node> = self.merges.queue(done).collect();
        let nodes = self.merges.after(done);
        let [first, second, sum] = nodes.map(|node| self.weight(node));
        // A tie matters if it orders the two, or keeps a third from being one of them.
        let tied = queue
            .windows(2)
            .take(2)
            .filter(|pair| pair[0].weight() == pair[1].weight());
        let mut rules: Vec<(String, Vec<String>)> = Vec::new();
        for pair in tied {
            let composites = pair.iter().filter(|node| node.symbol().is_none()).count();
            let rule = tie_rule(self.convention, composites);
            let names = [pair[0], pair[1]].map(|node| name(node, MOST_NAMED));
            match rules.last_mut().filter(|(last, _)| *last == rule) {
                Some((_, earlier)) => earlier.push(names[1].clone()),
                None => rules.push((rule, names.to_vec())),
            }
        }
        let explain = |(rule, names): &(String, Vec<String>)| {
            format!("Tie: {rule}, so {}.", names.join(" before "))
        };
        json!({
            "title": format!("Merge {} of {}: {first} + {second} = {sum}", done + 1, self.merges.count()),
            "ties": rules.iter().map(explain).collect::<Vec<_>>(),
            "queue": queue.iter().map(|node| node.id()).collect::<Vec<_>>(),
            "bits": if self.convention.zero() == Zero::First { [0, 1] } else { [1, 0] },
            "joined": nodes[2].id(),
        })
    }

    /// The heaviest symbols, each with its weight and its code.
    fn table(&self) -> Vec<[String; 3]> {
        let mut rows: Vec<_> = entries(self.sample, self.book.table()).collect();
        rows.sort_by_key(|&(_, weight, code)| (Reverse(weight), code.len()));
        let shown = rows.into_iter().take(MOST_SYMBOLS);
        shown
            .map(|(symbol, weight, code)| {
                [
                    label(symbol),
                    unscaled(weight, self.sample.scale),
                    digits(code),
                ]
            })
            .collect()
    }

    fn summary(&self, of_text: bool) -> String {
        let (table, frequencies) = (self.book.table(), &self.sample.frequencies);
        let (mean, entropy) = (mean_length(table), frequencies.entropy());
        let fixed = table.len().next_power_of_two().ilog2().max(1);
        let mean = self.sample.rate(mean, Radix::BINARY, 3);
        let entropy = match self.sample.block_size {
            Some(_) => self.sample.rate(entropy, Radix::BINARY, 3),
            None => format!("{entropy:.3}"),
        };
        let rates =
            format!("{mean}. A fixed-length code takes {fixed}, and the entropy is {entropy}.");
        if !of_text {
            return rates;
        }
        let costs =
            entries(self.sample, table).map(|(_, count, code)| count * code.len() as Weight);
        format!("{}, or {rates}", counted(costs.sum::<Weight>(), "bits"))
    }

    /// What the page leaves out: of the merges, and of the last slide.
    fn notice(&self, coded: usize) -> [String; 2] {
        let [mut merges, mut result] = [String::new(), String::new()];
        if self.skipped > 0 {
            let symbols = self.sample.frequencies.len();
            merges =
                format!("With {symbols} symbols, only the last {LAST_MERGES} merges are shown.");
            result = format!("{merges} The table has the {MOST_SYMBOLS} heaviest. ");
        }
        if coded > 0 && (coded as Weight) < self.sample.frequencies.total() {
            result += &format!("The bits are those of the first {coded} symbols.");
        }
        [merges, result]
    }
}
