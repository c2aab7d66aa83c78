//! The JSON that `huff freq` and `huff codes` write, as rows of cells.
//!
//! Any other JSON is read as a [literal](super::literal).

use foldhash::HashMap;
use serde_json::value::RawValue;

use crate::error::NotationError;
use crate::notation::read::cells::cell::{Cell, Form, Row, Sheet};
use crate::notation::read::limits::check_size;

type Object<'a> = HashMap<&'a str, &'a RawValue>;

/// Returns nothing unless the text is an object with `kind` and a list of `symbols`.
pub(crate) fn split(text: &str) -> Result<Option<Sheet<'_>>, NotationError> {
    let Some((object, symbols)) = parse(text) else {
        return Ok(None);
    };
    let (mut line, mut counted) = (1, 0);
    let mut row_at = |value: &RawValue| {
        let offset = value.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        Row::new(line, Vec::new())
    };
    let heading = match object["kind"].get() {
        "\"bytes\"" => "byte",
        "\"chars\"" => "char",
        "\"words\"" => "word",
        "\"tokens\"" => "token",
        _ => {
            return Err(
                row_at(object["kind"]).malformed("the kind must be bytes, chars, words or tokens")
            );
        }
    };
    let is_table = match symbols.first().map(|first| members(first)) {
        Some(first) => first.is_some_and(|first| first.contains_key("code")),
        None => !object.contains_key("total"),
    };
    let wanted = if is_table { "code" } else { "frequency" };

    check_size(symbols.len(), 0)?;
    let mut rows = vec![Row::named(1, &[heading, wanted])];
    for symbol in symbols {
        let mut row = row_at(symbol);
        let entry = members(symbol).unwrap_or_default();
        let key = match entry.get("bytes").map(|bytes| bytes.get()) {
            Some(bytes) if serde_json::from_str::<Vec<u8>>(bytes).is_ok() => {
                Cell::new(bytes, Form::Bytes)
            }
            Some(_) => return Err(row.malformed("\"bytes\" must list numbers from 0 to 255")),
            None => entry.get("value").map_or(Cell::BLANK, |value| cell(value)),
        };
        let Some(value) = entry.get(wanted).filter(|_| !key.is_blank()) else {
            return Err(row.malformed(format!("each symbol needs \"bytes\" and \"{wanted}\"")));
        };
        row.cells = vec![key, cell(value)];
        rows.push(row);
    }
    for (member, key) in [("escape", "escape"), ("end", "EOF")] {
        let Some(code) = object.get(member).filter(|code| code.get() != "null") else {
            continue;
        };
        let before = &text[..code.get().as_ptr().addr() - text.as_ptr().addr()];
        let cells = vec![Cell::new(key, Form::Bare), cell(code)];
        rows.push(Row::new(before.matches('\n').count() + 1, cells));
    }
    Ok(Some(Sheet {
        rows,
        keeps_places: true,
        decimal_point: true,
    }))
}

fn parse(text: &str) -> Option<(Object<'_>, Vec<&RawValue>)> {
    let object: Object = serde_json::from_str(text).ok()?;
    let symbols = serde_json::from_str(object.get("symbols")?.get()).ok()?;
    object.contains_key("kind").then_some((object, symbols))
}

fn members(value: &RawValue) -> Option<Object<'_>> {
    serde_json::from_str(value.get()).ok()
}

fn cell(value: &RawValue) -> Cell<'_> {
    match Cell::quoted(value.get(), str::is_empty) {
        Some((string, _)) => string,
        None => Cell::new(value.get(), Form::Bare),
    }
}
