//! The `huff` command.

fn main() {}
