//! The options that bear on threads.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use huff::{Level, Options};

use crate::samples::{FAST_CHUNK, encoded, fast, letters};

/// The threads that have read from an input.
#[derive(Default)]
struct Readers(Mutex<HashSet<ThreadId>>, Condvar);

impl Readers {
    fn count(&self) -> usize {
        self.0.lock().unwrap().len()
    }
}

/// Notes which threads read, and gives each a chance to.
struct Watched<'a, R>(R, &'a Readers);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        self.1.0.lock().unwrap().insert(thread::current().id());
        self.1.1.notify_all();
        thread::yield_now();
        self.0.read(space)
    }
}

/// An output that takes nothing until two threads have read, or it is plain that none will.
struct Awaiting<'a>(&'a mut Vec<u8>, &'a Readers);

impl Write for Awaiting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Readers(threads, changed) = self.1;
        let (threads, patience) = (threads.lock().unwrap(), Duration::from_secs(30));
        let waited = changed.wait_timeout_while(threads, patience, |threads| threads.len() < 2);
        match waited.unwrap().1.timed_out() {
            true => Err(io::Error::other("only one thread has read")),
            false => self.0.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_low_memory_limit_leaves_one_thread_and_the_same_output() {
    let original = letters(16 * FAST_CHUNK, 1);
    let options = fast().threads(4).memory_limit(0);
    let (mut file, mut restored, readers) = (Vec::new(), Vec::new(), Readers::default());
    huff::encode(Watched(&original[..], &readers), &mut file, &options).unwrap();
    huff::decode(Watched(&file[..], &readers), &mut restored, &options).unwrap();
    assert_eq!(readers.count(), 1);
    assert!(file == encoded(&original, &fast()) && restored == original);
}

#[test]
fn two_threads_share_the_work_at_every_level() {
    // More than the longest chunk.
    let original = vec![0; 33 << 20];
    for &level in Level::ALL {
        // The limit is the one that holds where the number of threads is not given.
        let options = Options::default().level(level).threads(2);
        let options = options.memory_limit(1 << 30);
        let (mut file, mut restored, readers) = (Vec::new(), Vec::new(), Readers::default());
        let (input, output) = (
            Watched(&original[..], &readers),
            Awaiting(&mut file, &readers),
        );
        let result = huff::encode(input, output, &options);
        assert!(result.is_ok(), "{level:?}: {result:?}");

        let readers = Readers::default();
        let (input, output) = (
            Watched(&file[..], &readers),
            Awaiting(&mut restored, &readers),
        );
        let result = huff::decode(input, output, &options.memory_limit(256 << 20));
        assert!(
            result.is_ok() && restored == original,
            "{level:?}: {result:?}"
        );
    }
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
