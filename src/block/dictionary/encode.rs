//! Writing a dictionary block.

use super::codes::{self, Code};
use super::entries;
use super::limits::EntryId;
use super::tokens::Tokens;
use crate::buffer::Buffer;
use crate::entropy::wire::padded;
use crate::entropy::{ByteCoder, LengthBuilder};

#[derive(Default)]
pub(in crate::block) struct DictionaryEncoder {
    builder: LengthBuilder,
    columns: entries::Columns,
}

impl DictionaryEncoder {
    /// Writes `tokens`, and uses them up.
    pub(in crate::block) fn encode(
        &mut self,
        coder: &mut ByteCoder,
        tokens: &mut Tokens,
        out: &mut Buffer,
    ) {
        let mut order = sort_atoms(tokens);
        let positions = sort_phrases(tokens, &mut order);
        let Tokens {
            atoms,
            spellings,
            phrases,
            sequence,
            counts,
        } = tokens;
        let (atom_order, phrase_order) = order.split_at(atoms.len());
        // Fetching a batch in tight loops lets the cache misses of a large dictionary overlap.
        let sorted_atoms = atom_order.chunks(256).flat_map(|batch| {
            let batch: Vec<_> = batch
                .iter()
                .map(|&id| atoms[id as usize].bytes(spellings))
                .collect();
            std::hint::black_box(batch.iter().fold(0, |touched, atom| touched ^ atom[0]));
            batch
        });
        let sorted_phrases = phrase_order
            .iter()
            .map(|&id| phrases[id as usize - atoms.len()]);

        out.push_varint(atoms.len());
        out.push_varint(atoms.iter().filter(|atom| atom.is_word).count());
        out.push_varint(phrase_order.len());
        out.push_varint(sequence.len());
        self.columns.write_atoms(coder, sorted_atoms, out);
        self.columns.write_lefts(
            coder,
            sorted_phrases
                .clone()
                .map(|[left, _]| positions[left as usize]),
            out,
        );

        // The right halves are coded as the text is, since they are as predictable.
        let rights = sorted_phrases.map(|[_, right]| right);
        rights.clone().for_each(|right| counts[right as usize] += 1);
        if !phrase_order.is_empty() {
            let text_len = sequence.len();
            sequence.grow(phrase_order.len());
            sequence.copy_within(..text_len, phrase_order.len());
            sequence
                .iter_mut()
                .zip(rights)
                .for_each(|(pos, right)| *pos = right);
        }
        let mut weights: Vec<u32> = order.iter().map(|&id| counts[id as usize]).collect();
        if weights.iter().filter(|&&weight| weight > 0).count() == 1 {
            let spare = usize::from(weights[0] > 0);
            weights[spare] = 1;
        }
        let mut lengths = vec![0; order.len()];
        self.builder.build(&weights, &mut lengths);
        coder.encode(&lengths[..atoms.len()], out);
        coder.encode(&lengths[atoms.len()..], out);

        let mut codes = vec![Code::default(); counts.len()];
        for (&id, code) in order.iter().zip(codes::assign(&lengths)) {
            codes[id as usize] = code;
        }
        let bits = weights
            .iter()
            .zip(&lengths)
            .map(|(&weight, &len)| weight as usize * usize::from(len));
        codes::write(sequence, &codes, bits.sum(), out);
    }
}

/// Words first, each group in byte order, so that neighbours share a prefix.
fn sort_atoms(
    Tokens {
        atoms, spellings, ..
    }: &Tokens,
) -> Vec<EntryId> {
    // The group, the first 11 bytes and the id make one number, quick to compare.
    let keys = atoms.iter().zip(0..).map(|(atom, id): (_, EntryId)| {
        let past_the_end = u128::MAX.unbounded_shr(8 * atom.bytes(spellings).len().min(16) as u32);
        let first_bytes = u128::from_be_bytes(padded(spellings, atom.start())) & !past_the_end;
        u128::from(!atom.is_word) << 120 | first_bytes >> 40 << 32 | u128::from(id)
    });
    let mut keys: Vec<u128> = keys.collect();
    keys.sort_unstable();
    for tied in keys
        .chunk_by_mut(|a, b| a >> 32 == b >> 32)
        .filter(|tied| tied.len() > 1)
    {
        tied.sort_by_key(|&key| atoms[key as EntryId as usize].bytes(spellings));
    }
    keys.into_iter().map(|key| key as EntryId).collect()
}

/// Appends the phrases that are in use to `order`, generation by generation and
/// within each by their halves, so that the left halves rise in small steps.
/// Returns each entry's position in the order.
fn sort_phrases(tokens: &Tokens, order: &mut Vec<EntryId>) -> Vec<EntryId> {
    let Tokens {
        atoms,
        phrases,
        counts,
        ..
    } = tokens;
    let mut used: Vec<bool> = counts.iter().map(|&count| count > 0).collect();
    for (index, pair) in phrases.iter().enumerate().rev() {
        if used[atoms.len() + index] {
            pair.iter().for_each(|&half| used[half as usize] = true);
        }
    }
    let mut generation_of = vec![0u32; atoms.len()];
    let mut generations = Vec::new();
    for (id, pair) in (atoms.len()..).zip(phrases) {
        let parents = generation_of[pair[0] as usize].max(generation_of[pair[1] as usize]);
        generation_of.push(parents + 1);
        generations.resize(generations.len().max(parents as usize + 1), Vec::new());
        generations[parents as usize].extend(used[id].then_some(id as EntryId));
    }

    let mut positions = vec![0; counts.len()];
    order
        .iter()
        .zip(0..)
        .for_each(|(&id, pos)| positions[id as usize] = pos);
    for mut generation in generations {
        generation.sort_by_cached_key(|&id| {
            phrases[id as usize - atoms.len()].map(|half| positions[half as usize])
        });
        for id in generation {
            positions[id as usize] = order.len() as EntryId;
            order.push(id);
        }
    }
    positions
}
