//! Quoting what was read, in errors and warnings.

use crate::symbols::Symbol;

/// How many characters of a symbol, code or cell a message shows.
const SHOWN: usize = 40;

/// A symbol as a message shows it.
pub(crate) fn quote(symbol: &Symbol) -> String {
    let text = symbol.to_string();
    match symbol {
        Symbol::Text(_) => format!("'{}'", shorten(&text[1..text.len() - 1])),
        Symbol::Escape => "the escape".into(),
        Symbol::End => text,
    }
}

/// Cuts a text down to what a message has room for.
pub(crate) fn shorten(text: &str) -> String {
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
