//! Any file gets the same verdict and the same bytes from every back end and the reference decoder.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    huff_fuzz::comparison::decode_with_both(file, true);
});
