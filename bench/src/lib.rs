//! What the benchmarks share: timing in turns, and summing up.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;

/// Something to time.
pub type Contender<'a> = &'a mut dyn FnMut() -> Result<()>;

/// Runs the contenders in turns, so that a noisy machine slows all alike, for
/// about `budget` and at least three rounds. Returns each one's median seconds.
pub fn in_turns<'a>(
    budget: Duration,
    contenders: impl IntoIterator<Item = Contender<'a>>,
) -> Result<Vec<f64>> {
    let mut timed: Vec<_> = contenders
        .into_iter()
        .map(|contender| (contender, Vec::new()))
        .collect();
    let started = Instant::now();
    while timed[0].1.len() < 3 || started.elapsed() < budget {
        for (contender, times) in &mut timed {
            let start = Instant::now();
            contender()?;
            times.push(start.elapsed().as_secs_f64());
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    Ok(timed.into_iter().map(|(_, times)| median(times)).collect())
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
