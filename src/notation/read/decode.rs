//! The first stage of reading: bytes to text.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::NotationError;
use crate::notation::charset::{Charset, utf32};

/// Files that get mistaken for tables, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "an Office document"),
    (b"%PDF-", "a PDF document"),
    (b"\x1f\x8b\x08", "a gzip file"),
    (b"\x89PNG", "a picture"),
];

/// A file's text.
pub(super) struct Decoded {
    pub(super) text: String,
    /// The file is in no known encoding, and was read as Windows-1252, which
    /// gives every byte a character of its own and so can be undone.
    pub(super) guessed: bool,
}

pub(super) fn decode(
    bytes: Vec<u8>,
    named: Option<&'static Encoding>,
) -> Result<Decoded, NotationError> {
    if let Some(&(_, seems)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(NotationError::NotText { seems });
    }
    let mut guessed = false;
    let mut text = match (named, Charset::of(&bytes)) {
        (None, Charset::Utf32(unit)) => undamaged(utf32(&bytes, unit).collect(), "UTF-32")?,
        (None, Charset::Standard(encoding)) if encoding == UTF_8 => String::from_utf8(bytes)
            .unwrap_or_else(|error| {
                guessed = true;
                let bytes = error.as_bytes();
                let unmarked = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
                WINDOWS_1252.decode_without_bom_handling(unmarked).0.into()
            }),
        (Some(encoding), _) | (None, Charset::Standard(encoding)) => {
            match encoding.decode(&bytes) {
                (text, used, true) => undamaged(text.into(), used.name())?,
                (text, ..) => text.into(),
            }
        }
    };

    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS ends a file with Ctrl-Z, and some writers pad it with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if !text.trim_end().contains('\n') {
        text = text.replace('\r', "\n");
    }
    let text = unfenced(&text).unwrap_or(text);
    Ok(Decoded { text, guessed })
}

/// What is inside a text's one Markdown code block, still on the same lines.
fn unfenced(text: &str) -> Option<String> {
    let (before, rest) = text.split_once("```")?;
    let (language, rest) = rest.split_once('\n')?;
    let (inside, after) = rest.split_once("\n```")?;
    // An entry may stand outside the block, and must then not be lost.
    let may_be_entry = |line: &str| {
        let words = line.split_whitespace().count();
        words <= 3
            && line
                .trim_end()
                .ends_with(|c: char| c.is_ascii_digit() || c == '%')
    };
    let is_block = !before.lines().chain(after.lines()).any(may_be_entry)
        && (before.is_empty() || before.ends_with('\n'))
        && language.trim_end().chars().all(char::is_alphanumeric)
        && !after.contains("```");
    is_block.then(|| "\n".repeat(before.matches('\n').count() + 1) + inside)
}

fn undamaged(text: String, encoding: &'static str) -> Result<String, NotationError> {
    match text.split_once(char::REPLACEMENT_CHARACTER) {
        Some((before, _)) => {
            let line = before.matches('\n').count() + 1;
            Err(NotationError::BadEncoding { line, encoding })
        }
        None => Ok(text),
    }
}
