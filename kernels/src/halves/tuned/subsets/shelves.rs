//! Shelves small choices by their kind, and counts each shelf in the way of the path.

use super::SHELF;
use super::bytes::Bytes;
use super::fields::Fields;
use super::kind::{Kind, SHELVES};
use super::singly::Singly;
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Method};
use crate::halves::tuned::rack::Rack;
use crate::halves::tuned::split::{Inbox, ROUND, Row};
use crate::halves::tuned::tally::Tally;
use crate::halves::tuned::weigh::OffsetRoom;

/// This many choices are not worth a vector.
const TOO_FEW: usize = 2;

pub struct Shelves {
    pub inbox: Inbox,
    /// Shared by the weighing of lower halves and that of split choices.
    pub offsets: Box<OffsetRoom>,
    rack: Rack<Row, SHELF, SHELVES>,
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
        if rows.len() <= TOO_FEW {
            cov_mark::hit!(subsets_singly);
            enter!(cpu, {
                for &row in rows {
                    self.singly.count(cpu, kind, row, tally);
                }
            })
        } else if const { matches!(C::METHOD, Method::Fields) } {
            self.fields.count(cpu, frame, kind, rows, tally)
        } else {
            self.bytes.count(cpu, frame, kind, rows, tally)
        }
    }
}

impl Shelves {
    pub fn new() -> Self {
        Self {
            inbox: Inbox::new(),
            offsets: Box::new([Default::default(); _]),
            rack: Rack::new(),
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
        self.rack.drain(|rows| self.methods.count(cpu, frame, rows, tally));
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
                self.inbox.split_some::<C, 1>(cpu, frame, &mut self.offsets, tally);
            } else if SPAN > 1 && self.inbox.wide_len >= few {
                self.inbox.split_some::<C, SPAN>(cpu, frame, &mut self.offsets, tally);
            } else {
                return;
            }
        }
    }

    #[inline(never)]
    fn shelve<C: Lanes>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        let (rack, methods) = (&mut self.rack, &mut self.methods);
        enter!(
            cpu,
            self.inbox.sort(
                cpu,
                frame,
                #[inline(always)]
                |row| {
                    rack.put(row.shelf(), row, |rows| methods.count(cpu, frame, rows, tally));
                }
            )
        )
    }
}
