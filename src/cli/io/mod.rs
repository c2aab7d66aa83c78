//! Inputs, outputs and standard error. Every command goes through here.

pub mod input;
pub mod message;
pub mod output;
pub mod progress;
