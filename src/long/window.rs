//! The latest bytes of a frame's original.

use memmap2::MmapMut;

use crate::error::Error;

/// A ring buffer, addressed by offsets in the frame.
pub(crate) struct Window {
    /// Mapped, so that only what has been filled takes memory, and a refusal is no abort.
    ring: MmapMut,
    end: u64,
}

impl Window {
    /// An empty window that holds `capacity` bytes, which is not 0.
    pub(crate) fn new(capacity: u64) -> Result<Self, Error> {
        let ring = usize::try_from(capacity).ok().map(MmapMut::map_anon);
        let Some(Ok(ring)) = ring else {
            return Err(Error::OutOfMemory { needed: capacity });
        };
        // Only advice: where it is refused, the pages are ordinary ones.
        #[cfg(target_os = "linux")]
        let _ = ring.advise(memmap2::Advice::HugePage);
        Ok(Self { ring, end: 0 })
    }

    pub(crate) fn capacity(&self) -> u64 {
        self.ring.len() as u64
    }

    /// The offset after the last byte.
    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    pub(crate) fn push(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let space = self.grow(bytes.len() as u64);
            let (now, later) = bytes.split_at(space.len());
            space.copy_from_slice(now);
            bytes = later;
        }
    }

    /// Goes on at `offset`, with zeros for what is skipped. Going back forgets everything.
    pub(crate) fn move_to(&mut self, offset: u64) {
        if offset < self.end || offset - self.end > self.capacity() {
            self.end = offset.saturating_sub(self.capacity());
        }
        while self.end < offset {
            self.grow(offset - self.end).fill(0);
        }
    }

    /// Appends up to `len` bytes, to be overwritten.
    fn grow(&mut self, len: u64) -> &mut [u8] {
        let start = self.end % self.capacity();
        let len = len.min(self.capacity() - start);
        self.end += len;
        &mut self.ring[start as usize..(start + len) as usize]
    }

    /// The bytes that lie in one piece around `offset`, split there. Both are empty
    /// if the window does not hold it.
    pub(super) fn around(&self, offset: u64) -> (&[u8], &[u8]) {
        let first = self.end.saturating_sub(self.capacity());
        if !(first..self.end).contains(&offset) {
            return (&[], &[]);
        }
        let (before, after) = self.ring.split_at((offset % self.capacity()) as usize);
        let before_len = before.len().min((offset - first) as usize);
        let after_len = after.len().min((self.end - offset) as usize);
        (&before[before.len() - before_len..], &after[..after_len])
    }
}
