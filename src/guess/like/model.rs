//! What a sample says about its language: how likely each byte is after the few before it.

/// A base-2 logarithm in fixed point, so that sums are exact in any order.
pub(super) type Score = i32;

/// One bit, as a [`Score`].
pub(super) const BIT: Score = 64;

pub(super) fn log_score(ratio: f64) -> Score {
    (libm::log2(ratio) * f64::from(BIT)).round() as Score
}

/// A byte of the sample, numbered from the most frequent, or [`Model::unknown`].
pub(super) type Label = u16;

/// The most bytes that a prediction looks back on.
const ORDER: usize = 5;

/// More of a sample than this slows the start and adds little.
const TRAINING_BYTES: usize = 1 << 20;

/// A context must occur once in this many bytes, which keeps the table small enough for the cache.
const CONTEXT_RARITY: usize = 30_000;

/// How much weight a context gives to the shorter one, for each distinct byte seen after it.
/// Witten and Bell use 1; more suits a text by another author.
const BACKOFF: f64 = 7.0;

/// The most that one symbol can count against a code, however odd it looks to the sample.
const WORST_GAIN: Score = -7 * BIT;

/// What a symbol gains when the sample has no name for it.
const UNKNOWN_GAIN: Score = -7 * BIT / 2;

/// The longest recent stretch of text that the model knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Context {
    row: u16,
    after_carriage_return: bool,
}

#[derive(Clone, Copy)]
struct Prediction {
    log_probability: i16,
    next_row: u16,
}

/// A smoothed n-gram model, as an automaton with one row for each context.
pub(super) struct Model {
    bytes: Vec<u8>,
    shares: Vec<f64>,
    predictions: Vec<Prediction>,
    line_feed: Option<Label>,
    carriage_return: Option<Label>,
}

impl Model {
    pub(super) fn new(sample: &[u8]) -> Self {
        let text = training_text(sample);
        let mut counts = [0usize; 256];
        for &byte in &text {
            counts[usize::from(byte)] += 1;
        }
        // The text may end its lines in either way, whichever the sample does.
        counts[usize::from(b'\r')] = counts[usize::from(b'\n')];
        let mut bytes: Vec<u8> = (0..=255).filter(|&b| counts[usize::from(b)] > 0).collect();
        bytes.sort_by_key(|&byte| std::cmp::Reverse(counts[usize::from(byte)]));

        let mut labels = [None; 256];
        for (label, &byte) in (0..).zip(&bytes) {
            labels[usize::from(byte)] = Some(label);
        }
        let label_of = |byte: u8| labels[usize::from(byte)];
        let mut model = Self {
            shares: bytes
                .iter()
                .map(|&byte| counts[usize::from(byte)] as f64 / text.len() as f64)
                .collect(),
            bytes,
            predictions: Vec::new(),
            line_feed: label_of(b'\n'),
            carriage_return: label_of(b'\r'),
        };
        let text: Vec<Label> = text.into_iter().filter_map(label_of).collect();
        model.train(&text, label_of(b' '));
        model
    }

    /// The label of any symbol that the sample lacks. The labels below it name bytes.
    #[inline]
    pub(super) fn unknown(&self) -> Label {
        self.bytes.len() as Label
    }

    pub(super) fn byte(&self, label: Label) -> Option<u8> {
        self.bytes.get(usize::from(label)).copied()
    }

    /// The share of the sample that a label makes up.
    pub(super) fn share(&self, label: Label) -> f64 {
        self.shares.get(usize::from(label)).copied().unwrap_or(0.0)
    }

    /// How much likelier `len` bits are as `label` than as coin flips, and the context after it.
    #[inline]
    pub(super) fn gain(&self, context: Context, label: Label, len: u32) -> (Score, Context) {
        if label == self.unknown() {
            return (UNKNOWN_GAIN, Context::default());
        }
        let (log_probability, next) = self.predict(context, label);
        ((log_probability + len as Score * BIT).max(WORST_GAIN), next)
    }

    /// The log probability of a known label, and the context after it.
    #[inline]
    pub(super) fn predict(&self, context: Context, label: Label) -> (Score, Context) {
        if context.after_carriage_return && Some(label) == self.line_feed {
            let next = Context {
                after_carriage_return: false,
                ..context
            };
            return (0, next);
        }
        let prediction =
            self.predictions[usize::from(context.row) * self.bytes.len() + usize::from(label)];
        let lone_carriage_return = Score::from(context.after_carriage_return) * 3 * BIT;
        let next = Context {
            row: prediction.next_row,
            after_carriage_return: Some(label) == self.carriage_return,
        };
        (
            Score::from(prediction.log_probability) - lone_carriage_return,
            next,
        )
    }

    /// Adds the rows, shortest contexts first, so that each can build on its own suffix.
    fn train(&mut self, text: &[Label], space: Option<Label>) {
        let width = self.bytes.len();
        // Where a line breaks is an accident of layout: as context, a line end is a space.
        let line_ends = [self.line_feed, self.carriage_return];
        let as_context = |label: Label| match space.or(line_ends[0]) {
            Some(blank) if line_ends.contains(&Some(label)) => usize::from(blank),
            _ => usize::from(label),
        };
        let least_count = (text.len() / CONTEXT_RARITY).max(4) as u32;

        let mut probabilities: Vec<f32> = Vec::new();
        let mut suffix_rows: Vec<u16> = vec![0];
        let mut after_blank = vec![false];
        // Each place in the text whose context is still growing, with that context's row.
        let mut places: Vec<(u32, u16)> = (0..text.len() as u32).map(|at| (at, 0)).collect();
        let mut level = 0..1;
        for order in 0..=ORDER {
            let mut counts = vec![0u32; level.len() * width];
            for &(at, row) in &places {
                counts
                    [(usize::from(row) - level.start) * width + usize::from(text[at as usize])] +=
                    1;
            }
            for (row, counts) in level.clone().zip(counts.chunks(width.max(1))) {
                let suffix = (row > 0).then(|| usize::from(suffix_rows[row]) * width);
                let mut chances = smooth(counts, suffix.map(|at| &probabilities[at..at + width]));
                probabilities.extend(&chances);
                self.allow_any_layout(&mut chances, space, after_blank[row]);

                let mut next_rows: Vec<u16> = (0..width)
                    .map(|label| suffix.map_or(0, |at| self.predictions[at + label].next_row))
                    .collect();
                let mut context_counts = vec![0; width];
                for (label, count) in (0..).zip(counts) {
                    context_counts[as_context(label)] += count;
                }
                for (label, (next_row, count)) in
                    (0..).zip(next_rows.iter_mut().zip(context_counts))
                {
                    if order < ORDER
                        && count >= least_count
                        && let Ok(new_row) = u16::try_from(suffix_rows.len())
                    {
                        suffix_rows.push(std::mem::replace(next_row, new_row));
                        after_blank.push(Some(label) == space);
                    }
                }
                self.predictions
                    .extend((0..).zip(chances).map(|(label, chance)| Prediction {
                        log_probability: log_score(f64::from(chance).max(1e-9)) as i16,
                        next_row: next_rows[as_context(label)],
                    }));
            }
            level = level.end..suffix_rows.len();
            places.retain_mut(|(at, row)| {
                let label = usize::from(text[*at as usize]);
                *row = self.predictions[usize::from(*row) * width + label].next_row;
                *at += 1;
                level.contains(&usize::from(*row)) && (*at as usize) < text.len()
            });
        }
    }

    /// Lets lines break at any space, and be indented or padded, even if the sample's are not.
    fn allow_any_layout(&self, chances: &mut [f32], space: Option<Label>, after_blank: bool) {
        let (Some(line_feed), Some(carriage_return)) = (self.line_feed, self.carriage_return)
        else {
            return;
        };
        let mut line_end = chances[usize::from(line_feed)];
        if let Some(space) = space.map(usize::from) {
            let least = if after_blank { 1.0 / 8.0 } else { 1.0 / 256.0 };
            let blank = (chances[space] + line_end).max(least);
            chances[space] = chances[space].max(blank / 2.0);
            line_end = line_end.max(blank / if after_blank { 4.0 } else { 16.0 });
        }
        chances[usize::from(line_feed)] = line_end;
        chances[usize::from(carriage_return)] = line_end;
    }
}

/// Blends what followed a context with what its suffix predicts, or with even odds at the root.
fn smooth(counts: &[u32], suffix: Option<&[f32]>) -> Vec<f32> {
    let total = f64::from(counts.iter().sum::<u32>());
    let distinct = counts.iter().filter(|&&count| count > 0).count();
    let lean = BACKOFF * distinct.max(1) as f64;
    counts
        .iter()
        .enumerate()
        .map(|(label, &count)| {
            let prior = suffix.map_or(1.0 / counts.len() as f64, |row| f64::from(row[label]));
            ((f64::from(count) + lean * prior) / (total + lean)) as f32
        })
        .collect()
}

/// The sample, or stretches from all over a long one, with every line ending in a line feed.
fn training_text(sample: &[u8]) -> Vec<u8> {
    const STRETCH: usize = 4096;
    let stride = (sample.len().div_ceil(TRAINING_BYTES / STRETCH)).max(STRETCH);
    let mut text = Vec::new();
    let mut previous = 0;
    for &byte in sample
        .chunks(stride)
        .flat_map(|part| part.iter().take(STRETCH))
    {
        match (previous, byte) {
            (b'\r', b'\n') => {}
            (_, b'\r') => text.push(b'\n'),
            _ => text.push(byte),
        }
        previous = byte;
    }
    text
}
