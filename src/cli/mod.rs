//! The commands, one file each, and what they share.

pub mod args;
mod batch;
mod convert;
mod decode;
mod encode;
mod explain;
mod filter;
mod guess;
mod info;
mod input;
mod manual;
pub mod message;
mod output;
mod progress;
mod settings;
pub mod system;
mod test;

use args::{Cli, Command};

pub fn run(cli: Cli) -> anyhow::Result<()> {
    let Some(command) = cli.command else {
        return filter::run(cli.filter);
    };
    match command {
        Command::Encode(args) => encode::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Test(args) => test::run(args),
        Command::Info(args) => info::run(args),
        Command::Guess(args) => guess::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}
