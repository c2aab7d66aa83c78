//! Blocks of text columns: rows, each a template with values at its marks.

use std::rc::Rc;

use super::input::Input;
use super::integers::{Integers, Offer, Reader};
use super::picture::Picture;
use super::{Features, Result, inner, must};

const FORMS: [&str; 4] = ["text", "prefixed", "numbers", "entries"];

/// Shared, since every row of a column may be the same long entry.
type Value = Rc<[u8]>;

struct Block<'r, 'a> {
    reader: Reader<'r, 'a>,
    pool: &'r [u8],
    columns: Vec<Vec<Value>>,
    /// How many more bytes prefixed values and numbers may have.
    room: usize,
}

pub fn block(input: &mut Input, length: usize, seen: &mut Features) -> Result<Vec<u8>> {
    let size = input.varint()?;
    must(size <= 2 * length as u64, "pool too large")?;
    let pool = inner::stream(input, size as usize, seen)?;
    let columns = input.varint()?;
    must((1..=4096).contains(&columns), "columns out of range")?;
    let offers = Vec::new();
    let mut block = Block {
        reader: Reader {
            input,
            seen,
            offers,
        },
        pool: &pool,
        columns: Vec::new(),
        room: length,
    };

    let limit = 2_097_152.min(2 * length as u64);
    let mut total = 0;
    let mut skeleton = None;
    for _ in 0..columns {
        let count = block.reader.input.varint()?;
        must(count >= 1, "empty column")?;
        total += count;
        must(total <= limit, "too many values")?;
        let entries = block.column(count as usize)?;
        skeleton = skeleton.or(entries);
    }
    must(block.pool.is_empty(), "pool not used up")?;

    let (templates, rows) = skeleton.expect("column 0 has entries");
    let templates = templates
        .iter()
        .map(|template| pieces(template, columns, block.reader.seen));
    let templates = templates.collect::<Result<Vec<_>>>()?;
    let marks = templates
        .iter()
        .flatten()
        .filter(|piece| matches!(piece, Piece::Mark(_)));
    must(marks.count() as u64 <= limit, "too many marks")?;
    let rows = rows.iter().map(|&row| &templates[row as usize]);
    spell(rows.flatten(), &block.columns, length)
}

impl Block<'_, '_> {
    /// Returns the column's list and entry numbers, if it has them.
    fn column(&mut self, n: usize) -> Result<Option<(Vec<Value>, Vec<u64>)>> {
        let head = self.reader.input.byte()?;
        let (form, is_skeleton) = (head % 64, self.columns.is_empty());
        let name = FORMS.get(usize::from(form)).ok_or("unknown form")?;
        if form != 3 {
            must(!is_skeleton, "skeleton has no entries")?;
            let (values, integers) = self.values(form, n)?;
            self.reader.seen.insert(format!("column of {name}"));
            self.reader.offers.push(Offer::of_own(head, integers));
            self.columns.push(values);
            return Ok(None);
        }
        let e = self.reader.entries(n)?;
        let form = if is_skeleton {
            0
        } else {
            self.reader.input.byte()?
        };
        let name = FORMS[..3]
            .get(usize::from(form))
            .ok_or("unknown form of list")?;
        let (list, integers) = self.values(form, e)?;
        let numbers = self.reader.below(n, e, "no such entry")?;
        self.reader
            .seen
            .extend((!is_skeleton).then(|| format!("list of {name}")));
        let values = numbers.iter().map(|&number| list[number as usize].clone());
        self.columns.push(values.collect());
        let offer = Offer::of_entries(head, numbers.clone(), e, integers);
        self.reader.offers.push(offer);
        Ok(Some((list, numbers)))
    }

    fn values(&mut self, form: u8, n: usize) -> Result<(Vec<Value>, Option<Integers>)> {
        match form {
            0 => Ok(((0..n).map(|_| self.string()).collect::<Result<_>>()?, None)),
            1 => Ok((self.prefixed(n)?, None)),
            _ => self.numbers(n),
        }
    }

    fn string(&mut self) -> Result<Value> {
        let end = self.pool.iter().position(|&byte| byte == 0xFF);
        let (string, rest) = self.pool.split_at(end.ok_or("pool ends early")?);
        self.pool = &rest[1..];
        Ok(string.into())
    }

    fn built(&mut self, value: Vec<u8>) -> Result<Value> {
        must(value.len() <= self.room, "values longer than the block")?;
        self.room -= value.len();
        Ok(value.into())
    }

    fn prefixed(&mut self, n: usize) -> Result<Vec<Value>> {
        let c = self.reader.input.varint()? as usize;
        if c != 0 {
            let column = self
                .columns
                .get(c)
                .ok_or("prefix column is not an earlier one")?;
            must(column.len() == n, "prefix column has another count")?;
            self.reader
                .seen
                .insert("prefixes from another column".into());
        }
        let mut values: Vec<Value> = Vec::new();
        for (i, shared) in self.reader.integers(n, 32)?.values.into_iter().enumerate() {
            let string = self.string()?;
            let other: &[u8] = match (c, i) {
                (0, 0) => &[],
                (0, _) => &values[i - 1],
                _ => &self.columns[c][i],
            };
            let prefix = other.get(..shared as usize).ok_or("prefix too long")?;
            values.push(self.built([prefix, &string].concat())?);
        }
        Ok(values)
    }

    fn numbers(&mut self, n: usize) -> Result<(Vec<Value>, Option<Integers>)> {
        let p = self.reader.input.varint()? as usize;
        must((1..=n.min(4096)).contains(&p), "pictures out of range")?;
        let mut pictures = Vec::new();
        for _ in 0..p {
            let string = self.string()?;
            pictures.push(Picture::read(&string, self.reader.input, self.reader.seen)?);
        }
        let chosen = match p {
            1 => vec![0; n],
            _ => self.reader.below(n, p, "no such picture")?,
        };
        self.reader
            .seen
            .extend((p > 1).then(|| "several pictures".into()));
        let chosen = chosen.iter().map(|&number| &pictures[number as usize]);
        let takers = chosen.clone().filter(|picture| picture.takes_an_integer());
        let integers = self.reader.integers(takers.count(), 64)?;
        let mut left = integers.values.iter();
        let mut values = Vec::new();
        for picture in chosen {
            let integer = if picture.takes_an_integer() {
                left.next()
            } else {
                None
            };
            values.push(self.built(picture.write(integer.map_or(0, |&x| x as i64)))?);
        }
        Ok((values, Some(integers)))
    }
}

enum Piece {
    Byte(u8),
    Mark(usize),
}

fn pieces(template: &[u8], columns: u64, seen: &mut Features) -> Result<Vec<Piece>> {
    let mut input = Input::new(template, "mark ends early");
    let mut pieces = Vec::new();
    while let Ok(byte) = input.byte() {
        if byte != 0xFE {
            pieces.push(Piece::Byte(byte));
            continue;
        }
        let (h, l) = (u64::from(input.byte()?), u64::from(input.byte()?));
        must(h < 128 && l < 128, "mark's byte above 127")?;
        let number = 128 * h + l;
        if number <= 1 {
            seen.insert(format!("template with {:X}", 0xFE + number));
            pieces.push(Piece::Byte(0xFE + number as u8));
        } else {
            must(number - 1 < columns, "mark for no column")?;
            pieces.push(Piece::Mark(number as usize - 1));
        }
    }
    Ok(pieces)
}

fn spell<'p>(
    pieces: impl Iterator<Item = &'p Piece>,
    columns: &[Vec<Value>],
    length: usize,
) -> Result<Vec<u8>> {
    let mut left = Vec::from_iter(columns.iter().map(|values| values.iter()));
    let mut original = Vec::new();
    for piece in pieces {
        match *piece {
            Piece::Byte(byte) => original.push(byte),
            Piece::Mark(column) => {
                original.extend_from_slice(left[column].next().ok_or("column has no more values")?);
            }
        }
        must(original.len() <= length, "rows go past the block")?;
    }
    must(
        left[1..].iter().all(|values| values.len() == 0),
        "values not used up",
    )?;
    must(original.len() == length, "rows end before the block")?;
    Ok(original)
}
