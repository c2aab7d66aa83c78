//! Symbols and weights as people read them.

use huff::huffman::Weight;
use huff::notation::symbol_cells;
use huff::symbols::{Symbol, SymbolKind};

/// A symbol's name, safe for a terminal, and in quotes only where it needs them.
pub fn label(symbol: &Symbol) -> String {
    if let Some([byte]) = symbol.bytes() {
        let cells = symbol_cells(SymbolKind::Bytes, symbol).to_string();
        return cells[byte.to_string().len() + 1..].into();
    }
    let quoted = symbol.to_string();
    let inner = quoted.trim_matches('"');
    let is_plain = inner.chars().all(char::is_alphanumeric) || inner.chars().count() == 1;
    match is_plain && !["space", "escape"].contains(&inner) {
        true => inner.into(),
        false => quoted,
    }
}

/// `weight / scale`, exactly: a decimal if it has one, and otherwise a fraction.
pub fn unscaled(weight: Weight, scale: Weight) -> String {
    let (units, mut rest) = (weight / scale, weight % scale);
    let mut decimals = String::new();
    // A decimal that ends has no more places than the scale has bits.
    while rest > 0 && decimals.len() < scale.ilog2() as usize {
        let Some(tens) = rest.checked_mul(10) else {
            break;
        };
        decimals += &(tens / scale).to_string();
        rest = tens % scale;
    }
    match (rest, decimals.is_empty()) {
        (0, true) => units.to_string(),
        (0, false) => format!("{units}.{decimals}"),
        _ => format!("{weight}/{scale}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_shown_exactly() {
        let shown = [(7, 1), (5, 100), (9, 8), (5, 12), (12, 12)].map(|(w, s)| unscaled(w, s));
        assert_eq!(shown, ["7", "0.05", "1.125", "5/12", "1"]);
    }

    #[test]
    fn labels_tell_every_symbol_apart() {
        let texts = [" ", "space", "escape", "\"", "é", ", ", "\x1b", "\u{9b}"];
        let labels = texts.map(|text| label(&text.as_bytes().into()));
        let quoted = |text| format!("\"{text}\"");
        assert_eq!(
            labels[..3],
            ["space".into(), quoted("space"), quoted("escape")]
        );
        assert_eq!(labels[3..], ["\"", "é", "\", \"", "\\x1b", "\"\\u{9b}\""]);
        assert_eq!(label(&Symbol::Escape), "escape");
    }
}
