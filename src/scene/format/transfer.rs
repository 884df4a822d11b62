//! The arguments of the commands that copy, blit, resolve and clear.
//!
//! An offset or extent of an image is `[x, y]` or `[x, y, z]`. Its z counts layers, or a 3D image's depth.

use super::defaults;
use super::resource::{Data, ImageName};
use crate::Filter;

objects! {
    struct CopyBuffer {
        pub src_buffer: String,
        pub dst_buffer: String,
        /// In bytes.
        pub src_offset: u64 = default,
        /// In bytes.
        pub dst_offset: u64 = default,
        /// In bytes. The rest of the source if left out.
        pub size: Option<u64>,
    }

    struct FillBuffer {
        pub dst_buffer: String,
        /// In bytes.
        pub dst_offset: u64 = default,
        /// In bytes. The rest of the buffer if left out.
        pub size: Option<u64>,
        /// The value of each 32-bit word.
        pub data: u32,
    }

    struct UpdateBuffer {
        pub dst_buffer: String,
        /// In bytes.
        pub dst_offset: u64 = default,
        pub data: Vec<Data>,
        /// `data`, once it has been read.
        #[serde(skip)]
        pub bytes: Vec<u8>,
    }

    struct CopyImage {
        pub src_image: ImageName,
        pub dst_image: ImageName,
        pub src_offset: Option<Vec<u32>>,
        pub dst_offset: Option<Vec<u32>>,
        /// The rest of the source if left out.
        pub extent: Option<Vec<u32>>,
    }

    struct BlitImage {
        pub src_image: ImageName,
        pub dst_image: ImageName,
        /// Two corners, in either order on each axis. The whole level if left out.
        pub src_offsets: Option<[Vec<u32>; 2]>,
        /// Two corners, in either order on each axis. The whole level if left out.
        pub dst_offsets: Option<[Vec<u32>; 2]>,
        /// `nearest` if left out.
        pub filter: Filter = default("defaults::nearest"),
    }

    /// A copy between a buffer and an image, in either direction.
    struct BufferImageCopy {
        /// A name from `buffers`.
        #[serde(alias = "src_buffer", alias = "dst_buffer")]
        pub buffer: String,
        #[serde(alias = "src_image", alias = "dst_image")]
        pub image: ImageName,
        /// In bytes.
        pub buffer_offset: u64 = default,
        /// The texels from one row to the next. Rows have no padding if this is left out.
        pub buffer_row_length: u32 = default,
        /// The rows from one layer to the next. Layers have no padding if this is left out.
        pub buffer_image_height: u32 = default,
        pub image_offset: Option<Vec<u32>>,
        /// The rest of the level if left out.
        pub image_extent: Option<Vec<u32>>,
    }

    struct ClearColorImage {
        pub image: ImageName,
        /// Linear RGBA.
        pub color: [f64; 4],
    }

    /// What is left out of `depth` and `stencil` is kept.
    struct ClearDepthStencilImage {
        pub image: ImageName,
        pub depth: Option<f32>,
        pub stencil: Option<u8>,
    }
}
