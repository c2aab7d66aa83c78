//! The settings that both directions take.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::block::{Level, Method, Symbols};
use crate::error::Error;
use crate::frame::{TableCheck, Walk};
use crate::simd::{Backend, Simd};
use crate::symbols::Codebook;

/// What all threads together may need, unless their number is given.
const MEMORY_BUDGET: usize = 1 << 30;

/// How to compress or decompress.
///
/// ```
/// use huff::{Level, Options};
///
/// let options = Options::default().level(Level::Best).threads(2);
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) method: Method,
    pub(super) simd: Simd,
    threads: Option<NonZeroUsize>,
    memory_limit: Option<usize>,
    failure_flag: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            simd: Simd::fastest(),
            threads: None,
            memory_limit: None,
            failure_flag: None,
        }
    }
}

impl Options {
    /// Sets how hard the encoder tries.
    #[must_use]
    pub fn level(mut self, level: Level) -> Self {
        self.method.level = level;
        self
    }

    /// Sets what the encoder takes as a symbol.
    #[must_use]
    pub fn symbols(mut self, symbols: Symbols) -> Self {
        self.method.symbols = symbols;
        self
    }

    /// Codes with a saved table, whatever the level and symbols. The output
    /// holds only the table's fingerprint, so decoding needs the table too.
    #[must_use]
    pub fn table(mut self, table: Arc<Codebook>) -> Self {
        self.method.table = Some(table.for_frames());
        self
    }

    /// Sets the most threads that [`encode`](crate::encode) and
    /// [`decode`](crate::decode) use. The default, 0, means one for each core,
    /// but no more than fit in the [memory limit](Self::memory_limit). The output
    /// is the same with any number.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Sets the memory, in bytes, that all threads together may need. No more are
    /// started than fit in it, but one always runs, and the output is the same.
    /// The default is 1 GiB, or no limit where the number of threads is given.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Sets a counter to which compressing adds the bytes of input that it has
    /// coded. Reads are no such measure: a chunk is read at once, and at the
    /// highest levels takes seconds. Decompressing leaves the counter alone.
    #[must_use]
    pub fn progress(mut self, counter: Arc<AtomicU64>) -> Self {
        self.method.progress = Some(counter);
        self
    }

    /// Sets a flag that is raised when a block fails. The call returns only once
    /// no thread is reading, so an input that can stall should watch the flag
    /// and give up, with any error.
    #[must_use]
    pub fn failure_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.failure_flag = Some(flag);
        self
    }

    /// Forces an instruction set in place of the fastest.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedBackend`] if this CPU lacks it.
    pub fn backend(mut self, backend: Backend) -> Result<Self, Error> {
        self.simd = Simd::new(backend).ok_or(Error::UnsupportedBackend {
            name: backend.name(),
        })?;
        Ok(self)
    }

    /// The instruction set in use.
    pub fn active_backend(&self) -> Backend {
        self.simd.backend()
    }

    pub(super) fn fingerprint(&self) -> Option<u64> {
        self.method.table.as_deref().map(Codebook::fingerprint)
    }

    /// A walk from the start of a file.
    pub(super) fn walk(&self) -> Walk {
        Walk::new(TableCheck::Against(self.fingerprint()))
    }

    pub(super) fn raise_failure_flag(&self) {
        if let Some(flag) = &self.failure_flag {
            flag.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn thread_count(&self, memory_per_thread: usize) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let (wanted, budget) = match self.threads {
            Some(threads) => (threads.get(), usize::MAX),
            None => (cores(), MEMORY_BUDGET),
        };
        (self.memory_limit.unwrap_or(budget) / memory_per_thread).clamp(1, wanted)
    }
}
