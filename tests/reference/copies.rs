//! Copies blocks, and the hash that names a base.

use super::{Features, Input, Result, check_length, crc32, must, payload, signed};

/// What a block may copy from.
#[derive(Clone, Copy, Default)]
pub struct History<'a> {
    /// Empty if the frame names none.
    pub base: &'a [u8],
    /// 0 if the frame has none.
    pub window: u64,
    /// The frame's original before the block.
    pub earlier: &'a [u8],
}

pub fn block(
    payload: &[u8],
    length: usize,
    history: History,
    seen: &mut Features,
) -> Result<Vec<u8>> {
    let mut input = Input::new(payload, "payload ends early");
    let checksum = input.take(4)?;
    let original = after_checksum(input.rest(), length, history, seen)?;
    must(
        checksum == crc32(&original).to_le_bytes(),
        "wrong checksum of the original",
    )?;
    seen.insert("copies block".into());
    Ok(original)
}

/// Decodes the rest of a payload.
pub fn after_checksum(
    payload: &[u8],
    length: usize,
    history: History,
    seen: &mut Features,
) -> Result<Vec<u8>> {
    let mut input = Input::new(payload, "payload ends early");
    let mut sizes = [0; 7];
    for size in &mut sizes {
        *size = input.varint()?;
        must(*size <= length as u64, "stream too long")?;
    }
    must(
        sizes[..6].iter().sum::<u64>() <= length as u64,
        "streams too long",
    )?;
    let mut streams = Vec::new();
    for size in sizes {
        streams.push(nested(&mut input, size as usize, seen)?);
    }
    must(input.rest().is_empty(), "payload not used up")?;
    let [
        codes,
        mut lengths,
        mut rests,
        mut counts,
        mut changes,
        mut deltas,
        mut literals,
    ] = std::array::from_fn(|number| Input::new(&streams[number], "stream ends early"));

    let mut shifts = [vec![0i64; 4], vec![0i64; 4]];
    let mut recent_deltas = vec![0u32; 247];
    let mut source = None;
    let mut out = Vec::new();
    for &code in codes.rest() {
        let code = usize::from(code);
        if code < 8 {
            out.extend(literals.take(counts.varint()?)?);
            let (list, change) = (&mut shifts[code / 4], signed(changes.varint()?) as i64);
            list.insert(0, list[code % 4].wrapping_add(change));
            list.remove(if change == 0 { code % 4 + 1 } else { 4 });
            source = Some((code >= 4, list[0]));
            seen.insert(format!("jump {code}"));
        }
        let source = source.ok_or("correction before any jump")?;
        if code >= 8 {
            let delta = if code == 8 {
                let number = deltas.varint()?;
                must(number < 1 << 32, "delta too large")?;
                recent_deltas.pop();
                signed(number) as u32
            } else {
                recent_deltas.remove(code - 9)
            };
            recent_deltas.insert(0, delta);
            copy(&mut out, 4, source, history, seen)?;
            let word = out.split_off(out.len() - 4).try_into().unwrap();
            out.extend(u32::from_le_bytes(word).wrapping_add(delta).to_le_bytes());
            seen.insert(format!("correction {code}"));
        }
        let mut number = vec![lengths.byte()?];
        while number[number.len() - 1] >= 128 && number.len() < 9 {
            number.push(rests.byte()?);
        }
        let count = Input::new(&number, "varint too long").varint()?;
        must(count <= length as u64, "copy too long")?;
        copy(&mut out, count, source, history, seen)?;
        must(out.len() <= length, "steps go past the length")?;
    }
    out.extend(literals.rest());
    must(out.len() == length, "wrong length")?;
    let streams = [lengths, rests, counts, changes, deltas];
    must(
        streams.iter().all(|stream| stream.rest().is_empty()),
        "stream not used up",
    )?;
    Ok(out)
}

fn copy(
    out: &mut Vec<u8>,
    count: u64,
    (is_window, shift): (bool, i64),
    history: History,
    seen: &mut Features,
) -> Result<()> {
    let at = |bytes: &[u8], position: i128| bytes.get(usize::try_from(position).ok()?).copied();
    for index in 0..count {
        let position = out.len() as i128 + i128::from(shift);
        let (byte, feature) = if !is_window {
            (at(history.base, position), "copy from the base")
        } else if !(1..=i128::from(history.window)).contains(&-i128::from(shift)) {
            return Err("distance outside the window");
        } else if position < 0 {
            let offset = history.earlier.len() as i128 + position;
            (at(history.earlier, offset), "copy from an earlier block")
        } else if count > shift.unsigned_abs() {
            (at(out, position), "copy of its own bytes")
        } else {
            (at(out, position), "copy from its own block")
        };
        out.push(byte.ok_or("copy from outside the history")?);
        if index == 0 {
            seen.insert(feature.into());
        }
    }
    Ok(())
}

fn nested(input: &mut Input, size: usize, seen: &mut Features) -> Result<Vec<u8>> {
    let mut stream = Vec::new();
    while stream.len() < size {
        let (kind, left) = (input.byte()?, (size - stream.len()) as u64);
        let length = Some(input.varint()?)
            .filter(|&length| length > 0)
            .unwrap_or(left);
        must(length <= left, "nested block past its stream")?;
        check_length(kind, length)?;
        let size = if kind == 1 { length } else { input.varint()? };
        must(size <= length, "payload size out of range")?;
        if !stream.is_empty() {
            seen.insert("several nested blocks".into());
        }
        stream.extend(payload(
            kind,
            input.take(size)?,
            length as usize,
            None,
            seen,
        )?);
    }
    Ok(stream)
}

/// XXH64 with the seed 0.
pub fn xxh64(bytes: &[u8]) -> u64 {
    const P: [u64; 5] = [
        0x9E37_79B1_85EB_CA87,
        0xC2B2_AE3D_27D4_EB4F,
        0x1656_67B1_9E37_79F9,
        0x85EB_CA77_C2B2_AE63,
        0x27D4_EB2F_1656_67C5,
    ];
    let (add, times) = (u64::wrapping_add, u64::wrapping_mul);
    let round = |sum: u64, word: u64| times(add(sum, times(word, P[1])).rotate_left(31), P[0]);
    let mut input = Input::new(bytes, "");
    let mut hash = P[4];
    if bytes.len() >= 32 {
        let mut sums = [add(P[0], P[1]), P[1], 0, P[0].wrapping_neg()];
        while input.rest().len() >= 32 {
            sums = sums.map(|sum| round(sum, input.number(8).unwrap()));
        }
        let turned = sums.iter().zip([1, 7, 12, 18]);
        hash = turned.map(|(sum, bits)| sum.rotate_left(bits)).fold(0, add);
        for sum in sums {
            hash = add(times(hash ^ round(0, sum), P[0]), P[3]);
        }
    }
    hash = add(hash, bytes.len() as u64);
    while let Ok(word) = input.number(8) {
        hash = add(times((hash ^ round(0, word)).rotate_left(27), P[0]), P[3]);
    }
    if let Ok(word) = input.number(4) {
        hash = add(
            times((hash ^ times(word, P[0])).rotate_left(23), P[1]),
            P[2],
        );
    }
    while let Ok(byte) = input.number(1) {
        hash = times((hash ^ times(byte, P[4])).rotate_left(11), P[0]);
    }
    hash = times(hash ^ hash >> 33, P[1]);
    hash = times(hash ^ hash >> 29, P[2]);
    hash ^ hash >> 32
}
