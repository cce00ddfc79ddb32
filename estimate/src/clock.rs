//! The clock by which work is measured.

use rustix::time::{ClockId, clock_gettime};
use std::time::Duration;

/// The CPU time that the calling thread has used. Reading it takes a system call.
pub fn thread_cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}
