//! Code lengths alone, for the compressor, which builds thousands of codes a
//! second and needs neither the tree nor the tie rules.

/// Builds optimal code lengths, reusing its memory.
#[derive(Default)]
pub(crate) struct LengthBuilder {
    /// Weight and symbol in one number, lightest first.
    leaves: Vec<u64>,
    /// Weights, then parents, then depths: leaves first, composites after.
    nodes: Vec<u32>,
}

impl LengthBuilder {
    /// Gives each symbol its length: 0 if it has no weight, 1 if it is alone.
    /// The weights must sum to less than 2³² − 1.
    pub(crate) fn build(&mut self, weights: &[u32], lengths: &mut [u8]) {
        lengths.fill(0);
        self.sort(weights);
        let Self { leaves, nodes } = self;
        let count = leaves.len();
        if count < 2 {
            leaves
                .iter()
                .for_each(|&leaf| lengths[leaf as u32 as usize] = 1);
            return;
        }

        // Composites are made in order of weight, so the lightest node is at
        // the head of one of two queues. Each queue ends in an infinite weight.
        nodes.clear();
        nodes.extend(leaves.iter().map(|leaf| (leaf >> 32) as u32));
        nodes.resize(2 * count, u32::MAX);
        let (mut leaf, mut composite) = (0, count + 1);
        for parent in count + 1..2 * count {
            let mut weight = 0;
            for _ in 0..2 {
                let take_leaf = nodes[leaf] <= nodes[composite];
                let child = std::hint::select_unpredictable(take_leaf, leaf, composite);
                weight += std::mem::replace(&mut nodes[child], parent as u32);
                leaf += usize::from(take_leaf);
                composite += usize::from(!take_leaf);
            }
            nodes[parent] = weight;
        }

        nodes[2 * count - 1] = 0;
        for node in (count + 1..2 * count - 1).rev() {
            nodes[node] = nodes[nodes[node] as usize] + 1;
        }
        for (&leaf, &parent) in leaves.iter().zip(&nodes[..count]) {
            lengths[leaf as u32 as usize] = nodes[parent as usize] as u8 + 1;
        }
    }

    /// The weights and symbols of the last code, whose lengths never fall in this order.
    pub(crate) fn heaviest_first(&self) -> impl Iterator<Item = (u32, usize)> + Clone {
        let leaves = self.leaves.iter().rev();
        leaves.map(|&leaf| ((leaf >> 32) as u32, leaf as u32 as usize))
    }

    fn sort(&mut self, weights: &[u32]) {
        // Each is stored, and kept only if it has a weight, which takes no branch.
        self.leaves.resize(weights.len(), 0);
        let mut count = 0;
        for (symbol, &weight) in (0u64..).zip(weights) {
            self.leaves[count] = u64::from(weight) << 32 | symbol;
            count += usize::from(weight > 0);
        }
        self.leaves.truncate(count);
        self.leaves.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::{CodeTable, Frequencies, Tree};

    #[test]
    fn total_bits_are_those_of_the_textbook_tree() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut builder = LengthBuilder::default();
        for _ in 0..200 {
            let most = 1 << rng.u32(1..10);
            let weights: Vec<u32> = (0..rng.usize(..60))
                .map(|_| rng.u32(..most) >> rng.u32(..6))
                .collect();
            let mut lengths = vec![0; weights.len()];
            builder.build(&weights, &mut lengths);

            let message = || {
                weights
                    .iter()
                    .enumerate()
                    .flat_map(|(symbol, &weight)| (0..weight).map(move |_| symbol))
            };
            let table = CodeTable::new(Tree::new(Frequencies::count(message())));
            let expected: usize = message()
                .map(|symbol| table.code(&symbol).unwrap().len())
                .sum();
            assert_eq!(
                message()
                    .map(|symbol| usize::from(lengths[symbol]))
                    .sum::<usize>(),
                expected
            );
        }
    }
}
