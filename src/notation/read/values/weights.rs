//! A column of numbers as exact, whole weights.

use crate::error::NotationError;
use crate::huffman::{CodeTable, Frequencies, Tree, Weight};
use crate::notation::read::cells::cell::Row;
use crate::notation::read::cells::number::{
    DecimalMark, Fraction, Parsed, TOO_LONG, gcd, is_percentage, parse,
};
use crate::notation::read::cells::quoting::quote;
use crate::notation::read::cells::warning::Warnings;
use crate::symbols::{Symbol, SymbolKind};

/// Probabilities rounded to three places or so miss 1 by less than this.
const ROUNDING: f64 = 0.005;

/// Weights as a file gave them.
#[derive(Clone, Debug)]
pub struct Weights {
    pub(crate) kind: SymbolKind,
    pub(crate) frequencies: Frequencies<Symbol>,
    pub(crate) scale: Weight,
}

impl Weights {
    /// The kind that the file names, or else the narrowest that fits its symbols.
    pub fn kind(&self) -> SymbolKind {
        self.kind
    }

    /// What the file's numbers were multiplied by to make them all whole.
    pub fn scale(&self) -> Weight {
        self.scale
    }

    /// The symbols with their scaled weights.
    pub fn into_frequencies(self) -> Frequencies<Symbol> {
        self.frequencies
    }
}

/// The cells that hold the weights, each with its symbol.
pub(crate) struct Column<'a> {
    pub(crate) rows: &'a [Row<'a>],
    pub(crate) at: usize,
    pub(crate) symbols: &'a [Symbol],
}

impl Column<'_> {
    /// The weights, and the scale that made them whole.
    pub(crate) fn read(
        &self,
        mark: Option<DecimalMark>,
        warnings: &mut Warnings,
    ) -> Result<(Vec<Weight>, Weight), NotationError> {
        let (weights, scale) = self.numbers(mark)?;
        let zeros: Vec<usize> = (0..weights.len()).filter(|&at| weights[at] == 0).collect();
        if let [first, ref more @ ..] = zeros[..] {
            if zeros.len() == weights.len() {
                return Err(NotationError::AllZero);
            }
            let symbol = quote(&self.symbols[first]);
            let message = match more.len() {
                0 => format!("{symbol} has weight zero, and is left out"),
                more => format!("{symbol} and {more} more have weight zero, and are left out"),
            };
            warnings.add(&self.rows[first], message);
        }
        let Some(first) = self.rows.first() else {
            return Ok((weights, scale));
        };

        let codes = || self.rows.iter().map(|row| row.cells[self.at].code());
        if codes().all(|code| code.is_some())
            && codes().flatten().any(|code| code.starts_with("01"))
        {
            warnings.add(first, "these weights look like the codes of a table");
        }
        let sum = weights.iter().sum::<Weight>() as f64 / scale as f64;
        if weights.iter().all(|&weight| weight < scale) && (sum - 1.0).abs() > ROUNDING {
            let sum = match is_percentage(&first.cells[self.at].text) {
                true => format!("{}%", (sum * 1e6).round() / 1e4),
                false => ((sum * 1e6).round() / 1e6).to_string(),
            };
            warnings.add(
                first,
                format!("these probabilities add up to {sum}; is one missing or mistyped?"),
            );
        }
        Ok((weights, scale))
    }

    fn numbers(&self, mark: Option<DecimalMark>) -> Result<(Vec<Weight>, Weight), NotationError> {
        if let Some(mark) = mark {
            return self.scaled(|text| parse(text, mark));
        }
        let readings =
            |text: &str| [DecimalMark::Point, DecimalMark::Comma].map(|m| parse(text, m));
        let preferring = |first: usize| {
            self.scaled(|text| {
                let readings = readings(text);
                readings[first].or_else(|reason| readings[1 - first].map_err(|_| reason))
            })
        };

        // A number such as 0.5 shows which mark the others, such as 1.234, use.
        let (mut shown, mut doubtful) = ([false; 2], None);
        for row in self.rows {
            let text = &row.cells[self.at].text;
            match text.contains(['.', ',']).then(|| readings(text)) {
                Some([Ok(_), Err(_)]) => shown[0] = true,
                Some([Err(_), Ok(_)]) => shown[1] = true,
                // No percentage runs into the thousands.
                Some(_) if is_percentage(text) => shown[usize::from(text.contains(','))] = true,
                Some([Ok(_), Ok(_)]) => doubtful = doubtful.or(Some(row)),
                _ => {}
            }
        }
        let Some(row) = doubtful.filter(|_| shown[0] == shown[1]) else {
            return preferring(usize::from(shown == [false, true]));
        };
        let (point, comma) = (preferring(0)?, preferring(1)?);
        let tables = [self.codes(&point.0)?, self.codes(&comma.0)?];
        if tables[0].iter().eq(tables[1].iter()) {
            return Ok(point);
        }
        Err(row.ambiguous(format!(
            "{} may have decimals or thousands, and the codes differ; \
             --decimal point or --decimal comma settles it",
            row.cells[self.at].shown()
        )))
    }

    fn scaled(
        &self,
        parse: impl Fn(&str) -> Parsed,
    ) -> Result<(Vec<Weight>, Weight), NotationError> {
        let text = |index: usize| &*self.rows[index].cells[self.at].text;
        let indices = 0..self.rows.len();
        let mut fractions: Vec<Fraction> = Vec::with_capacity(indices.len());
        let mut scale: Weight = 1;
        for index in indices.clone() {
            let fraction = parse(text(index)).map_err(|reason| self.fault(index, reason))?;
            let factor = fraction.below / gcd(scale, fraction.below);
            scale = scale
                .checked_mul(factor)
                .ok_or_else(|| self.fault(index, TOO_LONG))?;
            fractions.push(fraction);
        }

        let is_count = |&index: &usize| {
            !is_percentage(text(index)) && fractions[index].above >= fractions[index].below
        };
        if indices.clone().any(|index| is_percentage(text(index)))
            && let Some(index) = indices.clone().find(is_count)
        {
            return Err(self.fault(index, "stands among percentages; give it a % sign too"));
        }

        let mut total: Weight = 0;
        let mut whole = |index: usize| {
            let Fraction { above, below } = fractions[index];
            let weight = above.checked_mul(scale / below)?;
            total = total.checked_add(weight)?;
            Some(weight)
        };
        let weights = indices.map(|index| whole(index).ok_or_else(|| self.fault(index, TOO_LONG)));
        Ok((weights.collect::<Result<_, _>>()?, scale))
    }

    fn fault(&self, index: usize, reason: &'static str) -> NotationError {
        let row = &self.rows[index];
        NotationError::BadWeight {
            line: row.line,
            symbol: quote(&self.symbols[index]),
            found: row.cells[self.at].shown(),
            reason,
        }
    }

    fn codes(&self, weights: &[Weight]) -> Result<CodeTable<&Symbol>, NotationError> {
        let frequencies = Frequencies::from_weights(self.symbols.iter().zip(weights.to_vec()))?;
        Ok(CodeTable::new(Tree::new(frequencies)))
    }
}
