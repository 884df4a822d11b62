//! What the 3D examples share: boxes to draw, and a picture of two frames.

#![allow(dead_code, reason = "no example uses all of this")]

#[cfg(test)]
pub mod picture;

use glam::{Mat4, Vec3};
use zraster::image::{RgbaImage, imageops};
use zraster::{
    Buffer, CommandEncoder, Device, Format, Image, RenderingInfo, Result, Shader, ShaderInfo, ShaderModule,
    VertexBinding, VertexFormat,
};

pub const EXTENT: [u32; 2] = [400, 300];
pub const ASPECT: f32 = EXTENT[0] as f32 / EXTENT[1] as f32;
pub const SKY: [f32; 4] = [0.02, 0.03, 0.06, 1.0];
pub const GREY: [f32; 3] = [0.55, 0.55, 0.58];
pub const ORANGE: [f32; 3] = [0.9, 0.3, 0.08];
pub const TEAL: [f32; 3] = [0.05, 0.55, 0.5];

/// A box: its least corner, its greatest, and its colour.
pub type Block = [[f32; 3]; 3];

/// A floor, with two rows of pillars that lead away along -z.
pub fn colonnade(height: f32) -> Vec<Block> {
    let pillar = |index: u8| {
        let (x, z) = (f32::from(index % 2) * 5.0 - 3.0, f32::from(index / 2) * -4.0);
        [[x, 0.0, z], [x + 1.0, height, z + 1.0], [ORANGE, TEAL][usize::from(index % 2)]]
    };
    [[[-12.0, -1.0, -24.0], [12.0, 0.0, 12.0], GREY]].into_iter().chain((0..10).map(pillar)).collect()
}

/// Boxes, as instances of the cube in boxes.wgsl.
pub struct Boxes {
    module: ShaderModule,
    instances: Buffer,
    count: u32,
}

impl Boxes {
    /// `source` is an example's own WGSL, which follows boxes.wgsl.
    pub fn new(device: &Device, blocks: &[Block], source: &str) -> Result<Self> {
        let module = ShaderModule::from_wgsl("shader.wgsl", &[include_str!("boxes.wgsl"), source].concat())?;
        Ok(Self { module, instances: device.create_buffer(blocks)?, count: blocks.len() as u32 })
    }

    pub fn shader(&self, info: ShaderInfo, entry_point: &str) -> Result<Shader> {
        Ok(self.module.shader(&info.entry_point(entry_point))?)
    }

    /// Binds the boxes and the named fragment shader, with the default state.
    pub fn bind(&self, cmd: &mut CommandEncoder, fragment: Option<&str>, camera: Mat4) -> Result<()> {
        let fragment = fragment.map(|name| self.shader(ShaderInfo::fragment(), name)).transpose()?;
        cmd.bind_shaders(&self.shader(ShaderInfo::vertex(), "box_vertex")?, fragment.as_ref())?;
        cmd.set_default_state();
        let vec3 = VertexFormat::R32G32B32Sfloat;
        let layout = VertexBinding::per_instance(36)
            .attribute(0, vec3, 0)
            .attribute(1, vec3, 12)
            .attribute(2, vec3, 24);
        cmd.set_vertex_input(&[layout])?;
        cmd.bind_vertex_buffer(0, &self.instances)?;
        cmd.push_constant_block(&camera)
    }

    pub fn draw(&self, cmd: &mut CommandEncoder) -> Result<()> {
        cmd.draw(0..36, 0..self.count)
    }
}

pub fn look(from: [f32; 3], at: [f32; 3]) -> Mat4 {
    glam::camera::rh::view::look_at_mat4(from.into(), at.into(), Vec3::Y)
}

pub fn image(device: &Device, format: Format) -> Result<Image> {
    device.create_image(format, EXTENT[0], EXTENT[1])
}

/// Opens a pass on new colour and depth images, and returns them.
pub fn begin_frame(device: &Device, cmd: &mut CommandEncoder, clear_depth: f32) -> Result<(Image, Image)> {
    let (color, depth) = (image(device, Format::R8G8B8A8Srgb)?, image(device, Format::D32Sfloat)?);
    cmd.begin_rendering(
        &RenderingInfo::new().clear_color(&color, SKY).clear_depth_only(&depth, clear_depth),
    )?;
    Ok((color, depth))
}

pub fn side_by_side(left: &Image, right: &Image) -> Result<RgbaImage> {
    const GAP: u32 = 8;
    let mut both = RgbaImage::from_pixel(2 * EXTENT[0] + GAP, EXTENT[1], [255; 4].into());
    imageops::replace(&mut both, &left.read()?.to_rgba8()?, 0, 0);
    imageops::replace(&mut both, &right.read()?.to_rgba8()?, (EXTENT[0] + GAP).into(), 0);
    Ok(both)
}
