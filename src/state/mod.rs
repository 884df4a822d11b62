//! Plain values with their validity rules. Nothing here knows of wgpu.
//!
//! An enum's discriminants are Vulkan's, so the kernels and the native back end take them as they are.

mod blend;
mod depth;
mod depth_bias;
mod dynamic;
mod format;
mod graphics;
mod indirect;
mod logic_op;
mod macros;
mod primitive;
mod sampler;
mod stencil;
mod vertex_input;
mod viewport;

pub use blend::{BlendFactor, BlendOp, ColorBlendEquation, ColorComponents};
pub use depth::{CompareOp, DepthClampRange, ResolveMode};
pub use depth_bias::{DepthBias, DepthBiasRepresentation};
pub use dynamic::DynamicState;
pub use format::*;
pub use indirect::{DrawIndexedIndirectCommand, DrawIndirectCommand};
pub use logic_op::LogicOp;
pub use primitive::*;
pub use sampler::*;
pub use stencil::{StencilFace, StencilOp, StencilOps};
pub use vertex_input::*;
pub use viewport::{Rect2D, Viewport};

pub(crate) use depth::{DepthBounds, DepthLimits};
pub(crate) use depth_bias::DepthBiasUnit;
#[cfg(feature = "native")]
pub(crate) use dynamic::ROWS;
pub(crate) use dynamic::{GraphicsState, Marks, ROWS_TO_CHECK, StateCommand};
pub(crate) use macros::enums;
