//! The reader of code tables. The first byte selects its settings.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [settings, text @ ..] = data else { return };
    match huff_fuzz::reader(*settings).table(text) {
        Ok((book, _)) => huff_fuzz::assert_table_reads_back(&book),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
