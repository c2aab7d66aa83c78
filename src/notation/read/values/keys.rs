//! From the cells of the key column to symbols.

use crate::error::NotationError;
use crate::notation::read::cells::cell::{Cell, Form, Row};
use crate::notation::read::cells::header::{Role, Wanted};
use crate::notation::read::cells::names::{
    is_escape, is_reserved, named, names_end, single_character,
};
use crate::notation::read::cells::quoting::quote;
use crate::notation::read::cells::warning::Warnings;
use crate::notation::read::shape::columns::Columns;
use crate::symbols::Symbol;

/// What keys that look like numbers stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keys {
    /// Themselves: `97` is the two characters 9 and 7.
    Symbols,
    /// Byte values: `97` is the letter a.
    Values,
}

/// One past the greatest byte, which is how many courses number the end symbol.
const END_VALUE: i64 = 256;

const HOW_TO_CHOOSE: &str = "--keys symbols or --keys values settles it";

pub(crate) struct KeyReader<'a> {
    pub(crate) wanted: Wanted,
    pub(crate) keys: Option<Keys>,
    /// The text was not UTF-8, and stands for the bytes of the file.
    pub(crate) raw_bytes: bool,
    /// The symbols are known to be tokens, so that `97` and `space` are themselves.
    pub(crate) of_tokens: bool,
    pub(crate) warnings: &'a mut Warnings,
}

impl KeyReader<'_> {
    /// One symbol for each row.
    pub(crate) fn read(
        &mut self,
        rows: &[Row],
        columns: &Columns,
    ) -> Result<Vec<Symbol>, NotationError> {
        let cells = || {
            rows.iter()
                .map(|row| &row.cells[columns.key])
                .filter(|cell| !is_reserved(cell))
        };
        let byte = |cell: &Cell| cell.integer(10).and_then(|n| u8::try_from(n).ok());
        let values = || cells().filter(|cell| cell.integer(10) != Some(END_VALUE));
        let like_values =
            values().all(|cell| byte(cell).is_some()) && values().any(|c| c.text.len() > 1);
        let named_words = self.of_tokens || matches!(columns.role, Role::Word | Role::Token);
        let unsaid = !columns.role.is_key() && cells().all(|cell| cell.form == Form::Bare);
        let are_values = match self.keys {
            Some(keys) => keys == Keys::Values,
            None if self.of_tokens => columns.role.is_number(),
            // No char has two digits, so under that heading 97 can only be a value.
            None => {
                columns.role.is_number() || like_values && (unsaid || columns.role == Role::Char)
            }
        };

        if self.keys.is_none() && like_values && !columns.role.is_number() && !named_words {
            let unusual = |row: &&Row| {
                byte(&row.cells[columns.key]).is_some_and(|b| b < b' ' && !b"\t\n\r".contains(&b))
            };

            match rows.iter().find(unusual) {
                Some(row) if are_values => {
                    let key = row.cells[columns.key].shown();
                    let doubt =
                        format!("the keys are read as byte values, so {key} is a control byte");
                    self.warnings.add(row, format!("{doubt}; {HOW_TO_CHOOSE}"));
                }
                None if !are_values => {
                    let doubt =
                        "the keys look like ASCII codes, but are read as the symbols themselves";
                    self.warnings
                        .add(&rows[0], format!("{doubt}; {HOW_TO_CHOOSE}"));
                }
                _ => {}
            }
        }
        if are_values {
            return rows.iter().map(|row| self.numbered(row, columns)).collect();
        }

        // Among letters "space" is a name, and among words a word. So is "EOF".
        let is_word = |cell: &Cell| !cell.is_single() && named(cell).is_none();
        let mut words = cells().filter(|cell| is_word(cell)).take(3).count();
        if words > 0 {
            let is_end = |cell: &Cell| cell.form == Form::Bare && names_end(cell);
            words += usize::from(rows.iter().any(|row| is_end(&row.cells[columns.key])));
        }
        let letters = cells().filter(|cell| cell.is_single()).take(3).count();
        let of_words = named_words || words > letters.min(2);
        let bare_words = of_words && cells().any(|cell| cell.form == Form::Bare);
        let mut symbols = Vec::with_capacity(rows.len());
        for row in rows {
            let cell = &row.cells[columns.key];
            let stands_out = !of_words && cell.form == Form::Bare && self.keys.is_none();
            if stands_out && is_word(cell) && !is_reserved(cell) && !cell.is_numeric() {
                let message = format!(
                    "{} is read as one symbol of several characters",
                    cell.shown()
                );
                self.warnings.add(row, message);
            }
            symbols.push(self.spelled(row, cell, of_words, bare_words)?);
        }
        let quoted_at = |row: &Row| {
            let Cell { text, form } = &row.cells[columns.key];
            let is_loose = *form == Form::Bare && text.len() > 1;
            is_loose.then(|| [text.starts_with('"'), text.ends_with('"')])
        };
        let mut from_opener = rows
            .iter()
            .skip_while(|row| quoted_at(row) != Some([true, false]));
        if let Some(row) = from_opener.find(|row| quoted_at(row) == Some([false, true])) {
            let doubt = "this quote may close one on an earlier line; both are read as text";
            self.warnings.add(row, doubt);
        }
        if unsaid && self.keys.is_none() && !self.of_tokens {
            self.doubt_large_numbers(rows, columns.key);
        }
        Ok(symbols)
    }

    /// A list of byte values with one typo in it would otherwise pass for numerals.
    fn doubt_large_numbers(&mut self, rows: &[Row], key: usize) {
        let is_byte = |row: &&Row| {
            row.cells[key]
                .integer(10)
                .is_some_and(|n| (32..256).contains(&n))
        };
        let is_odd = |row: &&Row| row.cells[key].integer(10).is_none_or(|n| n > 255);
        if 2 * rows.iter().filter(is_byte).count() >= rows.len()
            && let Some(row) = rows.iter().find(is_odd)
        {
            let message = format!(
                "{} is no byte value, so all keys are read as the symbols themselves; \
                 {HOW_TO_CHOOSE}",
                row.cells[key].shown()
            );
            self.warnings.add(row, message);
        }
    }

    fn spelled(
        &mut self,
        row: &Row,
        cell: &Cell,
        of_words: bool,
        bare_words: bool,
    ) -> Result<Symbol, NotationError> {
        if is_escape(cell) && !(bare_words && self.wanted == Wanted::Weights) {
            if bare_words {
                let message =
                    "the bare word escape is read as the escape; quote it to mean the word";
                self.warnings.add(row, message);
            }
            return Ok(Symbol::Escape);
        }
        match (names_end(cell), cell.form) {
            (true, Form::Bare) if !bare_words => return Ok(Symbol::End),
            (true, _) if !of_words => {
                let message = format!(
                    "{} is read as a word; without quotes it is the end symbol",
                    cell.shown()
                );
                self.warnings.add(row, message);
            }
            _ => {}
        }
        let may_be_name = match cell.is_single() {
            // In quotes, a picture such as ␣ is a symbol like any other.
            true => cell.form == Form::Bare,
            false => !of_words,
        };
        if may_be_name && let Some(byte) = named(cell) {
            if cell.form != Form::Bare {
                let (name, symbol) = (cell.shown(), quote(&byte.into()));
                let message =
                    format!("{name} is read as {symbol}; a header 'word' keeps it a word");
                self.warnings.add(row, message);
            }
            return Ok(byte.into());
        }
        if cell.form == Form::Bare && cell.is_blank() && cell.text.chars().count() != 1 {
            self.warnings
                .add(row, "the symbol is blank, and is read as a space");
            return Ok(b' '.into());
        }
        let mut bytes = cell.unescaped();
        if bytes.is_empty() {
            return Err(row.malformed("the symbol is empty"));
        }
        if self.raw_bytes && !cell.text.is_ascii() {
            let text = String::from_utf8_lossy(&bytes);
            bytes = encoding_rs::WINDOWS_1252.encode(&text).0.into();
        }
        Ok(Symbol::Text(bytes.into()))
    }

    fn numbered(&mut self, row: &Row, columns: &Columns) -> Result<Symbol, NotationError> {
        let cell = &row.cells[columns.key];
        if is_reserved(cell) || cell.form == Form::Bytes {
            return self.spelled(row, cell, true, false);
        }
        let number = cell.integer(if columns.role == Role::Hex { 16 } else { 10 });
        let shown = columns.shown.map(|at| &row.cells[at]);
        let character = shown.and_then(single_character);
        // Python's ord() gives code points, and the character beside one says so.
        let is_code_point = columns.role == Role::CodePoint
            || cell.text.starts_with("U+")
            || character.map(i64::from) == number
                && shown.is_some_and(|shown| !shown.text.is_ascii() && !self.raw_bytes);
        let symbol = match number {
            Some(number) if is_code_point => (number.try_into().ok().and_then(char::from_u32))
                .map(|c| Symbol::from(c.to_string().as_bytes())),
            // C's char is signed.
            Some(number @ -128..=255) => Some(Symbol::from(number as u8)),
            Some(END_VALUE) => return Ok(Symbol::End),
            Some(_) => None,
            None => named(cell).map(Symbol::from),
        };
        let symbol = symbol.ok_or_else(|| NotationError::BadByteValue {
            line: row.line,
            found: cell.shown(),
        })?;

        let printable = number.is_some_and(|number| (33..127).contains(&number));
        let differs = character.is_some() && character.map(i64::from) != number;
        if let Some(shown) = shown.filter(|shown| differs && (printable || shown.is_single()))
            && !shown.is_blank()
            && (shown.text.is_ascii() || printable || !self.raw_bytes)
        {
            let (number, shown, symbol) = (cell.text.trim(), shown.shown(), quote(&symbol));
            let message =
                format!("{number} is {symbol}, but {shown} stands beside it; the number wins");
            self.warnings.add(row, message);
        }
        Ok(symbol)
    }
}
