//! `--salvage`: telling what was lost.

use huff::Salvaged;

use crate::cli::io::message::{self, Problem};

/// Names each loss, and returns the failure that ends the run, unless all was sound.
pub fn report(salvaged: &Salvaged, input: &str, output: &str) -> Option<Problem> {
    message::note(format!("{input}: {}", salvaged.damage.as_ref()?));
    for range in &salvaged.lost {
        message::note(format!(
            "{output}: bytes {}:{} are lost, and written as zeros",
            range.start, range.end
        ));
    }
    for range in &salvaged.dependent {
        message::note(format!(
            "{output}: of those, bytes {}:{} are in sound blocks that copy from lost ones",
            range.start, range.end
        ));
    }
    for gap in &salvaged.gaps {
        message::note(format!(
            "{output}: any number of bytes may be missing at byte {gap}"
        ));
    }
    let all = salvaged.sizes.original;
    let lost: u64 = salvaged
        .lost
        .iter()
        .map(|range| range.end - range.start)
        .sum();
    Some(Problem::new(format!(
        "{input}: salvaged {} bytes to {output}",
        all - lost
    )))
}
