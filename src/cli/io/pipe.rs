//! Enlarging a pipe's buffer, once enough has passed through it.

use std::fs::File;

use crate::cli::system;

/// Wide pipes count against a quota, past which all of a user's new pipes shrink.
/// Below this many bytes, a narrow one costs only a few milliseconds.
const WORTH_A_WIDE_PIPE: u64 = 8 << 20;

/// The bytes that have gone through a file.
#[derive(Default)]
pub struct ByteCount(u64);

impl ByteCount {
    pub fn add(&mut self, len: usize, file: &File) {
        let was_little = self.0 < WORTH_A_WIDE_PIPE;
        self.0 += len as u64;
        if was_little && self.0 >= WORTH_A_WIDE_PIPE {
            system::widen_pipe(file);
        }
    }

    pub fn total(&self) -> u64 {
        self.0
    }
}
