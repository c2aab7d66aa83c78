//! The loop that carries out a repeats block's sequences, for every back end.
//!
//! Nearly all copies are short, and moving a whole step for each takes no branch.
//! What that writes too much is overwritten by the next. In safe code, the checks
//! leave too few registers.

use super::hints::prefetch;

const STEP: usize = 32;
/// A count or length of this value is left to the caller.
const ESCAPE: usize = u8::MAX as usize;
/// So many bytes must follow the last literal.
pub(crate) const LITERAL_SLACK: usize = STEP;
/// A repeat's source is fetched this many sequences before it is needed.
pub(crate) const SEQUENCES_AHEAD: usize = 16;

/// Sequences of so many literals, and then so many bytes from so far back.
pub(crate) struct Sequences<'a> {
    /// Each field has at least [`SEQUENCES_AHEAD`] more items, of any value.
    pub(crate) len: usize,
    pub(crate) counts: &'a [u8],
    pub(crate) lengths: &'a [u8],
    pub(crate) offsets: &'a [u32],
}

/// How far the sequences have been carried out.
#[derive(Clone, Copy)]
pub(crate) struct Done {
    pub(crate) sequences: usize,
    pub(crate) literals: usize,
    pub(crate) bytes: usize,
    pub(crate) last_offset: usize,
}

/// Goes on until a sequence has an [`ESCAPE`], ends near the end of `out`, or
/// reaches outside anything. With `DIFFERENCES`, each literal is added to the byte
/// at the last offset. Bytes of `out` past those that are done may be spoiled.
#[inline(always)]
pub(super) fn copy<const DIFFERENCES: bool>(
    batch: &Sequences,
    literals: &[u8],
    out: &mut [u8],
    done: &mut Done,
) {
    let Sequences {
        len: end,
        counts,
        lengths,
        offsets,
    } = *batch;
    let Done {
        sequences: mut index,
        literals: mut taken,
        bytes: mut at,
        mut last_offset,
    } = *done;
    let (Some(out_end), Some(literals_end)) = (
        out.len().checked_sub(2 * STEP),
        literals.len().checked_sub(STEP),
    ) else {
        return;
    };
    let have_room = end + SEQUENCES_AHEAD <= counts.len().min(lengths.len()).min(offsets.len());
    if !have_room
        || index >= end
        || at > out_end
        || taken > literals_end
        || DIFFERENCES && last_offset > at
    {
        return;
    }
    let fields = |index: usize| {
        // SAFETY: all indexes are below `end + SEQUENCES_AHEAD`, which the three have.
        unsafe {
            (
                usize::from(*counts.get_unchecked(index)),
                usize::from(*lengths.get_unchecked(index)),
                *offsets.get_unchecked(index) as usize,
            )
        }
    };
    let (out, literals) = (out.as_mut_ptr(), literals.as_ptr());
    let mut ahead = out.wrapping_add(at);
    for (count, len, _) in (index..index + SEQUENCES_AHEAD).map(fields) {
        ahead = ahead.wrapping_add(count + len);
    }
    while index < end {
        let (count, len, offset) = fields(index + SEQUENCES_AHEAD);
        ahead = ahead.wrapping_add(count);
        prefetch(ahead.wrapping_sub(offset));
        prefetch(ahead.wrapping_sub(offset).wrapping_add(STEP - 1));
        ahead = ahead.wrapping_add(len);

        let (count, len, offset) = fields(index);
        let start = at + count;
        if offset > start || start + len > out_end || taken + count > literals_end {
            break;
        }
        // SAFETY: `literals` has a step after those taken, and `out` two after the
        // repeat, which starts within it. `last_offset` is at most `at`: that was
        // checked above, or as the offset of the last sequence.
        unsafe {
            let (from, to) = (literals.add(taken), out.add(at));
            put_literals::<DIFFERENCES>(from, to, last_offset);
            if count > STEP || DIFFERENCES && count > last_offset {
                if count == ESCAPE {
                    break;
                }
                many_literals::<DIFFERENCES>(from, to, count, last_offset);
            }
            let (from, to) = (out.add(start - offset), out.add(start));
            store(to, load(from));
            if len > STEP || len > offset {
                if len == ESCAPE || offset == 0 {
                    break;
                }
                long_repeat(from, to, len, offset);
            }
        }
        (index, taken, at, last_offset) = (index + 1, taken + count, start + len, offset);
    }
    *done = Done {
        sequences: index,
        literals: taken,
        bytes: at,
        last_offset,
    };
}

/// # Safety
///
/// A step must be readable there.
#[inline(always)]
unsafe fn load(from: *const u8) -> [u8; STEP] {
    // SAFETY: the caller's promise, and an array of bytes needs no alignment.
    unsafe { from.cast::<[u8; STEP]>().read() }
}

/// # Safety
///
/// A step must be writable there.
#[inline(always)]
unsafe fn store(to: *mut u8, step: [u8; STEP]) {
    // SAFETY: as for `load`.
    unsafe { to.cast::<[u8; STEP]>().write(step) }
}

/// # Safety
///
/// A step must be accessible at both, and with `DIFFERENCES` `last_offset` before `to`.
#[inline(always)]
unsafe fn put_literals<const DIFFERENCES: bool>(from: *const u8, to: *mut u8, last_offset: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        let mut step = load(from);
        if DIFFERENCES {
            let above = load(to.sub(last_offset));
            step = std::array::from_fn(|place| step[place].wrapping_add(above[place]));
        }
        store(to, step);
    }
}

/// # Safety
///
/// As for [`put_literals`], but for `count` bytes and a step.
#[inline(always)]
unsafe fn many_literals<const DIFFERENCES: bool>(
    from: *const u8,
    to: *mut u8,
    count: usize,
    last_offset: usize,
) {
    // SAFETY: no step starts past `count`.
    unsafe {
        if DIFFERENCES && last_offset < STEP {
            for place in last_offset..count {
                // Volatile only keeps the compiler from vectorising so short a loop.
                *to.add(place) =
                    (*from.add(place)).wrapping_add(to.add(place).sub(last_offset).read_volatile());
            }
        } else {
            let mut done = STEP;
            while done < count {
                put_literals::<DIFFERENCES>(from.add(done), to.add(done), last_offset);
                done += STEP;
            }
        }
    }
}

/// Goes on with a repeat that is long or overlaps itself, after its first step.
///
/// # Safety
///
/// `from` must be `offset` before `to`, and `len` bytes and two steps accessible at `to`.
#[inline(always)]
unsafe fn long_repeat(from: *const u8, to: *mut u8, len: usize, offset: usize) {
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
