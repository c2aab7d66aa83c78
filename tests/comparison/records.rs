//! Seeded records, as text in several dialects and in binary.

use fastrand::Rng;

pub type Row = Vec<Vec<u8>>;

pub const HEADER: [&str; 9] = [
    "id", "time", "town", "county", "price", "taxed", "stock", "path", "note",
];

/// Values that a coder of numbers or of fields might take for what they are not.
pub const AWKWARD: &[&[u8]] = &[
    b"-0",
    b"-0.0",
    b"+1",
    b"007",
    b"-007",
    b"0.10",
    b"0.100000000000000000000",
    b"0.30000000000000004",
    b".5",
    b"-.5",
    b"5.",
    b"1E+05",
    b"1e-7",
    b"-",
    b"--1",
    b"1-",
    b"1.2.3.4.5.6.7.8.9.1.2.3.4.5.6.7.8.9",
    b"999999999999999999",
    b"9223372036854775807",
    b"9223372036854775808",
    b"-9223372036854775808",
    b"9999999999999999999",
    b"0000000000000000000",
    b"1234567890123456789012345678901234567890",
    b"2024-13-32 24:60:61",
    b"",
    b" ",
    b"1,2,3",
    b"\"",
    b"\\",
    b"\"two\nlines\"",
    b"\"two\r\n\"\"lines\"\"\"",
    b"\r",
    b"\0",
    b"\xC3",
    b"\xED\xA0\x80",
    b"\xFE",
    b"\xFF",
    b"1\xFE\0\x08",
];

/// An order, with a value for each name in `HEADER`. Its columns call for every form.
pub fn order(number: usize, rng: &mut Rng) -> Row {
    let name = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        String::from_iter((0..rng.u8(4..12)).map(|_| rng.lowercase()))
    };
    let (seconds, town) = (number * 7 + rng.usize(..7), rng.u64(..60));
    let (day, hour, minute) = (1 + seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60);
    let cents = rng.u32(..90_000);
    let money = |cents: u32| format!("{}.{:02}", cents / 100, cents % 100);
    let notes = ["", "", "paid", "late", "paid, but late", "sent back"];
    let cells = [
        (1000 + number).to_string(),
        format!("2024-03-{day:02} {hour:02}:{minute:02}:{:02}", seconds % 60),
        name(town),
        name(100 + town / 6),
        money(cents),
        // Printed in full, a sum of floats is often a little off, as 0.30000000000000004 is.
        (f64::from(cents) / 100.0 + f64::from(rng.u32(..16)) / 100.0).to_string(),
        rng.i32(-9..40).to_string(),
        format!("/{}/{}", name(number as u64 / 40), name(rng.u64(..))),
        notes[rng.usize(..notes.len())].into(),
    ];
    cells.map(String::into_bytes).into()
}

pub fn orders(count: usize, rng: &mut Rng) -> Vec<Row> {
    (0..count).map(|number| order(number, rng)).collect()
}

/// How rows are written. Nothing is escaped, so a cell can break its row.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    start: &'static str,
    /// What comes before a cell, with `%` for its name.
    before: &'static str,
    after: &'static str,
    between: &'static str,
    end: &'static str,
}

const fn dialect([start, before, after, between, end]: [&'static str; 5]) -> Dialect {
    Dialect {
        start,
        before,
        after,
        between,
        end,
    }
}

pub const TSV: Dialect = dialect(["", "", "", "\t", "\n"]);

pub const DIALECTS: [Dialect; 8] = [
    TSV,
    dialect(["", "", "", ",", "\n"]),
    dialect(["", "\"", "\"", ",", "\r\n"]),
    dialect(["{", "\"%\":\"", "\"", ",", "}\n"]),
    dialect(["{", "\"%\": ", "", ", ", "},"]),
    dialect(["INFO ", "%=", "", " ", "\n"]),
    dialect(["INSERT INTO orders VALUES (", "'", "'", ",", ");\n"]),
    dialect(["<order>", "<%>", "</%>", "", "</order>\n"]),
];

impl Dialect {
    pub fn write(self, rows: &[Row]) -> Vec<u8> {
        let mut text = Vec::new();
        for row in rows {
            text.extend(self.start.bytes());
            for (place, (cell, name)) in row.iter().zip(HEADER.iter().cycle()).enumerate() {
                text.extend(self.between.bytes().filter(|_| place > 0));
                text.extend(self.before.replace('%', name).bytes());
                text.extend(cell);
                text.extend(self.after.replace('%', name).bytes());
            }
            text.extend(self.end.bytes());
        }
        text
    }
}

pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
/// What each field of `binary` holds that no earlier record tells.
pub const BITS_PER_FIELD: usize = 3;

/// Records with fields of these widths, each a random walk from a random start.
pub fn binary(widths: &[usize], is_big_endian: bool, count: usize, rng: &mut Rng) -> Vec<u8> {
    let mut values = Vec::from_iter(widths.iter().map(|_| rng.u64(..)));
    // The steepest slope leaves the high half of a field alike from one record to the next.
    let slopes = Vec::from_iter(
        widths
            .iter()
            .map(|width| rng.u64(..) >> (64 - rng.usize(1..=4 * width))),
    );
    let mut bytes = Vec::new();
    for _ in 0..count {
        for ((value, slope), &width) in values.iter_mut().zip(&slopes).zip(widths) {
            *value = value.wrapping_add(slope + rng.u64(..1 << BITS_PER_FIELD));
            match is_big_endian {
                true => bytes.extend(&value.to_be_bytes()[8 - width..]),
                false => bytes.extend(&value.to_le_bytes()[..width]),
            }
        }
    }
    bytes
}

/// Widths of fields that add up to `stride`.
pub fn widths(stride: usize, rng: &mut Rng) -> Vec<usize> {
    let (mut widths, mut left) = (Vec::new(), stride);
    while left > 0 {
        let fitting = WIDTHS.partition_point(|&width| width <= left);
        widths.push(WIDTHS[rng.usize(..fitting)]);
        left -= widths[widths.len() - 1];
    }
    widths
}
