//! Gives the driver its own copy of each buffer and image that a command buffer uses.
//!
//! A `Snapshot` reads them from zraster to the host. A `Mirror` uploads that snapshot, and then finds the
//! driver's copy of any resource. One snapshot can serve several mirrors, as a comparison needs.

pub(super) mod buffer;
pub(super) mod image;
pub(super) mod mirror;
pub(super) mod snapshot;
mod texture;
pub(super) mod usage;
