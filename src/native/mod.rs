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

// Each folder uses only those above it in this list, and `device` ties them together.
//
// setup/       opens a driver, learns what it can do, and owns its objects and memory
// resources/   copies buffers and images to it
// pipeline/    turns shaders and state into its pipelines
// replay/      records its command buffer, and reads the results back
// comparison/  compares two images, and touches no driver
//
// Every call into ash is unsafe. A `Recording` has passed the valid-usage rules, and `lower` checks
// those that depend on the driver.
#![allow(unsafe_code)]

mod comparison;
mod device;
mod error;
mod pipeline;
mod replay;
mod resources;
mod setup;
mod values;

pub use self::comparison::{Comparison, Tolerance};
pub use self::device::Device;
pub use self::error::{Error, Result};
pub use self::replay::Replay;
pub use self::setup::adapter::{Adapter, Features};
pub use self::setup::physical::adapters;
