//! The likeliest text from a sample of its language.

use super::*;

fn sample() -> Vec<u8> {
    prose(100, 40_000)
}

fn with_crlf(text: &[u8]) -> Vec<u8> {
    text.split(|&byte| byte == b'\n')
        .collect::<Vec<_>>()
        .join(&b"\r\n"[..])
}

fn recovered(text: &[u8], table: &CodeTable<u8>, sample: &[u8]) -> f64 {
    let bits = table.encode(text).unwrap();
    let found = Search::new().like(&bits, sample, |_| {});
    found.map_or(0.0, |found| accuracy(text, table, found.reading()))
}

#[test]
fn the_text_is_recovered_and_its_table_decodes_it() {
    let text = prose(1, 2000);
    let folder = Sandbox::with_files(&[
        ("bits", digits(&encoded(&text)).as_bytes()),
        ("sample", &sample()),
    ]);
    let run = folder
        .huff("guess bits --like sample --save-codes table")
        .assert();
    run.success().stdout(text.clone()).stderr("");
    assert_eq!(folder.output("decode --codes table bits", ""), text);
}

#[test]
fn line_ends_need_not_match_the_sample() {
    let (text, crlf_text) = (prose(2, 2000), with_crlf(&prose(2, 2000)));
    assert_eq!(recovered(&crlf_text, &huffman(&crlf_text), &sample()), 1.0);
    assert_eq!(
        recovered(&text, &huffman(&text), &with_crlf(&sample())),
        1.0
    );
}

#[test]
fn the_order_of_children_does_not_matter() {
    let text = prose(3, 2000);
    let lighter_first = huffman(&text);
    let scrambled = lighter_first.iter().map(|(&byte, code)| {
        let steps = code.iter().by_vals().enumerate();
        (
            byte,
            BitString::from_iter(steps.map(|(depth, bit)| bit != (depth % 2 == 0))),
        )
    });
    for table in [
        CodeTable::from_codes(scrambled).unwrap(),
        huffman(&text).into_canonical(),
    ] {
        assert_eq!(recovered(&text, &table, &sample()), 1.0);
    }
}

#[test]
fn a_symbol_that_the_sample_lacks_gets_a_stand_in() {
    let marked = |mark: u8| -> Vec<u8> {
        let mut text = prose(4, 2000);
        text.iter_mut().step_by(47).for_each(|byte| *byte = mark);
        text
    };
    let found = Search::new()
        .like(&encoded(&marked(b'X')), &sample(), |_| {})
        .unwrap();
    let stand_in = found.stand_ins()[0];
    assert!(!sample().contains(&stand_in));
    let expected = marked(stand_in);
    let table = (codes(&huffman(&marked(b'X'))).into_iter())
        .map(|(byte, code)| (if byte == b'X' { stand_in } else { byte }, bits(&code)));
    let table = CodeTable::from_codes(table).unwrap();
    assert!(accuracy(&expected, &table, found.reading()) > 0.99);
}

#[test]
fn a_long_text_is_decoded_beyond_the_part_that_is_searched() {
    let text = prose(5, 200_000);
    let found = Search::new()
        .like(&encoded(&text), &sample(), |_| {})
        .unwrap();
    assert!(found.reading().text() == text);
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let bits = encoded(&prose(6, 1000));
    let answers = [1, 2, 7].map(|threads| {
        let search = Search::new()
            .seed(9)
            .threads(NonZeroUsize::new(threads).unwrap());
        let mut history = Vec::new();
        let found = search.like(&bits, &sample(), |progress| {
            history.push(progress.readable())
        });
        let found = found.unwrap();
        assert!(found.is_settled());
        (codes(found.reading().table()), history)
    });
    assert!(answers.iter().all(|answer| *answer == answers[0]));
}

#[test]
fn noise_is_not_readable() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut coin = |odds: f64| {
        (0..5000)
            .map(|_| if rng.f64() < odds { '1' } else { '0' })
            .collect()
    };
    let folder = Sandbox::with_files(&[("sample", &sample())]);
    let noises: [String; 5] = [
        coin(0.5),
        coin(0.8),
        coin(0.0),
        "011".repeat(900),
        "1".into(),
    ];
    for noise in noises {
        let run = folder
            .huff("guess --like sample --seconds 0.4 -o text")
            .write_stdin(noise)
            .assert();
        run.code(1).stderr(contains("nothing readable was found"));
        assert!(!folder.path("text").exists());
    }
}

#[test]
fn odd_samples_find_nothing() {
    let all_bytes = Vec::from_iter(0..=255);
    let search = Search::new().time_limit(Duration::from_millis(200));
    for sample in [&b"a"[..], b"\n", b"\r", b" ", b"a\nb\n", &all_bytes] {
        let found = search.like(&encoded(&prose(7, 300)), sample, |_| {});
        assert!(
            matches!(found, Err(GuessError::Unreadable { .. })),
            "{sample:?}"
        );
    }
}

fn book(name: &str) -> Vec<u8> {
    corpus(&format!("prose/{name}"))
}

#[test]
#[ignore = "needs HUFF_CORPUS"]
fn nine_of_ten_real_passages_are_nine_tenths_right() {
    let [alice, austen, dickens, newton] =
        ["alice29.txt", "pg1342.txt", "dickens", "pg28233.txt"].map(book);
    let (early, late) = newton.split_at(newton.len() / 2);
    let pairs = [
        (&alice[..], &austen[..]),
        (&austen, &dickens),
        (&dickens, &alice),
        (early, late),
        (late, early),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let shares = Vec::from_iter(pairs.repeat(2).into_iter().map(|(text, sample)| {
        let passage = &text[rng.usize(..text.len() - 4000)..][..4000];
        recovered(passage, &huffman(passage), sample)
    }));
    assert!(
        shares.iter().filter(|&&share| share >= 0.9).count() >= 9,
        "{shares:?}"
    );
}

#[test]
#[ignore = "needs HUFF_CORPUS"]
fn a_whole_book_is_recovered() {
    let text = book("pg1342.txt");
    assert!(recovered(&text, &huffman(&text), &book("dickens")) > 0.99);
    let fit = Search::new().plain(&encoded(&text), &text).unwrap();
    assert_eq!(codes(fit.reading().table()), codes(&huffman(&text)));
}
