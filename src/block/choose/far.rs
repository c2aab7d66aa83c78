//! Estimating how much of a stretch stands earlier in it too, in a small part
//! of the time that coding it takes.
//!
//! Every so many places are entered in a table. A probe looks up that many places
//! in a row, so in a repeat it meets an entered one, whatever the offset.

use super::survey::seems_text;
use crate::entropy::windows;
use crate::entropy::wire::padded;

/// Enough to tell a share to within a few percent.
const PROBES: usize = 128;
/// The spacing of the entered places. Numbers are coded several times as fast as
/// text, and leave time for fewer.
const TEXT_SPACING: usize = 32;
const BINARY_SPACING: usize = 128;
/// Too long for prose or numbers to repeat by chance.
const KEY_LEN: usize = 32;
/// The samples have already shown the repeats that are nearer than this.
const NEAREST: usize = 4 << 10;

/// The percentage of `bytes` that lies in long repeats.
pub(super) fn share_repeated(bytes: &[u8]) -> usize {
    let spacing = if seems_text(bytes) {
        TEXT_SPACING
    } else {
        BINARY_SPACING
    };
    let mut table = vec![0u32; (bytes.len() / spacing).next_power_of_two()];
    let mask = table.len() - 1;
    let slot = |place| {
        let ends = [place, place + KEY_LEN - 8].map(|end| u64::from_le_bytes(padded(bytes, end)));
        ((ends[0].rotate_left(29) ^ ends[1]).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
            & mask
    };
    let (mut entered, mut probes, mut hits) = (0, 0, 0);
    let stride = (bytes.len() / PROBES).max(16 * spacing);
    for start in windows(bytes.len(), stride, spacing + KEY_LEN) {
        while entered < start {
            table[slot(entered)] = entered as u32;
            entered += spacing;
        }
        let key = |place| padded::<KEY_LEN>(bytes, place);
        let mut pairs = (start..start + spacing).map(|place| (table[slot(place)] as usize, place));
        let found = pairs.find(|&(earlier, place)| key(earlier) == key(place));
        probes += 1;
        hits += usize::from(found.is_some_and(|(earlier, place)| place - earlier > NEAREST));
    }
    100 * hits / probes.max(1)
}
