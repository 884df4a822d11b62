//! Tells whether a buffer may have changed since the engine copied it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

#[derive(Debug)]
pub(crate) struct Version {
    /// No two buffers have the same, even after one is gone.
    pub id: u64,
    writes: AtomicU64,
    untracked: AtomicBool,
}

impl Version {
    pub fn new() -> Self {
        static BUFFERS: AtomicU64 = AtomicU64::new(0);
        Self { id: BUFFERS.fetch_add(1, Ordering::Relaxed), writes: 0.into(), untracked: false.into() }
    }

    /// A number that changes whenever the buffer may have, or `None` if that cannot be known.
    pub fn current(&self) -> Option<u64> {
        (!self.untracked.load(Ordering::Acquire)).then(|| self.writes.load(Ordering::Acquire))
    }

    /// Call it once a write is in the queue.
    pub fn count_write(&self) {
        self.writes.fetch_add(1, Ordering::AcqRel);
    }

    /// From now on, the buffer may change at any time.
    pub fn stop_tracking(&self) {
        self.untracked.store(true, Ordering::Release);
    }
}
