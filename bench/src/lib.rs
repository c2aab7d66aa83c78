//! What the benchmarks share: timing in turns, and summing up.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;

/// Something to time.
pub type Contender<'a> = &'a mut dyn FnMut() -> Result<()>;

/// Runs the contenders in turns, so that a noisy machine slows all alike, for
/// about `budget` and at least three rounds. Returns each one's median seconds.
pub fn in_turns<const N: usize>(
    budget: Duration,
    mut contenders: [Contender; N],
) -> Result<[f64; N]> {
    let mut times: [Vec<f64>; N] = std::array::from_fn(|_| Vec::new());
    let started = Instant::now();
    while times[0].len() < 3 || started.elapsed() < budget {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            let start = Instant::now();
            contender()?;
            times.push(start.elapsed().as_secs_f64());
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

/// The mean that suits ratios.
pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// A path's last part, for a table's first column.
pub fn short_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
