//! What the encoder and the decoder of copies blocks agree on.

/// The bytes that a correction covers: an address or an offset, as a rule.
pub(super) const WORD_LEN: usize = 4;
const RECENT_SHIFTS: usize = 4;
/// Lower codes are jumps, and higher ones are corrections by a recent delta.
pub(super) const NEW_DELTA: u8 = 2 * RECENT_SHIFTS as u8;
const RECENT_DELTAS: usize = (u8::MAX - NEW_DELTA) as usize;

/// The streams that hold a block's steps.
#[derive(Default)]
pub(super) struct Streams<T> {
    /// A byte for each step.
    pub(super) codes: T,
    /// The first byte of each step's length, which is a varint. Its other bytes are
    /// distributed differently, so they have their own stream.
    pub(super) lengths: T,
    pub(super) length_rests: T,
    /// For each jump, the number of literals before it and the change of its shift.
    pub(super) counts: T,
    pub(super) changes: T,
    pub(super) deltas: T,
}

impl<T> Streams<T> {
    /// In the order of the payload.
    pub(super) fn each_mut(&mut self) -> [&mut T; 6] {
        [
            &mut self.codes,
            &mut self.lengths,
            &mut self.length_rests,
            &mut self.counts,
            &mut self.changes,
            &mut self.deltas,
        ]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Base,
    Window,
}

/// An alignment of a block with the history. The byte at a position of the block comes
/// from `position + shift`: in the base, or counted from the block's start.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Source {
    pub(super) origin: Origin,
    pub(super) shift: i64,
}

impl Source {
    /// How far back a source in the window lies, or 0 if it does not lie back.
    pub(super) fn distance(self) -> usize {
        usize::try_from(self.shift.saturating_neg()).unwrap_or(0)
    }
}

/// The latest shifts for each origin, like LZ77's repeat offsets.
#[derive(Default)]
pub(super) struct RecentShifts([[i64; RECENT_SHIFTS]; 2]);

impl RecentShifts {
    /// The code and the change that reach `source` most cheaply.
    pub(super) fn nearest(&self, source: Source) -> (u8, i64) {
        let codes = source.origin as u8 * RECENT_SHIFTS as u8..;
        let changes = self.0[source.origin as usize].map(|shift| source.shift - shift);
        let nearest = codes.zip(changes).min_by_key(|(_, change)| change.abs());
        nearest.expect("there are recent shifts")
    }

    /// Takes the jump with this code, which is below [`NEW_DELTA`].
    pub(super) fn jump(&mut self, code: u8, change: i64) -> Source {
        let origin = [Origin::Base, Origin::Window][usize::from(code) / RECENT_SHIFTS];
        let (shifts, slot) = (
            &mut self.0[origin as usize],
            usize::from(code) % RECENT_SHIFTS,
        );
        let shift = shifts[slot].wrapping_add(change);
        let dropped = if change == 0 { slot } else { RECENT_SHIFTS - 1 };
        shifts.copy_within(..dropped, 1);
        shifts[0] = shift;
        Source { origin, shift }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Source> {
        let lists = [Origin::Base, Origin::Window].into_iter().zip(self.0);
        lists.flat_map(|(origin, shifts)| shifts.map(|shift| Source { origin, shift }))
    }

    /// Keeps the alignments for a block that starts `len` bytes later.
    pub(super) fn advance(&mut self, len: usize) {
        for shift in &mut self.0[Origin::Base as usize] {
            *shift += len as i64;
        }
    }
}

/// A move-to-front list. Code that has moved changes many addresses by the same few amounts.
pub(super) struct RecentDeltas([u32; RECENT_DELTAS]);

impl RecentDeltas {
    pub(super) fn new() -> Self {
        Self([0; RECENT_DELTAS])
    }

    /// Moves `delta` to the front, and returns the code that it had.
    pub(super) fn encode(&mut self, delta: u32) -> u8 {
        let slot = self.0.iter().position(|&recent| recent == delta);
        self.put_first(slot.unwrap_or(RECENT_DELTAS - 1), delta);
        slot.map_or(NEW_DELTA, |slot| NEW_DELTA + 1 + slot as u8)
    }

    pub(super) fn add(&mut self, delta: u32) -> u32 {
        self.put_first(RECENT_DELTAS - 1, delta)
    }

    /// Moves the delta with this code, which is above [`NEW_DELTA`], to the front.
    pub(super) fn take(&mut self, code: u8) -> u32 {
        let slot = usize::from(code - NEW_DELTA - 1);
        self.put_first(slot, self.0[slot])
    }

    fn put_first(&mut self, dropped: usize, delta: u32) -> u32 {
        self.0.copy_within(..dropped, 1);
        self.0[0] = delta;
        delta
    }
}

pub(super) fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

pub(super) fn unzigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}
