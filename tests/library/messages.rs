//! `Compressor` and `Decompressor`.

use huff::symbols::SymbolKind;
use huff::{Compressor, Decompressor, Error, Options};

use crate::samples::{FAST_CHUNK, Frame, encoded, fast, letters, noise, with_table};

#[test]
fn a_reused_compressor_appends_what_encode_writes() {
    let lens = [70_000, 0, 1, 4096, FAST_CHUNK, 2 * FAST_CHUNK + 1, 30];
    for options in [fast(), Options::default()] {
        let (mut compressor, mut decompressor) =
            (Compressor::new(&options), Decompressor::new(&options));
        for message in lens
            .iter()
            .flat_map(|&len| [letters(len, 1), noise(len, 2)])
        {
            let (mut packed, mut restored) = (b"<".to_vec(), b">".to_vec());
            compressor.compress(&message, &mut packed).unwrap();
            assert!(packed == [&b"<"[..], &encoded(&message, &options)].concat());
            let result = decompressor.decompress(&packed[1..], &mut restored, message.len());
            assert!(result.is_ok() && restored == [&b">"[..], &message].concat());
        }
    }
}

#[test]
fn a_long_message_is_cut_between_the_words_of_a_table() {
    let options = with_table(SymbolKind::Words, "hello world");
    let (message, mut packed) = (b"hello world ".repeat(100_000), Vec::new());
    let mut compressor = Compressor::new(&options);
    compressor.compress(&message, &mut packed).unwrap();
    assert!(packed == encoded(&message, &options));
}

#[test]
fn output_past_the_limit_is_refused_before_it_is_allocated() {
    let file = encoded(&vec![7; 8 * FAST_CHUNK], &fast());
    let mut decompressor = Decompressor::new(&fast());
    for limit in [0, 1000, 3 * FAST_CHUNK, 8 * FAST_CHUNK - 1] {
        let mut output = Vec::new();
        let error = decompressor.decompress(&file, &mut output, limit);
        assert!(matches!(error, Err(Error::TooLong { limit: told, .. }) if told == limit));
        assert!(output.is_empty() && output.capacity() <= limit);
    }
}

#[test]
fn the_limit_covers_all_frames_together() {
    let file = huff::compress(b"12345").repeat(2);
    let (mut decompressor, mut output) = (Decompressor::new(&fast()), Vec::new());
    assert!(decompressor.decompress(&file, &mut output, 9).is_err());
    decompressor.decompress(&file, &mut output, 10).unwrap();
    assert_eq!(output, b"1234512345");
}

#[test]
fn a_decompressor_gives_the_errors_of_decode_and_keeps_the_output_as_it_was() {
    let file = [Frame::mixed(3, 1).file, Frame::mixed(1, 2).file].concat();
    let cuts = (0..file.len()).map(|len| file[..len].to_vec());
    let changes = (0..file.len()).map(|place| {
        let mut changed = file.clone();
        changed[place] ^= 0x11;
        changed
    });
    let mut decompressor = Decompressor::new(&fast());
    for damaged in cuts.chain(changes) {
        let expected = huff::decode(&damaged[..], Vec::new(), &fast()).err();
        let mut output = b"kept".to_vec();
        let error = decompressor.decompress(&damaged, &mut output, usize::MAX);
        assert!(error.is_ok() || output == b"kept");
        assert_eq!(format!("{:?}", error.err()), format!("{expected:?}"));
    }
}

#[test]
fn a_compressor_outlives_a_message_that_its_table_cannot_code() {
    let options = with_table(SymbolKind::Bytes, "ab");
    let (mut compressor, mut output) = (Compressor::new(&options), Vec::new());
    let error = compressor.compress(b"abc", &mut output);
    assert!(matches!(error, Err(Error::Code(_))) && output.is_empty());
    compressor.compress(b"abba", &mut output).unwrap();
    assert_eq!(output, encoded(b"abba", &options));
}
