//! Any file, through every way of reading one. They must agree.

#![no_main]

use std::io::{Cursor, Read};
use std::sync::Arc;

use huff::{Base, Decoder, Options};
use huff_fuzz::Trickle;
use huff_fuzz::comparison::{BASE, BOOK};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = Options::default().table(BOOK.clone()).threads(2);
    let options = options.patch_from(Arc::new(Base::new(BASE)));
    let mut whole = Vec::new();
    let decoded = huff::decode(file, &mut whole, &options);

    let mut read = Vec::new();
    let trickle = Trickle {
        bytes: file,
        step: 1 + file.len() % 7,
    };
    let result = Decoder::new(trickle, &options).read_to_end(&mut read);
    assert_eq!(
        result.err().map(|error| error.to_string()),
        decoded.as_ref().err().map(ToString::to_string)
    );
    assert!(read == whole);

    let (start, mut rest) = (whole.len() * (file.len() % 5) / 4, Vec::new());
    let ranged = huff::decode_range(Cursor::new(file), &mut rest, start as u64.., &options);
    assert_eq!(ranged.is_ok(), decoded.is_ok());
    assert!(rest == whole[start..]);

    let info = huff::info(Cursor::new(file));
    if let Ok(sizes) = decoded {
        assert_eq!(
            (sizes.original, sizes.compressed),
            (whole.len() as u64, file.len() as u64)
        );
        assert_eq!(info.unwrap().sizes, sizes);
    }
});
