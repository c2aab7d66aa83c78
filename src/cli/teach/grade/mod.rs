//! Judging someone's code table: the `findings`, and the `report` that words them.

mod findings;
mod report;

pub use findings::Grade;
