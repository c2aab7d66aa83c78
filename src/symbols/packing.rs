//! A codebook's codes as packed bits.

use bitvec::field::BitField;

use super::Codebook;
use crate::entropy::bits::{BitWriter, HIGH_FIRST, WRITER_SLACK};
use crate::error::CodeError;

impl Codebook {
    /// Appends the input's codes, high bit of each byte first, and returns how many
    /// zeros pad them.
    pub(crate) fn pack(
        &self,
        input: &[u8],
        offset: u64,
        out: &mut Vec<u8>,
    ) -> Result<usize, CodeError> {
        let (mut bits, start) = (BitWriter::<HIGH_FIRST>::default(), out.len());
        let short_codes = self.short_codes();
        self.spell(
            input,
            offset,
            #[inline(always)]
            |leaf, escaped| {
                match short_codes[leaf] {
                    Some((value, length)) => put(&mut bits, out, start, value, length.into()),
                    None => {
                        for part in self.table().code_at(leaf).chunks(32) {
                            put(&mut bits, out, start, part.load_be(), part.len());
                        }
                    }
                }
                if let Some(byte) = escaped {
                    put(&mut bits, out, start, byte.into(), 8);
                }
            },
        )?;
        out.truncate(start + bits.byte_len());
        Ok(8 * bits.byte_len() - bits.bit_len())
    }
}

/// Appends a code to the bits that `out` holds from `start` on.
#[inline(always)]
fn put(bits: &mut BitWriter<HIGH_FIRST>, out: &mut Vec<u8>, start: usize, value: u32, len: usize) {
    if out.len() < start + bits.byte_len() + WRITER_SLACK {
        out.resize(start + 2 * bits.byte_len() + WRITER_SLACK, 0);
    }
    bits.put(&mut out[start..], value.into(), len as u32);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Fault;
    use crate::huffman::{BitString, CodeTable, Frequencies, Tree, digits};
    use crate::symbols::{Symbol, SymbolKind};

    fn book(kind: SymbolKind, entries: &[(&str, &str)]) -> Codebook {
        let entry = |&(symbol, code): &(&str, &str)| {
            let code: BitString = code.chars().map(|digit| digit == '1').collect();
            match symbol {
                "escape" => (Symbol::Escape, code),
                text => (text.as_bytes().into(), code),
            }
        };
        let table = CodeTable::from_codes(entries.iter().map(entry)).unwrap();
        Codebook::new(kind, table).unwrap()
    }

    fn words() -> Codebook {
        let entries = [("to", "0"), (" ", "10"), ("t", "110"), ("escape", "111")];
        book(SymbolKind::Words, &entries)
    }

    #[test]
    fn missing_words_are_spelled_and_missing_bytes_escaped() {
        let bits = words().encode(b"to totA", 0).unwrap();
        assert_eq!(digits(&bits), "0 10 0 110 111 01000001".replace(' ', ""));
    }

    #[test]
    fn an_unspellable_word_is_named_with_its_offset() {
        let book = book(SymbolKind::Words, &[("a", "0"), (" ", "1")]);
        let error = book.encode("aa aé".as_bytes(), 100).unwrap_err();
        assert_eq!(error.to_string(), "byte 103: 'aé' is not in the table");
    }

    #[test]
    fn entries_of_several_words_match_and_are_never_split() {
        let book = book(SymbolKind::Words, &[("New York", "0"), (", ", "1")]);
        let bits = book.encode(b"New York, New York", 0).unwrap();
        assert_eq!(digits(&bits), "010");
        assert_eq!(book.whole_prefix(b"New York, New Yo"), 10);
    }

    #[test]
    fn any_bytes_come_back_and_padding_is_no_symbol() {
        let long = "1".repeat(70);
        let entries = [("a", "0"), ("b", &long), ("escape", "10")];
        let book = book(SymbolKind::Chars, &entries);
        let mut rng = fastrand::Rng::with_seed(7);
        for length in 0..200 {
            let input: Vec<u8> = (0..length)
                .map(|_| b"aab\xc3\xa9"[rng.usize(..5)])
                .collect();
            let (mut packed, mut output) = (Vec::new(), vec![0; length]);
            book.pack(&input, 0, &mut packed).unwrap();
            book.unpack(&packed, &mut output).unwrap();
            assert_eq!(output, input);
        }
    }

    #[test]
    fn unpacking_names_each_way_not_to_fit() {
        let unpack = |packed: &[u8], len| words().unpack(packed, &mut vec![0; len]);
        assert_eq!(unpack(&[0b0100_0000], 3), Ok(()));
        assert_eq!(unpack(&[0b0100_0001], 3), Err(Fault::Padding));
        assert_eq!(unpack(&[0b0100_0000, 0], 3), Err(Fault::PayloadTooLong));
        assert_eq!(unpack(&[0b0100_0000], 4), Err(Fault::SymbolPastEnd));
        assert_eq!(unpack(&[0b1010_1010], 5), Err(Fault::PayloadTooShort));
        assert_eq!(unpack(&[0xff], 1), Err(Fault::EscapeCut));
        let incomplete = book(SymbolKind::Bytes, &[("a", "0"), ("b", "10")]);
        let result = incomplete.unpack(&[0b0110_0000], &mut [0; 2]);
        assert_eq!(result, Err(Fault::NoSuchCode));
    }

    #[test]
    fn unpacking_agrees_with_walking_the_tree() {
        let mut rng = fastrand::Rng::with_seed(8);
        for _ in 0..60 {
            let symbols: Vec<Symbol> = (0..rng.usize(1..300))
                .map(|number| format!("{number}{}", "x".repeat(rng.usize(..4) * rng.usize(..6))))
                .map(|text| text.as_bytes().into())
                .collect();
            let weights = (symbols.iter()).map(|symbol| (symbol.clone(), 1 << rng.u32(..30)));
            let tree = Tree::new(Frequencies::from_weights(weights).unwrap());
            let book = Codebook::new(SymbolKind::Words, CodeTable::new(tree)).unwrap();
            let mut bits = BitString::new();
            for _ in 0..rng.usize(1..200) {
                bits.extend_from_bitslice(book.table().code_at(rng.usize(..symbols.len())));
            }
            let expected = book.decode(&bits).unwrap();
            bits.set_uninitialized(false);
            let mut text = vec![0; expected.len()];
            book.unpack(bits.as_raw_slice(), &mut text).unwrap();
            assert_eq!(text, expected);
        }
    }

    #[test]
    fn the_fingerprint_follows_its_recipe() {
        // FNV-1a of "\x01\0\0\0\0\0\0\0a0\n\0\0\0\0\0\0\0\010\n", worked out in Python.
        let book = book(SymbolKind::Bytes, &[("escape", "10"), ("a", "0")]);
        assert_eq!(book.fingerprint(), 0x0cad_772f_5506_503a);
    }
}
