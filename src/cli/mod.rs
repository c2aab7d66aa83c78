//! The commands, one file each, and what they share.

pub mod args;
mod batch;
mod bits;
mod codes;
mod convert;
mod decode;
mod draw;
mod encode;
mod explain;
mod filter;
mod freq;
mod guess;
mod info;
mod input;
mod manual;
pub mod message;
mod output;
mod page;
mod progress;
mod prompt;
mod settings;
mod slips;
mod source;
pub mod system;
mod tables;
mod test;
mod text;
mod trace;
mod tree;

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
        Command::Freq(args) => freq::run(args),
        Command::Codes(args) => codes::run(args),
        Command::Tree(args) => tree::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Guess(args) => guess::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}
