//! The stated limits. docs/limits.md lists them for users.

/// Width and height of an image or texture. The kernels' integer ranges rest on it.
pub(crate) const IMAGE_DIMENSION: u32 = 8192;
/// The layers of an image or a pass, and each side of a 3D image.
pub(crate) const IMAGE_SLICES: u32 = 2048;
/// Vulkan's `maxResourceSize`.
pub(crate) const IMAGE_BYTES: u64 = 16 << 30;
/// Vulkan's `maxViewportDimensions`.
pub(crate) const VIEWPORT_DIMENSION: f32 = 16384.0;
/// Vulkan's `viewportBoundsRange`.
pub(crate) const VIEWPORT_BOUNDS: [f32; 2] = [-32768.0, 32767.0];
/// Vulkan's `lineWidthRange`.
pub(crate) const LINE_WIDTHS: [f32; 2] = [1.0, 1024.0];
pub(crate) const VIEWPORTS: usize = 16;
pub(crate) const COLOR_ATTACHMENTS: usize = 8;
pub(crate) const VERTEX_BINDINGS: usize = 16;
pub(crate) const VERTEX_LOCATIONS: u32 = 16;
pub(crate) const VERTEX_STRIDE: u32 = 2048;
pub(crate) const PUSH_CONSTANT_BYTES: usize = 256;
/// Over all instances. Three times this still fits an `i32`, as polygon mode line needs.
pub(crate) const PRIMITIVES_PER_DRAW: u32 = 1 << 28;
pub(crate) const DRAWS_PER_COMMAND_BUFFER: u32 = 1 << 20;
/// Vulkan's `maxDrawIndirectCount`.
pub(crate) const DRAWS_PER_INDIRECT_COMMAND: u32 = 1 << 20;
/// Vulkan's `maxComputeWorkGroupCount`.
pub(crate) const WORKGROUPS_PER_AXIS: u32 = 65_535;
pub(crate) const QUERIES_PER_POOL: u32 = 1 << 20;
/// Rounds of all loops together, in one invocation of a user's shader.
pub(crate) const SHADER_LOOP_ROUNDS: u32 = 1 << 20;
