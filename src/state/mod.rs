//! Plain values with their validity rules. Nothing here knows of wgpu.
//!
//! An enum's discriminants are Vulkan's, so the kernels and the native back end take them as they are.

mod blend;
mod depth;
mod dynamic;
mod format;
mod primitive;
mod sampler;
mod stencil;
mod vertex_input;
mod viewport;

pub use blend::{BlendFactor, BlendOp, ColorBlendEquation, ColorComponents};
pub use depth::{CompareOp, DepthBias, DepthClampRange};
pub use dynamic::DynamicState;
pub use format::{Format, SampleCount};
pub use primitive::{CullMode, FrontFace, IndexType, PolygonMode, PrimitiveTopology};
pub use sampler::{Filter, Sampler, SamplerAddressMode};
pub use stencil::{StencilFace, StencilOp, StencilOps};
pub use vertex_input::{VertexBinding, VertexFormat};
pub use viewport::{Rect2D, Viewport};

pub(crate) use depth::{DepthBounds, DepthLimits};
pub(crate) use dynamic::{GraphicsState, StateCommand};
pub(crate) use vertex_input::Encoding;
