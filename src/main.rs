//! The `huff` command: parse, dispatch, and turn the outcome into an exit status.

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    cli::system::prepare();
    match cli::args::parse().and_then(cli::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => cli::io::message::report(&error),
    }
}
