//! What `tree` and `trace` draw.

use predicates::str::contains;

use crate::harness::*;

/// Weights for this many bytes, far from equal.
fn weights(leaves: usize) -> String {
    let row = |rank: usize| format!("{} {}\n", (rank + 33) % 256, 50_000 / (rank + 1));
    format!("ASCII count\n{}", (0..leaves).map(row).collect::<String>())
}

#[test]
fn trees_keep_their_look() {
    for format in ["text", "dot", "json", "svg"] {
        let tree = |source, file| {
            Sandbox::empty().text(&format!("tree --format {format} {source} -"), fixture(file))
        };
        insta::assert_snapshot!(
            format!("weights_{format}"),
            tree("--weights", "task-b/weights.txt")
        );
    }
    let here = Sandbox::empty();
    insta::assert_snapshot!(
        "incomplete_table",
        here.text("tree --codes -", "a 00\nb 11\n")
    );
    insta::assert_snapshot!("lone_json", here.text("tree --format json", "aaa"));
    insta::assert_snapshot!(
        "sideways_svg",
        here.text("tree --format svg --weights -", weights(24))
    );
}

#[test]
fn traces_keep_their_look() {
    let here = Sandbox::empty();
    insta::assert_snapshot!("trace_demo", here.text("trace --demo", ""));
    let example = fixture("example/weights.txt");
    insta::assert_snapshot!("trace_weights", here.text("trace --weights -", example));
    assert!(
        !here
            .text("trace --demo --encode-only", "")
            .contains("Decode")
    );
}

#[test]
fn the_extension_chooses_the_format() {
    let here = Sandbox::empty();
    for (name, start) in [
        ("t.SVG", "<svg"),
        ("t.dot", "digraph"),
        ("t.json", "{"),
        ("t", "(2)"),
    ] {
        here.output(&format!("tree -o {name}"), "ab");
        assert!(here.read(name).starts_with(start.as_bytes()), "{name}");
    }
}

/// Left, top, right and bottom of each box, and of each text that has no box.
fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let mut boxes: Vec<[f64; 4]> = Vec::new();
    for line in svg
        .lines()
        .filter(|line| line.contains(" class=") && line.contains(" x="))
    {
        let number = |name: &str| -> f64 {
            let value = line.split_once(&format!(" {name}=\"")).unwrap().1;
            value.split('"').next().unwrap().parse().unwrap()
        };
        let (x, y) = (number("x"), number("y"));
        if line.starts_with("<rect") {
            boxes.push([x, y, x + number("width"), y + number("height")]);
            continue;
        }
        // DejaVu Sans Mono is 0.602 em wide, and its digits 0.73 em high.
        let text = line.split(['>', '<']).nth(2).unwrap();
        let letters = if text.starts_with('&') { 1 } else { text.len() };
        let em = if line.contains("large") { 20.0 } else { 14.0 };
        let half = letters as f64 * 0.301 * em;
        let own = [x - half, y - 0.73 * em, x + half, y];
        if !boxes.last().is_some_and(|around| holds(around, &own)) {
            boxes.push(own);
        }
    }
    boxes
}

fn holds(outer: &[f64; 4], inner: &[f64; 4]) -> bool {
    (0..2).all(|side| outer[side] <= inner[side] && inner[side + 2] <= outer[side + 2])
}

#[test]
fn nothing_in_a_picture_overlaps_or_is_cut_off() {
    for leaves in [1, 7, 16, 30, 90, 256] {
        let svg = Sandbox::empty().text("tree --format svg --weights -", weights(leaves));
        assert_eq!(svg.matches("class=\"leaf\"").count(), leaves);
        let view = svg.split("viewBox=\"").nth(1).unwrap().split(['"', ' ']);
        let view: Vec<f64> = view.take(4).map(|number| number.parse().unwrap()).collect();
        let view = [view[0], view[1], view[0] + view[2], view[1] + view[3]];

        let boxes = boxes(&svg);
        for (index, a) in boxes.iter().enumerate() {
            assert!(holds(&view, a), "{leaves} leaves: {a:?} is outside");
            let meets =
                |b: &&[f64; 4]| (0..2).all(|side| a[side] < b[side + 2] && b[side] < a[side + 2]);
            assert_eq!(
                boxes[..index].iter().find(meets),
                None,
                "{leaves} leaves: {a:?}"
            );
        }
    }
}

#[test]
fn a_page_of_steps_stands_alone_and_stays_small() {
    let here = Sandbox::empty();
    here.output(
        "trace --symbols tokens -o few.html",
        "</script> <!-- <script>",
    );
    let page = String::from_utf8(here.read("few.html")).unwrap();
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<!--") && !page.contains("http") && !page.contains("are shown"));

    let numbers: Vec<String> = (1..=5000).map(|number| number.to_string()).collect();
    let page = here.text("trace --symbols tokens --format html", numbers.join(" "));
    assert!(page.contains("only the last") && page.len() < 50_000);
}

#[test]
fn symbols_stay_text() {
    let here = Sandbox::empty();
    let text = "a</>&\"\\b\x1b[\u{9b}\x7f\u{ffff}c";
    for command in [
        "freq",
        "codes",
        "trace",
        "tree",
        "freq --format json",
        "tree --format json",
    ] {
        let page = here.text(&format!("{command} --symbols words"), text);
        assert!(
            !page.contains(|c: char| c.is_control() && c != '\n' && c != '\t'),
            "{command}"
        );
    }
    let drawn = |format| here.succeeds(&format!("tree --symbols words --format {format}"), text);
    drawn("svg").stdout(contains_all(&[r#">"&lt;/&gt;&amp;\"\\"<"#, r"\u{ffff}"]));
    drawn("dot").stdout(contains(r#"label="\"</>&amp;\\\"\\\\\"\n"#));
    let json: serde_json::Value = serde_json::from_str(drawn("json").stdout_text()).unwrap();
    assert_eq!(json["frequency"], 5);
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_bars_and_short_pages() {
    use std::io::Read;

    let here = Sandbox::empty();
    here.write("text", noise(4, 2000));
    let on_terminal = |arguments: &str| {
        let terminal = nix::pty::openpty(None, None).unwrap();
        let mut huff = std::process::Command::new(env!("CARGO_BIN_EXE_huff"))
            .args(arguments.split(' '))
            .arg(here.path("text"))
            .stdout(terminal.slave)
            .spawn()
            .unwrap();
        let mut page = Vec::new();
        // A terminal reports the end of its writer as an error.
        let _ = std::fs::File::from(terminal.master).read_to_end(&mut page);
        assert!(huff.wait().unwrap().success());
        String::from_utf8(page).unwrap().replace("\r\n", "\n")
    };
    for command in ["tree", "trace"] {
        let (short, whole) = (
            on_terminal(command),
            here.text(&format!("{command} text"), ""),
        );
        assert!(short.contains("--all") && 2 * short.len() < whole.len());
        assert!(on_terminal(&format!("{command} --all")) == whole);
    }
    let chart = on_terminal("freq");
    assert!(chart.contains("████"), "{chart}");
    assert_eq!(
        here.text("codes --weights -", chart),
        here.text("codes text", "")
    );
}

#[test]
fn an_extension_that_is_no_format_here_draws_a_warning() {
    let here = Sandbox::empty();
    for line in [
        "tree -o t.tex",
        "trace -o t.svg",
        "codes -o t.csv",
        "freq -o t.HTML",
        "encode --bits --save-codes t.json",
    ] {
        here.huff(&format!("{line} --text ab"))
            .assert()
            .success()
            .stderr(predicates::str::contains("is no format here"));
    }
    for line in [
        "tree -o u.txt",
        "codes -o u.codes",
        "tree --format text -o u.tex",
    ] {
        here.succeeds(line, "ab");
    }
}

#[test]
fn what_grows_with_the_square_is_shortened_in_a_file_too() {
    let here = Sandbox::empty();
    let list: String = (1..=501).map(|weight| format!("{weight}\n")).collect();
    for (line, input) in [
        ("trace --weights - --order numeric", list),
        ("trace", "ab".repeat(50_001)),
        ("tree --codes -", format!("a 0\nb {}\n", "1".repeat(20_000))),
    ] {
        let page = here.text(line, input);
        assert!(
            page.contains("--all shows") && page.len() < 200_000,
            "{line}"
        );
    }
    let whole = here.text(
        "tree --all --codes -",
        format!("a 0\nb {}\n", "1".repeat(300)),
    );
    assert_eq!(whole.lines().count(), 302);
}
