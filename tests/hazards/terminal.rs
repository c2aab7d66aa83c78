//! What a person sees: the question, the refusals and the progress bar.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::mpsc::{self, Receiver};

use nix::pty::{Winsize, openpty};
use nix::sys::signal::Signal;

use crate::sandbox::{Job, Sandbox, wait_until};

const COLUMNS: usize = 80;

/// A shell line that runs with a pseudo-terminal as its controlling terminal.
pub struct Terminal {
    job: Job,
    keyboard: File,
    device: File,
    arrivals: Receiver<Vec<u8>>,
    received: Vec<u8>,
}

impl Terminal {
    pub fn start(dir: &Sandbox, line: &str) -> Self {
        let size = Winsize {
            ws_row: 24,
            ws_col: COLUMNS as u16,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        let pty = openpty(&size, None).unwrap();
        let (keyboard, device) = (File::from(pty.master), File::from(pty.slave));
        let mut command = dir.command("setsid");
        command.args(["--ctty", "env", "--default-signal", "sh", "-ec", line]);
        let stream = || device.try_clone().unwrap();
        let job = Job(command
            .stdin(stream())
            .stdout(stream())
            .stderr(stream())
            .spawn()
            .unwrap());
        let (mut display, (sender, arrivals)) = (keyboard.try_clone().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut space = [0; 4096];
            while let Ok(len @ 1..) = display.read(&mut space) {
                let _ = sender.send(space[..len].to_vec());
            }
        });
        Self {
            job,
            keyboard,
            device,
            arrivals,
            received: Vec::new(),
        }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits for `text` to arrive, and returns the screen.
    pub fn wait_for(&mut self, text: &str) -> String {
        wait_until(&format!("{text:?} shows"), || {
            self.received.extend(self.arrivals.try_iter().flatten());
            String::from_utf8_lossy(&self.received).contains(text)
        });
        screen(&String::from_utf8_lossy(&self.received))
    }

    /// The exit status, and what is left on the screen.
    pub fn finish(mut self) -> (ExitStatus, String) {
        let status = self.job.wait();
        // All that the job wrote arrives before this mark.
        self.device.write_all("\n∎".as_bytes()).unwrap();
        (
            status,
            self.wait_for("∎").trim_end_matches('∎').trim_end().into(),
        )
    }
}

/// What a terminal that wraps its lines shows after `received`.
fn screen(received: &str) -> String {
    let (mut rows, mut column) = (vec![[' '; COLUMNS]], 0);
    for character in received.chars() {
        if character == '\n' || column == COLUMNS && character != '\r' {
            rows.push([' '; COLUMNS]);
            column = 0;
        }
        if matches!(character, '\r' | '\n') {
            column = 0;
        } else {
            rows.last_mut().unwrap()[column] = character;
            column += 1;
        }
    }
    let rows = rows
        .iter()
        .map(|row| String::from_iter(row).trim_end().to_owned());
    rows.collect::<Vec<_>>().join("\n")
}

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
