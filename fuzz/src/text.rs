//! What the targets for tables and weights share.

use huff::notation::{DecimalMark, Keys, Reader, write_table, write_table_json};
use huff::symbols::{Codebook, SymbolKind};

/// A reader with the settings that a byte selects. 0 selects none.
pub fn reader(settings: u8) -> Reader {
    let choice = |place: u8| usize::from((settings >> (2 * place)) & 3).wrapping_sub(1);
    let mut reader = Reader::default();
    if let Some(&keys) = [Keys::Symbols, Keys::Values].get(choice(0)) {
        reader = reader.keys(keys);
    }
    if let Some(&mark) = [DecimalMark::Point, DecimalMark::Comma].get(choice(1)) {
        reader = reader.decimal_mark(mark);
    }
    if let Some(&kind) = [SymbolKind::Bytes, SymbolKind::Chars, SymbolKind::Words].get(choice(2)) {
        reader = reader.kind(kind);
    }
    if let Some(name) = ["windows-1251", "shift_jis", "utf-16le"].get(choice(3)) {
        reader = reader.encoding(name).unwrap();
    }
    reader
}

/// Panics unless the table, written as text and as JSON, reads back with the same codes.
pub fn assert_table_reads_back(book: &Codebook) {
    let (mut text, mut json) = (Vec::new(), Vec::new());
    write_table(book, &mut text).unwrap();
    write_table_json(book, &mut json).unwrap();
    for written in [text, json] {
        let shown = String::from_utf8_lossy(&written);
        let read = Reader::default().table(&written[..]);
        let (again, _) = read.unwrap_or_else(|error| panic!("{error}, in\n{shown}"));
        assert!(
            again.table().iter().eq(book.table().iter()),
            "misread:\n{shown}"
        );
    }
}
