//! Judging someone's code table: its `structure`, its `fit` to the weights, and
//! the `reasons` and `report` that put these in words.

mod fit;
mod reasons;
mod report;
mod structure;

use anyhow::Result;
use huff::symbols::Symbol;

use self::fit::Fit;
use self::structure::Structure;
use super::recipe::Recipe;
use super::source::Sample;

pub use reasons::first_clash;

pub struct Grade<'a> {
    /// The radix, and the limit on lengths.
    limits: Recipe,
    structure: Structure<'a>,
    /// Absent if there are no weights.
    fit: Option<Fit<'a>>,
    /// The ways in which `huff codes` gives exactly this table.
    recipes: Vec<Recipe>,
}

impl<'a> Grade<'a> {
    pub fn new(
        codes: &'a [(Symbol, String)],
        sample: Option<&'a Sample>,
        limits: Recipe,
    ) -> Result<Self> {
        let mut grade = Self {
            structure: Structure::new(codes, &limits),
            fit: sample
                .map(|sample| Fit::new(codes, sample, &limits))
                .transpose()?,
            recipes: Vec::new(),
            limits,
        };
        if let Some(fit) = grade.fit.as_ref().filter(|_| grade.is_right()) {
            grade.recipes = fit.recipes(&limits);
        }
        Ok(grade)
    }

    /// Whether this is an optimal prefix code or, without weights, one that can be decoded.
    pub fn is_right(&self) -> bool {
        self.structure.too_long.is_empty()
            && match &self.fit {
                Some(fit) => self.structure.is_prefix_code() && fit.cost == Some(fit.least_cost),
                None => self.structure.is_decodable(),
            }
    }
}
