//! Recognising the files that get taken for `.huff` files.

use crate::error::Foreign;

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

fn fits_bit_string(byte: &u8) -> bool {
    b"01 \t\r\n,()[]'".contains(byte)
}

/// Tells what a file seems to be from its first bytes.
pub(super) fn recognise(start: &[u8]) -> Option<Foreign> {
    let text = without_mark(start);
    let has_bits = text.iter().any(|byte| b"01".contains(byte));
    Some(match start {
        [0x1f, 0x8b, ..] => Foreign::Gzip,
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Foreign::Zstd,
        [0xfd, b'7', b'z', b'X', ..] => Foreign::Xz,
        [b'B', b'Z', b'h', ..] => Foreign::Bzip2,
        [0x04, 0x22, 0x4d, 0x18, ..] => Foreign::Lz4,
        [b'P', b'K', 3, 4, ..] => Foreign::Zip,
        _ if has_bits && text.iter().all(fits_bit_string) => Foreign::BitString,
        _ => return None,
    })
}

pub(super) fn may_begin_bit_string(start: &[u8]) -> bool {
    without_mark(start).iter().all(fits_bit_string)
}
