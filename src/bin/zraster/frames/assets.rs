//! The meshes, sprites and textures that the application frames are made of.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use fastrand::Rng;
use glam::{Mat4, Vec2, Vec3};
use zraster::{Buffer, CommandEncoder, Device, Format, ImageInfo, IndexType, Texture};

use super::camera::{SIZE, any_pixel, between, unproject};
use crate::Result;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
}

/// Each mesh has buffers of its own, as one that an application loaded from a file would.
pub struct Mesh {
    vertices: Buffer,
    indices: Buffer,
    count: u32,
}

impl Mesh {
    fn new(device: &Device, vertices: &[Vertex], indices: &[u32]) -> Result<Self> {
        let count = indices.len() as u32;
        Ok(Self { vertices: device.create_buffer(vertices)?, indices: device.create_buffer(indices)?, count })
    }

    /// A dented ball of radius 1 for each transform in `places`, each a grid of `cells` pairs of triangles.
    pub fn balls(device: &Device, cells: [u32; 2], places: &[Mat4]) -> Result<Self> {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for place in places {
            add_grid(&mut vertices, &mut indices, cells, |at| {
                let (ring, height) = (at.y * PI).sin_cos();
                let normal = (Vec2::from_angle(at.x * TAU) * ring).extend(height);
                let radius = 1.0 + 0.08 * (normal.x * 6.0).sin() * (normal.y * 5.0).sin();
                let position = place.transform_point3(normal * radius);
                Vertex { position, normal: place.transform_vector3(normal), uv: at * Vec2::new(2.0, 1.0) }
            });
        }
        Self::new(device, &vertices, &indices)
    }

    /// A slope that fills the view behind everything else.
    pub fn ground(device: &Device) -> Result<Self> {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        add_grid(&mut vertices, &mut indices, [16, 16], |at| Vertex {
            position: unproject((at * 1.02 - 0.01) * SIZE, 32.0 / (1.0 + at.y)),
            normal: Vec3::new(0.0, -0.7, -0.7),
            uv: at * 8.0,
        });
        Self::new(device, &vertices, &indices)
    }

    /// Rectangles of `size` pixels that face the camera, anywhere on the target.
    pub fn sprites(device: &Device, rng: &mut Rng, count: u32, size: Vec2) -> Result<Self> {
        let sprite = |_| {
            let (center, z) = (any_pixel(rng), between(rng, 2.0, 20.0));
            let normal = Vec3::from([(); 3].map(|()| between(rng, 0.4, 1.0)));
            [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|uv| Vertex {
                position: unproject(center + (uv - 0.5) * size, z),
                normal,
                uv,
            })
        };
        let vertices: Vec<Vertex> = (0..count).flat_map(sprite).collect();
        let corners = |sprite: u32| [0, 2, 1, 1, 2, 3].map(|corner| 4 * sprite + corner);
        Self::new(device, &vertices, &Vec::from_iter((0..count).flat_map(corners)))
    }

    pub fn draw(&self, cmd: &mut CommandEncoder) -> Result<()> {
        cmd.bind_vertex_buffer(0, &self.vertices)?;
        cmd.bind_index_buffer(&self.indices, IndexType::Uint32)?;
        Ok(cmd.draw_indexed(0..self.count, 0, 0..1)?)
    }
}

/// Adds a grid of pairs of triangles over the unit square.
fn add_grid(
    vertices: &mut Vec<Vertex>,
    indices: &mut Vec<u32>,
    [across, down]: [u32; 2],
    vertex: impl Fn(Vec2) -> Vertex,
) {
    let first = vertices.len() as u32;
    let at = |index: u32| {
        Vec2::new((index % (across + 1)) as f32 / across as f32, (index / (across + 1)) as f32 / down as f32)
    };
    let cell = |index: u32| {
        [0, across + 1, 1, 1, across + 1, across + 2].map(|corner| first + index + index / across + corner)
    };
    vertices.extend((0..(across + 1) * (down + 1)).map(at).map(vertex));
    indices.extend((0..across * down).flat_map(cell));
}

/// Soft waves that differ with `seed`, with all mip levels. Alpha is above 0.5 in a central disc.
pub fn texture(device: &Device, side: u32, seed: u32) -> Result<Texture> {
    let texel = |index: u32| {
        let at = Vec2::new((index % side) as f32, (index / side) as f32) / side as f32;
        let wave = |turns: f32, phase: u32| 0.7 + 0.3 * (turns * TAU + (seed * phase) as f32).sin();
        let alpha = (1.0 - 1.2 * (at - 0.5).length()).clamp(0.0, 1.0);
        [wave(2.0 * at.x, 1), wave(2.0 * at.y, 2), wave(at.x + at.y, 3), alpha]
            .map(|value| (255.0 * value) as u8)
    };
    let info = ImageInfo::new(Format::R8G8B8A8Unorm, side, side).mip_levels(side.ilog2() + 1);
    Ok(device.create_texture_with(&info, &mip_chain((0..side * side).map(texel).collect()))?)
}

/// Adds all smaller levels to a square of texels.
pub fn mip_chain(mut texels: Vec<[u8; 4]>) -> Vec<[u8; 4]> {
    let side = texels.len().isqrt();
    for level in 1..=side.ilog2() {
        let (half, above) = (side >> level, texels.len() - (side >> (level - 1)).pow(2));
        for index in 0..half * half {
            let first = above + index / half * 4 * half + index % half * 2;
            let block = [0, 1, 2 * half, 2 * half + 1].map(|offset| texels[first + offset]);
            texels.push(
                [0, 1, 2, 3].map(|c| (block.iter().map(|texel| u32::from(texel[c])).sum::<u32>() / 4) as u8),
            );
        }
    }
    texels
}
