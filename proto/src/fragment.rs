//! Long messages travel in pieces, so that no report meets gRPC's limit of 4 MB.

use crate::wire::{self, worker_message::Kind};
use crate::{Refusal, ToCoordinator, malformed, require};
use prost::Message;

const FRAGMENT_BYTES: usize = 1 << 20;

/// A table with every cell at 2¹²⁸ − 1 takes under 50 MB. The rest holds 4 million leftover units.
const MAX_MESSAGE_BYTES: usize = 256 << 20;

/// A message as it is, or in pieces if it is long. They must be sent with nothing between them.
pub fn fragments(message: &ToCoordinator) -> Vec<wire::WorkerMessage> {
    let whole = message.to_wire();
    if whole.encoded_len() <= FRAGMENT_BYTES {
        return vec![whole];
    }
    let bytes = whole.encode_to_vec();
    let count = bytes.len().div_ceil(FRAGMENT_BYTES);
    let fragment = |(number, data): (usize, &[u8])| wire::WorkerMessage {
        kind: Some(Kind::Fragment(wire::Fragment { data: data.to_vec(), last: number == count })),
    };
    (1..).zip(bytes.chunks(FRAGMENT_BYTES)).map(fragment).collect()
}

/// Turns one stream's messages and fragments into checked messages.
#[derive(Debug, Default)]
pub struct Reassembler {
    pending: Vec<u8>,
}

impl Reassembler {
    /// Takes the next item of the stream, and gives the message that it completes, if any.
    pub fn push(&mut self, item: wire::WorkerMessage) -> Result<Option<ToCoordinator>, Refusal> {
        let Some(Kind::Fragment(fragment)) = item.kind else {
            require(self.pending.is_empty(), "a message came between two fragments")?;
            return ToCoordinator::from_wire(item);
        };
        let length = self.pending.len() + fragment.data.len();
        require(length <= MAX_MESSAGE_BYTES, "a message is longer than any report can be")?;
        self.pending.extend(fragment.data);
        if !fragment.last {
            return Ok(None);
        }
        let bytes = std::mem::take(&mut self.pending);
        ToCoordinator::from_wire(wire::WorkerMessage::decode(&bytes[..]).map_err(malformed)?)
    }
}
