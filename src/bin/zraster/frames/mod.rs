//! The frames that `zraster report` times, and how it times them. `cargo bench` shares this folder.

pub mod applications;
pub mod assets;
pub mod camera;
pub mod measure;
pub mod stage;
pub mod views;

use zraster::native::Tolerance;
use zraster::{CommandBuffer, Device, Image};

use crate::Result;

pub const EXTENT: [u32; 2] = [1920, 1080];

/// How far a colour may differ from the driver's, in steps of 1/255.
pub const PLAIN: f32 = 2.0;
/// The same with textures or blending. Vulkan lets a driver approximate the level of detail, and filter and
/// blend in 8 bits.
pub const FILTERED: f32 = 4.0;

/// A name, what it draws, and how.
pub type Row = (&'static str, &'static str, fn(&Device) -> Result<Frame>);

/// A command buffer, and what it draws to.
pub struct Frame {
    pub commands: CommandBuffer,
    pub color: Image,
    pub depth: Image,
    pub tolerance: Tolerance,
}
