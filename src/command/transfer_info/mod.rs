//! What transfer commands take as arguments, and how a recording keeps them.
//!
//! Vulkan's subresource, offset and extent are together an [`ImageRegion`].

mod region;
mod values;

pub use region::{BufferTexels, ImageRegion};
pub use values::{ClearAttachment, ClearRect};

pub(crate) use values::{ClearValue, Transfer};
