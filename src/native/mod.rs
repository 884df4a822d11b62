//! Replays a [`CommandBuffer`](crate::CommandBuffer) through a Vulkan 1.3 driver, to compare and to time.
//!
//! ```no_run
//! # fn check(device: &zraster::Device, commands: &zraster::CommandBuffer, color: &zraster::Image)
//! # -> zraster::native::Result<()> {
//! use zraster::native;
//!
//! let driver = native::Device::new(device)?;
//! let replay = driver.prepare(commands)?;
//! replay.submit()?;
//! let pixels = replay.read(color)?;
//!
//! let comparisons = driver.compare(commands, &[color], native::Tolerance::new())?;
//! assert!(comparisons[0].agrees(), "{}", comparisons[0]);
//! # Ok(())
//! # }
//! ```
//!
//! A replay draws to copies of the resources, with the same shaders. It works from the binds and setters
//! as they were recorded, and never from the state that zraster resolved, so it checks that too. What
//! a driver cannot do is an [`Error::Unsupported`], and never a different picture.

// Every call into ash is unsafe. A `Recording` has passed the valid-usage rules, and `lower` checks
// those that depend on the driver.
#![allow(unsafe_code)]

mod adapter;
mod arena;
mod attachments;
mod compare;
mod context;
mod descriptors;
mod device;
mod dynamic_state;
mod error;
mod fetch_range;
mod instance;
mod layout;
mod lower;
mod memory;
mod mirror;
mod pipeline;
mod readback;
mod record;
mod replay;
mod snapshot;
mod spirv;
mod values;

pub use adapter::{Adapter, Features, adapters};
pub use compare::{Comparison, Tolerance};
pub use device::Device;
pub use error::{Error, Result};
pub use replay::Replay;
