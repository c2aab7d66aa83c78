//! What the benchmarks of the library share: timing huff and a rival in turns.

use std::time::{Duration, Instant};

use anyhow::Result;

/// The fewest that have a median with something on each side of it.
const FEWEST_ROUNDS: usize = 3;

/// Codes all of the input once.
pub type Contender<'a> = &'a mut dyn FnMut() -> Result<()>;

/// huff and a rival on one input. Each pair has huff first.
pub struct Duel<'a> {
    pub original_len: usize,
    pub packed_lens: [usize; 2],
    pub encoders: [Contender<'a>; 2],
    pub decoders: [Contender<'a>; 2],
}

impl Duel<'_> {
    /// Runs the four in turns for about `seconds`, so that a noisy machine slows all alike.
    /// Prints a line for `bench/run`: the two sizes, then each one's median MB a second.
    pub fn report(self, seconds: f64) -> Result<()> {
        let contenders = self.encoders.into_iter().chain(self.decoders);
        let mut timed: Vec<(Contender, Vec<Duration>)> =
            contenders.map(|run| (run, Vec::new())).collect();
        let started = Instant::now();
        while timed[0].1.len() < FEWEST_ROUNDS || started.elapsed().as_secs_f64() < seconds {
            for (run, times) in &mut timed {
                let start = Instant::now();
                run()?;
                times.push(start.elapsed());
            }
        }
        print!("{} {}", self.packed_lens[0], self.packed_lens[1]);
        for (_, mut times) in timed {
            times.sort();
            let median = times[times.len() / 2].as_secs_f64();
            print!(" {}", self.original_len as f64 / median / 1e6);
        }
        println!();
        Ok(())
    }
}
