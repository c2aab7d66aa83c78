//! What the name of a column says about it.

use super::cell::{Cell, Form, Row};
use crate::symbols::SymbolKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Byte values, in decimal or in hexadecimal.
    Byte,
    Hex,
    CodePoint,
    /// The symbols themselves. `Char`, `Word` and `Token` also name their kind.
    Symbol,
    Char,
    Word,
    Token,
    Code,
    Weight,
    /// The lengths of the codes.
    Length,
    /// The codes or their lengths; only the cells can tell.
    Bits,
    /// Known to hold neither symbols nor values.
    Other,
    Unknown,
}

/// Names by role. The first role with a name among a heading's words wins, so
/// "code length" is a `Length` and "character count" a `Weight`. A name that ends
/// in `*` is a stem.
const NAMES: [(Role, &str); 11] = [
    (Role::Code, "variable"),
    (
        Role::Length,
        "len length* länge codelen* codelänge bitlen* nbits depth",
    ),
    (
        Role::Other,
        "cumul* cost index idx rank no nr id row entropy unnamed",
    ),
    (
        Role::Weight,
        "freq* fréq* frec* count* weight* prob* occur* share percent* pct times häufig* \
         haeufig* anzahl gewicht* wahrsch* poids peso* frekv* частот* вероятн* вес \
         빈도* 확률 频* 概率 权* 頻度 確率",
    ),
    (Role::Hex, "hex*"),
    (Role::CodePoint, "unicode codepoint* point"),
    (
        Role::Byte,
        "ascii byte bytes dec decimal ord charcode 아스키*",
    ),
    (
        Role::Code,
        "code* huffman* encod* bitstring kod* código* codigo* codice код* 코드 부호 编码 符号語",
    ),
    (Role::Char, "char chars"),
    (Role::Word, "word words wort mot palabra слово 단어"),
    (
        Role::Symbol,
        "sym* símbolo* simbolo* charact* caract* carácter letter* lettre* letra* key token \
         zeichen buchstabe* tecken znak символ* буква 문자 기호 字符 符号 文字",
    ),
];

impl Role {
    pub(crate) fn of(cell: &Cell) -> Self {
        if cell.text.len() > 80 || cell.is_numeric() {
            return Self::Unknown;
        }
        let heading = cell.text.to_lowercase();
        let split = heading.split(|c: char| !c.is_alphanumeric());
        let words: Vec<&str> = split.filter(|word| !word.is_empty()).collect();
        let matches = |name: &str| match name.strip_suffix('*') {
            Some(stem) => words.iter().any(|word| word.starts_with(stem)),
            None => words.contains(&name),
        };
        match words[..] {
            [] if heading.trim() == "%" => Self::Weight,
            ["p" | "f" | "w" | "n" | "pr"]
            | ["p" | "f" | "w" | "n" | "pr", "x" | "s" | "i" | "c"] => Self::Weight,
            ["bits"] | ["number", "of", "bits"] => Self::Bits,
            ["notes" | "comment" | "comments" | "remark" | "remarks"] => Self::Other,
            ["token"] if cell.form == Form::Bare => Self::Token,
            ["char" | "character", "code" | "value"] => Self::Byte,
            _ => (NAMES.iter().find(|role| role.1.split(' ').any(matches)))
                .map_or(Self::Unknown, |role| role.0),
        }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Byte | Self::Hex | Self::CodePoint)
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Symbol | Self::Char | Self::Word | Self::Token)
    }

    pub(crate) fn is_key(self) -> bool {
        self.is_number() || self.is_text()
    }

    /// Whether the column holds something other than symbols, codes or weights.
    pub(crate) fn is_extra(self) -> bool {
        matches!(self, Self::Length | Self::Other)
    }

    pub(crate) fn is_value(self) -> bool {
        matches!(self, Self::Code | Self::Weight)
    }
}

/// The kind that a column's heading names.
pub(crate) fn named_kind(role: Role) -> Option<SymbolKind> {
    match role {
        Role::Byte | Role::Hex => Some(SymbolKind::Bytes),
        Role::Char | Role::CodePoint => Some(SymbolKind::Chars),
        Role::Word => Some(SymbolKind::Words),
        Role::Token => Some(SymbolKind::Tokens),
        _ => None,
    }
}

/// What a file should pair its symbols with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Codes,
    Weights,
}

impl Wanted {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Codes => "code",
            Self::Weights => "weight",
        }
    }

    pub(crate) fn role(self) -> Role {
        match self {
            Self::Codes => Role::Code,
            Self::Weights => Role::Weight,
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Codes => Self::Weights,
            Self::Weights => Self::Codes,
        }
    }
}

/// Whether a word starts a numbered title, such as "Table 1".
pub(crate) fn starts_title(word: &str) -> bool {
    const WORDS: &str = "table task exercise example problem project figure question \
        assignment homework lab week version aufgabe tabelle";
    WORDS
        .split(' ')
        .any(|title| title.eq_ignore_ascii_case(word))
}

/// Whether a row names columns: it has no numbers, and at least one known name.
pub(crate) fn is_header(row: &Row) -> bool {
    let known = |cell| Role::of(cell).is_key() || Role::of(cell).is_value();
    row.cells.len() > 1 && !row.filled().any(Cell::is_numeric) && row.filled().any(known)
}

/// The roles of a header that was split at every space, for `width` columns.
pub(crate) fn roles_between_spaces(header: &Row, width: usize) -> Vec<Role> {
    let mut cells = header.cells.clone();
    if cells.len() > width && cells[0].text == "#" {
        cells.remove(0);
    }
    let mut at = 1;
    while cells.len() > width && at < cells.len() {
        let name = format!("{} {}", cells[at - 1].text, cells[at].text).to_lowercase();
        let begins = ["huffman ", "ascii ", "code ", "byte ", "binary "];
        let ends = [" code", " value", " word", " length", ")"];
        let is_one_name = begins.iter().any(|word| name.starts_with(word))
            && ends.iter().any(|word| name.ends_with(word))
            // No name has the word twice: "code length code word" is two.
            && name.matches("code").count() < 2;
        if is_one_name || cells[at].text.starts_with('(') {
            cells.remove(at);
            cells[at - 1].text = name.into();
        } else {
            at += 1;
        }
    }
    cells.iter().map(Role::of).collect()
}
