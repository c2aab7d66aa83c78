//! Choosing a block's sequences among its repeats. Each parser hands them to a
//! section writer, and returns where the last one ends.

mod cheapest;
mod gauge;
mod greedy;
mod hasty;
mod lazy;
mod paths;
mod prices;
mod segment;
mod stride;

pub(in crate::block) use cheapest::OptimalParams;
pub(super) use cheapest::cheapest;
pub(super) use greedy::greedy;
pub(super) use hasty::hasty;
pub(in crate::block) use lazy::LazyParams;
pub(super) use lazy::lazy;
