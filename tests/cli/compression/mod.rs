//! `encode`, `decode`, `test` and `info` on files, pipes and terminals.

mod batches;
mod commands;
mod corpus;
mod mistakes;
#[cfg(target_os = "linux")]
mod scale;
mod streams;
#[cfg(target_os = "linux")]
mod terminal;
