//! Locking without poison.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What we keep behind a lock is whole between any two statements, so a panic elsewhere cannot spoil it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
