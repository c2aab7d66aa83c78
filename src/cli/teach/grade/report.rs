//! The findings in plain words, and as JSON.

use std::io::{self, Write};

use huff::huffman::{Convention, Weight, digits};
use huff::symbols::{Symbol, SymbolKind};
use serde_json::{Value, json};

use super::findings::{Entry, Grade, gain};
use crate::cli::teach::convention::{flags, values};
use crate::cli::teach::draw::{label, unscaled};
use crate::cli::teach::page::{columns, counted};

/// How many faults of one sort are named.
const MOST_NAMED: usize = 8;

impl Grade<'_> {
    /// `needed` are the flags that `huff codes` needs besides a convention.
    pub fn text(&self, out: &mut impl Write, needed: &[String]) -> io::Result<()> {
        let yes = |holds: bool| if holds { "yes" } else { "no" };
        let least = self.bits(self.least_cost);
        let (verdict, optimal) = match self.cost.map(|cost| self.bits(cost)) {
            _ if self.is_optimal() => (
                "Right: this is an optimal prefix code.",
                format!("yes: it costs {least}, the least possible"),
            ),
            Some(cost) if self.clashes.is_empty() => (
                "This is a prefix code, but a better one exists.",
                format!("no: it costs {cost}, and the least possible is {least}"),
            ),
            _ => (
                if self.clashes.is_empty() {
                    "This code leaves symbols out."
                } else {
                    "This is not a prefix code."
                },
                format!("no: the least possible cost is {least}"),
            ),
        };
        let row = |name: &str, value: &str| vec![name.to_owned(), value.to_owned()];
        writeln!(out, "{verdict}\n")?;
        let checks = [
            row("prefix code", yes(self.clashes.is_empty())),
            row("complete", yes(self.unused_path.is_none())),
            row("covers every symbol", yes(self.missing.is_empty())),
            row("optimal", &optimal),
        ];
        columns(out, "", "<<", &checks)?;
        for (index, reason) in self.reasons().iter().enumerate() {
            writeln!(out, "{}{reason}", if index == 0 { "\n" } else { "" })?;
        }

        let entropy = self.sample.frequencies.entropy();
        let mut figures = vec![row("entropy", &format!("{entropy:.4} bits per symbol"))];
        if let Some((mean, variance)) = self.spread() {
            figures.insert(
                0,
                row("average length", &format!("{mean:.4} bits per symbol")),
            );
            figures.push(row(
                "efficiency",
                &format!("{:.2}%", 100.0 * entropy / mean),
            ));
            figures.push(row("variance", &format!("{variance:.4}")));
        }
        writeln!(out)?;
        columns(out, "", "<<", &figures)?;

        match self.flags(needed) {
            Some(flags) => writeln!(
                out,
                "\n`huff codes` prints exactly this table with\n  {flags}"
            )?,
            None if self.is_optimal() => writeln!(
                out,
                "\nNo flags make `huff codes` print this table. It is just as good."
            )?,
            None => {}
        }
        if let more @ 1.. = self.conventions.len().saturating_sub(1) {
            let more = counted(more as u64, "other conventions");
            writeln!(
                out,
                "and with {more}. An example with more ties may tell them apart."
            )?;
        }
        Ok(())
    }

    pub fn json(&self, out: &mut impl Write, needed: &[String]) -> io::Result<()> {
        let (spread, entropy) = (self.spread(), self.sample.frequencies.entropy());
        let number = |cost: Weight| {
            let exact = unscaled(cost, self.sample.scale).parse::<Value>();
            exact.unwrap_or_else(|_| (cost as f64 / self.sample.scale as f64).into())
        };
        let conventions = self
            .conventions
            .iter()
            .map(|&convention| Value::from_iter(values(convention)));
        let report = json!({
            "prefix_code": self.clashes.is_empty(),
            "complete": self.unused_path.is_none(),
            "covers": self.missing.is_empty(),
            "optimal": self.is_optimal(),
            "cost": self.cost.map(number),
            "least_cost": number(self.least_cost),
            "reasons": self.reasons(),
            "average_length": spread.map(|(mean, _)| mean),
            "entropy": entropy,
            "efficiency": spread.map(|(mean, _)| entropy / mean),
            "variance": spread.map(|(_, variance)| variance),
            "conventions": conventions.collect::<Value>(),
            "flags": self.flags(needed),
        });
        writeln!(out, "{report:#}")
    }

    fn bits(&self, cost: Weight) -> String {
        let number = unscaled(cost, self.sample.scale);
        format!("{number} {}", if number == "1" { "bit" } else { "bits" })
    }

    /// One command line that gives the table, by a rule with its usual order if one does.
    fn flags(&self, needed: &[String]) -> Option<String> {
        let is_unusual =
            |found: &Convention| found.order() != Convention::new(found.ties()).order();
        let exact = self
            .conventions
            .iter()
            .copied()
            .min_by_key(is_unusual)
            .map(flags);
        let canonical = || self.canonical.map(|found| flags(found) + " --canonical");
        Some([&[exact.or_else(canonical)?], needed].concat().join(" "))
    }

    /// A sentence for each fault.
    fn reasons(&self) -> Vec<String> {
        let mut reasons: Vec<String> = self.clashes.iter().take(MOST_NAMED).map(clash).collect();
        if let Some(more @ 1..) = self.clashes.len().checked_sub(MOST_NAMED) {
            reasons.push(format!(
                "The same goes for {}.",
                counted(more as u64, "more codes")
            ));
        }
        if !self.missing.is_empty() {
            reasons.push(format!(
                "There is no code for {}.",
                some(self.missing.iter().map(|symbol| quoted(symbol)))
            ));
            let is_space = |symbol: &&Symbol| {
                symbol
                    .bytes()
                    .is_some_and(|text| text.trim_ascii().is_empty())
            };
            if self.sample.kind == SymbolKind::Words && self.missing.iter().any(is_space) {
                reasons.push("To leave white space out, pass --symbols tokens.".into());
            } else if self
                .missing
                .iter()
                .all(|symbol| matches!(symbol.bytes(), Some(b"\n" | b"\r")))
            {
                reasons.push("A file's last line break is a symbol too; --text adds none.".into());
            }
        }
        let needless = || self.entries.iter().filter(|entry| entry.weight == 0);
        if needless().next().is_some() {
            let names = some(needless().map(|entry| quoted(entry.symbol)));
            reasons.push(format!("No code is needed for what never occurs: {names}."));
        }
        match self.unused_path.as_ref().map(|path| digits(path)) {
            Some(_) if self.is_optimal() => {
                reasons.push("A lone symbol needs a bit, so the other path stays unused.".into())
            }
            Some(path) if !path.is_empty() => reasons.push(format!(
                "The path {path} is unused: no code starts with it."
            )),
            _ => {}
        }
        if self.clashes.is_empty() && self.missing.is_empty() && !self.is_optimal() {
            reasons.push(self.improvement());
        }
        reasons
    }

    fn improvement(&self) -> String {
        if let Some(pair) = self.swap() {
            let [heavy, light] = pair.map(|entry| {
                let (weight, code) = (
                    unscaled(entry.weight, self.sample.scale),
                    digits(entry.code),
                );
                format!("{} (weight {weight}, code {code})", quoted(entry.symbol))
            });
            let gain = self.bits(gain(pair));
            return format!(
                "Swap the codes of {heavy} and {light}.\nThe heavier has the longer code, which wastes {gain}."
            );
        }
        let changes = self.entries.iter().filter_map(|entry| {
            let (best, given) = (self.huffman.code(entry.symbol)?.len(), entry.code.len());
            (best != given).then(|| format!("{} {best} (not {given})", quoted(entry.symbol)))
        });
        format!(
            "No swap of two codes helps: the tree needs another shape.\nAn optimal code has the lengths {}.",
            some(changes)
        )
    }
}

fn clash([first, second]: &[Entry; 2]) -> String {
    let [a, b] = [first, second].map(|entry| quoted(entry.symbol));
    let [start, whole] = [first, second].map(|entry| digits(entry.code));
    match start == whole {
        true => format!("{a} and {b} have the same code, {whole}."),
        false => format!("The code {start} for {a} is a prefix of {whole} for {b}."),
    }
}

fn quoted(symbol: &Symbol) -> String {
    match label(symbol) {
        name if name.chars().count() > 1 && name.starts_with('"') || symbol.bytes().is_none() => {
            name
        }
        name => format!("'{name}'"),
    }
}

/// The first few, and how many more there are.
fn some(mut names: impl Iterator<Item = String>) -> String {
    let named = names
        .by_ref()
        .take(MOST_NAMED)
        .collect::<Vec<_>>()
        .join(", ");
    match names.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
