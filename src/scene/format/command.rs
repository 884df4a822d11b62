//! The commands.

use schemars::JsonSchema;
use serde::Deserialize;

use super::bind::{
    BindBuffer, BindImage, BindIndexBuffer, BindSampler, BindTexelBuffer, BindTexture, BindVertexBuffer,
    PushConstants,
};
use super::draw::{BindShaders, Dispatch, Draw, DrawIndexed, DrawIndirect};
use super::pass::{BeginRendering, ClearAttachments};
use super::state::{
    BlendEnable, ColorBlendEquation, DepthBias, DepthClampRange, Scissor, StencilOps, StencilValue,
    VertexBinding, Viewport, WriteMask,
};
use super::transfer::{
    BlitImage, BufferImageCopy, ClearColorImage, ClearDepthStencilImage, CopyBuffer, CopyImage, FillBuffer,
    UpdateBuffer,
};
use crate::scene::json::BareOr;
use crate::{CompareOp, CullMode, FrontFace, LogicOp, PolygonMode, PrimitiveTopology, ProvokingVertexMode};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum Command {
    /// One viewport. Until set: the whole target, with depth from 0 to 1.
    SetViewport(Viewport),
    /// Several viewports; see `viewport_index_location` in `bind_shaders`.
    SetViewportWithCount(Vec<Viewport>),
    /// One scissor. Until set: the whole target.
    SetScissor(Scissor),
    /// A scissor for each viewport.
    SetScissorWithCount(Vec<Scissor>),
    /// Until set: `triangle_list`.
    SetPrimitiveTopology(PrimitiveTopology),
    /// Lets an index of all ones start a new strip or fan. Until set: false.
    SetPrimitiveRestartEnable(bool),
    /// Until set: `fill`.
    SetPolygonMode(PolygonMode),
    /// Until set: `none`.
    SetCullMode(CullMode),
    /// Until set: `counter_clockwise`.
    SetFrontFace(FrontFace),
    /// In pixels. Until set: 1.
    SetLineWidth(f32),
    /// The vertex that gives a primitive its flat values. Until set: `first_vertex`.
    SetProvokingVertexMode(ProvokingVertexMode),
    /// Drops every primitive after the vertex shader has run. Until set: false.
    SetRasterizerDiscardEnable(bool),

    /// A bit for each sample that can be covered. Until set: all of them.
    SetSampleMask(u32),
    /// Turns a fragment's alpha into a share of its samples. Until set: false.
    SetAlphaToCoverageEnable(bool),
    /// Runs the fragment shader for each sample. Until set: false.
    SetSampleShadingEnable(bool),
    /// With sample shading, the least share of a pixel's samples that are shaded separately. Until set: 1.
    SetMinSampleShading(f32),

    /// Clamps each fragment's depth to the depth clamp range. Until set: false.
    SetDepthClampEnable(bool),
    /// Clips to the near and far planes. Until set: the inverse of depth clamp.
    SetDepthClipEnable(bool),
    /// Puts the near plane at z = -w, as in OpenGL. Until set: false.
    SetDepthClipNegativeOneToOne(bool),
    /// The range that depth clamp limits fragments to. Until set: `viewport_range`.
    SetDepthClampRange(DepthClampRange),
    /// Drops samples whose stored depth lies outside the depth bounds. Until set: false.
    SetDepthBoundsTestEnable(bool),
    /// `[min, max]`, both included. Until set: `[0, 1]`.
    SetDepthBounds([f32; 2]),
    /// Until set: false.
    SetDepthBiasEnable(bool),
    /// Until set: all 0.
    SetDepthBias(DepthBias),
    /// The same as `set_depth_bias`, under the name that VK_EXT_depth_bias_control gives it.
    SetDepthBias2(DepthBias),
    /// Until set: true.
    SetDepthTestEnable(bool),
    /// Until set: true.
    SetDepthWriteEnable(bool),
    /// Until set: `less`.
    SetDepthCompareOp(CompareOp),

    /// Until set: false.
    SetStencilTestEnable(bool),
    /// Until set: `keep` and `always`.
    SetStencilOp(StencilOps),
    /// A number serves both faces. Until set: 0.
    SetStencilReference(BareOr<u32, StencilValue>),
    /// A number serves both faces. Until set: 255.
    SetStencilCompareMask(BareOr<u32, StencilValue>),
    /// A number serves both faces. Until set: 255.
    SetStencilWriteMask(BareOr<u32, StencilValue>),

    /// A Boolean serves all colour attachments. Until set: false.
    SetColorBlendEnable(BareOr<bool, BlendEnable>),
    /// Until set: `one`, `zero`, `add`.
    SetColorBlendEquation(ColorBlendEquation),
    /// The channels that are written, such as "rgb". A string serves all colour attachments.
    SetColorWriteMask(BareOr<String, WriteMask>),
    /// RGBA for the constant blend factors. Until set: all 0.
    SetBlendConstants([f32; 4]),
    /// Combines colours bit by bit, in place of blending. Until set: false.
    SetLogicOpEnable(bool),
    /// Until set: `copy`.
    SetLogicOp(LogicOp),

    /// The shaders of later draws. One that is left out is the built-in.
    BindShaders(Box<BindShaders>),
    /// Values for the shaders' push constants.
    PushConstants(PushConstants),
    /// Binds a uniform or storage buffer.
    BindBuffer(BindBuffer),
    /// Binds a texture, or an image that an earlier pass drew.
    BindTexture(BindTexture),
    /// Binds a sampler.
    BindSampler(BindSampler),
    /// Binds an image that shaders load from and store to.
    BindStorageImage(BindImage),
    /// Binds an image that a fragment shader reads at its own pixel.
    BindInputAttachment(BindImage),
    /// Binds a uniform or storage texel buffer.
    BindTexelBuffer(BindTexelBuffer),
    /// The layout of each vertex buffer, for draws without `positions` or `mesh`.
    SetVertexInput(Vec<VertexBinding>),
    /// Binds a vertex buffer, for draws without `positions` or `mesh`.
    BindVertexBuffer(BindVertexBuffer),
    /// Binds the index buffer, for `draw_indexed` and `draw_indexed_indirect`.
    BindIndexBuffer(BindIndexBuffer),

    /// Draws `positions`, a `mesh`, or `vertex_count` vertices from the bound vertex buffers.
    Draw(Box<Draw>),
    /// Draws from the bound index and vertex buffers.
    DrawIndexed(DrawIndexed),
    /// Draws with arguments from a buffer: vertex count, instance count, first vertex, first instance.
    DrawIndirect(DrawIndirect),
    /// Draws with arguments from a buffer: index count, instance count, first index, vertex offset, first instance.
    DrawIndexedIndirect(DrawIndirect),

    /// Runs a compute shader, outside any pass, with the bound resources and push constants.
    Dispatch(Box<Dispatch>),

    /// Sends draws to other attachments than the scene's own, until `end_rendering`.
    BeginRendering(Box<BeginRendering>),
    /// Ends the pass that `begin_rendering` began.
    EndRendering,
    /// Starts the occlusion query with this number.
    BeginQuery(u32),
    /// Ends the active occlusion query.
    EndQuery,
    /// Clears a rectangle of the open pass's attachments, in order with its draws.
    ClearAttachments(Box<ClearAttachments>),
    /// Lets later draws of a pass read what its earlier draws wrote. Between passes it is not needed.
    PipelineBarrier,

    /// Copies bytes between buffers.
    CopyBuffer(CopyBuffer),
    /// Sets each 32-bit word of a range of a buffer.
    FillBuffer(FillBuffer),
    /// Writes up to 65,536 bytes to a buffer.
    UpdateBuffer(UpdateBuffer),
    /// Copies texels bit for bit.
    CopyImage(Box<CopyImage>),
    /// Copies texels with scaling, mirroring and a change of format.
    BlitImage(Box<BlitImage>),
    /// Resolves an image that has `"resolve": false` to one with a sample a pixel.
    ResolveImage(Box<CopyImage>),
    /// Copies texels from a buffer.
    CopyBufferToImage(Box<BufferImageCopy>),
    /// Copies texels to a buffer.
    CopyImageToBuffer(Box<BufferImageCopy>),
    /// Clears every level and layer of a colour image, or of a view of one.
    ClearColorImage(ClearColorImage),
    /// Clears every level and layer of a depth or stencil image, or of a view of one.
    ClearDepthStencilImage(ClearDepthStencilImage),
}
