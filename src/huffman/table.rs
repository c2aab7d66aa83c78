//! The code table: each symbol's path from the root.

use std::borrow::Borrow;
use std::ops::Range;

use super::{BitString, Bits, Tree};
use crate::error::CodeError;

/// A prefix code: the bits of each symbol, and the tree that decodes them.
#[derive(Clone, Debug)]
pub struct CodeTable<S> {
    pub(super) tree: Tree<S>,
    /// All the codes, end to end.
    pub(super) bits: BitString,
    /// Where each symbol's code lies in `bits`, in order of symbol.
    pub(super) spans: Vec<Range<usize>>,
}

impl<S> CodeTable<S> {
    /// Reads the codes off a tree.
    pub fn new(tree: Tree<S>) -> Self {
        let mut bits = BitString::new();
        let mut spans = vec![0..0; tree.symbols().len()];
        let mut path = BitString::new();
        for visit in tree.walk() {
            let Some(bit) = visit.bit() else { continue };
            path.truncate(visit.depth() - 1);
            path.push(bit);
            if visit.node().symbol().is_some() {
                spans[visit.node().id()] = append(&mut bits, &path);
            }
        }
        Self { tree, bits, spans }
    }

    /// Each symbol with its code, in order of symbol.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&S, &Bits)> {
        let codes = (0..self.len()).map(|leaf| self.code_at(leaf));
        self.tree.symbols().iter().zip(codes)
    }

    /// How many symbols have a code.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether no symbol has a code.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The tree whose paths are these codes.
    pub fn tree(&self) -> &Tree<S> {
        &self.tree
    }

    /// The code of the symbol at this place in the sorted order.
    pub(crate) fn code_at(&self, leaf: usize) -> &Bits {
        &self.bits[self.spans[leaf].clone()]
    }
}

impl<S: Ord> CodeTable<S> {
    /// Takes codes that are already known. They need not use up every path.
    ///
    /// # Errors
    ///
    /// If a symbol comes twice, or a code is empty, comes twice or is a prefix
    /// of another. The error gives the positions of the entries at fault.
    pub fn from_codes<C: AsRef<Bits>>(
        codes: impl IntoIterator<Item = (S, C)>,
    ) -> Result<Self, CodeError> {
        let mut bits = BitString::new();
        let mut entries = Vec::new();
        for (entry, (symbol, code)) in codes.into_iter().enumerate() {
            entries.push((symbol, entry, append(&mut bits, code.as_ref())));
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let repeats = entries.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        if let Some((second, first)) = repeats.map(|pair| (pair[1].1, pair[0].1)).min() {
            return Err(CodeError::SameSymbol { first, second });
        }

        let mut leaves = vec![0; entries.len()];
        for (leaf, (_, entry, _)) in entries.iter().enumerate() {
            leaves[*entry] = leaf;
        }
        let (symbols, spans): (_, Vec<_>) = entries.into_iter().map(|e| (e.0, e.2)).unzip();
        let path = |leaf: usize| (leaf, &bits[spans[leaf].clone()]);
        let tree = Tree::from_paths(symbols, leaves.into_iter().map(path))?;
        Ok(Self { tree, bits, spans })
    }

    /// The code of a symbol, if it has one.
    pub fn code<Q: Ord + ?Sized>(&self, symbol: &Q) -> Option<&Bits>
    where
        S: Borrow<Q>,
    {
        let symbols = self.tree.symbols();
        let leaf = symbols.binary_search_by(|known| known.borrow().cmp(symbol));
        leaf.ok().map(|leaf| self.code_at(leaf))
    }
}

/// Adds a code to the end of `bits`, and says where it lies.
pub(super) fn append(bits: &mut BitString, code: &Bits) -> Range<usize> {
    let start = bits.len();
    bits.extend_from_bitslice(code);
    start..bits.len()
}
