//! Ways in which Huffman coders have gone wrong, tried on the real binary.

use predicates::str::contains;

use crate::harness::*;

#[test]
fn edge_alphabets_and_unclean_data_come_back_in_every_mode() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let texts: [&[u8]; 5] = [
        b"",
        b"a",
        b"aaaaaaaaa",
        &every_byte,
        b"\xef\xbb\xbfa\r\nb\r\xff\xe2\x82",
    ];
    let here = Sandbox::empty();
    for text in texts {
        for kind in ["bytes", "chars", "words"] {
            let bits = here.output(
                &format!("encode --bits --symbols {kind} -f --save-codes table"),
                text,
            );
            assert_eq!(here.output("decode --codes table", bits), text);
            // Where a symbol's code is 0, so is the padding.
            let frame = here.output("encode --codes table", text);
            assert_eq!(here.output("decode --codes table", frame), text);
            assert!(
                !here
                    .output(&format!("trace --symbols {kind}"), text)
                    .is_empty()
            );
        }
    }
    here.succeeds("encode --bits", "aaa").stdout("000\n");
}

#[test]
fn fibonacci_and_lucas_weights_give_codes_over_64_bits() {
    let here = Sandbox::empty();
    for start in [(1, 2), (1, 3)] {
        let series = std::iter::successors(Some(start), |&(a, b): &(u128, u128)| Some((b, a + b)));
        let rows = (100..240)
            .zip(series)
            .map(|(byte, pair)| format!("{byte} {}\n", pair.0));
        let table = here.text("codes --weights -", rows.collect::<String>());
        let lengths = codes_of(&table).into_iter().map(str::len);
        assert!(lengths.eq([139].into_iter().chain((1..=139).rev())));

        here.write("table", table);
        let text: Vec<u8> = (100..240).collect();
        for form in ["-c", "--bits"] {
            let coded = here.output(&format!("encode --codes table {form}"), &text);
            assert_eq!(here.output("decode --codes table", coded), text);
        }
    }
}

#[test]
fn a_table_15000_levels_deep_codes_and_draws() {
    let here = Sandbox::empty();
    let deep = "1".repeat(15_000);
    here.write("table", format!("a 0\nb {deep}0\nc {deep}1\n"));
    let bits = here.text("encode --bits --codes table", "cab");
    assert_eq!(bits, format!("{deep}10{deep}0\n"));
    here.succeeds("decode --codes table", bits).stdout("cab");
    for (format, branch) in [
        ("json", "\"branch\""),
        ("dot", "circle"),
        ("svg", "\"branch\""),
    ] {
        let tree = here.text(&format!("tree --codes table --format {format}"), "");
        assert_eq!(tree.matches(branch).count(), 15_001);
    }
}

#[test]
fn equal_weights_give_one_table_in_any_order() {
    let here = Sandbox::empty();
    let mut rows: Vec<String> = (0..500).map(|word| format!("w{word} 1\n")).collect();
    let table = here.text("codes --weights -", rows.concat());
    fastrand::Rng::with_seed(3).shuffle(&mut rows);
    assert_eq!(here.text("codes --weights -", rows.concat()), table);
}

#[test]
fn a_symbol_that_the_table_lacks_is_an_error() {
    let here = Sandbox::empty();
    here.write("table", "char\tcode\n\"a\"\t0\n\"b\"\t1\n");
    for form in ["-o out", "--bits -o out"] {
        let message = here.error(1, &format!("encode --codes table {form}"), "abbé");
        message.stderr(contains_all(&[", byte 3: 'é' is not in table", "--escape"]));
        assert_eq!(here.names(), ["table"]);
    }
}

#[test]
fn weights_have_30_digits_and_more_are_refused_clearly() {
    let here = Sandbox::empty();
    let nines = "9".repeat(29);
    let table = here.text("codes --weights -", format!("a {nines}8\nb {nines}9\n"));
    assert_eq!(codes_of(&table), ["0", "1"]);
    let message = here.error(1, "codes --weights -", format!("a 1\nb {nines}{nines}\n"));
    message.stderr(contains_all(&["line 2", "38 digits"]));
}

#[cfg(unix)]
#[test]
fn an_endless_table_is_refused() {
    Sandbox::empty()
        .error(1, "tree --codes /dev/zero", "")
        .stderr(contains("512 MiB"));
}

#[cfg(unix)]
#[test]
fn tables_weights_and_texts_come_from_fifos() {
    let here = Sandbox::empty();
    let script = "mkfifo w t c; echo a 1 b 3 > w & huff codes --weights w > c &
        printf bab | huff encode --bits --codes c; printf abb > t & huff encode --bits t";
    here.ok(script).stdout("101\n011\n");
}

#[test]
fn two_outputs_appear_together_or_not_at_all() {
    let here = Sandbox::empty();
    here.write("taken", "old");
    here.write("table", "a 0\n");
    for flags in [
        "-o bits --save-codes taken",
        "-o taken --save-codes code",
        "-o bits --save-codes nowhere/code",
        "-o same --save-codes ./same",
        "-o bits --save-codes code --codes table",
    ] {
        here.error(1, &format!("encode --bits {flags}"), "ab");
        assert_eq!(here.names(), ["table", "taken"], "{flags}");
    }
}

#[test]
fn no_output_replaces_a_file_that_was_read() {
    let here = Sandbox::empty();
    here.write("file", "a 0\nb 1\n");
    here.write("other", "ab");
    for command in [
        "freq other file",
        "tree --codes file",
        "trace file",
        "encode --codes file other",
        "encode --bits --codes file other",
        "decode --codes file --text 01",
    ] {
        here.error(1, &format!("{command} -fo file"), "")
            .stderr(contains("same file"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_fails_every_teaching_command() {
    for command in ["freq", "codes", "tree", "trace", "encode --bits"] {
        let message = Sandbox::empty().error(1, &format!("{command} -o /dev/full"), "abc");
        message.stderr(contains("No space left"));
    }
}
