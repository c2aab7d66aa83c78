//! The table from known text.

use super::*;

type Codes = BTreeMap<u8, String>;

/// Every table under which `text` gives the start of `rest`, or with `whole`, all of it.
fn brute_force(text: &[u8], rest: &str, whole: bool, table: &Codes) -> Vec<Codes> {
    let Some((byte, text)) = text.split_first() else {
        return Vec::from_iter((rest.is_empty() || !whole).then(|| table.clone()));
    };
    let fits = |code: &str| match table.get(byte) {
        Some(own) => own == code,
        None => !(table.values()).any(|other| other.starts_with(code) || code.starts_with(other)),
    };
    let cuts = (1..=rest.len()).map(|len| rest.split_at(len));
    cuts.filter(|(code, _)| fits(code))
        .flat_map(|(code, rest)| {
            let mut table = table.clone();
            table.insert(*byte, code.into());
            brute_force(text, rest, whole, &table)
        })
        .collect()
}

fn check_against_brute_force(text: &str, string: &str) -> Result<(), TestCaseError> {
    let mut expected = brute_force(text.as_bytes(), string, true, &Codes::new());
    if expected.is_empty() {
        expected = brute_force(text.as_bytes(), string, false, &Codes::new());
    }
    match Search::new().plain(&bits(string), text.as_bytes()) {
        Ok(fit) => {
            let reading = fit.reading();
            prop_assert_eq!((fit.tables(), fit.is_exhaustive()), (expected.len(), true));
            prop_assert!(expected.contains(&codes(reading.table())));
            prop_assert!(reading.text().starts_with(text.as_bytes()));
            let read = digits(&reading.table().encode(reading.text()).unwrap());
            prop_assert_eq!(read, &string[..string.len() - reading.unread_bits()]);
        }
        Err(error) => prop_assert_eq!((error, expected.len()), (GuessError::NoTable, 0)),
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn tables_are_those_of_brute_force(text in "[a-d]{1,7}", string in "[01]{1,18}") {
        check_against_brute_force(&text, &string)?;
    }

    #[test]
    fn a_true_beginning_gives_the_tables_of_brute_force(start in "[a-c]{6,10}", rest in "[a-d]{0,2}") {
        let string = digits(&encoded(format!("{start}{rest}").as_bytes()));
        check_against_brute_force(&start, &string)?;
    }
}

#[test]
fn the_table_is_recovered_and_saved() {
    let text = prose(1, 4000);
    let folder = Sandbox::with_files(&[
        ("bits", digits(&encoded(&text)).as_bytes()),
        ("known", &text),
    ]);
    let run = folder
        .huff("guess bits --plain known --save-codes table")
        .assert();
    run.success().stdout(text.clone()).stderr("");
    let saved = String::from_utf8(folder.read("table")).unwrap();
    let rows = saved.lines().skip(1).map(|row| {
        let cells = Vec::from_iter(row.split('\t'));
        (cells[0].parse().unwrap(), cells[2].to_owned())
    });
    assert_eq!(Codes::from_iter(rows), codes(&huffman(&text)));
}

#[test]
fn a_table_need_not_be_optimal_or_complete() {
    let text = prose(1, 2000);
    let ascii = |byte: u8| (byte, bits(&format!("{byte:08b}")));
    let table = CodeTable::from_codes(codes(&huffman(&text)).into_keys().map(ascii)).unwrap();
    let fit = Search::new()
        .plain(&table.encode(&text).unwrap(), &text[..1000])
        .unwrap();
    assert_eq!(fit.reading().text(), text);
}

#[test]
fn a_beginning_decodes_up_to_the_first_new_symbol() {
    let readable = prose(1, 3000);
    let text = [&readable[..], b"!", &prose(2, 100)].concat();
    let first_unread = huffman(&text).encode(&readable).unwrap().len() + 1;
    let folder = Sandbox::with_files(&[
        ("bits", digits(&encoded(&text)).as_bytes()),
        ("known", &text[..1500]),
    ]);
    let run = folder.huff("guess bits --plain known").assert().success();
    run.stdout(readable)
        .stderr(contains(format!("bits, bit {first_unread}: no symbol")));
}

#[test]
fn no_table_and_several_tables_are_reported() {
    let (text, other) = (prose(1, 4000), prose(2, 3000));
    let string = digits(&encoded(&text));
    let folder = Sandbox::with_files(&[
        ("bits", string.as_bytes()),
        ("other", &other),
        ("ab", b"ab"),
    ]);
    let run = folder
        .huff("guess bits --plain other --save-codes table")
        .assert();
    run.code(1).stdout("").stderr(contains("no table fits"));
    assert!(!folder.path("table").exists());

    // 0 and 110, or 01 and 10; 0 is a prefix of 011.
    let run = folder.huff("guess --text 0110 --plain ab").assert();
    run.success()
        .stdout("ab")
        .stderr(contains("several tables fit (2)"));
}

#[test]
fn a_search_without_time_rules_nothing_out() {
    let text = prose(1, 500);
    let hurried = Search::new().time_limit(Duration::ZERO);
    assert_eq!(
        hurried.plain(&encoded(&text), &text).unwrap_err(),
        GuessError::TimedOut
    );
}
