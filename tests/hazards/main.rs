//! What the `huff` command does to files, pipes and terminals, above all when
//! things go wrong. The tests speak to it through `sh`, as its users do.

#![cfg(all(unix, feature = "cli"))]

#[path = "../folder/mod.rs"]
mod folder;
mod sandbox;

mod batches;
mod commands;
mod failed_writes;
mod mistakes;
mod overwriting;
mod removal;
mod special_files;
mod streams;

#[cfg(target_os = "linux")]
mod scale;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(target_os = "linux")]
mod terminal;
