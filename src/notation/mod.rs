//! Text that people write and read: weights, code tables and bit strings.
//!
//! A [`Reader`] takes tables and weights as people, programs and spreadsheets
//! write them. It works in stages, one private module each:
//!
//! | stage | from | to |
//! | --- | --- | --- |
//! | `decode` | bytes | text |
//! | `split`, `literal`, `json` | text | rows of cells |
//! | `body` | rows | a header and entries, without titles and notes |
//! | `columns` | a header and entries | the columns of symbols and of values |
//! | `keys`, `number` | cells | symbols, exact weights |
//! | `reader` | symbols and values | a checked table, or the line at fault |
//!
//! Whatever [`write_table`] and [`write_table_json`] write reads back exactly.

mod bit_string;
mod body;
mod cell;
mod columns;
mod decode;
mod header;
mod json;
mod keys;
mod limits;
mod literal;
mod number;
mod quoting;
mod reader;
mod split;
mod total;
mod warning;
mod weights;
mod write;

pub use bit_string::{decode_bits, read_bits, write_bits};
pub use keys::Keys;
pub use number::DecimalMark;
pub use reader::Reader;
pub use warning::Warning;
pub use weights::Weights;
pub use write::{json_fields, symbol_cells, symbol_heading, write_table, write_table_json};

#[cfg(test)]
mod tests;
