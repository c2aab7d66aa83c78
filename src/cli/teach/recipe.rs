//! All the choices that decide a code, and the building of it.

use anyhow::Result;
use huff::CodeError;
use huff::huffman::{
    CodeTable, Convention, Frequencies, Order, Radix, RadixCode, Tree, Zero, digits,
};
use huff::symbols::Symbol;

use super::convention::ConventionFlags;
use super::source::Sample;
use crate::cli::io::message::{self, Problem};

/// The heading of the flags for other codes than Huffman's binary one.
pub const OTHER_CODES: &str = "Other codes";

pub const TEXT_ORDER: &str =
    "the symbols are compared as text, 10 before 2; --order numeric compares them as numbers";

#[derive(clap::Args)]
#[command(next_help_heading = OTHER_CODES)]
pub struct LimitFlags {
    /// Codes have the digits 0 to N - 1, for N from 2 to 10
    #[arg(long, value_name = "N", default_value = "2", value_parser = parse_radix)]
    radix: Radix,
    /// No code is longer than N bits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_length: Option<u32>,
}

#[derive(clap::Args)]
#[command(next_help_heading = OTHER_CODES)]
pub struct MethodFlags {
    /// How to build the code
    #[arg(long, default_value = "huffman")]
    method: Method,
    /// Keep each length, and count the codes upward as DEFLATE does
    #[arg(long)]
    canonical: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Join the lightest nodes
    Huffman,
    /// Cut the sorted list into halves of nearly equal weight
    Fano,
    /// Take the first bits of each cumulative probability
    Shannon,
}

fn parse_radix(text: &str) -> Result<Radix, &'static str> {
    let radix = text.parse().ok().and_then(Radix::new);
    radix.ok_or("give a number from 2 to 10")
}

/// Refuses the first of the `others` that is given, since it cannot go with `flag`.
pub fn refuse_with(flag: &str, others: &[(bool, &str)], reason: &str) -> Result<()> {
    match others.iter().find(|(is_given, _)| *is_given) {
        Some((_, other)) => {
            let problem = Problem::usage(format!("{flag} cannot be used with {other}"));
            Err(problem.hint(reason).into())
        }
        None => Ok(()),
    }
}

impl LimitFlags {
    pub fn apply_to(&self, recipe: Recipe) -> Result<Recipe> {
        let recipe = Recipe {
            radix: self.radix,
            max_length: self.max_length.map(|limit| limit as usize),
            ..recipe
        };
        recipe.needs_bits(self.max_length.is_some(), "--max-length")?;
        Ok(recipe)
    }
}

impl MethodFlags {
    pub fn recipe(&self, rules: &ConventionFlags) -> Result<Recipe> {
        let mut recipe = self.limits.apply_to(rules.recipe())?;
        recipe.needs_bits(self.canonical, "--canonical")?;
        (recipe.method, recipe.canonical) = (self.method, self.canonical);
        let flag = match self.method {
            Method::Huffman => return Ok(recipe),
            Method::Fano => "--method fano",
            Method::Shannon => "--method shannon",
        };
        recipe.needs_bits(true, flag)?;
        let is_flipped = recipe.convention.zero() == Zero::Second;
        let unusable = [
            (recipe.max_length.is_some(), "--max-length"),
            (rules.has_ties(), "--ties"),
            (is_flipped && self.method == Method::Shannon, "--zero"),
        ];
        refuse_with(flag, &unusable, "that flag shapes Huffman's code")?;
        if !rules.has_order() {
            // The textbooks list equal weights in the order of the alphabet.
            recipe.convention = recipe.convention.with_order(Order::Ascending);
        }
        Ok(recipe)
    }
}

#[derive(Clone, Copy)]
pub struct Recipe {
    pub convention: Convention,
    /// Symbols compare as numbers, for the convention's order and for canonical codes.
    pub numeric: bool,
    pub method: Method,
    pub radix: Radix,
    pub max_length: Option<usize>,
    pub canonical: bool,
}

pub enum Code {
    Binary(CodeTable<Symbol>),
    Radix(RadixCode),
}

impl Code {
    /// The digits of each symbol, in order of symbol.
    pub fn words(&self) -> Vec<String> {
        match self {
            Self::Binary(table) => table.iter().map(|(_, code)| digits(code)).collect(),
            Self::Radix(code) => code.codes().to_vec(),
        }
    }
}

impl Recipe {
    /// Huffman's binary code.
    pub fn new(convention: Convention) -> Self {
        Self {
            convention,
            numeric: false,
            method: Method::Huffman,
            radix: Radix::BINARY,
            max_length: None,
            canonical: false,
        }
    }

    /// Refuses a `flag` that is for binary codes, if it is given with another radix.
    pub fn needs_bits(&self, is_given: bool, flag: &str) -> Result<()> {
        let clashes = is_given && self.radix != Radix::BINARY;
        let radix = format!("--radix {}", self.radix.get());
        refuse_with(&radix, &[(clashes, flag)], "that flag is for binary codes")
    }

    pub fn build(&self, frequencies: &Frequencies<Symbol>) -> Result<Code> {
        if self.radix == Radix::BINARY {
            return self.table(frequencies).map(Code::Binary);
        }
        let (frequencies, convention) = self.listing(frequencies)?;
        Ok(Code::Radix(RadixCode::new(
            &frequencies,
            self.radix,
            convention,
        )))
    }

    /// The code, whatever the radix says, as a binary one.
    pub fn table(&self, frequencies: &Frequencies<Symbol>) -> Result<CodeTable<Symbol>> {
        let (listed, convention) = self.listing(frequencies)?;
        let mut table = match self.method {
            Method::Huffman => CodeTable::new(Tree::with_convention(listed, convention)),
            Method::Fano => CodeTable::fano(listed, convention),
            Method::Shannon => CodeTable::shannon(listed, convention.order()),
        };
        let is_exceeded = |&limit: &usize| table.iter().any(|(_, code)| code.len() > limit);
        let exceeded = self.max_length.filter(is_exceeded);
        if let Some(limit) = exceeded {
            table = CodeTable::with_max_length(frequencies.clone(), limit).map_err(explain)?;
        }
        Ok(if self.numeric && (self.canonical || exceeded.is_some()) {
            table.into_canonical_by(Symbol::cmp_numeric)
        } else if self.canonical {
            table.into_canonical()
        } else {
            table
        })
    }

    /// Whether the symbols are numbers, and comparing them as such would give another code.
    pub fn misorders_numbers(&self, sample: &Sample) -> Result<bool> {
        let symbols = || sample.frequencies.iter().map(|(symbol, _)| symbol);
        let are_numbers = symbols().all(|symbol| symbol.is_number() || symbol.bytes().is_none());
        if self.numeric
            || !are_numbers
            || sample.block_size.is_some()
            || !sample.has_numeric_order()
        {
            return Ok(false);
        }
        let numeric = Self {
            numeric: true,
            ..*self
        };
        Ok(self.build(&sample.frequencies)?.words() != numeric.build(&sample.frequencies)?.words())
    }

    pub fn warn_of_order(&self, sample: &Sample) -> Result<()> {
        if self.misorders_numbers(sample)? {
            message::warn(TEXT_ORDER);
        }
        Ok(())
    }

    /// A `Convention` has no numeric order, so the symbols are sorted here and passed as listed.
    fn listing(
        &self,
        frequencies: &Frequencies<Symbol>,
    ) -> Result<(Frequencies<Symbol>, Convention)> {
        if !self.numeric || self.convention.order() == Order::Listed {
            return Ok((frequencies.clone(), self.convention));
        }
        let mut list = Vec::from_iter(frequencies.clone());
        list.sort_by(|a, b| a.0.cmp_numeric(&b.0));
        if self.convention.order() == Order::Descending {
            list.reverse();
        }
        Ok((
            Frequencies::from_weights(list)?,
            self.convention.with_order(Order::Listed),
        ))
    }
}

fn explain(error: CodeError) -> Problem {
    match error {
        CodeError::LimitTooSmall { needed, .. } => {
            Problem::new(error).hint(format!("pass --max-length {needed} or more"))
        }
        other => Problem::new(other),
    }
}
