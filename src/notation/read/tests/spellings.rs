//! Each list holds one meaning in many spellings.

use super::outcome::*;
use crate::huffman::digits;
use crate::notation::read_bits;

#[test]
fn tables_in_lines() {
    let texts = [
        "a 0\nb 10\nc 11",
        "a\t0\rb\t10\rc\t11\r",
        "  a   0\n  b  10\n  c  11\n",
        "0 a\n10 b\n11 c\n",
        "a, 0\nb, 10\nc, 11\n",
        "a:\t0\nb:\t10\nc:\t11\n",
        "a -> 0\nb -> 10\nc -> 11\n",
        "a - 0\nb – 10\nc = 11\n",
        "a:0, b:10, c:11",
        "a=0;b=10;c=11;",
        "a 0, b 10, c 11",
        "a 0 b 10\nc 11\n",
        "“a” 0b0\n‘b’ 0b10\n`c` 0b11\n",
        "a,=\"0\"\nb,'10\nc,1 1\n",
        "char code\n97 0\n98 10\n99 11\n",
        "0x61 0\n0x62 10\n0x63 11\n",
        "hex,code\n61,0\n62,10\n63,11\n",
        "ASCII code\na 0\nb 10\nc 11\n",
        "\"ASCII\",\"Code\"\n\"97\",\"0\"\n\"98\",\"10\"\n\"99\",\"11\"\n",
        "ASCII code   Huffman code\n97   0\n98   10\n99   11\n",
        "Symbol Count Huffman code\na 1 0\nb 10 10\nc 11 11\n",
        "CODE;LENGTH;SYMBOL\n0;1;a\n10;2;b\n11;2;c\n",
        "a 5 0 1\nb 3 10 2\nc 2 11 2\n",
        "1 a 0\n2 b 10\n3 c 11\n",
        "a 97 0\nb 98 10\nc 99 11\n",
        "Here it is:\n```text\na 0\nb 10\nc 11\n```\nIt has 3 rows.\n",
        "Table 1\na 0\nb 10\nc 11\n",
        "| Symbol | Code |\n|---|---|\n| **a** | 0 |\n| **b** | 10 |\n| **c** | 11 |\n",
        "97 ('a'): 0\n98 ('b'): 10\n99 ('c'): 11\n",
        "# made in 2024\na 0 # the commonest\n// rare ones\nb 10\nc 11\n",
        "sep=,\nMy codes,,\n,,\n,Letter,Code\n,a,0\n,b,10\n,c,11\n",
        "| Symbol | Code |\n|:--|--:|\n| `a` | `0` |\n| b | 10 |\n| c | 11 |\n",
        "┌───┬────┐\n│ a │ 0  │\n│ b │ 10 │\n│ c │ 11 │\n└───┴────┘\n",
        "a & 0 \\\\\n\\hline\nb & 10 \\\\\nc & 11 \\\\\n",
        "---\ncodes:\n  - a: 0\n  - b: 10\n  - c: '11'\n",
        "Character: a, Code: 0\nCharacter: b, Code: 10\nCharacter: c, Code: 11\n",
        "The code of a is 0\nThe code of b is 10\nThe code of c is 11\n",
        "  symbol code\n0      a    0\n1      b   10\n2      c   11\n",
        "Symbol\ta\tb\tc\nCode\t0\t10\t11\n",
        "a = 0, b = 10 and c = 11.",
        "3\na 0\nb 10\nc 11\n",
        "a-0, b-10, c-11",
        "a:\n0\nb:\n10\nc:\n11\n",
        "symbols: a, b, c\ncodes: 0, 10, 11\n",
        "a\r\n0\r\nb\r\n10\r\nc\r\n11\r\n",
        "symbol,code length\nc,2\nb,2\na,1\n",
        "symbol bits\na 0\nb 10\nc 11\n",
        "symbol bits\na 1\nb 2\nc 2\n",
        "symbol count code bits\na 5 0 5\nb 3 10 6\nc 2 11 4\n",
        "a 0\nb 10\n----\nc 11\n",
        "symbol code\na 0\nb 10\n\nsymbol code\nc 11\n",
    ];
    all_read_as(table, r#""a"=0 "b"=10 "c"=11"#, &texts);
}

#[test]
fn tables_in_brackets() {
    let texts = [
        "{'a': '0', 'b': '10', 'c': '11'}",
        "codes = {97: '0', 98: '10', 99: '11'}\n",
        "{b'a': bitarray('0'), b'b': bitarray('10'), b'c': bitarray('11')}",
        "[['a', '0'], ['b', '10'], ['c', '11']]",
        "{'a': [0], 'b': [1, 0], 'c': [1, 1]}",
        "('a', '0')\n('b', '10')\n('c', '11')\n",
        "'((a 0) (b 1 0) (c 1 1))",
        "((#\\a . (0)) (#\\b . (1 0)) (#\\c . (1 1)))",
        "[a-[0], b-[1,0], c-[1,1]].",
        "code(a, [0]).\ncode(b, [1,0]).\ncode(c, [1,1]).\n",
        "fromList [('a',\"0\"),('b',\"10\"),('c',\"11\")]",
        "{a=0, b=10, c=11}",
        "map[a:0 b:10 c:11]",
        "{\"a\"=>\"0\", \"b\"=>\"10\", \"c\"=>\"11\"}",
        r#"{"name": "mine", "codes": {"\u0061": "0", "b": "10", "c": "11"}}"#,
        r#"[{"code": "0", "symbol": "a"}, {"code": "10", "symbol": "b"},
            {"symbol": "c", "code": "11"}]"#,
        r#"{"symbol": ["a", "b", "c"], "code": ["0", "10", "11"]}"#,
        r#"{"a": {"count": 5, "code": "0"}, "b": {"count": 3, "code": "10"},
            "c": {"count": 2, "code": "11"}}"#,
    ];
    all_read_as(table, r#""a"=0 "b"=10 "c"=11"#, &texts);
}

#[test]
fn separators_and_quotes_as_symbols() {
    let texts = [
        "\n 000\n  001\n\" 010\n, 011\na 1\n",
        "\r\n: 000\r\n : 001\r\n\": 010\r\n,: 011\r\na: 1\r\n",
        "10 \n 000\n32   001\n34 \" 010\n44 , 011\n97 a 1\n",
        "10,\n,000\n32, ,001\n34,\",010\n44,,,011\n97,a,1\n",
        "symbol,code\n\"\n\",000\n ,001\n\"\"\"\",010\n\",\",011\na,1\n",
        "'\n': 000\n' ': 001\n'\"': 010\n',': 011\n'a': 1\n",
        "LF 000\n<space> 001\n\\\" 010\ncomma 011\na 1\n",
        "\\n\t000\n␣\t001\n\"\t010\n\\x2c\t011\na\t1\n",
        r#"{'\n': '000', ' ': '001', '"': '010', ',': '011', 'a': '1'}"#,
        "{\n=000,  =001, \"=010, ,=011, a=1}",
        r#"((#\Newline 000) (#\Space 001) (#\" 010) (#\, 011) (#\a 1))"#,
    ];
    all_read_as(table, r#""\n"=000 " "=001 "\""=010 ","=011 "a"=1"#, &texts);
}

#[test]
fn weights_as_tools_print_them() {
    let texts = [
        "Counter({'c': 5, 'b': 2, 'a': 1})",
        "defaultdict(<class 'int'>, {'a': 1, 'b': 2, 'c': 5})",
        "dict_items([('a', np.int64(1)), ('b', np.int64(2)), ('c', np.int64(5))])",
        "{'a': Fraction(1, 8), 'b': Decimal('0.25'), 'c': 6.25E-1}",
        "[(1, 'a'), (2, 'b'), (5, 'c')]",
        "((a . 1/8) (b . 1/4) (c . 5/8))",
        "[a-1, b-2, c-5]",
        "[a(1), b(2), c(5)]",
        "a 1, b 2, and c 5.",
        "Frequencies: a: 1 | b: 2 | c: 5",
        "a:1;b:2;and c:5",
        "a: 1, b: 2\nand c: 5",
        "<a, 1>, <b, 2>, <c, 5>",
        "a1 b2 c5",
        "a,1;b,2;c,5",
        "a=1|b=2|c=5",
        "3\n(a, 1)\n(b, 2)\n(c, 5)\n",
        "symbols: a, b, c\nweights: 1, 2, 5",
        "S = {a, b, c}, P = {0.125, 0.25, 0.625}",
        "char symbols[] = {'a', 'b', 'c'};\nint counts[] = {1, 2, 5};",
        "a=1; b=2 and c=5",
        "a 1 and b 2 and c 5",
        "{a: 0.125, b: 0.25 and c: 0.625}.",
        "(a, 1), (b, 2) and (c, 5).",
        "a: 0.125,\nb: 0.25,\nc: 0.625.\n",
        "3,\na,1\nb,2\nc,5\n",
        "a\n1\nb\n2\nc\n5\n",
        "      5 c\n      2 b\n      1 a\n",
        "   5 c\n   2 b\n   1 a\n",
        "letter\nc    5\nb    2\na    1\nName: count, dtype: int64\n",
        ",symbol,count\n0,a,1\n1,b,2\n2,c,5\n",
        r#"{"symbol":{"0":"a","1":"b","2":"c"},"count":{"0":1,"1":2,"2":5}}"#,
        " letter | n \n--------+---\n a      | 1\n b      | 2\n c      | 5\n(3 rows)\n",
        "a b c\n1 2 5\n",
        "Merkki a b c\nPaino 1 2 5\n",
        "| | a | b | c |\n|-|-|-|-|\n| Frequency | 1 | 2 | 5 |\n",
        "a 1 12.5%\nb 2 25%\nc 5 62.5%\n",
        "a: 1 (12.5%)\nb: 2 (25.0%)\nc: 5 (62.5%)\n",
        "a 1 00\nb 2 01\nc 5 1\n",
        "x p(x)\na 0,125\nb 0,25\nc 0,625\n",
        "a 1 %\nb 2 %\nc 5 %\n",
        "a;12,5 %\nb;25 %\nc;62,5 %\n",
        "a ⅛\nb 2^-2\nc 6.25×10^-1\n",
        "a .125\nb +2.5E-01\nc 625‰\n",
        "P(a) = 1/8\nP(b) = 1/4\nP(c) = 5/8\n",
    ];
    all_read_as(weights, r#""a"=1 "b"=2 "c"=5"#, &texts);
}

#[test]
fn bare_numbers_are_the_weights_of_1_to_n() {
    let texts = [
        "1 2 5",
        "1,2,5\r\n",
        "1\t2\t5\r",
        "1; 2; 5;",
        "| 1 | 2 | 5 |",
        "1\n2\n5\n",
        "weight\n1\n2\n5\n",
        "[1, 2, 5]",
        "p = np.array([0.125, 0.25, 0.625])",
        "{\"weights\": [\n  1,\n  2,\n  5\n]}",
        "'(1/8 1/4 5/8)",
        "0,125 0,25 0,625",
        "0,125\n0,25\n0,625\n",
        "12,5 %; 25 %; 62,5 %",
        "0.125 0.25\n0.625\n",
        "1, 2,\n5\n",
        "⟨1, 2, 5⟩",
        "1 / 2 / 5 # mine",
        "The frequencies are 1, 2 and 5.",
        "1\u{a0}2\u{a0}5",
        "0.125,0.25 0.625",
        "int counts[3] = {1, 2, 5};",
        "Exercise 3\nProbabilities: 0.125, 0.25 and 0.625.",
        "# mine\n\"1\",\"2\",\"5\"\n",
    ];
    all_read_as(weights, r#""1"=1 "2"=2 "3"=5"#, &texts);
    all_read_as(
        weights,
        r#""(("=1"#,
        &["word\tcount\tshare\n\"((\"\t1\t100%"],
    );
    all_read_as(weights, r#""1"=1 "2"=1 "3"=1"#, &["[1, 1, 1]", "1 1 1"]);
}

#[test]
fn a_chain_gives_each_symbol_the_weight() {
    let texts = [
        "P(a) = P(b) = 0.2; P(c) = 0.6",
        "a=b=1\nc=3\n",
        "c=3, a=b=1.",
        "P(c) = 0.6, and P(a) = P(b) = 0.2.",
        "c=3 and a=b=1",
    ];
    all_read_as(weights, r#""a"=1 "b"=1 "c"=3"#, &texts);
}

#[test]
fn the_end_symbol_has_several_names() {
    let texts = [
        "a 0\nb 10\nEOS 11\n",
        "<EOF>,11\na,0\nb,10\n",
        "97\n0\n256\n11\n98\n10\n",
        "97 0\n98 10\nEOF 11\n",
        "97 a 0\n98 b 10\n256 EOF 11\n",
        "{97: '0', 98: '10', 256: '11'}",
        "word code\n\"a\" 0\n\"b\" 10\nEOF 11\n",
    ];
    all_read_as(table, r#""a"=0 "b"=10 EOF=11"#, &texts);
    all_read_as(
        table,
        r#""EOF"=11 "GO"=0 "STOP"=10"#,
        &["GO 0\nSTOP 10\nEOF 11\n"],
    );
}

#[test]
fn thousands_are_told_from_decimals() {
    let texts = [
        "a 1,234,567\nb 2,000\nc 5\n",
        "a;1.234.567\nb;2.000\nc;5\n",
        "a,\"1,234,567.00\"\nb,\"2,000\"\nc,5\n",
        "a\t1 234 567\nb\t2'000\nc\t5,0\n",
        "a 1\u{202f}234\u{202f}567\nb 2_000\nc ５\n",
    ];
    all_read_as(weights, r#""a"=1234567 "b"=2000 "c"=5"#, &texts);
}

#[test]
fn words_that_look_like_something_else_stay_words() {
    let texts = [
        "word,count\nspace,1\ncode,2\ntotal,4\nescape,3\n",
        "      1 space\n      2 code\n      4 total\n      3 escape\n",
        "space 1 code 2 total 4 escape 3",
        "space 1\ncode 2\ntotal 4\nescape 3\n",
        "{'space': 1, 'code': 2, 'total': 4, 'escape': 3}",
    ];
    all_read_as(
        weights,
        r#""code"=2 "escape"=3 "space"=1 "total"=4"#,
        &texts,
    );
}

#[test]
fn every_unicode_encoding_reads_alike() {
    let mut files: Vec<Vec<u8>> = Vec::new();
    for text in ["a 0\né 1\n", "\u{feff}a 0\r\né 1\r\n"] {
        files.push(text.into());
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(
            text.chars()
                .map(u32::from)
                .flat_map(u32::to_le_bytes)
                .collect(),
        );
        files.push(
            text.chars()
                .map(u32::from)
                .flat_map(u32::to_be_bytes)
                .collect(),
        );
    }
    for file in files {
        assert_eq!(
            table(&file),
            Ok((r#""a"=0 "é"=1"#.into(), vec![])),
            "{file:?}"
        );
    }
}

#[test]
fn doubtful_readings_come_with_a_warning() {
    let cases: [(&[u8], &str, &str); 21] = [
        (b"2 1\n12 3\n", r#""\x02"=1 "\x0c"=3"#, "--keys"),
        (b"symbol n\n97 1\n98 3\n", r#""97"=1 "98"=3"#, "--keys"),
        (b"97 1\n98 2\n300 3\n", r#""300"=3 "97"=1 "98"=2"#, "line 3"),
        (b"My counts, 2024\na,1\nb,2\n", r#""a"=1 "b"=2"#, "title"),
        (b"a 1\nb 0\nc 2\n", r#""a"=1 "c"=2"#, "'b' has weight zero"),
        (b"a,1\nb,2\nTotal,3\n", r#""a"=1 "b"=2"#, "total"),
        (b"a 1\nb 2\nRuns 7\n", r#""Runs"=7 "a"=1 "b"=2"#, "'Runs'"),
        (
            b"| a | 1 |\n|   | 2 |\n| b | 3 |",
            r#"" "=2 "a"=1 "b"=3"#,
            "space",
        ),
        (
            b"a b c\n1 2 5\nSource: a textbook\n",
            r#""a"=1 "b"=2 "c"=5"#,
            "line 3",
        ),
        (
            b"a b c\n1 2 5\nd e f\n1 2 5\n",
            r#""d"=1 "e"=2 "f"=5"#,
            "line 2",
        ),
        (b"a 1 x\nb 2 y\n", r#""a"=1 "b"=2"#, "'x'"),
        (b"2\n5 7\n", r#""1"=5 "2"=7"#, "count"),
        (b"n = 3\n5 7\n9\n", r#""1"=5 "2"=7 "3"=9"#, "count"),
        (b"a 1 00\nb 2 01\nsum 3\n", r#""a"=1 "b"=2"#, "total"),
        (b"2\n[5, 7]\n", r#""1"=5 "2"=7"#, "count"),
        (b"5 7 9\nFind a code.\n", r#""1"=5 "2"=7 "3"=9"#, "line 2"),
        (b"97 5\n", r#""a"=5"#, "brackets"),
        (b"a 50%\nb 40%\n", r#""a"=5 "b"=4"#, "90%"),
        (b"a: 1, more: {b: 2, c: 3}", r#""b"=2 "c"=3"#, "'1'"),
        (b"a;1\n\xe9;2\n", r#""a"=1 "é"=2"#, "Windows-1252"),
        (b"a 1\n\xe9 2\n", r#""a"=1 "\xe9"=2"#, "--encoding"),
    ];
    check(&cases, |(text, expected, warning)| {
        let outcome = weights(text);
        let is_right = |(read, said): &(String, Vec<String>)| {
            read == expected && said.concat().contains(warning)
        };
        (outcome.clone(), outcome.as_ref().is_ok_and(is_right))
    });
}

#[test]
fn a_table_of_any_syntax_ends_at_a_rule_above_bits() {
    let texts = ["{'a': '0', 'b': '1'}", "a\n0\nb\n1", "a=0, b=1", "a,0\nb,1"];
    check(&texts, |text| {
        let outcome = table(format!("{text}\n=====\n0110\n"));
        let is_right = |(read, said): &(String, Vec<String>)| {
            read == r#""a"=0 "b"=1"# && said.concat().contains("ends at this rule")
        };
        (outcome.clone(), outcome.as_ref().is_ok_and(is_right))
    });
}

#[test]
fn faults_are_refused_with_their_line() {
    type Read = fn(&'static str) -> Outcome;
    let cases: [(Read, &str, &str); 36] = [
        (table, "a 1O\nb 0\nc 11\n", "line 1: the code '1O'"),
        (table, "a\nb 0\nc 11\n", "line 1"),
        (table, "a 10\nb 0\nc\n", "line 3"),
        (table, "a,10\nb,\nc,0\n", "line 2"),
        (table, "a 0 00\nb 10 01\nc 11 10\n", "line 1: either"),
        (table, "symbol,count\na,1\nb,10\n", "no codes"),
        (
            table,
            "{\"a\": \"0\",\n \"a\": \"1\"}",
            "line 2: the symbol 'a'",
        ),
        (
            table,
            "{\"a\": \"0\",\n \"b\": \"1\"",
            "line 2: the brackets",
        ),
        (table, "just some prose\n", "line 1: expected"),
        (
            weights,
            "a 1\nb -2\n",
            "line 2: the weight '-2' for 'b' is negative",
        ),
        (weights, "a 0\nb 0.0\n", "every weight is zero"),
        (weights, "", "expected a symbol"),
        (weights, "symbol,count\na,n/a\nb,2\nc,3\n", "line 2"),
        (table, "[0, 10, 11]", "names no symbols"),
        (table, "0\n10\n110\n111\n", "no line has both"),
        (
            table,
            "symbol length\na 1\nb 1\nc 2\n",
            "line 4: the length '2' for 'c'",
        ),
        (table, "symbol length\na 1\nb 99999999999\n", "line 3"),
        (weights, "a5\nb 3\nc 2\n", "line 1"),
        (weights, "0.5\nb 0.3\nc 0.2\n", "line 1"),
        (weights, "S = {a, b}\nP = {1, 2, 5}\n", "line 2"),
        (weights, "0.5 O.3 0.2", "'O.3'"),
        (weights, "4\na 1\nb 2\nc 4\n", "line 1"),
        (weights, "a 1\nb|2\nc|4\nd|5\n", "line 1"),
        (weights, "the,\nof,6\nand,5\n", "line 1"),
        (weights, "x1 0.5\nx2 0.3\nx3 O.2\n", "line 3"),
        (weights, "letter O.5\nof 0.3\nand 0.2\n", "line 1"),
        (weights, "a b 0.2 c 0.6", "line 1"),
        (weights, "a NaN\nb 2\nc 3\n", "line 1"),
        (weights, "a 1\nb 1/0\n", "line 2"),
        (weights, "a 1\nb 1e99\n", "line 2"),
        (weights, "a 1\n...\nb 2\n", "line 2"),
        (weights, "a 5%\nb 40\n", "line 2"),
        (weights, "a 1 7\nb 2 3\n", "line 1: either"),
        (weights, "a 1,234\nb 5\nc 7\n", "--decimal"),
        (weights, "symbol,count\na,5\nb,1,000\nc,7\n", "line 3"),
        (weights, "the 5\nof 3\nNew York 2\n", "line 3"),
    ];
    check(&cases, |(read, text, cause)| {
        let outcome = read(text);
        (
            outcome.clone(),
            outcome.is_err_and(|error| error.contains(cause)),
        )
    });
}

#[test]
fn no_jumble_of_table_parts_causes_a_panic() {
    let parts: Vec<&str> =
        "a~b~é~97~32~0~1~10~0.5~ ~  ~\t~\n~\n~\r\n~,~;~:~=~|~\"~'~\\~#~(~)~[~]~{~}~-~%~\
        symbol~code~count~ASCII~escape~space~\\u{~\\x~e~/~^~.~      1 "
            .split('~')
            .collect();
    let mut rng = fastrand::Rng::with_seed(8);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let few = [(); 7].map(|()| parts[rng.usize(..parts.len())]);
        let text: String = (0..rng.usize(..24)).map(|_| few[rng.usize(..7)]).collect();
        accepted += usize::from(table(&text).is_ok()) + usize::from(weights(&text).is_ok());
    }
    assert!(
        accepted > 300,
        "too few of the jumbles reach the last stage"
    );
}

#[test]
fn bit_strings_pass_over_list_punctuation_only() {
    let read = |text: &[u8]| {
        read_bits(text)
            .map(|bits| digits(&bits))
            .map_err(|e| e.to_string())
    };
    for text in [
        &b"1 0\r\n1"[..],
        b"'(1 0 1)",
        b"[1,0,1].",
        b"{1|0; 1}.",
        b"1\xa00\xc2\xa01\xa0",
        b"\xff\xfe1\x000\x001\x00",
    ] {
        assert_eq!(read(text), Ok("101".into()));
    }
    assert_eq!(
        read(b"10\r\n1.0"),
        Err("line 2, column 2: '.' is not a bit (0 or 1)".into())
    );
}
