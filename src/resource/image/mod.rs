//! Images: what passes draw to, and what transfer commands copy.
//!
//! An [`Image`] is a handle to shared storage, together with the part of it that the handle stands for. So it
//! is both Vulkan's image and its image view. `info` describes a new image, `storage` lays it out, `handle`
//! wraps it, `view` narrows a handle, and `host` reads and writes texels.

mod handle;
mod host;
mod info;
mod storage;
mod view;

pub use handle::Image;
pub use info::{ImageInfo, ImageViewType, Swizzle};

pub(crate) use handle::SliceId;
#[cfg(feature = "native")]
pub(crate) use info::View;
pub(crate) use storage::SampledCopy;
