//! Tables that are easily misread: each is read right, or the doubt is named.

use predicates::str::contains;

use crate::harness::*;

fn codes(weights: &str) -> assert_cmd::assert::Assert {
    Sandbox::empty()
        .huff("codes --weights -")
        .write_stdin(weights)
        .assert()
}

#[test]
fn names_before_a_list_are_not_lost_in_silence() {
    for names in [
        "x, y, z: ",
        "x, y, z have probabilities ",
        "x y z: ",
        "x, y, z:\n",
        "x, y, z = ",
        "P(x, y, z) = ",
        "sun, rain and snow: ",
        "sun rain snow have weights ",
        "Frequencies of a to c: ",
        "XYZ: ",
        "+, -, *: ",
    ] {
        codes(&format!("{names}0.6, 0.1, 0.3\n")).stderr(contains("is read as a title"));
    }
    codes("x\ny\nz\n0.6\n0.1\n0.3\n").stderr(contains("'x' is read as a title"));
    for label in ["P(x) = ", "The probabilities are ", "Source\n", "p: "] {
        codes(&format!("{label}0.6, 0.1, 0.3\n"))
            .success()
            .stderr("");
    }
}

#[test]
fn a_first_line_in_the_shape_of_the_rows_is_not_lost_in_silence() {
    for text in [
        "p l0\nq 20\nr 40\n",
        "n,lO\nq,20\nr,40\n",
        "f ten\nq 20\nr 40\n",
        "word l0\nthe 20\nand 40\n",
        "p l0 lO\nq 20 10\nr 40 0\n",
        "a ten x\nq 20 y\nr 40 z\n",
    ] {
        codes(text).stderr(contains("line 1"));
    }
    for header in ["x p(x)", "x n", "letter total"] {
        codes(&format!("{header}\nq 20\nr 40\n"))
            .success()
            .stderr("");
    }
}

#[test]
fn jpeg_table_k3_decodes_to_its_categories() {
    for header in [
        "Category Code length Code word",
        "Category Length Word",
        "Category Huffman code length Code word",
        "Category Codelength Codeword",
    ] {
        let table = format!("{header}\n0 2 00\n1 3 010\n2 3 011\n3 3 100\n");
        let here = Sandbox::with_files(&[("k3", table.as_bytes())]);
        assert_eq!(
            here.text("decode --codes k3 --symbols tokens", "011 00"),
            "2 0",
            "{header}"
        );
    }
}

#[test]
fn a_quoted_cell_may_hold_a_line_break() {
    for (text, symbol) in [
        ("\"a\nb\",5\nc,3\n", r#""a\nb""#),
        (
            "c;3\r\nd;1\r\n\"a1\r\n\"\"b\"\"\";5\r\n",
            r#""a1\r\n\"b\"""#,
        ),
        ("word,count\nc,3\n\"a\n\nb\",5\n", r#""a\n\nb""#),
    ] {
        codes(text).success().stdout(contains(symbol)).stderr("");
    }
    // This could be one entry or two.
    codes("\"a,1\nb\",5\nc,3\n").stderr(contains("line 2: this quote"));
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn weights_given_as_a_text_draw_a_hint_on_a_terminal() {
    let here = Sandbox::with_files(&[("table", b"a 5\nb 3\n"), ("prose", b"to be or not")]);
    let hints = |line: &str| {
        Terminal::start(&here, line)
            .finish()
            .1
            .contains("counted as a text")
    };
    for line in [
        "huff codes table",
        "cat table | huff tree",
        "huff trace table",
    ] {
        assert!(hints(line), "{line}");
    }
    assert!(!hints("huff codes prose"));
    here.succeeds("codes table", "");
}
