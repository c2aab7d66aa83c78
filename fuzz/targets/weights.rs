//! The reader of weights, which must give what makes a table. The first byte selects its settings.

#![no_main]

use huff::huffman::{CodeTable, Tree};
use huff::symbols::Codebook;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [settings, text @ ..] = data else { return };
    match huff_fuzz::reader(*settings).weights(text) {
        Ok((weights, _)) => {
            let kind = weights.kind();
            let table = CodeTable::new(Tree::new(weights.into_frequencies()));
            huff_fuzz::assert_table_reads_back(&Codebook::new(kind, table).unwrap());
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
