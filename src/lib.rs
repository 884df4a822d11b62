//! A triangle rasterizer that runs entirely in WGSL compute passes on wgpu, with Vulkan's whole depth
//! pipeline: depth clip, depth clamp, the [-1, 1] clip space, a user clamp range and depth bounds.
//!
//! 1. Open a [`Device`], headless or on your own wgpu device.
//! 2. Create [`Image`]s to draw to, and [`Buffer`]s and [`Texture`]s to draw from.
//! 3. Read ordinary vertex and fragment shaders with [`ShaderModule`].
//! 4. Record Vulkan's commands with a [`CommandEncoder`].
//! 5. [Submit](Device::submit) the [`CommandBuffer`] and [read](Image::read) the images, or
//!    [encode](Device::encode) it between your own passes. To keep several frames in flight,
//!    [enqueue](Device::enqueue) them.
//!
//! [`Device::explain`] tells why a pixel is as it is, and [`golden`] compares images with stored ones.
//! [`Options::reproducible`] makes whole frames the same bytes on every tested adapter. The README has a whole
//! program, and `docs/` is the manual.
//!
//! | Feature | Adds |
//! |---|---|
//! | `glam` | glam's vectors and matrices as members of [`encase`] structs |
//! | `glslang` | reading GLSL with Khronos's compiler, which needs a C++ compiler to build |
//! | `scene` | `scene`: scene files and meshes |
//! | `native` | `native`: replay through the Vulkan driver, for comparison |
//! | `command` | the `zraster` command, with `scene` and `native` |
//! | `cli` (default) | all of those |

mod command;
mod compose;
mod device;
mod engine;
mod error;
pub mod golden;
mod limits;
mod lock;
#[cfg(feature = "native")]
pub mod native;
pub mod reproducible;
mod resource;
#[cfg(feature = "scene")]
pub mod scene;
mod shader;
mod state;

/// The version of `bytemuck` whose `Pod` types fill buffers in bulk.
pub use bytemuck;
pub use command::*;
pub use device::{Device, Options, Pending, RenderPath, TileShape};
/// The version of `encase` whose `ShaderType`s fill uniform buffers, storage buffers and push constants.
/// Its derive macro names the crate by its own path, so to use that, depend on `encase = "0.13"` as well.
pub use encase;
pub use engine::{
    ClampSource, CommandBuffer, CompileProgress, DepthTrace, Encoded, Explanation, Fragment, FrameStatistics,
    Outcome, Stage,
};
pub use error::{Error, Fault, Result};
/// The version of `image` whose types [`Pixels`] returns.
pub use image;
pub use resource::*;
pub use shader::*;
pub use state::*;
/// The version of `wgpu` that zraster runs on.
pub use wgpu;

/// The manual's Rust snippets run as tests.
#[cfg(all(doctest, feature = "cli"))]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal,)+) => {$(
            #[doc = include_str!($path)]
            struct $name;
        )+};
    }
    pages! {
        Readme "../README.md",
        Compute "../docs/compute.md",
        Native "../docs/native.md",
        Pipeline "../docs/pipeline.md",
        Reproducible "../docs/reproducible.md",
        Resources "../docs/resources.md",
        Sampling "../docs/sampling.md",
        Shaders "../docs/shaders.md",
        WgpuApplications "../docs/wgpu-applications.md",
    }
}
