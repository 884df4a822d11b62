//! A triangle rasterizer in WGSL compute passes.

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
