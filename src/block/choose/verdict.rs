//! Whether a stretch wants repeats, going by samples. All do but prose and numbers.

use std::ops::Range;

use super::far::share_repeated;
use super::levels::{DEFAULT_CHUNK_LEN, Dictionaries, Tries};
use super::numbers::{self, Search};
use super::survey::{seems_prose, seems_text};
use super::trials::{Trials, coded_len};
use crate::block::encode::{Progress, Recipe, parts};
use crate::block::repeats::Parser;

const SAMPLES: usize = 4;
/// Long enough for repeats to show what they can do in a table.
const SAMPLE_LEN: usize = 8 << 10;
/// A short stretch gets fewer samples, so that they take little of its time.
const SAMPLE_STEP: usize = 16 * SAMPLE_LEN;
/// In less than this, samples would be all there is, and words are no sure gain.
const SHORTEST_JUDGED: usize = 2 * SAMPLE_LEN;
/// Repeats that keep more than this of what bytes take have found little.
const WEAK_PERCENT: usize = 85;
/// In less prose than this, too few words come twice to pay for a dictionary.
const SHORTEST_IN_WORDS: usize = 2 << 10;
/// What words take on prose, as a percentage of what bytes take.
const WORDS_PERCENT: usize = 55;
/// In manuals and other formulaic prose, repeats take as little as this percentage
/// of what samples suggest.
const FORMULAIC_PERCENT: usize = 84;
/// Where others take this percentage of what repeats take on samples, they are
/// not worth trying: repeats only gain from having more to look back on.
const HOPELESS_PERCENT: usize = 105;
/// With more than this percentage in long repeats, nothing else comes near them.
const MOSTLY_REPEATED: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Repeats,
    /// Too short for samples. What repeats make of it shows whether others have a chance.
    Unjudged,
    Either,
    NoRepeats,
}

impl Trials<'_> {
    /// Cuts the chunk into stretches, each with its verdict. Longer chunks than the
    /// default's are judged in the same parts, so that no level overlooks what it sees.
    pub(super) fn verdicts(&mut self, tries: &Tries) -> Vec<(Range<usize>, Verdict)> {
        let mut stretches: Vec<(Range<usize>, Verdict)> = Vec::new();
        for part in parts(0..self.chunk.len(), DEFAULT_CHUNK_LEN) {
            let verdict = self.judge_samples(part.clone(), tries);
            match stretches.last_mut() {
                // A short tail goes with the rest.
                Some((range, _)) if verdict == Verdict::Unjudged => range.end = part.end,
                Some((range, last))
                    if (*last == Verdict::Repeats) == (verdict == Verdict::Repeats) =>
                {
                    (range.end, *last) = (part.end, verdict.min(*last));
                }
                _ => stretches.push((part, verdict)),
            }
        }
        for (range, verdict) in stretches
            .iter_mut()
            .filter(|(_, verdict)| *verdict == Verdict::NoRepeats)
        {
            // A chapter or a layer that comes twice shows in no sample.
            *verdict = match share_repeated(&self.chunk[range.clone()]) {
                MOSTLY_REPEATED.. => Verdict::Repeats,
                percent if percent >= tries.doubt.repeated => Verdict::Either,
                _ => Verdict::NoRepeats,
            };
        }
        stretches
    }

    fn judge_samples(&mut self, range: Range<usize>, tries: &Tries) -> Verdict {
        if range.len() < SHORTEST_JUDGED {
            return Verdict::Unjudged;
        }
        let step = range.len().div_ceil(SAMPLES).max(SAMPLE_STEP);
        let samples = range.clone().step_by(step).map(|start| {
            let len = step.min(range.end - start);
            let start = start + len.saturating_sub(SAMPLE_LEN) / 2;
            start..start + len.min(SAMPLE_LEN)
        });
        let rivals: Vec<_> = samples
            .map(|sample| (self.rival(sample.clone(), tries), sample))
            .collect();
        let count = |wanted| rivals.iter().filter(|(rival, _)| *rival == wanted).count();
        let unrivalled = count(Rival::None);
        if unrivalled == rivals.len() {
            return Verdict::Repeats;
        }
        let close = match count(Rival::Words) {
            0 => tries.doubt.close,
            words if words == rivals.len() => tries.doubt.close * FORMULAIC_PERCENT / 100,
            // Text among other data is more often a program's messages than a book.
            _ => 0,
        };
        let (mut with, mut without, start) = (0, 0, self.payloads.len());
        for (rival, sample) in rivals {
            let mut len_as = |recipe| {
                coded_len(&self.coders.code(
                    recipe,
                    self.chunk,
                    sample.clone(),
                    self.payloads,
                    &mut Progress::default(),
                ))
            };
            let len = len_as(Recipe::Repeats(Parser::Fast));
            let (repeats, others) = match rival {
                Rival::Words => (len, len_as(Recipe::Bytes) * WORDS_PERCENT / 100),
                Rival::Lanes(lanes) => (len, lanes),
                // What gains from repeats in a sample gains about as much again in a block.
                Rival::None => {
                    let bytes = len_as(Recipe::Bytes);
                    (len * len / bytes, bytes)
                }
            };
            (with, without) = (with + repeats, without + others);
        }
        self.payloads.truncate(start);
        match without * 100 / with.max(1) {
            HOPELESS_PERCENT.. => Verdict::Repeats,
            // In a mixture, the others would pay for cuts and tables besides.
            100.. if unrivalled > 0 => Verdict::Repeats,
            percent if percent >= close => Verdict::Either,
            _ => Verdict::NoRepeats,
        }
    }

    fn rival(&self, sample: Range<usize>, tries: &Tries) -> Rival {
        let bytes = &self.chunk[sample];
        if !seems_text(bytes) {
            let found = numbers::find(self.coders.simd(), bytes, Search::Glance);
            found.map_or(Rival::None, |(_, len)| Rival::Lanes(len))
        } else if tries.dictionaries != Dictionaries::Nowhere && seems_prose(bytes) {
            Rival::Words
        } else {
            Rival::None
        }
    }
}

/// Whether words or lanes have a chance on a stretch that was too short to judge,
/// given what it takes with repeats and as bytes.
pub(super) fn may_be_beaten(stretch: &[u8], with_repeats: usize, as_bytes: usize) -> bool {
    with_repeats * 100 > as_bytes * WEAK_PERCENT
        && (!seems_text(stretch) || stretch.len() >= SHORTEST_IN_WORDS && seems_prose(stretch))
}

/// What may beat repeats on a sample.
#[derive(Clone, Copy, PartialEq)]
enum Rival {
    None,
    Words,
    /// With about so many bytes.
    Lanes(usize),
}
