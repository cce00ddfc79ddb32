//! Small choices wait on shelves with others of their kind, so that all lanes take the same steps.

use super::SHELF;
use super::bytes::Bytes;
use super::fields::Fields;
use super::kind::{Kind, SHELVES};
use super::singly::Singly;
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Method};
use crate::halves::tuned::split::{Inbox, ROUND, Row};
use crate::halves::tuned::tally::Tally;

/// This many choices are not worth a vector.
const TOO_FEW: usize = 2;
/// Most shelves are empty, and so many are found to be so at one glance.
const RUN: usize = 64;
const _: () = assert!(SHELVES.is_multiple_of(RUN));

type Shelf = Box<[Row; SHELF]>;

pub struct Shelves {
    pub inbox: Inbox,
    /// Each is made when it is first needed.
    shelves: Box<[Option<Shelf>; SHELVES]>,
    lens: Box<[u8; SHELVES]>,
    methods: Methods,
}

struct Methods {
    singly: Singly,
    fields: Fields,
    bytes: Bytes,
}

impl Methods {
    #[inline(never)]
    fn count<C: Lanes>(&mut self, cpu: C, frame: &Frame, rows: &[Row], tally: &mut Tally) {
        let kind = Kind::of(rows[0].shelf());
        if frame.budget > frame.ceiling() {
            cov_mark::hit!(budget_past_the_widest_field);
        }
        debug_assert!(rows.iter().all(|row| row.shelf() == rows[0].shelf()));
        debug_assert!(rows.iter().all(|row| row.spent() < frame.ceiling()));
        // Constant conditions keep the methods of other paths from being compiled for this one.
        if const { matches!(C::METHOD, Method::Fields) } && rows.len() > TOO_FEW {
            self.fields.count(cpu, frame, kind, rows, tally)
        } else if const { matches!(C::METHOD, Method::Bytes) } && rows.len() > TOO_FEW {
            self.bytes.count(cpu, frame, kind, rows, tally)
        } else {
            cov_mark::hit!(subsets_singly);
            enter!(cpu, {
                for &row in rows {
                    self.singly.count(cpu, kind, row, tally);
                }
            })
        }
    }
}

impl Shelves {
    pub fn new() -> Self {
        Self {
            inbox: Inbox::new(),
            shelves: vec![None; SHELVES].try_into().ok().expect("the length"),
            lens: Box::new([0; SHELVES]),
            methods: Methods { singly: Singly::new(), fields: Fields::new(), bytes: Bytes::new() },
        }
    }

    /// Makes room in the inbox for another batch.
    pub fn make_room<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        tally: &mut Tally,
    ) {
        self.take_in::<C, SPAN>(cpu, frame, tally, ROUND);
    }

    /// Counts all that is waiting.
    pub fn drain<C: Lanes, const SPAN: usize>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        self.take_in::<C, SPAN>(cpu, frame, tally, 1);
        let runs = self.lens.as_chunks_mut::<RUN>().0.iter_mut().zip(self.shelves.chunks(RUN));
        for (lens, shelves) in runs.filter(|(lens, _)| **lens != [0; RUN]) {
            for (len, rows) in lens.iter_mut().zip(shelves).filter(|(len, _)| **len > 0) {
                let rows = rows.as_ref().expect("the shelf was used");
                self.methods.count(cpu, frame, &rows[..std::mem::take(len) as usize], tally);
            }
        }
    }

    /// Shelves all small choices, and splits until fewer than `few` are large, and fewer are wide.
    fn take_in<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        tally: &mut Tally,
        few: usize,
    ) {
        loop {
            self.shelve(cpu, frame, tally);
            if self.inbox.large_len >= few {
                self.inbox.split_some::<C, 1>(cpu, frame, tally);
            } else if SPAN > 1 && self.inbox.wide_len >= few {
                self.inbox.split_some::<C, SPAN>(cpu, frame, tally);
            } else {
                return;
            }
        }
    }

    #[inline(never)]
    fn shelve<C: Lanes>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        let (shelves, lens, small) = (&mut *self.shelves, &mut *self.lens, &*self.inbox.small);
        for index in 0..std::mem::take(&mut self.inbox.small_len) {
            let row = small.get(index);
            let (shelf, len) = (&mut shelves[row.shelf()], &mut lens[row.shelf()]);
            let rows = shelf.get_or_insert_with(empty_shelf);
            debug_assert!(usize::from(*len) < SHELF);
            let at = *len as usize % SHELF;
            rows[at] = row;
            *len = ((at + 1) % SHELF) as u8;
            if at + 1 == SHELF {
                self.methods.count(cpu, frame, &rows[..], tally);
            }
        }
    }
}

#[cold]
fn empty_shelf() -> Shelf {
    Box::new([Row::default(); SHELF])
}
