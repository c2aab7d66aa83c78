//! The ways of cutting bytes into symbols.

use std::fmt;

/// What counts as one symbol. Every cut but that into tokens is lossless: the
/// pieces, end to end, are the input. Kinds are ordered from the narrowest to the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SymbolKind {
    /// Each byte.
    #[default]
    Bytes,
    /// Each Unicode scalar value, and each byte that is not valid UTF-8.
    Chars,
    /// Each run of Unicode letters and digits, each run between two of those,
    /// and each byte that is not valid UTF-8.
    Words,
    /// Whatever stands between white space. Bits decode to tokens with one space
    /// between them. A `.huff` file keeps every byte, and so cuts words instead.
    Tokens,
}

impl SymbolKind {
    /// Cuts the input into symbols.
    ///
    /// ```
    /// use huff::symbols::SymbolKind;
    ///
    /// let pieces: Vec<&[u8]> = SymbolKind::Words.cut(b"to be, or").collect();
    /// assert_eq!(pieces, [&b"to"[..], b" ", b"be", b", ", b"or"]);
    /// ```
    pub fn cut(self, mut input: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if self == Self::Tokens {
                    while let Some(space) = first_char(input).filter(|c| c.is_whitespace()) {
                        input = &input[space.len_utf8()..];
                    }
                }
                let length = (!input.is_empty()).then(|| self.first_length(input))?;
                input.split_off(..length)
            },
        )
    }

    /// The narrowest kind in which each of these is one symbol, or else words.
    pub(crate) fn narrowest<'a>(symbols: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut kind = Self::Bytes;
        for symbol in symbols.into_iter().filter(|symbol| symbol.len() > 1) {
            if Self::Chars.first_length(symbol) < symbol.len() {
                return Self::Words;
            }
            kind = Self::Chars;
        }
        kind
    }

    /// How much of the input is cut the same way whatever follows it.
    pub(crate) fn settled_prefix(self, input: &[u8]) -> usize {
        if self == Self::Bytes {
            return input.len();
        }
        let is_cut_short = |&start: &usize| {
            str::from_utf8(&input[start..])
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        let mut tail = input.len().saturating_sub(3)..input.len();
        let mut end = tail.find(is_cut_short).unwrap_or(input.len());
        if self == Self::Tokens {
            let after_space =
                |&end: &usize| last_char(&input[..end]).is_some_and(char::is_whitespace);
            return (0..=end).rfind(after_space).unwrap_or(0);
        }
        if self == Self::Words
            && let Some(last) = last_char(&input[..end])
        {
            let same_run = |c: &char| c.is_alphanumeric() == last.is_alphanumeric();
            while let Some(c) = last_char(&input[..end]).filter(same_run) {
                end -= c.len_utf8();
            }
        }
        end
    }

    /// The length of the first symbol of an input that is not empty.
    #[inline(always)]
    fn first_length(self, input: &[u8]) -> usize {
        if self == Self::Bytes {
            return 1;
        }
        if self == Self::Tokens {
            let at_space = |&at: &usize| first_char(&input[at..]).is_some_and(char::is_whitespace);
            return (1..input.len()).find(at_space).unwrap_or(input.len());
        }
        let Some(first) = first_char(input) else {
            return 1;
        };
        let mut length = first.len_utf8();
        if self == Self::Words {
            let in_word = first.is_alphanumeric();
            let same_run = |c: &char| c.is_alphanumeric() == in_word;
            while let Some(c) = first_char(&input[length..]).filter(same_run) {
                length += c.len_utf8();
            }
        }
        length
    }
}

impl fmt::Display for SymbolKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bytes => "bytes",
            Self::Chars => "chars",
            Self::Words => "words",
            Self::Tokens => "tokens",
        })
    }
}

#[inline]
fn first_char(input: &[u8]) -> Option<char> {
    match *input.first()? {
        byte if byte.is_ascii() => Some(byte.into()),
        lead => {
            let bytes = input.get(..lead.leading_ones() as usize)?;
            str::from_utf8(bytes).ok()?.chars().next()
        }
    }
}

fn last_char(input: &[u8]) -> Option<char> {
    (1..=input.len().min(4)).find_map(|length| {
        first_char(&input[input.len() - length..]).filter(|c| c.len_utf8() == length)
    })
}

#[cfg(test)]
mod tests {
    use super::SymbolKind::*;

    #[test]
    fn invalid_bytes_stand_alone() {
        let input = b"caf\xc3\xa9 \xe2\x82, 42\xff";
        let words: Vec<&[u8]> = Words.cut(input).collect();
        let expected: [&[u8]; 7] = [
            b"caf\xc3\xa9",
            b" ",
            b"\xe2",
            b"\x82",
            b", ",
            b"42",
            b"\xff",
        ];
        assert_eq!(words, expected);
        assert_eq!(Chars.cut(input).count(), 12);
    }

    #[test]
    fn a_settled_prefix_is_cut_as_the_whole_is() {
        let mut rng = fastrand::Rng::with_seed(5);
        let alphabet = "a é€😀字.".as_bytes();
        for _ in 0..3000 {
            let part = |_| &alphabet[rng.usize(..8)..rng.usize(8..=alphabet.len())];
            let input = [(); 3].map(part).concat();
            let seen = rng.usize(..=input.len());
            for kind in [Bytes, Chars, Words, Tokens] {
                let (head, tail) = input.split_at(kind.settled_prefix(&input[..seen]));
                assert!(kind.cut(head).chain(kind.cut(tail)).eq(kind.cut(&input)));
            }
        }
        assert_eq!(Words.settled_prefix(b"one two\xc3"), 4);
        assert_eq!(Chars.settled_prefix(b"one two\xc3"), 7);
    }
}
