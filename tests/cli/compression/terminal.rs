//! What a person sees: the question, the refusals and the progress bar.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::harness::{Sandbox, Terminal, noise};

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn only_a_yes_replaces_the_file() {
    for (answer, replaced) in [
        ("y\n", true),
        ("YES\n", true),
        ("n\n", false),
        ("\n", false),
        ("\x04", false),
    ] {
        let dir = Sandbox::new();
        dir.write("a.huff", "old");
        let mut terminal = Terminal::start(&dir, "huff encode a");
        terminal.wait_for("a.huff already exists. Replace it? [y/N]");
        terminal.press(answer);
        assert_eq!(terminal.finish().0.success(), replaced, "{answer:?}");
        assert_eq!(dir.read("a.huff") != b"old", replaced, "{answer:?}");
    }
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn answer_is_never_taken_from_the_data() {
    let dir = Sandbox::new();
    dir.write("out", "old");
    for line in [
        "huff encode -o out",
        "huff encode /dev/tty -o out",
        "echo y | huff encode a -o out",
    ] {
        let mut terminal = Terminal::start(&dir, line);
        terminal.press("y\n\x04");
        let (status, screen) = terminal.finish();
        assert_eq!(status.code(), Some(1), "{line}: {screen}");
        assert_eq!(dir.read("out"), b"old");
    }
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn compressed_bytes_pass_a_terminal_only_with_force() {
    let dir = Sandbox::new();
    for (line, code, message) in [
        ("huff encode -c a", 1, "not written to a terminal"),
        ("huff < a", 1, "not written to a terminal"),
        ("huff -d", 1, "not read from a terminal"),
        ("huff test", 1, "not read from a terminal"),
        ("huff info", 1, "not read from a terminal"),
        ("echo | huff -f", 0, "HUF"),
        ("huff -d -f", 1, "truncated"),
        ("huff", 0, "Usage: huff"),
    ] {
        let mut terminal = Terminal::start(&dir, line);
        terminal.press("\x04\x04");
        let (status, screen) = terminal.finish();
        assert_eq!(status.code(), Some(code), "{line}: {screen}");
        assert!(screen.contains(message), "{line}: {screen}");
    }
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn summary_shows_unless_quiet() {
    let dir = Sandbox::new();
    let (_, screen) = Terminal::start(&dir, "huff encode a").finish();
    assert!(screen.starts_with("a -> a.huff: 5000 -> "), "{screen}");
    assert_eq!(Terminal::start(&dir, "huff encode -fq a").finish().1, "");
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn bar_shows_rate_and_time_left_and_goes_on_ctrl_c() {
    let dir = Sandbox::new();
    File::create(dir.path("sparse"))
        .unwrap()
        .set_len(1 << 40)
        .unwrap();
    let mut terminal = Terminal::start(&dir, "exec huff encode -1 -T1 sparse");
    let bar = terminal.wait_for(" left");
    assert!(
        bar.starts_with("sparse [") && bar.contains("B/s, "),
        "{bar}"
    );
    terminal.press("\x03");
    let (status, screen) = terminal.finish();
    assert_eq!(status.signal(), Some(Signal::SIGINT as i32));
    // The terminal may echo the key after the bar has gone.
    assert_eq!(screen.trim_start_matches("^C"), "");
    assert_eq!(dir.names(), ["a", "sparse"]);
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn bar_shows_on_a_stalled_pipe_and_goes_at_its_end() {
    let dir = Sandbox::new();
    let mut terminal = Terminal::start(&dir, "(cat a; read go) | huff > out");
    terminal.wait_for("standard input 4.88 KiB, ");
    terminal.press("go\x04\x04");
    let (status, screen) = terminal.finish();
    assert!(status.success());
    assert_eq!(screen, "");
}

#[test]
#[ignore = "needs a pseudo-terminal and setsid"]
fn bar_moves_while_one_long_block_is_coded() {
    let dir = Sandbox::new();
    // It is read at once, and takes seconds to code.
    let letters = noise(1, 24 << 20).into_iter().map(|byte| b'a' + byte % 4);
    dir.write("long", Vec::from_iter(letters));
    let mut terminal = Terminal::start(&dir, "exec huff --best -T1 long");
    let bar = terminal.wait_for(" left");
    assert!(bar.starts_with("long [") && !bar.contains("100%"), "{bar}");
    for sign_of_life in ["|", "\\", "[="] {
        terminal.wait_for(sign_of_life);
    }
    terminal.press("\x03");
    terminal.finish();
}
