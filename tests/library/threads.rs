//! The options that bear on threads.

use std::collections::HashSet;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, ThreadId};

use huff::Options;

use crate::samples::{FAST_CHUNK, encoded, fast, letters};

/// Notes which threads read, and gives each a chance to.
struct Watched<'a>(&'a [u8], &'a mut HashSet<ThreadId>);

impl Read for Watched<'_> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        self.1.insert(thread::current().id());
        thread::yield_now();
        self.0.read(space)
    }
}

#[test]
fn a_low_memory_limit_leaves_one_thread_and_the_same_output() {
    let original = letters(16 * FAST_CHUNK, 1);
    let options = fast().threads(4).memory_limit(0);
    let (mut file, mut restored, mut threads) = (Vec::new(), Vec::new(), HashSet::new());
    huff::encode(Watched(&original, &mut threads), &mut file, &options).unwrap();
    huff::decode(Watched(&file, &mut threads), &mut restored, &options).unwrap();
    assert_eq!(threads, HashSet::from([thread::current().id()]));
    assert!(file == encoded(&original, &fast()) && restored == original);
}

#[test]
fn progress_adds_up_to_the_input() {
    let original = letters(2 * FAST_CHUNK + 5, 1);
    for options in [fast().threads(2), Options::default()] {
        let counter = Arc::new(AtomicU64::new(0));
        encoded(&original, &options.progress(Arc::clone(&counter)));
        assert_eq!(counter.load(Ordering::Relaxed), original.len() as u64);
    }
}
