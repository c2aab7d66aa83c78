//! A pseudo-terminal to type on and to read.

use std::fs::File;
use std::io::{Read, Write};
use std::process::ExitStatus;
use std::sync::mpsc::{self, Receiver};

use nix::pty::{Winsize, openpty};

use super::process::{Job, wait_until};
use super::sandbox::Sandbox;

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
        command.env("TERM", "xterm");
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
    // The one escape code in use erases the line.
    for character in received.replace("\x1b[2K", "\x1b").chars() {
        if character == '\x1b' {
            rows.last_mut().unwrap().fill(' ');
            continue;
        }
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
