//! Estimating how much of some bytes lies in long matches, in a small part of the
//! time that parsing them takes.
//!
//! Every so many positions are inserted in a hash table. A probe looks up that many
//! positions in a row, so within a match it meets an inserted one, whatever the offset.

use crate::entropy::windows;
use crate::entropy::wire::padded;

/// Enough to tell a share to within a few percent.
const PROBES: usize = 128;

/// The matches that count.
pub(super) struct Matches {
    /// At least 8.
    pub(super) min_len: usize,
    pub(super) min_offset: usize,
    /// The distance between inserted positions. The time is in inverse proportion.
    pub(super) spacing: usize,
}

impl Matches {
    /// The percentage of `bytes` that lies in such matches.
    pub(super) fn share_of(&self, bytes: &[u8]) -> usize {
        let (len, spacing) = (self.min_len, self.spacing);
        let mut table = vec![0u32; (bytes.len() / spacing).next_power_of_two()];
        let mask = table.len() - 1;
        let slot = |position| {
            let word = |start| u64::from_le_bytes(padded(bytes, start));
            let key = word(position).rotate_left(29) ^ word(position + len.min(40) - 8);
            (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & mask
        };
        let (mut inserted, mut probes, mut hits) = (0, 0, 0);
        let stride = (bytes.len() / PROBES).max(16 * spacing);
        for start in windows(bytes.len(), stride, spacing + len) {
            while inserted < start {
                table[slot(inserted)] = inserted as u32;
                inserted += spacing;
            }
            let offset = (start..start + spacing).find_map(|position| {
                let earlier = table[slot(position)] as usize;
                let agree = padded::<8>(bytes, earlier) == padded(bytes, position)
                    && bytes[earlier..][..len] == bytes[position..][..len];
                agree.then_some(position - earlier)
            });
            probes += 1;
            hits += usize::from(offset.is_some_and(|offset| offset >= self.min_offset));
        }
        100 * hits / probes.max(1)
    }
}
