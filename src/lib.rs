//! A triangle rasterizer that runs entirely in WGSL compute passes on wgpu, with Vulkan's whole depth
//! pipeline: depth clip, depth clamp, the [-1, 1] clip space, a user clamp range and depth bounds.
//!
//! 1. Open a [`Device`], headless or on your own wgpu device.
//! 2. Create [`Image`]s to draw to, and [`Buffer`]s and [`Texture`]s to draw from.
//! 3. Read ordinary vertex and fragment shaders with [`ShaderModule`].
//! 4. Record Vulkan's commands with a [`CommandEncoder`].
//! 5. [Submit](Device::submit) the [`CommandBuffer`] and [read](Image::read) the images, or
//!    [encode](Device::encode) it between your own passes.
//!
//! [`Device::explain`] tells why a pixel is as it is, and [`golden`] holds images to stored ones. The
//! README has an example, and `docs/` is the manual.
//!
//! | Feature | Adds |
//! |---|---|
//! | `scene` | `scene`: scene files and meshes |
//! | `native` | `native`: replay through the Vulkan driver, for comparison |
//! | `cli` (default) | both, and the `zraster` command |

mod command;
mod device;
mod engine;
mod error;
pub mod golden;
mod limits;
#[cfg(feature = "native")]
pub mod native;
mod resource;
#[cfg(feature = "scene")]
pub mod scene;
mod shader;
mod state;

pub use command::{
    ClearColor, CommandBuffer, CommandEncoder, Level, LoadOp, Pipeline, PipelineInfo, Primary, RenderingInfo,
    Sampled, Secondary, SecondaryCommandBuffer,
};
pub use device::{Device, Options, TileShape};
pub use engine::{ClampSource, DepthTrace, Encoded, Explanation, Fragment, FrameStatistics, Outcome, Stage};
pub use error::{Error, Fault, Result};
/// The version of `image` whose types [`Pixels`] returns.
pub use image;
pub use resource::{Buffer, BufferSlice, Image, Pixels, QueryPool, Texture, TextureInfo};
pub use shader::{Shader, ShaderError, ShaderInfo, ShaderModule, ShaderStage};
pub use state::{
    BlendFactor, BlendOp, ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias,
    DepthClampRange, DynamicState, Filter, Format, FrontFace, IndexType, PolygonMode, PrimitiveTopology,
    Rect2D, SampleCount, Sampler, SamplerAddressMode, StencilFace, StencilOp, StencilOps, VertexBinding,
    VertexFormat, Viewport,
};
/// The version of `wgpu` that zraster runs on.
pub use wgpu;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
