//! Guessing from a few lines how a text's fields are written.

use super::marks::Marks;
use crate::block::columns::Scope;
use crate::entropy::Counts;
use crate::simd::Simd;

const DELIMITERS: &[u8] = b",\t;|";
/// In a table, this share of the bytes is in rows of one width.
const REGULAR_PERCENT: usize = 60;
/// Logs have a delimiter here and there, so tables this narrow may be logs.
const WIDEST_DOUBTFUL: usize = 4;
/// Records have at least one key, tag or bracket in 256 bytes.
const BYTES_PER_KEY: usize = 256;
/// Logs have at least one digit in 24 bytes. Prose and most source code do not.
const BYTES_PER_DIGIT: usize = 24;
/// The fewest digits in the timestamp or address that starts a line of a log.
const STAMP_DIGITS: usize = 4;
/// How far into a line they are counted.
const STAMP_LEN: usize = 24;
/// Text is source code if over a quarter of its lines look like it.
const LINES_PER_STATEMENT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Table {
        delimiter: u8,
        width: usize,
    },
    Json,
    Sql,
    Markup,
    /// Words, in lines that start with a time or an address.
    Log,
    Words,
}

impl Dialect {
    /// The dialects that are worth trying, the likeliest first.
    pub(super) fn guess(simd: Simd, text: &[u8], scope: Scope) -> Vec<Self> {
        let Counts(counts) = Counts::exact(text);
        let count = |bytes: &[u8]| -> usize {
            let counts = bytes.iter().map(|&byte| counts[usize::from(byte)] as usize);
            counts.sum()
        };
        let is_frequent = |count: usize| count * BYTES_PER_KEY > text.len();
        let find = |string: &[u8]| match is_frequent(count(&string[..1])) {
            true => memchr::memmem::find_iter(text, string).count(),
            false => 0,
        };
        let has_digits = count(b"0123456789") * BYTES_PER_DIGIT > text.len();
        let mut guesses = Vec::new();
        let keys = find(b"\":") + find(b"\" :");
        let has_json_only = count(b"0123456789-.,[] \t\r\n") == text.len();
        if is_frequent(keys) && keys > 2 * find(b"\"\":")
            || has_json_only && (count(b"[") > 1 || count(b"\r\n") == 0)
        {
            guesses.push(Self::Json);
            // Lines that start with something else are a log with JSON in it.
            let mut lines = text.split(|&byte| byte == b'\n').skip(1).take(3);
            if !lines.any(|line| line.first().is_some_and(u8::is_ascii_alphanumeric)) {
                return guesses;
            }
        }
        if count(b"0123456789-.\r\n") == text.len() {
            let (delimiter, width) = (b',', 1);
            return vec![Self::Table { delimiter, width }];
        }
        let has = |string: &[u8]| memchr::memmem::find(text, string).is_some();
        let is_sql = is_frequent(count(b"("))
            && (has(b"INSERT INTO") || has_digits && (has(b"),(") || has(b"),\n(")));
        let lines = count(b"\n").max(count(b"\r"));
        let delimiters = DELIMITERS
            .iter()
            .filter(|&&byte| count(&[byte]) * 2 > lines);
        let tables = delimiters.filter_map(|&byte| Some((usual_width(simd, text, byte)?, byte)));
        let table = tables.max();
        let is_log = has_digits && count_lines(text, is_stamped) * 2 > lines;
        if is_sql {
            guesses.push(Self::Sql);
        } else if scope == Scope::Records
            && (has_digits || table.is_some())
            && !is_log
            && table.is_none_or(|(width, byte)| byte == b',' || width <= WIDEST_DOUBTFUL)
            && count_lines(text, is_source_code) * LINES_PER_STATEMENT > lines
        {
            return guesses;
        } else if is_frequent(find(b"</") + find(b"/>")) {
            guesses.push(Self::Markup);
        }
        guesses.extend(table.map(|(width, delimiter)| Self::Table { delimiter, width }));
        let is_settled = guesses.iter().any(|guess| match guess {
            Self::Table { width, .. } => *width > WIDEST_DOUBTFUL,
            other => *other != Self::Json,
        });
        if has_digits && !is_settled {
            guesses.push(if is_log { Self::Log } else { Self::Words });
        }
        guesses
    }

    /// Tells apart the dialects that cannot share a block.
    pub(super) fn signature(self) -> u32 {
        match self {
            Self::Table { delimiter, width } if width > WIDEST_DOUBTFUL => delimiter.into(),
            Self::Words => 0,
            Self::Table { .. } | Self::Log | Self::Sql => 1,
            Self::Json => 2,
            Self::Markup => 3,
        }
    }
}

fn count_lines(text: &[u8], counts: impl Fn(&[u8]) -> bool) -> usize {
    let (ends, mut start) = (memchr::memchr_iter(b'\n', text), 0);
    let lines = ends.map(|end| &text[std::mem::replace(&mut start, end + 1)..end]);
    lines.filter(|line| counts(line)).count()
}

fn is_stamped(line: &[u8]) -> bool {
    let digits = line
        .iter()
        .take(STAMP_LEN)
        .filter(|byte| byte.is_ascii_digit());
    digits.count() >= STAMP_DIGITS && !matches!(line[0], b' ' | b'\t' | b'#')
}

/// Whether a line is a statement, a comment or a part of a list in a language like C.
fn is_source_code(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [.., b';' | b'{'] | [b'#' | b'*' | b'}', ..] | [b'/', b'/' | b'*', ..] => true,
        [.., b','] => line[0].is_ascii_whitespace(),
        _ => false,
    }
}

/// The number of fields in most of the whole rows, if they agree and have more than one.
fn usual_width(simd: Simd, text: &[u8], delimiter: u8) -> Option<usize> {
    let marks = Marks::of(simd, text, &[delimiter, b'"', b'\n', b'\r']);
    let mut rows = Vec::new();
    let (mut row_start, mut width, mut is_quoted) = (None, 1, false);
    let mut pos = marks.next(0);
    while let Some(&byte) = text.get(pos) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            _ if byte == delimiter => width += usize::from(!is_quoted),
            _ => {
                rows.extend(row_start.replace(pos).map(|start| (width, pos - start)));
                (width, is_quoted) = (1, false);
            }
        }
        pos = marks.next(pos + 1);
    }
    rows.sort_unstable();
    let bytes = |rows: &[(usize, usize)]| rows.iter().map(|&(_, len)| len).sum::<usize>();
    let usual = rows
        .chunk_by(|a, b| a.0 == b.0)
        .max_by_key(|rows| bytes(rows))?;
    // One long line among short ones makes no table.
    let agree =
        usual.len() >= rows.len().min(2) && bytes(usual) * 100 >= bytes(&rows) * REGULAR_PERCENT;
    Some(usual[0].0).filter(|&width| width > 1 && agree)
}
