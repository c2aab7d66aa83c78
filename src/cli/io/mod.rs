//! Inputs, outputs and standard error. Every command goes through here.

mod flow;
pub mod input;
pub mod message;
pub mod output;
pub mod patient;
pub mod progress;
