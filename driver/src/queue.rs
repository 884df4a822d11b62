//! The one queue, and what it signals.
//!
//! A submission runs to its end within `vkQueueSubmit`. Only one that waits for a timeline semaphore is held
//! back, with those behind it, and then runs within the call that signals the semaphore.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use ash::vk;

use crate::error::{Error, Result};
use crate::lock;
use crate::record::Program;

/// A fence or an event.
#[derive(Default)]
pub struct Flag(AtomicBool);

impl Flag {
    pub fn set(&self, value: bool) {
        self.0.store(value, SeqCst);
    }

    pub fn get(&self) -> bool {
        self.0.load(SeqCst)
    }
}

/// A binary semaphore has no counter. Its signal is submitted before its wait, and so has happened by then.
pub struct Semaphore(Option<AtomicU64>);

impl Semaphore {
    pub fn new(counter: Option<u64>) -> Self {
        Self(counter.map(AtomicU64::new))
    }

    pub fn value(&self) -> u64 {
        self.0.as_ref().map_or(u64::MAX, |counter| counter.load(SeqCst))
    }

    pub fn signal(&self, value: u64) {
        self.0.iter().for_each(|counter| counter.store(value, SeqCst));
    }
}

#[derive(Default)]
pub struct Submission {
    pub waits: Vec<(Arc<Semaphore>, u64)>,
    pub programs: Vec<Arc<Program>>,
    pub signals: Vec<(Arc<Semaphore>, u64)>,
    pub fence: Option<Arc<Flag>>,
}

#[derive(Default)]
pub struct Queue {
    pending: Mutex<VecDeque<Submission>>,
    /// How many submissions have not ended. Threads that wait hold this lock, and not the one above.
    unfinished: Mutex<usize>,
    progress: Condvar,
    lost: Flag,
}

impl Queue {
    /// Adds submissions, and runs all that can run. After a failure the device is lost.
    pub fn submit(&self, submissions: Vec<Submission>) -> Result {
        let mut pending = lock(&self.pending);
        *lock(&self.unfinished) += submissions.len();
        pending.extend(submissions);
        // Dropped on a panic too, so that no thread waits for ever.
        let mut guard = Progress { queue: self, failed: true };
        self.check()?;
        let is_ready =
            |next: &Submission| next.waits.iter().all(|(semaphore, value)| semaphore.value() >= *value);
        while pending.front().is_some_and(is_ready)
            && let Some(next) = pending.pop_front()
        {
            let result = next.programs.iter().try_for_each(|program| program.run());
            result.map_err(|error| Error { code: vk::Result::ERROR_DEVICE_LOST, ..error })?;
            next.signals.iter().for_each(|(semaphore, value)| semaphore.signal(*value));
            next.fence.iter().for_each(|fence| fence.set(true));
            *lock(&self.unfinished) -= 1;
            self.progress.notify_all();
        }
        guard.failed = false;
        Ok(())
    }

    /// Waits until `done`, which is given the number of unfinished submissions. The timeout is in nanoseconds.
    pub fn wait(&self, timeout: u64, done: impl Fn(usize) -> bool) -> Result<vk::Result> {
        let waiting = |unfinished: &mut usize| !done(*unfinished) && !self.lost.get();
        let waited =
            self.progress.wait_timeout_while(lock(&self.unfinished), Duration::from_nanos(timeout), waiting);
        let timed_out = waited.unwrap_or_else(PoisonError::into_inner).1.timed_out();
        self.check()?;
        Ok(if timed_out { vk::Result::TIMEOUT } else { vk::Result::SUCCESS })
    }

    pub fn check(&self) -> Result {
        if self.lost.get() {
            return Err(Error::new(vk::Result::ERROR_DEVICE_LOST, "an earlier submission failed"));
        }
        Ok(())
    }
}

/// Wakes the threads that wait, however a call to submit ends.
struct Progress<'a> {
    queue: &'a Queue,
    failed: bool,
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        let _waiters = lock(&self.queue.unfinished);
        self.queue.lost.set(self.failed);
        self.queue.progress.notify_all();
    }
}
