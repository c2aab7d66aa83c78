//! Getting a payload past the header and the checksum, to its block decoder.

use huff::{BlockKind, Error, Fault, MAGIC};

use super::{TABLE, decode_with_both};
use crate::reference::{self, Features};

pub fn varint(number: usize) -> Vec<u8> {
    match number {
        ..128 => vec![number as u8],
        _ => [vec![number as u8 | 128], varint(number >> 7)].concat(),
    }
}

/// Frames a payload with the right checksums, and panics unless all decoders agree about it.
pub fn judge_block(kind: BlockKind, length: usize, payload: &[u8]) -> reference::Result<Features> {
    let mut features = Features::new();
    let original = reference::payload(kind as u8, payload, length, Some(&TABLE), &mut features);
    let fields = [vec![kind as u8], varint(length), varint(payload.len())].concat();
    let checksum = reference::block_checksum(0, &fields, original.as_deref().unwrap_or_default())
        .to_le_bytes();
    let header = [&MAGIC[..], &[1, 1], &TABLE.fingerprint().to_le_bytes()].concat();
    let end = [
        &[0],
        &varint(length)[..],
        &reference::crc32(&checksum).to_le_bytes(),
    ]
    .concat();

    let file = [&header, &fields, &checksum[..], payload, &end].concat();
    let outcome = decode_with_both(&file, true);
    match outcome.library {
        None => {}
        // An invalid payload must be refused for what it is, and not by the luck of its checksum.
        Some(Error::Damaged { fault, .. }) if !matches!(fault, Fault::Checksum { .. }) => {}
        Some(error) => panic!(
            "the reference says {:?}, the library {error:?}",
            original.err()
        ),
    }
    outcome.reference
}
