//! Taking the best repeat at a place, unless the next places have a better one.

use super::gauge::{Gauge, PARTS_OF_A_BIT};
use super::stride::stride;
use crate::block::repeats::find::{Repeat, Rows, common_len, word};
use crate::block::repeats::format::Recent;
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// About what a sequence takes with a recent or a new offset,
/// besides the offset's plain bits.
const RECENT_BITS: i32 = 5;
const NEW_BITS: i32 = 10;
/// How much more a repeat must save if it starts one or two places later.
const WAITING_BITS: [i32; 2] = [1, 7];
/// A shorter repeat than this never pays for a new offset.
const SHORTEST_NEW: usize = 4;
/// No better repeat is looked for after one of this length.
const ENOUGH: u32 = 128;
/// Of a long repeat, only so many places at each end are entered: the earlier
/// copy stands for the others.
const EDGE_LEN: usize = 12;
/// What is left of a repeat is as cheap in literals at this length.
const USELESS_LEN: usize = 2;

/// How hard to look.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) struct LazyParams {
    /// How many candidates of a row are compared.
    pub(in crate::block) depth: usize,
    /// How many places after a repeat's start are searched for a better one: 1 or 2.
    pub(in crate::block) look_ahead: usize,
}

/// A repeat, and about how many bits it saves.
#[derive(Clone, Copy, Default)]
struct Offer {
    repeat: Repeat,
    saving: i32,
}

#[inline(always)]
pub(in crate::block::repeats) fn lazy(
    block: &[u8],
    patience: LazyParams,
    space: &mut Buffer<u32>,
    writer: &mut SectionWriter,
) -> usize {
    let mut rows = Rows::new(block, patience.depth, space);
    let end = block.len().saturating_sub(Rows::MARGIN);
    let (mut anchor, mut at, mut recent) = (0, 1, Recent::default());
    let mut gauge = Gauge::default();
    // Only a closure that is an argument can have an attribute.
    let offer_at = std::convert::identity(
        #[inline(always)]
        |rows: &mut Rows, recent: Recent, place: usize, least: usize, byte: i32| {
            let (mut best, here) = (Offer::default(), word(block, place));
            for (age, offset) in (0..).zip(recent.0) {
                if let Some(earlier) = place.checked_sub(offset as usize)
                    && (word(block, earlier) ^ here) as u16 == 0
                {
                    let len = common_len(block, earlier, place) as u32;
                    let saving = byte * len as i32 / PARTS_OF_A_BIT as i32 - RECENT_BITS - age;
                    if saving > best.saving {
                        best = Offer {
                            repeat: Repeat { len, offset },
                            saving,
                        };
                    }
                }
            }
            rows.find(
                place,
                (best.repeat.len as usize).max(least),
                #[inline(always)]
                |repeat| {
                    let saving = byte * repeat.len as i32 / PARTS_OF_A_BIT as i32
                        - NEW_BITS
                        - repeat.offset.ilog2() as i32;
                    if saving > best.saving {
                        best = Offer { repeat, saving };
                    }
                },
            );
            best
        },
    );
    while at < end {
        let byte = gauge.price as i32;
        let mut best = offer_at(&mut rows, recent, at, SHORTEST_NEW - 1, byte);
        if best.saving == 0 {
            at += stride(at - anchor, word(block, at));
            rows.pass_over(at);
            continue;
        }
        let mut ahead = 1;
        while ahead <= patience.look_ahead
            && at + ahead < end
            && best.repeat.len < ENOUGH
            && ahead < best.repeat.len as usize
        {
            let later = offer_at(
                &mut rows,
                recent,
                at + ahead,
                (best.repeat.len as usize - 2).max(SHORTEST_NEW - 1),
                byte,
            );
            if later.saving > best.saving + WAITING_BITS[ahead - 1] {
                (best, at, ahead) = (later, at + ahead, 0);
            }
            ahead += 1;
        }
        let (mut len, mut offset) = (best.repeat.len as usize, best.repeat.offset as usize);
        // A literal and the last offset take less than a new offset, as at the start of a run.
        let last = recent.last();
        if best.repeat.len >= ENOUGH && offset != last {
            let going_on = common_len(block, at + 1 - last, at + 1);
            if going_on + 1 >= len {
                (at, len, offset) = (at + 1, going_on, last);
            }
        }
        gauge.see(block[anchor], at > anchor);
        writer.push_reaching_back(anchor, at, len, offset, USELESS_LEN);
        recent = recent.after(recent.source_of(offset as u32), offset as u32);
        if len > 2 * EDGE_LEN && at + len < end {
            rows.enter_up_to(at + EDGE_LEN);
            rows.pass_over(at + len - EDGE_LEN);
        }
        at += len;
        anchor = at;
    }
    anchor
}
