//! Decoding packed codes by table lookup, several at a time.

use std::hint::select_unpredictable;

use super::Symbol;
use crate::entropy::bits::{BitReader, HIGH_FIRST};
use crate::error::Fault;
use crate::huffman::{Node, Tree};

/// The first table then just fits a first-level cache of 32 KiB.
const FIRST_WIDTH: u8 = 11;
/// Longer codes go on in tables with at most this many cells for each node that
/// they cover, since a tree may be deep and thin.
const MOST_CELLS_PER_NODE: usize = 2;
/// As many as the bit reader's 57 bits allow.
const LOOKUPS_PER_LOAD: usize = 57 / FIRST_WIDTH as usize;
/// What is left of a cell of 16 bytes.
const LONGEST_TEXT: usize = 11;

/// The cells for every value of the next `width` bits.
#[derive(Clone, Copy, Debug)]
struct Table {
    start: u32,
    width: u8,
}

impl Table {
    fn as_text(self) -> [u8; LONGEST_TEXT] {
        let mut text = [self.width; LONGEST_TEXT];
        text[..4].copy_from_slice(&self.start.to_le_bytes());
        text
    }

    fn from_text(&[a, b, c, d, width, ..]: &[u8; LONGEST_TEXT]) -> Self {
        let start = u32::from_le_bytes([a, b, c, d]);
        Self { start, width }
    }
}

const FIRST_TABLE: Table = Table {
    start: 0,
    width: FIRST_WIDTH,
};

/// How many bytes of text some codes give, and how many bits they take.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    len: u8,
    bits: u8,
}

#[derive(Clone, Copy, Debug)]
enum Cell {
    /// Whole symbols, of which at the end of a block only the first may be wanted.
    /// With none, the text names the table in which the code goes on. That is no
    /// variant of its own, since with words a branch between them is often missed.
    Text {
        text: [u8; LONGEST_TEXT],
        all: Extent,
        first: Extent,
    },
    LongSymbol {
        leaf: u32,
        bits: u8,
    },
    Escape {
        bits: u8,
    },
    DeadEnd {
        bits: u8,
    },
}

#[derive(Debug)]
pub(super) struct Lookup {
    cells: Vec<Cell>,
}

impl Lookup {
    pub(super) fn new(tree: &Tree<Symbol>) -> Self {
        let mut builder = Builder {
            tree,
            tables: vec![(tree.root(), FIRST_TABLE)],
            cell_count: 1 << FIRST_WIDTH,
        };
        let mut cells = Vec::new();
        let mut done = 0;
        while let Some(&(node, Table { width, .. })) = builder.tables.get(done) {
            cells.extend((0..1 << width).map(|value| builder.cell(node, value, width)));
            done += 1;
        }
        Self { cells }
    }

    /// Fills `out`, and accepts only what packing it would give.
    pub(super) fn unpack(
        &self,
        symbols: &[Symbol],
        packed: &[u8],
        mut out: &mut [u8],
    ) -> Result<(), Fault> {
        // The reader gives zeros past the end, and those explain any other fault.
        let bit_len = 8 * packed.len();
        let blame = |fault, place| match place > bit_len {
            true => Fault::PayloadTooShort,
            false => fault,
        };
        let (mut table, mut place) = (FIRST_TABLE, 0);
        while !out.is_empty() {
            let mut reader = BitReader::<HIGH_FIRST>::at(packed, place);
            for _ in 0..LOOKUPS_PER_LOAD {
                let cell = table.start + reader.peek(table.width.into());
                table = FIRST_TABLE;
                let escaped;
                let (text, bits) = match &self.cells[cell as usize] {
                    Cell::Text { text, all, .. } if out.len() > LONGEST_TEXT => {
                        out[..LONGEST_TEXT].copy_from_slice(text);
                        out = &mut out[all.len.into()..];
                        reader.skip(all.bits.into());
                        table = select_unpredictable(all.len == 0, Table::from_text(text), table);
                        continue;
                    }
                    Cell::Text { text, first, .. } => {
                        if first.len == 0 {
                            table = Table::from_text(text);
                        }
                        (&text[..first.len.into()], first.bits)
                    }
                    Cell::LongSymbol { leaf, bits } => {
                        (symbols[*leaf as usize].bytes().unwrap_or_default(), *bits)
                    }
                    Cell::Escape { bits } => {
                        let start = reader.pos + usize::from(*bits);
                        if start + 8 > bit_len {
                            return Err(blame(Fault::EscapeCut, start));
                        }
                        escaped = [BitReader::<HIGH_FIRST>::at(packed, start).peek(8) as u8];
                        (&escaped[..], bits + 8)
                    }
                    Cell::DeadEnd { bits } => {
                        return Err(blame(Fault::NoSuchCode, reader.pos + usize::from(*bits)));
                    }
                };
                reader.pos += usize::from(bits);
                let room = out.split_off_mut(..text.len());
                room.ok_or(blame(Fault::SymbolPastEnd, reader.pos))?
                    .copy_from_slice(text);
                break;
            }
            place = reader.pos;
        }
        match bit_len.checked_sub(place) {
            None => Err(Fault::PayloadTooShort),
            Some(8..) => Err(Fault::PayloadTooLong),
            _ if BitReader::<HIGH_FIRST>::at(packed, place).peek(8) != 0 => Err(Fault::Padding),
            _ => Ok(()),
        }
    }
}

struct Builder<'a> {
    tree: &'a Tree<Symbol>,
    /// Each table that a cell points to, with the node at which it starts.
    tables: Vec<(Option<Node<'a, Symbol>>, Table)>,
    cell_count: u32,
}

impl<'a> Builder<'a> {
    /// What the `width` bits of `value` come to, from `node` on.
    fn cell(&mut self, mut node: Option<Node<'a, Symbol>>, value: u32, width: u8) -> Cell {
        let (mut text, mut all, mut first) = ([0; LONGEST_TEXT], Extent::default(), None);
        for bits in 1..=width {
            node = node.and_then(|node| node.child(value >> (width - bits) & 1 == 1));
            let len = usize::from(all.len);
            match node.map(Node::symbol) {
                Some(None) => {}
                Some(Some(Symbol::Text(symbol))) if len + symbol.len() <= LONGEST_TEXT => {
                    text[len..len + symbol.len()].copy_from_slice(symbol);
                    let len = (len + symbol.len()) as u8;
                    all = Extent { len, bits };
                    first.get_or_insert(all);
                    node = self.tree.root();
                }
                _ if first.is_some() => break,
                None => return Cell::DeadEnd { bits },
                Some(Some(Symbol::Escape)) => return Cell::Escape { bits },
                Some(Some(symbol)) => {
                    let leaf = self.tree.symbols().partition_point(|other| other < symbol) as u32;
                    return Cell::LongSymbol { leaf, bits };
                }
            }
        }
        if let Some(first) = first {
            return Cell::Text { text, all, first };
        }
        let table = Table {
            start: self.cell_count,
            width: node.map_or(1, width_below),
        };
        self.cell_count += 1 << table.width;
        self.tables.push((node, table));
        all.bits = width;
        Cell::Text {
            text: table.as_text(),
            all,
            first: all,
        }
    }
}

/// The width of the table for the codes that go on from an inner node.
fn width_below(node: Node<'_, Symbol>) -> u8 {
    let (mut row, mut nodes) = (vec![node], 0);
    for width in 0..FIRST_WIDTH {
        let children = row
            .iter()
            .flat_map(|node| [false, true].map(|bit| node.child(bit)));
        row = children.flatten().collect();
        nodes += row.len();
        if row.is_empty() || 2 << width > MOST_CELLS_PER_NODE * nodes {
            return width.max(1);
        }
    }
    FIRST_WIDTH
}
