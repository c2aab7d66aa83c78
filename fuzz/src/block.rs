//! Getting a payload past the header and the checksum, to its block decoder.

use huff::{BlockKind, Error, Fault, MAGIC};

use crate::comparison::{TABLE, decode_with_both};
use crate::reference::{self, Features};

/// Longer blocks reach no other code, and slow the reference decoder down.
const LONGEST: usize = 1 << 17;

fn varint(number: usize) -> Vec<u8> {
    match number {
        ..128 => vec![number as u8],
        _ => [vec![number as u8 | 128], varint(number >> 7)].concat(),
    }
}

/// Takes `data` as a block's length, in three bytes with the lowest first, and then its payload.
pub fn check_block(kind: BlockKind, data: &[u8]) {
    let Some((&[low, middle, high], payload)) = data.split_first_chunk() else {
        return;
    };
    let length = u32::from_le_bytes([low, middle, high, 0]) as usize % LONGEST;
    if !(1..=length).contains(&payload.len()) {
        return;
    }
    let original = reference::payload(
        kind as u8,
        payload,
        length,
        Some(&TABLE),
        &mut Features::new(),
    );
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
    match (original, decode_with_both(&file, true).library) {
        (Ok(_), None) => {}
        // An invalid payload must be refused for what it is, and not by the luck of its checksum.
        (Err(_), Some(Error::Damaged { fault, .. }))
            if !matches!(fault, Fault::Checksum { .. }) => {}
        (original, error) => panic!(
            "the reference says {:?}, the library {error:?}",
            original.err()
        ),
    }
}
