//! Text that people write and read: weights, code tables and bit strings.

mod bit_string;
mod decode;
mod write;

pub use bit_string::{decode_bits, read_bits, write_bits};
pub use write::{json_fields, symbol_cells, symbol_heading, write_table, write_table_json};
