//! The readers of bit strings, whole and streaming. The first byte sets the size of a read.

#![no_main]

use huff::notation::{decode_bits, read_bits, write_bits};
use huff_fuzz::Trickle;
use huff_fuzz::comparison::BOOK;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [step, bytes @ ..] = data else { return };
    let step = usize::from(*step) + 1;
    let streamed: Result<Vec<_>, _> = decode_bits(&BOOK, Trickle { bytes, step }).collect();
    let streamed = streamed
        .map(|pieces| pieces.concat())
        .map_err(|error| error.to_string());

    let bits = read_bits(bytes).ok();
    assert_eq!(
        streamed.ok(),
        bits.as_ref().and_then(|bits| BOOK.decode(bits).ok())
    );
    if let Some(bits) = bits {
        let mut written = Vec::new();
        write_bits(&bits, &mut written).unwrap();
        assert_eq!(read_bits(&written[..]).unwrap(), bits);
    }
});
