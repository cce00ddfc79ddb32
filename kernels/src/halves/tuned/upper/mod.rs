//! Phase 2 on vectors: counts the upper halves over many lower halves at once.

mod peel;
mod ties;
mod triage;

use super::frame::Frame;
use super::lanes::{Lanes, MAX_LANES};
use super::list::{List, Queue};
use super::lower::BATCH;
use super::tally::Tally;
use crate::cpu::enter;
use ties::Ties;

pub use peel::peel;
pub use triage::{Heavy, triage};

/// A group takes as many steps as its root with most sources. So those with up to this many have a queue
/// of their own.
const FEW_SOURCES: u32 = 3;

/// The roots that wait.
pub struct Queues {
    few: Queue,
    many: Queue,
    /// Room for the tally's rows of a batch's lower halves that have no source to decide.
    settled: Box<[u64; BATCH + MAX_LANES]>,
    /// The rows of the lower halves that are no roots.
    pub heavy: Vec<(usize, Heavy)>,
}

impl Queues {
    pub fn new() -> Self {
        Self { few: Queue::new(), many: Queue::new(), settled: Box::new([0; _]), heavy: Vec::new() }
    }

    /// Counts their whole groups, or with `all` every root.
    #[inline(never)]
    pub fn count<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        list: &mut List,
        tally: &mut Tally,
        all: bool,
    ) {
        enter!(cpu, {
            let mut ties = Ties::new(cpu, frame);
            for queue in [&mut self.few, &mut self.many] {
                list.count::<C, SPAN, _>(
                    cpu,
                    frame.span,
                    &mut ties,
                    queue,
                    all,
                    |[entries, ..]| tally.tied.add(entries),
                );
            }
            ties.close(tally);
        })
    }
}
