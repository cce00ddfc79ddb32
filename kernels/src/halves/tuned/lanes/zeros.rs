//! Large arrays of which most is never touched.

use super::Line;
use bytemuck::Zeroable;
use std::ops::{Deref, DerefMut};

/// It starts at a cache line. The allocator would write all of an array that was asked for like that, and
/// this one takes neither time nor memory until it is used.
pub struct Zeros<T, const LEN: usize> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Zeroable, const LEN: usize> Zeros<T, LEN> {
    pub fn new() -> Self {
        let slack = size_of::<Line>() / size_of::<T>();
        let storage = bytemuck::zeroed_vec::<T>(LEN + slack);
        let start = storage.as_ptr().align_offset(align_of::<Line>()).min(slack);
        Self { storage, start }
    }
}

impl<T, const LEN: usize> Deref for Zeros<T, LEN> {
    type Target = [T; LEN];

    #[inline(always)]
    fn deref(&self) -> &[T; LEN] {
        self.storage[self.start..].first_chunk().expect("the start is within the slack")
    }
}

impl<T, const LEN: usize> DerefMut for Zeros<T, LEN> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LEN] {
        self.storage[self.start..].first_chunk_mut().expect("the start is within the slack")
    }
}
