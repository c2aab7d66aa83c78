//! The symbols of a saved table, and how they are shown.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use unicode_width::UnicodeWidthChar;

/// What a leaf of a [`Codebook`](super::Codebook) stands for.
///
/// Symbols sort in byte order, followed by the escape and the end. They display as
/// tables write them: in double quotes with backslash escapes, or as the bare
/// word `escape` or `EOF`. No control character is displayed raw.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symbol {
    /// These bytes.
    Text(Box<[u8]>),
    /// A byte that has no code of its own: its 8 bits follow.
    Escape,
    /// The end of a bit string, which courses call the pseudo-EOF. A `.huff`
    /// file knows its length, and makes no use of it.
    End,
}

impl Symbol {
    /// The bytes, unless this is the escape or the end.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Text(bytes) => Some(bytes),
            Self::Escape | Self::End => None,
        }
    }

    /// Whether this is a decimal number, such as `7`, `-12` or `0.5`.
    pub fn is_number(&self) -> bool {
        self.bytes().and_then(decimal).is_some()
    }

    /// Compares numbers by their value, also at the end of a name: `2` comes before
    /// `10`, and `x2` before `x10`. Single bytes keep their order.
    pub fn cmp_numeric(&self, other: &Self) -> Ordering {
        let by_value = |(a, b)| {
            let [(a, a_value), (b, b_value)] = [a, b].map(numbered);
            a.cmp(b).then(a_value.total_cmp(&b_value))
        };
        let texts = self.bytes().zip(other.bytes());
        texts
            .map_or(Ordering::Equal, by_value)
            .then_with(|| self.cmp(other))
    }
}

fn decimal(text: &[u8]) -> Option<f64> {
    let is_plain = text.iter().all(|byte| b"0123456789+-.".contains(byte));
    str::from_utf8(text).ok().filter(|_| is_plain)?.parse().ok()
}

/// A name with `0` in place of the number that it ends in, and that number.
fn numbered(text: &[u8]) -> (impl Iterator<Item = &u8>, f64) {
    let stem = match decimal(text) {
        Some(_) => 0,
        None => text
            .iter()
            .rposition(|byte| !byte.is_ascii_digit())
            .map_or(0, |last| last + 1),
    };
    let number = decimal(&text[stem..]);
    (
        text[..stem].iter().chain(number.map(|_| &b'0')),
        number.unwrap_or(0.0),
    )
}

impl From<&[u8]> for Symbol {
    fn from(bytes: &[u8]) -> Self {
        Self::Text(bytes.into())
    }
}

impl From<u8> for Symbol {
    fn from(byte: u8) -> Self {
        Self::Text([byte].into())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = match self {
            Self::Text(bytes) => bytes,
            Self::Escape => return f.write_str("escape"),
            Self::End => return f.write_str("EOF"),
        };
        f.write_char('"')?;
        for chunk in bytes.utf8_chunks() {
            let mut after_letter = false;
            for c in chunk.valid().chars() {
                match c {
                    '"' | '\\' | '\t' | '\n' | '\r' => write!(f, "{}", c.escape_default())?,
                    ' '..='~' => f.write_char(c)?,
                    _ if c.is_ascii() => write!(f, "\\x{:02x}", u32::from(c))?,
                    _ if is_visible(c, after_letter) => f.write_char(c)?,
                    _ => write!(f, "{}", c.escape_unicode())?,
                }
                after_letter = c.is_alphanumeric();
            }
            for byte in chunk.invalid() {
                write!(f, "\\x{byte:02x}")?;
            }
        }
        f.write_char('"')
    }
}

/// Whether a reader can see the character, and tell it from a plain space.
fn is_visible(c: char, after_letter: bool) -> bool {
    if c.is_alphanumeric() {
        // A vowel sign needs a letter to sit on.
        after_letter || c.width() != Some(0)
    } else {
        c.escape_debug().len() == 1
    }
}
