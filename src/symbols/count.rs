//! Counting the symbols of a stream.

use std::io::{self, Read};

use foldhash::HashMap;

use super::{Symbol, SymbolKind};
use crate::huffman::Frequencies;

const CHUNK: usize = 1 << 16;

/// A symbol's bytes, zeros, and its length last. It sorts as the symbol does.
type Packed = [u8; 16];
const LENGTH_AT: usize = size_of::<Packed>() - 1;

/// Counts symbols exactly, in memory that follows the alphabet and not the input.
#[derive(Clone, Debug)]
pub struct Counter {
    kind: SymbolKind,
    single_bytes: [Tally; 256],
    /// Held in the map itself: with a million words, following a pointer for
    /// each lookup and comparison takes most of the time.
    short: HashMap<Packed, Tally>,
    longer: HashMap<Box<[u8]>, Tally>,
    distinct: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: u64,
    /// How many other symbols had occurred when this one first did.
    arrival: usize,
}

impl Counter {
    /// Starts with nothing counted.
    pub fn new(kind: SymbolKind) -> Self {
        Self {
            kind,
            single_bytes: [Tally::default(); 256],
            short: HashMap::default(),
            longer: HashMap::default(),
            distinct: 0,
        }
    }

    /// Counts an input to its end. No symbol runs from one input into the next.
    ///
    /// # Errors
    ///
    /// Those of the reader.
    pub fn count(&mut self, input: impl Read) -> io::Result<()> {
        let kind = self.kind;
        let settled = |bytes: &[u8]| kind.settled_prefix(bytes);
        for chunk in chunks(input, settled) {
            kind.cut(&chunk?).for_each(|piece| self.add(piece));
        }
        Ok(())
    }

    /// The counts of all the inputs together.
    pub fn finish(self) -> Frequencies<Symbol> {
        let single = (0..=u8::MAX).map(Symbol::from).zip(self.single_bytes);
        let mut short = Vec::from_iter(self.short);
        short.sort_unstable_by_key(|&(packed, _)| u128::from_be_bytes(packed));
        let unpack = |packed: Packed| Symbol::from(&packed[..packed[LENGTH_AT].into()]);
        let short = short.into_iter().map(|(key, tally)| (unpack(key), tally));
        let longer = (self.longer.into_iter()).map(|(bytes, tally)| (Symbol::Text(bytes), tally));
        let entry = |(symbol, tally): (_, Tally)| ((symbol, tally.count.into()), tally.arrival);
        Frequencies::from_arrivals(single.chain(short).chain(longer).map(entry))
            .expect("64-bit counts cannot add up to 128 bits")
    }

    #[inline]
    fn add(&mut self, piece: &[u8]) {
        let tally = if let [byte] = piece {
            &mut self.single_bytes[usize::from(*byte)]
        } else if piece.len() <= LENGTH_AT {
            let mut packed = Packed::default();
            packed[..piece.len()].copy_from_slice(piece);
            packed[LENGTH_AT] = piece.len() as u8;
            self.short.entry(packed).or_default()
        } else if let Some(tally) = self.longer.get_mut(piece) {
            tally
        } else {
            self.longer.entry(piece.into()).or_default()
        };
        if tally.count == 0 {
            tally.arrival = self.distinct;
            self.distinct += 1;
        }
        tally.count += 1;
    }
}

impl SymbolKind {
    /// Cuts a stream into symbols, as [`cut`](Self::cut) does a slice.
    pub fn read(self, input: impl Read) -> impl Iterator<Item = io::Result<Symbol>> {
        let symbols = move |chunk: io::Result<Vec<u8>>| match chunk {
            Ok(chunk) => self.cut(&chunk).map(|piece| Ok(piece.into())).collect(),
            Err(error) => vec![Err(error)],
        };
        chunks(input, move |bytes| self.settled_prefix(bytes)).flat_map(symbols)
    }
}

/// Reads an input in chunks that end where `settled` allows.
pub(super) fn chunks(
    mut input: impl Read,
    settled: impl Fn(&[u8]) -> usize,
) -> impl Iterator<Item = io::Result<Vec<u8>>> {
    let mut unread = Some(Vec::new());
    std::iter::from_fn(move || {
        let mut chunk = unread.take()?;
        // Doubling keeps the work linear when one word outgrows many chunks.
        let wanted = CHUNK.max(chunk.len());
        chunk.reserve(wanted);
        let read = input.by_ref().take(wanted as u64).read_to_end(&mut chunk);
        if read.as_ref().is_ok_and(|&read| read == wanted) {
            unread = Some(chunk.split_off(settled(&chunk)));
        }
        Some(read.map(|_| chunk))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_do_not_depend_on_where_chunks_end() {
        let long_word = "é".repeat(3 * CHUNK);
        let text = format!("{}{long_word} end", "naïve 字, ".repeat(CHUNK / 4));
        for kind in [SymbolKind::Bytes, SymbolKind::Chars, SymbolKind::Words] {
            let mut counter = Counter::new(kind);
            counter.count(text.as_bytes()).unwrap();
            let at_once = Frequencies::count(kind.cut(text.as_bytes()).map(Symbol::from));
            assert!(counter.finish() == at_once, "{kind}");
        }
    }
}
