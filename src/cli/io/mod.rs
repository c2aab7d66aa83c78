//! Inputs, outputs and standard error. Every command goes through here.

pub mod blocking;
pub mod input;
pub mod message;
pub mod output;
mod pipe;
pub mod progress;
