//! Estimating how much of some bytes lies in long matches, in a small part of the
//! time that parsing them takes.
//!
//! Every so many positions are inserted in a hash table. A probe looks up that many
//! positions in a row, so within a match it meets an inserted one, whatever the offset.

use crate::entropy::windows;

/// Enough to tell a share to within a few percent.
const PROBES: usize = 128;
/// Shorter inputs get fewer, so that they take no longer for their size.
const SPACINGS_PER_PROBE: usize = 64;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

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
        self.share_by(PROBES, bytes)
    }

    /// The same, from no more than so many probes.
    pub(super) fn share_by(&self, most_probes: usize, bytes: &[u8]) -> usize {
        let (len, spacing) = (self.min_len, self.spacing);
        // An entry is its position plus a hash, so two of one key differ by their distance.
        let mut table = vec![0u32; (bytes.len() / spacing).next_power_of_two()];
        let (mask, key_len) = (table.len() - 1, len.min(40));
        let slot_and_entry = |key: &[u8], position: usize| {
            let [first, last] = [key.first_chunk(), key.last_chunk()]
                .map(|word| u64::from_le_bytes(*word.expect("a key has a word")));
            let hash = (first.rotate_left(29) ^ last).wrapping_mul(MULTIPLIER);
            let entry = ((hash >> 8) as u32).wrapping_add(position as u32);
            ((hash >> 40) as usize & mask, entry)
        };
        let (mut inserted, mut probes, mut hits) = (0, 0, 0);
        let stride = (bytes.len() / most_probes).max(SPACINGS_PER_PROBE * spacing);
        for start in windows(bytes.len(), stride, spacing + len) {
            while inserted < start {
                let (slot, entry) = slot_and_entry(&bytes[inserted..][..key_len], inserted);
                table[slot] = entry;
                inserted += spacing;
            }
            let keys = bytes[start..][..spacing + key_len - 1].windows(key_len);
            let offset = keys.zip(start..).find_map(|(key, position)| {
                let (slot, entry) = slot_and_entry(key, position);
                let offset = entry.wrapping_sub(table[slot]) as usize;
                let earlier = position.checked_sub(offset)?;
                (offset > 0 && bytes[earlier..][..len] == bytes[position..][..len])
                    .then_some(offset)
            });
            probes += 1;
            hits += usize::from(offset.is_some_and(|offset| offset >= self.min_offset));
        }
        100 * hits / probes.max(1)
    }
}

/// Whether four bytes recur in a few scattered windows, as in all but noise and floats.
pub(super) fn has_short_matches(bytes: &[u8]) -> bool {
    const WINDOWS: usize = 32;
    const WINDOW_LEN: usize = 64;
    /// Ten times what the most predictable floats have by chance.
    const MIN_HITS: usize = 20;
    let (mut table, mut hits) = ([0u32; 1024], 0);
    let stride = (bytes.len() / WINDOWS).max(WINDOW_LEN);
    windows(bytes.len(), stride, WINDOW_LEN).any(|start| {
        for key in bytes[start..][..WINDOW_LEN].windows(4) {
            let key = u32::from_le_bytes(key.try_into().expect("it has four"));
            let slot = (u64::from(key).wrapping_mul(MULTIPLIER) >> 54) as usize;
            hits += usize::from(std::mem::replace(&mut table[slot], key) == key);
        }
        hits >= MIN_HITS
    })
}
