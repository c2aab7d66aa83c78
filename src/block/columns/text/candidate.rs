//! Text columns as a candidate.

use std::ops::Range;

use super::dialect::Dialect;
use super::encode::encode;
use super::layout::Layout;
use crate::block::bytes;
use crate::block::candidate::{Candidate, Estimate, Sample, fast_len};
use crate::block::encode::{Block, Job};
use crate::block::kind::{BlockKind, MAX_BLOCK_LEN};
use crate::block::repeats::Parser;
use crate::block::text::seems_text;
use crate::buffer::Buffer;
use crate::simd::Simd;

/// A shorter text has too few rows to pay for columns.
const SHORTEST: usize = 4 << 10;
/// The dialect is guessed from this much, or from this many lines if they are longer.
const GUESSED_LEN: usize = 4 << 10;
const GUESSED_LINES: usize = 8;
/// The trial is of this much, or of this many lines, up to a limit.
const TRIAL_LEN: usize = 32 << 10;
const TRIAL_LINES: usize = 128;
const LONGEST_TRIAL: usize = 256 << 10;
/// Text whose distinct templates take more than this share of it has no records.
const TEMPLATES_PERCENT: usize = 50;
/// What columns take on a whole stretch, against repeats, in percent of what a trial suggests.
const TRIAL_ERROR: Range<usize> = 70..100;

#[derive(Default)]
pub(in crate::block) struct TextColumns {
    layout: Layout,
    pool: Buffer,
    /// The dialect that won the latest trial, and where that was.
    tried: Option<(Range<usize>, Dialect)>,
}

impl TextColumns {
    /// Codes a part of `text` in each likely dialect. Returns the best, its size, and the part.
    fn trial<'a>(&mut self, job: &mut Job, text: &'a [u8]) -> Option<(Dialect, usize, &'a [u8])> {
        let (simd, glance) = (job.simd(), lines(text, GUESSED_LEN, GUESSED_LINES));
        let dialects = seems_text(glance).then(|| Dialect::guess(simd, glance))?;
        let part = (!dialects.is_empty()).then(|| lines(text, TRIAL_LEN, TRIAL_LINES))?;
        let parser = std::mem::replace(&mut job.inner.parser, Parser::Fast);
        let sizes = dialects.into_iter().filter_map(|dialect| {
            let part = &part[..self.layout.build(simd, part, dialect)];
            if self.layout.templates.len() * 100 > part.len() * TEMPLATES_PERCENT {
                return None;
            }
            let (laid_out, mut fits) = ((part, &self.layout), false);
            let size = job.measure(|inner, out| {
                fits = encode(inner, laid_out, &mut self.pool, out);
            });
            fits.then_some((dialect, size, part))
        });
        let best = sizes.min_by_key(|&(_, size, _)| size);
        job.inner.parser = parser;
        best
    }
}

/// From the middle of `text`: `len` bytes, or `count` lines if those are longer and not too long.
fn lines(text: &[u8], len: usize, count: usize) -> &[u8] {
    let rest = &text[text.len().saturating_sub(len) / 2..];
    let rest = &rest[..rest.len().min(LONGEST_TRIAL)];
    let end = memchr::memchr_iter(b'\n', rest).nth(count);
    &rest[..end.unwrap_or(0).max(len).min(rest.len())]
}

impl Candidate for TextColumns {
    fn signature(&self, simd: Simd, text: &[u8]) -> u32 {
        let likeliest = Dialect::guess(simd, text).first().copied();
        likeliest.map_or(0, Dialect::signature)
    }

    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        _: Option<usize>,
    ) -> Option<Estimate> {
        let (stretch, text) = (sample.stretch.clone(), &job.chunk[sample.stretch.clone()]);
        self.tried = None;
        let (dialect, size, part) = (text.len() >= SHORTEST).then(|| self.trial(job, text))??;
        self.tried = Some((stretch, dialect));
        // A trial is longer than a sample's windows, so it is scaled by what repeats take on both.
        let as_repeats = sample.as_repeats(job).iter().sum::<usize>() as u64;
        let len = (as_repeats * size as u64 / fast_len(job, part) as u64) as usize;
        Some(len * TRIAL_ERROR.start / 100..len * TRIAL_ERROR.end / 100)
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let tried = self.tried.take().filter(|(stretch, _)| *stretch == range);
        let dialect = (tried.map(|(_, dialect)| dialect))
            .or_else(|| Some(self.trial(job, &job.chunk[range.clone()])?.0))
            .unwrap_or(Dialect::Words);
        let (mut blocks, mut start) = (Vec::new(), range.start);
        while start < range.end {
            let text = &job.chunk[start..range.end.min(start + MAX_BLOCK_LEN)];
            let text = &text[..self.layout.build(job.simd(), text, dialect)];
            let (part, payload) = (start..start + text.len(), job.payloads.len());
            start = part.end;
            let (laid_out, pool) = ((text, &self.layout), &mut self.pool);
            match encode(job.inner, laid_out, pool, job.payloads) {
                true => blocks.push(job.block(BlockKind::Columns, part, payload)),
                false => blocks.extend(bytes::encode(job, part)),
            }
            job.progress.reach(start);
        }
        blocks
    }
}
