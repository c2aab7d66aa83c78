//! `Encoder` and `Decoder` around readers and writers.

use std::error::Error as _;
use std::io::{self, ErrorKind, Read, Write};

use huff::symbols::SymbolKind;
use huff::{Decoder, Encoder, Error, Options};

use crate::samples::{
    FAST_CHUNK, Frame, Unready, encoded, fast, letters, noise, patiently, with_table,
};

const TRANSIENT: [ErrorKind; 2] = [ErrorKind::WouldBlock, ErrorKind::TimedOut];

/// What can be decoded of an unfinished frame.
fn readable(file: &[u8], options: &Options) -> String {
    let mut text = Vec::new();
    let error = huff::decode(file, &mut text, options).unwrap_err();
    assert!(matches!(error, Error::Truncated { .. }), "{error}");
    String::from_utf8(text).unwrap()
}

#[test]
fn the_types_can_move_to_another_thread() {
    fn is_send<T: Send>() {}
    is_send::<(huff::Compressor, huff::Decompressor, huff::Salvaged)>();
    is_send::<(Encoder<Vec<u8>>, Decoder<&[u8]>)>();
}

#[test]
fn a_read_can_be_repeated_when_the_input_was_not_ready() {
    let (first, second) = (Frame::mixed(4, 1), Frame::mixed(2, 2));
    let file = [first.file, second.file].concat();
    for (kind, portion) in TRANSIENT.into_iter().zip([1, 7]) {
        let mut decoder = Decoder::new(Unready::new(&file[..], kind, portion), &fast());
        let mut restored = Vec::new();
        patiently(kind, || decoder.read_to_end(&mut restored));
        assert!(restored == [&first.original[..], &second.original].concat());
    }
}

#[test]
fn a_write_can_be_repeated_when_the_output_was_not_ready() {
    let original = [noise(FAST_CHUNK, 1), letters(FAST_CHUNK + 99, 2)].concat();
    for (kind, step) in TRANSIENT.into_iter().zip([usize::MAX, 50_000]) {
        let mut encoder = Encoder::new(Unready::new(Vec::new(), kind, 1000), &fast());
        let mut rest = &original[..];
        while !rest.is_empty() {
            rest = &rest[patiently(kind, || encoder.write(&rest[..step.min(rest.len())]))..];
        }
        patiently(kind, || encoder.try_finish());
        assert!(encoder.get_ref().inner == encoded(&original, &fast()));
    }
}

#[test]
fn a_flush_can_be_repeated_when_the_output_was_not_ready() {
    for kind in TRANSIENT {
        let mut encoder = Encoder::new(Unready::new(Vec::new(), kind, 1), &fast());
        assert_eq!(patiently(kind, || encoder.write(b"so far")), 6);
        patiently(kind, || encoder.flush());
        assert_eq!(readable(&encoder.get_ref().inner, &fast()), "so far");
    }
}

#[test]
fn any_other_error_is_final() {
    let (file, kind) = (huff::compress(b"text"), ErrorKind::BrokenPipe);
    let mut decoder = Decoder::new(Unready::new(&file[..], kind, 99), &fast());
    let mut encoder = Encoder::new(Unready::new(Vec::new(), kind, 99), &fast());
    let mut errors = || [decoder.read(&mut [0]), encoder.write(b"a")].map(Result::unwrap_err);
    assert_eq!(errors().map(|error| error.kind()), [kind; 2]);
    for error in errors() {
        assert!(matches!(error.downcast(), Ok(Error::AlreadyFailed)));
    }
}

#[test]
fn an_empty_read_leaves_the_input_alone() {
    let mut decoder = Decoder::new(&b"no frame"[..], &fast());
    assert_eq!(decoder.read(&mut []).unwrap(), 0);
    assert_eq!(decoder.get_ref(), b"no frame");
}

#[test]
fn a_flush_anywhere_in_a_symbol_loses_nothing() {
    let text = "he said hello, héllo 山水\n\nhello\n";
    for kind in [SymbolKind::Chars, SymbolKind::Words] {
        let options = with_table(kind, text);
        let mut encoder = Encoder::new(Vec::new(), &options);
        for byte in text.bytes() {
            encoder.write_all(&[byte]).unwrap();
            encoder.flush().unwrap();
        }
        let mut restored = Vec::new();
        huff::decode(&encoder.finish().unwrap()[..], &mut restored, &options).unwrap();
        assert_eq!(restored, text.as_bytes());
    }
}

#[test]
fn a_flush_holds_back_only_what_may_be_unfinished() {
    let options = with_table(SymbolKind::Words, "he hello\nworld\n\nday");
    for (written, expected) in [
        ("world hel", "world "),
        ("world he", "world "),
        ("hello world", "hello world"),
        ("hello\n", "hello\n"),
    ] {
        let mut encoder = Encoder::new(Vec::new(), &options);
        encoder.write_all(written.as_bytes()).unwrap();
        encoder.flush().unwrap();
        assert_eq!(readable(encoder.get_ref(), &options), expected);
    }
}

#[test]
fn an_encoder_dropped_before_its_first_block_leaves_a_truncated_file() {
    let mut file = huff::compress(b"old");
    Encoder::new(&mut file, &fast()).write_all(b"new").unwrap();
    assert_eq!(readable(&file, &fast()), "old");
}

#[test]
fn a_frame_is_finished_once_and_takes_no_more() {
    let mut encoder = Encoder::new(Vec::new(), &fast());
    encoder.get_mut().extend(b"<");
    encoder.write_all(b"text").unwrap();
    encoder.try_finish().unwrap();
    encoder.try_finish().unwrap();
    assert!(encoder.write(b"more").is_err());
    encoder.flush().unwrap();
    let expected = [&b"<"[..], &encoded(b"text", &fast())].concat();
    assert_eq!(encoder.finish().unwrap(), expected);
}

#[test]
fn a_single_frame_takes_no_byte_past_its_end() {
    let after = huff::compress(b"another frame");
    for frame in (0..5).map(|count| Frame::mixed(count, 1)) {
        let file = [&frame.file[..], &after].concat();
        let mut decoder = Decoder::new(&file[..], &fast()).single_frame();
        let mut restored = Vec::new();
        decoder.read_to_end(&mut restored).unwrap();
        assert_eq!(decoder.read(&mut [0]).unwrap(), 0);
        assert!(restored == frame.original);
        assert_eq!(decoder.into_inner(), after);
    }
}

#[test]
fn an_io_error_is_the_source_of_the_error() {
    let kind = ErrorKind::BrokenPipe;
    let read = huff::encode(Unready::new(io::empty(), kind, 1), io::sink(), &fast());
    let write = huff::encode(io::empty(), Unready::new(io::sink(), kind, 1), &fast());
    for error in [read, write].map(Result::unwrap_err) {
        let source = error.source().unwrap().downcast_ref::<io::Error>();
        assert_eq!(source.unwrap().kind(), kind);
        // A report that prints the chain of sources would show it twice.
        assert!(!error.to_string().contains(&source.unwrap().to_string()));
    }
}
