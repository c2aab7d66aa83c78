//! Sequences of integers, which every column comes down to. Predictors turn the
//! integers into small residuals, and the residuals' codes go to inner streams.

mod coding;
mod parents;
mod predict;
mod read;
mod search;
mod word;
mod write;

pub(super) use coding::cost;
pub(super) use parents::FORM_MASK;
pub(super) use read::Reader;
pub(super) use search::Plan;
pub(super) use word::Word;
pub(super) use write::Writer;
