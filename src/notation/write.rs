//! Writing tables, in the forms that read back exactly.

use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::huffman::digits;
use crate::symbols::{Codebook, Symbol, SymbolKind};

/// Writes a table as text: a header, then a row of tab-separated cells a symbol.
///
/// # Errors
///
/// Those of the writer.
pub fn write_table(book: &Codebook, mut output: impl Write) -> io::Result<()> {
    let kind = fitting_kind(book);
    writeln!(output, "{}\tcode", symbol_heading(kind))?;
    for (symbol, code) in book.table().iter() {
        writeln!(output, "{}\t{}", symbol_cells(kind, symbol), digits(code))?;
    }
    Ok(())
}

/// Writes a table as `{"kind", "escape", "symbols": [{"value", "bytes", "code"}]}`,
/// with `"end"` if it has an end symbol.
///
/// # Errors
///
/// Those of the writer.
pub fn write_table_json(book: &Codebook, mut output: impl Write) -> io::Result<()> {
    let kind = fitting_kind(book);
    let escape = serde_json::Value::from(book.escape().map(digits));
    writeln!(output, "{{\n  \"kind\": \"{kind}\",")?;
    writeln!(output, "  \"escape\": {escape},")?;
    if let Some(end) = book.end() {
        writeln!(output, "  \"end\": \"{}\",", digits(end))?;
    }
    write!(output, "  \"symbols\": [")?;
    let mut separator = "";
    for (symbol, code) in book.table().iter().filter(|row| row.0.bytes().is_some()) {
        let (fields, code) = (json_fields(symbol), digits(code));
        write!(
            output,
            "{separator}\n    {{{fields}, \"code\": \"{code}\"}}"
        )?;
        separator = ",";
    }
    writeln!(output, "\n  ]\n}}")
}

/// The heading of the column or columns that [`symbol_cells`] fills.
pub fn symbol_heading(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Bytes => "ASCII\tsymbol",
        SymbolKind::Chars => "char",
        SymbolKind::Words => "word",
        SymbolKind::Tokens => "token",
    }
}

/// The start of a symbol's row: a byte's value and name, with a tab between
/// them, or any other symbol in quotes.
pub fn symbol_cells(kind: SymbolKind, symbol: &Symbol) -> impl Display {
    Cells(kind, symbol)
}

/// The members `"value"`, which is for reading, and `"bytes"`, which is exact,
/// of a symbol's JSON object. The bytes of the escape and the end are `null`.
pub fn json_fields(symbol: &Symbol) -> String {
    let Some(bytes) = symbol.bytes() else {
        return format!(r#""value": "{symbol}", "bytes": null"#);
    };
    let mut fields = String::from(r#""value": ""#);
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\\' | '\t' | '\n' | '\r' => fields.extend(c.escape_default()),
                // JSON allows DEL and the C1 controls raw, but terminals obey them.
                _ if c.is_control() => fields += &format!("\\u{:04x}", u32::from(c)),
                _ => fields.push(c),
            }
        }
        fields.extend(
            chunk
                .invalid()
                .iter()
                .map(|byte| format!("\\\\x{byte:02x}")),
        );
    }
    format!(r#"{fields}", "bytes": {bytes:?}"#)
}

struct Cells<'a>(SymbolKind, &'a Symbol);

impl Display for Cells<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0, self.1.bytes()) {
            (SymbolKind::Bytes, None) => write!(f, "{0}\t{0}", self.1),
            (SymbolKind::Bytes, Some(&[byte])) => match byte {
                b' ' => f.write_str("32\tspace"),
                b'!'..=b'~' => write!(f, "{byte}\t{}", char::from(byte)),
                _ => write!(f, "{byte}\t{}", byte.escape_ascii()),
            },
            _ => self.1.fmt(f),
        }
    }
}

/// A codebook may hold entries wider than its kind; their rows need a wider form.
fn fitting_kind(book: &Codebook) -> SymbolKind {
    let symbols = book.table().tree().symbols().iter();
    SymbolKind::narrowest(symbols.filter_map(Symbol::bytes)).max(book.kind())
}
