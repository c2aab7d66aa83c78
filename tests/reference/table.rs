//! Saved tables, their fingerprints and the blocks that use them.

use super::input::{Bits, Input};
use super::{Features, Result, must};

pub struct Table {
    /// Symbols in byte order with their codes, and then the escape as a symbol of no bytes.
    entries: Vec<(Vec<u8>, String)>,
}

impl Table {
    /// Codes are strings of `0` and `1`.
    pub fn new(mut entries: Vec<(Vec<u8>, String)>, escape: Option<String>) -> Self {
        entries.sort();
        entries.extend(escape.map(|code| (Vec::new(), code)));
        Self { entries }
    }

    pub fn fingerprint(&self) -> u64 {
        let mut hash = 0xCBF2_9CE4_8422_2325_u64;
        for (symbol, code) in &self.entries {
            for byte in [
                &(symbol.len() as u64).to_le_bytes(),
                &symbol[..],
                code.as_bytes(),
                b"\n",
            ]
            .concat()
            {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
            }
        }
        hash
    }

    pub(super) fn block(
        &self,
        input: &mut Input,
        length: usize,
        seen: &mut Features,
    ) -> Result<Vec<u8>> {
        let mut bits = Bits::high_first(input);
        let mut original = Vec::new();
        while original.len() < length {
            match self.symbol(&mut bits)? {
                [] => {
                    original.push(bits.field(8)? as u8);
                    seen.insert("escape".into());
                }
                symbol => original.extend_from_slice(symbol),
            }
        }
        must(original.len() == length, "symbol goes past the block")?;
        bits.finish()?;
        Ok(original)
    }

    fn symbol(&self, bits: &mut Bits) -> Result<&[u8]> {
        let mut read = String::new();
        loop {
            read.push(if bits.bit()? { '1' } else { '0' });
            let (symbol, code) = self
                .entries
                .iter()
                .find(|(_, code)| code.starts_with(&read))
                .ok_or("bits begin no code")?;
            if *code == read {
                return Ok(symbol);
            }
        }
    }
}
