//! Valid files that are made to cost the decoder as much memory as the format allows.

use crate::harness::Sandbox;

const MIB: usize = 1 << 20;
/// The modes of a piece that holds all that is left of its stream.
const STORED: u8 = 0;
const RUN: u8 = 1;

fn varint(number: usize) -> Vec<u8> {
    match number {
        ..0x80 => vec![number as u8],
        _ => [vec![number as u8 | 0x80], varint(number >> 7)].concat(),
    }
}

/// A frame of one block, whose original is `len` zeros.
fn frame(kind: u8, len: usize, payload: &[u8]) -> Vec<u8> {
    let fields = [vec![kind], varint(len), varint(payload.len())].concat();
    let checksum = crc32fast::hash(&[&[0; 8], &fields[..], &vec![0; len]].concat()).to_le_bytes();
    let of_frame = crc32fast::hash(&checksum).to_le_bytes();
    let end_mark = [&[0], &varint(len)[..], &of_frame].concat();
    [b"\x89HUF\x01\0", &fields[..], &checksum, payload, &end_mark].concat()
}

/// The longest block, with a payload nearly as long.
fn longest_repeats() -> Vec<u8> {
    const LITERALS: usize = 256 << 10;
    let counts = [&[0, 0], &varint(LITERALS)[..], &[0]].concat();
    let stored = [&counts[..], &[STORED], &vec![0; LITERALS]].concat();
    let (no_filters, run) = ([RUN, 0], [&counts[..], &[RUN, 0]].concat());
    let sections = stored.repeat(32 * MIB / LITERALS - 1);
    frame(7, 32 * MIB, &[&no_filters[..], &sections, &run].concat())
}

/// The most entries, spelling the most bytes: a short atom, a long one that is
/// the only token, and phrases of the short one twice. Every code has 20 bits.
fn largest_dictionary() -> Vec<u8> {
    let (short, long, phrases) = (12, 8 * MIB - 12, MIB - 2);
    let rests = [varint(short - 1), varint(long - 1)].concat();
    let piece = |mode: u8, bytes: &[u8]| [&varint(4 * MIB + usize::from(mode)), bytes].concat();
    let stream_len = MIB / 4 * 20 / 8;
    let mut codes = vec![0; 4 * stream_len - 2];
    codes[3 * stream_len - 1] = 1;
    let payload = [
        [2, 0, phrases, 1].map(varint).concat(),
        vec![RUN, 0],
        [&varint(rests.len())[..], &[STORED], &rests].concat(),
        vec![1, RUN, 0],
        varint(short + long - 1),
        piece(STORED, &vec![0; MIB]).repeat(5),
        [piece(RUN, &[0]).repeat(2), vec![RUN, 0]].concat(),
        [varint(phrases), vec![RUN, 0]].concat(),
        [RUN, 20].repeat(2),
        stream_len.to_le_bytes()[..3].repeat(3),
        codes,
    ];
    frame(5, long, &payload.concat())
}

#[test]
#[ignore = "needs GNU time"]
fn two_threads_decode_the_largest_blocks_within_256_mib() {
    let dir = Sandbox::with_files(&[("d", &largest_dictionary()), ("r", &longest_repeats())]);
    for order in [
        "d d d d d d d d",
        "d d d d d d r r r r",
        "d d d r r d d r d r r d d d",
        "r r r r d d d d r r",
    ] {
        // An output that stalls lets the threads fill all that they may hold.
        dir.ok(&format!(
            "cat {order} >file
            env time -f %M -o peak huff decode -T2 -c file | (sleep 1; cat >/dev/null)"
        ));
        // After a failure, time writes words here too.
        let peak = String::from_utf8(dir.read("peak")).unwrap();
        let mib = peak.trim().parse::<usize>().unwrap() / 1024;
        println!("{order}: {mib} MiB");
        assert!(mib < 256, "{order}: {mib} MiB");
    }
}
