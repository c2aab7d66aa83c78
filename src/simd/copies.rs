//! The loop that executes a repeats block's sequences, for every back end.
//!
//! Nearly all copies are short, so each is a wild copy of `STEP` bytes, with no branch.
//! What that writes too much is overwritten by the next. In safe code, the checks
//! leave too few registers.

use super::hints::prefetch;

const STEP: usize = 32;
/// A literal or match length of this value is left to the caller.
const ESCAPE: usize = u8::MAX as usize;
/// So many bytes must follow the last literal.
pub(crate) const LITERAL_SLACK: usize = STEP;
/// The output's lines are fetched this many bytes before they are written.
const OUTPUT_AHEAD: usize = 512;
/// Both ends of a match's source are fetched this many sequences before they are needed.
const AHEAD: usize = 16;
/// So many sequences stay in the first cache.
pub(crate) const BATCH_LEN: usize = 1024;

/// Literal lengths, match lengths and offsets.
/// The items from `len` on may have any value.
pub(crate) struct Sequences {
    pub(crate) len: usize,
    pub(crate) lit_lens: [u8; BATCH_LEN + AHEAD],
    pub(crate) match_lens: [u8; BATCH_LEN + AHEAD],
    pub(crate) offsets: [u32; BATCH_LEN + AHEAD],
}

impl Default for Sequences {
    fn default() -> Self {
        Self {
            len: 0,
            lit_lens: [0; _],
            match_lens: [0; _],
            offsets: [0; _],
        }
    }
}

impl Sequences {
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> (usize, usize, usize) {
        (
            self.lit_lens[index].into(),
            self.match_lens[index].into(),
            self.offsets[index] as usize,
        )
    }
}

/// How far the sequences have been executed.
#[derive(Clone, Copy)]
pub(crate) struct Done {
    pub(crate) sequences: usize,
    pub(crate) literals: usize,
    pub(crate) bytes: usize,
    pub(crate) last_offset: usize,
}

/// Goes on until a sequence has an [`ESCAPE`], ends near the end of `out`, or
/// reaches outside anything. With `DIFFERENCES`, each literal is added to the byte
/// at the last offset. Bytes of `out` past those that are done may be overwritten.
#[inline(always)]
pub(super) fn copy<const DIFFERENCES: bool>(
    batch: &Sequences,
    literals: &[u8],
    out: &mut [u8],
    done: &mut Done,
) {
    let (mut index, end, mut last_offset) =
        (done.sequences, batch.len.min(BATCH_LEN), done.last_offset);
    if index >= end
        || done.bytes + 2 * STEP > out.len()
        || done.literals + STEP > literals.len()
        || DIFFERENCES && last_offset > done.bytes
    {
        return;
    }
    let (out, literals) = (out.as_mut_ptr_range(), literals.as_ptr_range());
    let (out_end, literals_end) = (
        out.end.wrapping_sub(2 * STEP),
        literals.end.wrapping_sub(STEP),
    );
    let (mut to, mut literal) = (
        out.start.wrapping_add(done.bytes),
        literals.start.wrapping_add(done.literals),
    );
    let mut ahead = to;
    for (lit_len, len, _) in (index..index + AHEAD).map(|index| batch.get(index)) {
        ahead = ahead.wrapping_add(lit_len + len);
    }
    while index < end {
        let (lit_len, len, offset) = batch.get(index + AHEAD);
        ahead = ahead.wrapping_add(lit_len);
        prefetch(ahead.wrapping_sub(offset));
        ahead = ahead.wrapping_add(len);
        prefetch(ahead.wrapping_sub(offset));
        prefetch(ahead.wrapping_add(OUTPUT_AHEAD));

        let (lit_len, len, offset) = batch.get(index);
        let start = to.wrapping_add(lit_len);
        let (next, next_literal) = (start.wrapping_add(len), literal.wrapping_add(lit_len));
        if offset > start.addr() - out.start.addr() || next > out_end || next_literal > literals_end
        {
            break;
        }
        // SAFETY: `literals` has a step after those taken, and `out` two after the
        // match, which starts within it. `last_offset` before `to` is within it too:
        // that was checked above, or as the offset of the last sequence. A program's
        // memory never reaches the last page of addresses, so no sum has wrapped.
        unsafe {
            put_literals::<DIFFERENCES>(literal, to, last_offset);
            if lit_len > STEP || DIFFERENCES && lit_len > last_offset {
                if lit_len == ESCAPE {
                    break;
                }
                many_literals::<DIFFERENCES>(literal, to, lit_len, last_offset);
            }
            let source = start.sub(offset);
            store(start, load(source));
            if len > STEP || len > offset {
                if len == ESCAPE || offset == 0 {
                    break;
                }
                long_match(source, start, len, offset);
            }
        }
        (index, literal, to, last_offset) = (index + 1, next_literal, next, offset);
    }
    *done = Done {
        sequences: index,
        literals: literal.addr() - literals.start.addr(),
        bytes: to.addr() - out.start.addr(),
        last_offset,
    };
}

/// # Safety
///
/// A step must be readable there.
#[inline(always)]
unsafe fn load(from: *const u8) -> [u8; STEP] {
    // SAFETY: the caller guarantees `STEP` readable bytes, which need no alignment.
    unsafe { from.cast::<[u8; STEP]>().read() }
}

/// # Safety
///
/// A step must be writable there.
#[inline(always)]
unsafe fn store(to: *mut u8, step: [u8; STEP]) {
    // SAFETY: the caller guarantees `STEP` writable bytes, which need no alignment.
    unsafe { to.cast::<[u8; STEP]>().write(step) }
}

/// # Safety
///
/// A step must be accessible at both, and with `DIFFERENCES` `last_offset` before `to`.
#[inline(always)]
unsafe fn put_literals<const DIFFERENCES: bool>(from: *const u8, to: *mut u8, last_offset: usize) {
    // SAFETY: the caller guarantees `STEP` bytes at `from`, `to` and `to - last_offset`.
    unsafe {
        let mut step = load(from);
        if DIFFERENCES {
            let above = load(to.sub(last_offset));
            step = std::array::from_fn(|pos| step[pos].wrapping_add(above[pos]));
        }
        store(to, step);
    }
}

/// # Safety
///
/// As for [`put_literals`], but for `lit_len` bytes and a step.
#[inline(always)]
unsafe fn many_literals<const DIFFERENCES: bool>(
    from: *const u8,
    to: *mut u8,
    lit_len: usize,
    last_offset: usize,
) {
    // SAFETY: no step starts past `lit_len`.
    unsafe {
        if DIFFERENCES && last_offset < STEP {
            for pos in last_offset..lit_len {
                // Volatile only keeps the compiler from vectorising so short a loop.
                *to.add(pos) =
                    (*from.add(pos)).wrapping_add(to.add(pos).sub(last_offset).read_volatile());
            }
        } else {
            let mut done = STEP;
            while done < lit_len {
                put_literals::<DIFFERENCES>(from.add(done), to.add(done), last_offset);
                done += STEP;
            }
        }
    }
}

/// Goes on with a match that is long or overlaps itself, after its first step.
///
/// # Safety
///
/// `from` must be `offset` before `to`, and `len` bytes and two steps accessible at `to`.
#[inline(always)]
unsafe fn long_match(from: *const u8, to: *mut u8, len: usize, offset: usize) {
    // SAFETY: no step starts more than a step past `len`.
    unsafe {
        if offset >= STEP {
            let mut done = STEP;
            while done < len {
                store(to.add(done), load(from.add(done)));
                store(to.add(done + STEP), load(from.add(done + STEP)));
                done += 2 * STEP;
            }
            return;
        }
        let (mut pattern, mut period, mut done) = ([*from; STEP], STEP, 0);
        if offset > 1 {
            // Each copy doubles the bytes that are right.
            (period, done) = (offset, offset);
            while 2 * period < STEP && done < len {
                period *= 2;
                store(to.add(done), load(from));
                done += period;
            }
            pattern = load(from);
        }
        while done < len {
            store(to.add(done), pattern);
            done += period;
        }
    }
}
