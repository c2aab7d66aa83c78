//! Sardinas and Patterson's test for unique decodability.

use foldhash::HashSet;

/// Two parses of one string, of which one is ahead by a dangling suffix.
struct Dangling<'a> {
    suffix: &'a [u8],
    /// The code that was last added to the parse that was behind.
    code: usize,
    /// The state before that.
    parent: Option<usize>,
}

/// Two different lists of codes, by their places in `codes`, that spell the same
/// string. There are none if and only if the code is uniquely decodable. The codes may
/// be in any radix, and none may be empty.
///
/// ```
/// use huff::huffman::two_readings;
///
/// // 010 is both 0 10 and 01 0.
/// assert_eq!(two_readings(&["0", "01", "10"]), Some([vec![0, 2], vec![1, 0]]));
/// // This is no prefix code, but it can be read from the end.
/// assert_eq!(two_readings(&["0", "01", "11"]), None);
/// ```
pub fn two_readings(codes: &[impl AsRef<str>]) -> Option<[Vec<usize>; 2]> {
    let codes: Vec<&[u8]> = codes.iter().map(|code| code.as_ref().as_bytes()).collect();
    let mut sorted: Vec<(&[u8], usize)> = codes.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    let mut lengths: Vec<usize> = codes.iter().map(|code| code.len()).collect();
    lengths.sort_unstable();
    lengths.dedup();

    // A breadth-first search. At the start, one parse is a whole code ahead.
    let start = |&(suffix, code)| Dangling {
        suffix,
        code,
        parent: None,
    };
    let mut states: Vec<Dangling> = sorted.iter().map(start).collect();
    let mut seen = HashSet::default();
    let mut at = 0;
    while let Some(&Dangling {
        suffix,
        code,
        parent,
    }) = states.get(at)
    {
        // The parse that is behind can go on with a code that starts the suffix,
        // or with one that the suffix starts.
        let from = |start: &[u8]| &sorted[sorted.partition_point(|entry| entry.0 < start)..];
        let shorter =
            (lengths.iter().take_while(|&&length| length < suffix.len())).filter_map(|&length| {
                from(&suffix[..length])
                    .first()
                    .filter(|entry| entry.0 == &suffix[..length])
            });
        let longer = from(suffix)
            .iter()
            .take_while(|entry| entry.0.starts_with(suffix));
        for &(digits, next) in shorter.chain(longer) {
            if parent.is_none() && next == code {
                continue;
            }
            let rest = suffix
                .get(digits.len()..)
                .unwrap_or_else(|| &digits[suffix.len()..]);
            if seen.insert(rest) {
                states.push(Dangling {
                    suffix: rest,
                    code: next,
                    parent: Some(at),
                });
            }
            if rest.is_empty() {
                return Some(replay(&states, &codes));
            }
        }
        at += 1;
    }
    None
}

/// The two parses that lead to the last state.
fn replay(states: &[Dangling], codes: &[&[u8]]) -> [Vec<usize>; 2] {
    let trail = std::iter::successors(states.last(), |state| Some(&states[state.parent?]));
    let added: Vec<usize> = trail.map(|state| state.code).collect();
    let (mut parses, mut lengths) = ([Vec::new(), Vec::new()], [0, 0]);
    for &code in added.iter().rev() {
        let behind = usize::from(lengths[1] < lengths[0]);
        parses[behind].push(code);
        lengths[behind] += codes[code].len();
    }
    parses
}
