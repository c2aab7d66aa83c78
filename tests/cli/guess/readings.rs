//! Every reading of a short string.

use super::*;

/// Every complete tree with so many leaves, as its sorted codes.
fn trees(leaves: usize) -> Vec<Vec<String>> {
    if leaves == 1 {
        return vec![vec![String::new()]];
    }
    let mut all = Vec::new();
    for on_left in 1..leaves {
        for left in trees(on_left) {
            for right in trees(leaves - on_left) {
                let left = left.iter().map(|code| format!("0{code}"));
                all.push(
                    left.chain(right.iter().map(|code| format!("1{code}")))
                        .collect(),
                );
            }
        }
    }
    all
}

/// How often each code is used, if together they cut up all of `rest`.
fn cut(mut rest: &str, tree: &[String]) -> Option<Vec<usize>> {
    let mut counts = vec![0; tree.len()];
    while !rest.is_empty() {
        let leaf = tree.iter().position(|code| rest.starts_with(code))?;
        counts[leaf] += 1;
        rest = &rest[tree[leaf].len()..];
    }
    Some(counts)
}

/// Tries every tree, and judges it against every other tree instead of Huffman's.
fn brute_force(string: &str, max_symbols: usize) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for leaves in 2..=max_symbols {
        let mut all = trees(leaves);
        all.sort();
        for tree in &all {
            let Some(mut counts) = cut(string, tree).filter(|counts| !counts.contains(&0)) else {
                continue;
            };
            counts.sort();
            let cost = |other: &Vec<String>| -> usize {
                let mut lengths: Vec<usize> = other.iter().map(String::len).collect();
                lengths.sort();
                lengths
                    .iter()
                    .rev()
                    .zip(&counts)
                    .map(|(len, count)| len * count)
                    .sum()
            };
            if all.iter().map(cost).min() == Some(string.len()) {
                found.push(tree.clone());
            }
        }
    }
    found
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn readings_are_those_of_brute_force(string in "[01]{0,40}", most in 2..=6usize, limit in 1..20usize) {
        let expected = brute_force(&string, most);
        let all = Search::new().readings(&bits(&string), most, usize::MAX);
        prop_assert_eq!(all.ending(), Ending::Complete);
        prop_assert_eq!(&Vec::from_iter(all.list().iter().map(sorted_codes)), &expected);

        let some = Search::new().readings(&bits(&string), most, limit);
        let listed = Vec::from_iter(some.list().iter().map(sorted_codes));
        prop_assert_eq!(listed, &expected[..limit.min(expected.len())]);
        prop_assert_eq!(some.ending() == Ending::Limit, expected.len() > limit);

        for reading in all.list() {
            prop_assert_eq!(&digits(&reading.table().encode(reading.text()).unwrap()), &string);
            let count = |letter| reading.text().iter().filter(|&byte| byte == letter).count();
            prop_assert!(b"etaoin".iter().map(count).rev().is_sorted());
        }
    }

    #[test]
    fn the_true_code_is_among_the_readings(text in "ab[a-h]{0,9}") {
        let mut lost = Vec::from_iter(codes(&huffman(text.as_bytes())).into_values());
        lost.sort();
        let all = Search::new().readings(&encoded(text.as_bytes()), usize::MAX, usize::MAX);
        prop_assert!(all.list().iter().any(|reading| sorted_codes(reading) == lost));
    }
}

#[test]
fn the_reference_string_has_four_readings() {
    let expected = "\
tteteeteee  t=0 e=1
aetetee     a=00 t=01 e=1
eetao       e=0 t=10 a=110 o=111
taeoe       t=00 o=01 a=10 e=11
";
    Sandbox::empty()
        .huff("guess --text 0010110111 --max-symbols 4")
        .assert()
        .success()
        .stdout(expected)
        .stderr("");
}

#[test]
fn json_gives_codes_and_text() {
    let run = Sandbox::empty()
        .huff("guess --format json")
        .write_stdin("[0, 1, 1].\n")
        .assert()
        .success();
    let json: serde_json::Value = serde_json::from_slice(run.stdout_bytes()).unwrap();
    assert_eq!(
        json,
        serde_json::json!([{"codes": {"e": "1", "t": "0"}, "text": "tee"}])
    );
    Sandbox::empty()
        .huff("guess --format json --text 000")
        .assert()
        .stdout("[]\n")
        .stderr(contains("no Huffman code gives these bits"));
}

#[test]
fn a_list_that_is_cut_short_says_so() {
    let run = Sandbox::empty()
        .huff("guess --text 0010110111 --limit 3")
        .assert()
        .success()
        .stderr(contains("incomplete"))
        .stderr(contains("--limit 3"));
    assert_eq!(run.stdout_text().lines().count(), 3);
    Sandbox::empty()
        .huff("guess --limit 1000000 --seconds 0.05")
        .write_stdin(digits(&encoded(&prose(1, 200))))
        .assert()
        .success()
        .stderr(contains("incomplete"))
        .stderr(contains("--seconds"));
}
