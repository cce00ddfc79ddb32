//! A stack of words that is written a whole vector at a time.

use super::lanes::{MAX_LANES, Mask, Vector};

/// Its capacity is fixed: a write past it panics.
pub struct Buffer {
    storage: Vec<u64>,
    /// Where in the storage a cache line starts.
    start: usize,
    pub len: usize,
}

impl Buffer {
    pub fn new(capacity: usize) -> Self {
        let storage = vec![0u64; capacity + 2 * MAX_LANES];
        let start = storage.as_ptr().align_offset(64).min(MAX_LANES);
        Self { storage, start, len: 0 }
    }

    /// All the room there is, in use or not.
    #[inline(always)]
    pub fn room(&mut self) -> &mut [u64] {
        &mut self.storage[self.start..]
    }

    /// Empties the buffer, and gives what it held.
    #[inline(always)]
    pub fn take(&mut self) -> &[u64] {
        &self.storage[self.start..][..std::mem::take(&mut self.len)]
    }
}

/// Writes the selected lanes at `len` and moves `len` past them. A vector's length is overwritten.
#[inline(always)]
pub fn append<V: Vector>(room: &mut [u64], len: &mut usize, vector: V, mask: V::Mask) {
    vector.compress(mask).store(&mut room[*len..]);
    *len += mask.count();
}
