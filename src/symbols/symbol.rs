//! The symbols of a saved table, and how they are shown.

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
