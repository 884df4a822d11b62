//! zraster as a Vulkan driver. `zraster run -- PROGRAM` hands this library to the standard loader;
//! docs/vulkan-driver.md is the manual. It has no Rust API.
//!
//! The driver only translates. Each module uses those below it:
//!
//! | Module | Job |
//! |---|---|
//! | `api` | Vulkan's entry points. They copy what C pointers point to, so the modules below see none. |
//! | `present` | Surfaces and swapchains. Frames go to an X window, and to files. |
//! | `physical` | What is advertised: extensions, features, limits and formats. |
//! | `queue` | Runs submissions to their end, and signals fences and semaphores. |
//! | `record` | Turns a command buffer into zraster's command buffers, with steps on the host between them. |
//! | `object` | Memory, buffers, images, descriptors, pipelines, render passes and queries. |
//! | `inner` | Opens the real adapter that zraster's kernels run on. |
//! | `journal` | Tells `zraster run` whether a device was made, and if not, how far the program got. |

#[cfg(not(target_pointer_width = "64"))]
compile_error!("the driver's handles are pointers, which Vulkan allows only on 64-bit targets");

mod api;
mod clamp_control;
mod error;
mod inner;
mod journal;
mod object;
mod physical;
mod present;
mod queue;
mod record;
mod values;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic has already been reported to the program as an error, so a lock that it poisoned stays in use.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
