//! Lets an object keep values for the layers above it.
//!
//! The engine keeps its kernels with the device, and a command buffer's plan with that buffer, so that
//! each lives as long as its owner. The owners do not know the types, and so do not depend on the engine.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// At most one value of each type.
#[derive(Debug, Default)]
pub(crate) struct Opaque(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Opaque {
    /// The value of this type, which starts as its default.
    pub fn get<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let mut values = lock(&self.0);
        values.iter().find_map(|value| value.clone().downcast().ok()).unwrap_or_else(|| {
            let value = Arc::<T>::default();
            values.push(value.clone());
            value
        })
    }
}

/// What is kept here is whole between any two statements, so a panic elsewhere cannot spoil it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
