use super::*;
use crate::error::CodeError;

fn huffman<S: Ord>(weights: impl IntoIterator<Item = (S, Weight)>) -> CodeTable<S> {
    CodeTable::new(Tree::new(Frequencies::from_weights(weights).unwrap()))
}

fn codes<S>(table: &CodeTable<S>) -> Vec<String> {
    table.iter().map(|(_, code)| digits(code)).collect()
}

fn lengths<S>(table: &CodeTable<S>) -> Vec<usize> {
    table.iter().map(|(_, code)| code.len()).collect()
}

fn bits(text: &str) -> BitString {
    text.chars().map(|digit| digit == '1').collect()
}

fn given(entries: &[(char, &str)]) -> Result<CodeTable<char>, CodeError> {
    CodeTable::from_codes(entries.iter().map(|&(symbol, code)| (symbol, bits(code))))
}

fn random_weights(rng: &mut fastrand::Rng, most: usize) -> Vec<Weight> {
    let top = 1 << rng.u32(1..10);
    let count = rng.usize(2..=most);
    (0..count).map(|_| rng.u128(1..=top).pow(2)).collect()
}

/// Java's `PriorityQueue` on weights, with the root at 1 as in Sedgewick's book.
#[derive(Default)]
struct SlowHeap(std::collections::BTreeMap<usize, SlowNode>);

impl SlowHeap {
    fn push(&mut self, node: SlowNode) {
        let mut hole = self.0.len() + 1;
        while hole > 1 && node.weight < self.0[&(hole / 2)].weight {
            self.0.insert(hole, self.0[&(hole / 2)].clone());
            hole /= 2;
        }
        self.0.insert(hole, node);
    }

    fn pop(&mut self) -> SlowNode {
        let (root, (_, last)) = (self.0[&1].clone(), self.0.pop_last().unwrap());
        let mut hole = 1;
        while let Some(left) = self.0.get(&(2 * hole)) {
            let right = self.0.get(&(2 * hole + 1));
            let child = 2 * hole + usize::from(right.is_some_and(|r| r.weight < left.weight));
            if last.weight <= self.0[&child].weight {
                break;
            }
            self.0.insert(hole, self.0[&child].clone());
            hole = child;
        }
        self.0.entry(hole).and_modify(|node| *node = last);
        root
    }
}

#[derive(Clone)]
struct SlowNode {
    weight: Weight,
    symbols: Vec<usize>,
}

/// The rules word for word, with a list in which every insertion finds its place anew.
fn slow_codes(listed: &[(usize, Weight)], convention: Convention) -> Vec<String> {
    let mut leaves = listed.to_vec();
    match convention.order() {
        Order::Descending => leaves.sort_by(|a, b| b.cmp(a)),
        Order::Ascending => leaves.sort(),
        Order::Listed => {}
    }
    let earliest = |node: &SlowNode| leaves.iter().position(|l| node.symbols.contains(&l.0));
    // A composite lists the symbols of its 0 side first.
    let leftmost = |node: &SlowNode| {
        let first_removed = match convention.zero() {
            Zero::First => node.symbols.first(),
            Zero::Second => node.symbols.last(),
        };
        leaves.iter().position(|l| Some(&l.0) == first_removed)
    };
    let (mut list, mut heap) = (Vec::new(), SlowHeap::default());
    for &(symbol, weight) in &leaves {
        let symbols = vec![symbol];
        list.push(SlowNode { weight, symbols });
    }
    list.iter().for_each(|leaf| heap.push(leaf.clone()));

    let mut codes = vec![String::new(); listed.len()];
    for _ in 1..listed.len() {
        let mut pair = [(); 2].map(|()| {
            match convention.ties() {
                Ties::Heap => return heap.pop(),
                Ties::EarliestLeaf => list.sort_by_key(|node| (node.weight, earliest(node))),
                Ties::LeftmostLeaf => list.sort_by_key(|node| (node.weight, leftmost(node))),
                Ties::Newest | Ties::Oldest => list.sort_by_key(|node| node.weight),
            }
            list.remove(0)
        });
        if convention.zero() == Zero::Second {
            pair.reverse();
        }
        for (node, bit) in pair.iter().zip(['0', '1']) {
            node.symbols.iter().for_each(|&s| codes[s].insert(0, bit));
        }
        let composite = SlowNode {
            weight: pair[0].weight + pair[1].weight,
            symbols: pair.map(|node| node.symbols).concat(),
        };
        match convention.ties() {
            Ties::Heap => heap.push(composite),
            Ties::Newest => list.insert(0, composite),
            Ties::Oldest | Ties::EarliestLeaf | Ties::LeftmostLeaf => list.push(composite),
        }
    }
    codes
}

/// Tries every length for every symbol, within Kraft's inequality.
fn cheapest_by_brute_force(
    weights: &[Weight],
    radix: usize,
    limit: usize,
    room: usize,
) -> Option<Weight> {
    let Some((weight, rest)) = weights.split_first() else {
        return Some(0);
    };
    let cost = |length: usize| {
        let room = room.checked_sub(radix.pow((limit - length) as u32))?;
        Some(weight * length as Weight + cheapest_by_brute_force(rest, radix, limit, room)?)
    };
    (1..=limit).filter_map(cost).min()
}

#[test]
fn published_examples_get_their_published_codes() {
    let example = huffman((1..).zip([25, 25, 20, 15, 15]));
    assert_eq!(codes(&example), ["10", "01", "00", "111", "110"]);
    let task_b = huffman(('a'..).zip([1, 4, 5, 11, 19, 20, 40]));
    let published = ["10000", "10001", "1001", "101", "110", "111", "0"];
    assert_eq!(codes(&task_b), published);
}

#[test]
fn ties_fall_as_the_rules_say() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let mut listed: Vec<_> = random_weights(&mut rng, 24)
            .into_iter()
            .enumerate()
            .collect();
        rng.shuffle(&mut listed);
        let weights = Frequencies::from_weights(listed.clone()).unwrap();
        for convention in Convention::all() {
            let table = CodeTable::new(Tree::with_convention(weights.clone(), convention));
            let expected = slow_codes(&listed, convention);
            assert_eq!(codes(&table), expected, "{listed:?} {convention:?}");
        }
    }
}

#[test]
fn a_message_lists_its_symbols_as_they_first_occur() {
    let listed = Convention::default().with_order(Order::Listed);
    let tree = Tree::with_convention(Frequencies::count("cadbbdac".chars()), listed);
    assert_eq!(codes(&CodeTable::new(tree)), ["11", "01", "10", "00"]);
}

#[test]
fn queue_pops_in_sorted_order_whatever_is_inserted() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut queue, mut model) = (Queue::default(), Vec::new());
    for _ in 0..3000 {
        if rng.u8(..5) < 3 {
            let item = rng.u8(..30);
            queue.insert(item);
            model.push(item);
            model.sort();
        } else {
            assert_eq!(queue.pop(), (!model.is_empty()).then(|| model.remove(0)));
        }
        assert!(queue.iter().eq(&model));
    }
}

#[test]
fn no_symbols_and_one_symbol_have_codes() {
    let none = huffman::<char>([]);
    assert_eq!(none.decode(&bits("")), Ok(vec![]));
    assert!(none.decode(&bits("0")).is_err());
    assert_eq!(codes(&huffman([('a', 3), ('b', 0)])), ["0"]);
}

#[test]
fn fibonacci_weights_give_codes_over_128_bits() {
    let fibonacci = std::iter::successors(Some((1, 2)), |&(a, b)| Some((b, a + b)));
    let table = huffman(fibonacci.map(|(a, _): (Weight, _)| a).take(150).enumerate());
    assert_eq!(lengths(&table)[..3], [149, 149, 148]);
    let message: Vec<usize> = (0..150).collect();
    assert_eq!(table.decode(&table.encode(&message).unwrap()), Ok(message));
}

#[test]
fn weights_that_overflow_are_refused() {
    let weights = Frequencies::from_weights([('a', Weight::MAX), ('b', 1)]);
    assert_eq!(weights, Err(CodeError::WeightOverflow));
}

#[test]
fn a_tree_a_million_deep_is_built_walked_and_dropped() {
    let code = "1".repeat(1_000_000);
    let table = given(&[('a', "0"), ('b', &code)]).unwrap();
    assert_eq!(table.tree().walk().count(), 1_000_002);
    assert_eq!(table.decode(&bits(&code)), Ok(vec!['b']));
}

#[test]
fn clashing_entries_are_named() {
    let fault = |entries: &[(char, &str)]| given(entries).unwrap_err();
    let prefix = |shorter, longer| CodeError::Prefix { shorter, longer };
    assert_eq!(
        fault(&[('c', "0"), ('b', "10"), ('a', "101")]),
        prefix(1, 2)
    );
    assert_eq!(fault(&[('c', "0"), ('b', "101"), ('a', "1")]), prefix(2, 1));
    let (first, second) = (0, 2);
    let same_code = fault(&[('c', "0"), ('b', "1"), ('a', "0")]);
    assert_eq!(same_code, CodeError::SameCode { first, second });
    let same_symbol = fault(&[('a', "0"), ('b', "10"), ('a', "11")]);
    assert_eq!(same_symbol, CodeError::SameSymbol { first, second });
    assert_eq!(fault(&[('a', "")]), CodeError::EmptyCode { entry: 0 });
}

#[test]
fn bad_messages_and_bits_are_placed() {
    let table = given(&[('a', "0"), ('b', "10")]).unwrap();
    let unknown = CodeError::UnknownSymbol { position: 2 };
    assert_eq!(table.encode("abc".chars()), Err(unknown));
    let (start, length) = (3, 2);
    let dead_end = CodeError::DeadEnd { start, length };
    assert_eq!(table.decode(&bits("01011")), Err(dead_end));
    let unfinished = CodeError::Unfinished { start };
    assert_eq!(table.decode(&bits("0101")), Err(unfinished));
}

#[test]
fn canonical_codes_match_the_example_in_rfc_1951() {
    let shuffled = ["111", "110", "101", "100", "011", "00", "0101", "0100"];
    let table = CodeTable::from_codes(('A'..).zip(shuffled.map(bits))).unwrap();
    let published = ["010", "011", "100", "101", "110", "00", "1110", "1111"];
    assert_eq!(codes(&table.into_canonical()), published);
}

#[test]
fn canonical_codes_keep_every_length_and_weight() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let weights = random_weights(&mut rng, 60);
        let table = huffman(weights.iter().copied().enumerate());
        let canonical = table.clone().into_canonical();
        assert_eq!(lengths(&canonical), lengths(&table));
        let root = canonical.tree().root().unwrap();
        assert_eq!(root.weight(), Some(weights.iter().sum()));
    }
}

#[test]
fn limited_codes_cost_what_brute_force_finds() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..600 {
        let weights = random_weights(&mut rng, 8);
        let limit = rng.usize(1..=5);
        let frequencies = Frequencies::from_weights(weights.iter().copied().enumerate()).unwrap();
        let table = CodeTable::with_max_length(frequencies, limit).ok();
        let cost = table.map(|table| {
            assert!(lengths(&table).iter().all(|&length| length <= limit));
            let cost = |(&leaf, code): (&usize, &Bits)| weights[leaf] * code.len() as Weight;
            table.iter().map(cost).sum()
        });
        let best = cheapest_by_brute_force(&weights, 2, limit, 1 << limit);
        assert_eq!(cost, best, "{weights:?} within {limit}");
    }
}

fn numbered(weights: &[Weight]) -> Frequencies<usize> {
    Frequencies::from_weights(weights.iter().copied().enumerate()).unwrap()
}

#[test]
fn every_radix_costs_what_brute_force_finds() {
    let mut rng = fastrand::Rng::with_seed(5);
    let conventions = Vec::from_iter(Convention::all());
    for radix in 2..=10usize {
        for _ in 0..25 {
            // A tree is no deeper than it has merges. Lengths are tried up to that depth.
            let weights = random_weights(&mut rng, (radix + 3).max(6));
            let depth = (weights.len() - 1).div_ceil(radix - 1);
            let convention = conventions[rng.usize(..conventions.len())];
            let code = RadixCode::new(
                &numbered(&weights),
                Radix::new(radix as u8).unwrap(),
                convention,
            );
            let cost = (weights.iter().zip(code.codes()))
                .map(|(weight, code)| weight * code.len() as Weight);
            let best = cheapest_by_brute_force(&weights, radix, depth, radix.pow(depth as u32));
            assert_eq!(Some(cost.sum()), best, "{weights:?} in radix {radix}");

            let mut paths = [code.codes(), code.dummies()].concat();
            paths.sort();
            assert!(paths.is_sorted_by(|a, b| !b.starts_with(a)), "{paths:?}");
            assert!(
                paths
                    .concat()
                    .chars()
                    .all(|digit| digit.is_digit(radix as u32))
            );
            assert_eq!(paths.len(), depth * (radix - 1) + 1);
        }
    }
}

#[test]
fn radix_2_gives_the_binary_code_under_every_convention() {
    let mut rng = fastrand::Rng::with_seed(6);
    for convention in Convention::all() {
        let listed = Vec::from_iter(random_weights(&mut rng, 24).into_iter().enumerate());
        let weights = Frequencies::from_weights(listed.clone()).unwrap();
        let code = RadixCode::new(&weights, Radix::BINARY, convention);
        assert_eq!(code.codes(), slow_codes(&listed, convention));
    }
}

#[test]
fn shannon_and_fano_keep_within_their_bounds() {
    let mut rng = fastrand::Rng::with_seed(7);
    for round in 0..200 {
        let mut weights = random_weights(&mut rng, 20);
        if round % 2 == 0 {
            weights.push(Weight::MAX - weights.iter().sum::<Weight>());
        }
        let total: Weight = weights.iter().sum();
        let shannon = CodeTable::shannon(numbered(&weights), Order::Ascending);
        for (weight, length) in weights.iter().zip(lengths(&shannon)) {
            let least_power = total.div_ceil(*weight).checked_next_power_of_two();
            assert_eq!(length as u32, least_power.map_or(128, Weight::ilog2));
        }
        // Fano's tree is full, and no heavier symbol lies to the right of a lighter one.
        let fano = CodeTable::fano(numbered(&weights), Convention::default());
        assert_eq!(fano.tree().walk().count(), 2 * weights.len() - 1);
        let leaves = fano.tree().walk().filter_map(|visit| visit.node().symbol());
        assert!(
            leaves
                .map(|&leaf| weights[leaf])
                .is_sorted_by(|a, b| a >= b)
        );
    }
}

#[test]
fn two_readings_are_found_just_where_enumeration_finds_them() {
    let mut rng = fastrand::Rng::with_seed(8);
    let (mut ambiguous, mut decodable) = (0, 0);
    for _ in 0..400 {
        let mut word = |_| {
            (0..rng.usize(1..=3))
                .map(|_| rng.digit(2))
                .collect::<String>()
        };
        let codes: Vec<String> = (0..3).map(&mut word).collect();
        let spell = |reading: &[usize]| reading.iter().map(|&at| &*codes[at]).collect::<String>();
        if let Some([first, second]) = two_readings(&codes) {
            assert!(
                first != second && spell(&first) == spell(&second),
                "{codes:?}"
            );
            ambiguous += 1;
            continue;
        }
        let (mut seen, mut messages) = (std::collections::BTreeSet::new(), vec![String::new()]);
        for _ in 0..6 {
            let longer = |message| codes.iter().map(move |code| format!("{message}{code}"));
            messages = messages.iter().flat_map(longer).collect();
            assert!(
                messages.iter().all(|message| seen.insert(message.clone())),
                "{codes:?}"
            );
        }
        decodable += 1;
    }
    assert!(ambiguous > 50 && decodable > 50);
}
