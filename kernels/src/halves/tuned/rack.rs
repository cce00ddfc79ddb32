//! Work waits on shelves with other work of its kind, so that all lanes take the same steps.

/// Most shelves are empty, and so many are found to be so at one glance.
const RUN: usize = 64;

/// `SHELVES` shelves, with room for `ROOM` rows on each.
pub struct Rack<T, const ROOM: usize, const SHELVES: usize> {
    /// Each is made when it is first needed.
    shelves: Box<[Option<Box<Shelf<T, ROOM>>>; SHELVES]>,
    lens: Box<[u8; SHELVES]>,
}

#[derive(Clone)]
#[repr(align(64))]
struct Shelf<T, const ROOM: usize>([T; ROOM]);

impl<T: Copy + Default, const ROOM: usize, const SHELVES: usize> Rack<T, ROOM, SHELVES> {
    pub fn new() -> Self {
        const { assert!(SHELVES.is_multiple_of(RUN) && ROOM <= 256) };
        let shelves = vec![None; SHELVES].try_into().ok().expect("the length");
        Self { shelves, lens: Box::new([0; SHELVES]) }
    }

    /// Puts a row on a shelf, and hands that over if it is now full.
    #[inline(always)]
    pub fn put(&mut self, number: usize, row: T, count: impl FnOnce(&[T])) {
        let (shelf, len) =
            (self.shelves[number].get_or_insert_with(Self::empty), &mut self.lens[number]);
        debug_assert!(usize::from(*len) < ROOM);
        let at = usize::from(*len) % ROOM;
        *len = ((at + 1) % ROOM) as u8;
        shelf.0[at] = row;
        if at + 1 == ROOM {
            count(&shelf.0);
        }
    }

    /// Hands over every shelf that has a row.
    pub fn drain(&mut self, mut count: impl FnMut(&[T])) {
        let runs = self.lens.as_chunks_mut::<RUN>().0.iter_mut().zip(self.shelves.chunks(RUN));
        for (lens, shelves) in runs.filter(|(lens, _)| **lens != [0; RUN]) {
            for (len, shelf) in lens.iter_mut().zip(shelves).filter(|(len, _)| **len > 0) {
                let shelf = shelf.as_ref().expect("the shelf was used");
                count(&shelf.0[..std::mem::take(len).into()]);
            }
        }
    }

    #[cold]
    fn empty() -> Box<Shelf<T, ROOM>> {
        Box::new(Shelf([T::default(); ROOM]))
    }
}
