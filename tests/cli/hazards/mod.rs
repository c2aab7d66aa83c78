//! What the command does to people's files, above all when things go wrong.

mod failed_writes;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod memory;
mod overwriting;
mod removal;
#[cfg(target_os = "linux")]
mod signals;
mod special_files;
#[cfg(target_os = "linux")]
mod surroundings;
