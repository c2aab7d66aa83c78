//! Symbols by name, such as `space`, `␣` and `EOF`.

use super::cell::{Cell, Form};

/// What people call the characters that cannot be seen, or that would pass for separators.
const NAMES: [(u8, &str); 9] = [
    (
        b' ',
        "space sp spc blank whitespace leerzeichen espace espacio пробел 공백 空格 ␣ ␠ ⎵",
    ),
    (b'\n', "newline linefeed lf nl eol enter ␊ ␤ ↵ ⏎"),
    (b'\r', "cr return carriagereturn ␍"),
    (b'\t', "tab ht ␉"),
    (0, "nul"),
    (b',', "comma"),
    (b'.', "period fullstop"),
    (b';', "semicolon"),
    (b':', "colon"),
];

/// The number of the one character that a cell shows or names.
pub(crate) fn single_character(cell: &Cell) -> Option<u32> {
    let bytes = named(cell).map_or_else(|| cell.unescaped(), |byte| vec![byte]);
    match (&bytes[..], str::from_utf8(&bytes)) {
        ([byte], _) => Some((*byte).into()),
        (_, text) => text.ok()?.parse::<char>().ok().map(u32::from),
    }
}

pub(crate) fn named(cell: &Cell) -> Option<u8> {
    if cell.text.len() > 20 || cell.text.len() < 2 || cell.form == Form::Exact {
        return None;
    }
    let name = cell.text.trim_matches(['<', '>', '[', ']', '(', ')', '*']);
    let name = name.to_lowercase().replace([' ', '_', '-'], "");
    let entry = NAMES
        .iter()
        .find(|(_, names)| names.split(' ').any(|known| known == name));
    entry.map(|&(byte, _)| byte)
}

pub(crate) fn is_escape(cell: &Cell) -> bool {
    cell.form == Form::Bare && cell.text.eq_ignore_ascii_case("escape")
}

/// Whether a cell has a name of the end symbol, in quotes or not.
pub(crate) fn names_end(cell: &Cell) -> bool {
    let name = cell.text.trim_matches(['<', '>', '[', ']', '(', ')']);
    let names = ["EOF", "EOS", "PSEUDO_EOF", "PSEUDO-EOF"];
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether a cell may stand for one of the symbols that are no text.
pub(crate) fn is_reserved(cell: &Cell) -> bool {
    is_escape(cell) || cell.form == Form::Bare && names_end(cell)
}
