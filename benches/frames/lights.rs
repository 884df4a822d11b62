//! Deferred lights over a terrain, with and without depth bounds.
//!
//! The terrain's positions and depth are drawn once, outside the timing. A frame is the light pass.

use fastrand::Rng;
use glam::Vec2;
use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, Device, DynamicState, Format, LoadOp, PrimitiveTopology,
    RenderingInfo,
};

use crate::Result;
use crate::frames::camera::{self, FAR, NEAR};
use crate::frames::{EXTENT, Frame};
use crate::geometry;
use crate::workloads::{draw_mesh, pipeline};

const LIGHTS: usize = 32;
/// The side of a light's volume, in pixels.
const SIDE: u32 = 720;

pub struct Lights {
    pub bounded: Frame,
    pub unbounded: Frame,
    /// The share of the volumes' pixels that fail the bounds, from a sample of them.
    pub rejected: f64,
}

struct Light {
    /// `Light` in shaders.wgsl.
    constants: [[f32; 4]; 3],
    bounds: [f32; 2],
    rejected: f64,
}

impl Light {
    /// Its bounds hold the middle tenth of the depths under its volume.
    fn new(rng: &mut Rng, depths: &[f32]) -> Self {
        let [left, top] = EXTENT.map(|side| rng.u32(..side - SIDE));
        let every_fourth = |start: u32| (start..start + SIDE).step_by(4);
        let pixels = every_fourth(top).flat_map(|y| every_fourth(left).map(move |x| y * EXTENT[0] + x));
        let mut under: Vec<f32> = pixels.map(|pixel| depths[pixel as usize]).collect();
        under.sort_by(f32::total_cmp);
        let [min, middle, max] = [45, 50, 55].map(|percent| under[under.len() * percent / 100]);
        let outside = under.iter().filter(|depth| !(min..=max).contains(depth)).count();

        let corner = Vec2::new(left as f32, top as f32);
        let clip = |pixel: Vec2| pixel / Vec2::from(EXTENT.map(|side| side as f32)) * 2.0 - 1.0;
        let (from, to) = (clip(corner), clip(corner + SIDE as f32));
        let distance = NEAR * FAR / (FAR - middle * (FAR - NEAR));
        let position = camera::unproject(corner + SIDE as f32 / 2.0, distance * 0.9);
        let falloff = 40.0 / (distance * distance);
        let color = [rng.f32() * 0.3, rng.f32() * 0.3, rng.f32() * 0.3, 0.0];
        Self {
            constants: [[from.x, from.y, to.x, to.y], position.extend(falloff).into(), color],
            bounds: [min, max],
            rejected: outside as f64 / under.len() as f64,
        }
    }
}

impl Lights {
    pub fn new(device: &Device) -> Result<Self> {
        let target = (Format::R16G16B16A16Sfloat, EXTENT);
        let terrain = Frame::record(device, target, &pipeline("surface", "store_position")?, |cmd| {
            draw_mesh(device, cmd, &geometry::terrain())
        })?;
        device.submit(&terrain.commands)?;
        let (depths, rng) = (terrain.depth.read()?.depth()?, &mut Rng::with_seed(4));
        let lights: Vec<_> = (0..LIGHTS).map(|_| Light::new(rng, &depths)).collect();

        let color = device.create_image(Format::R8G8B8A8Unorm, EXTENT[0], EXTENT[1])?;
        let additive = pipeline("volume", "deferred")?
            .primitive_topology(PrimitiveTopology::TriangleStrip)
            .depth_test_enable(false)
            .color_blend_enable(0, true)
            .color_blend_equation(
                0,
                ColorBlendEquation::new(BlendFactor::One, BlendFactor::One, BlendOp::Add),
            )
            .dynamic(DynamicState::DEPTH_BOUNDS);
        let frame = |bounded: bool| -> Result<Frame> {
            let mut cmd = device.begin_commands();
            let info = RenderingInfo::new().clear_color(&color, [0.0, 0.0, 0.0, 1.0]);
            cmd.begin_rendering(&info.depth_only(&terrain.depth, LoadOp::Load))?;
            cmd.bind_pipeline(&device.create_pipeline(&additive.clone().depth_bounds_test_enable(bounded))?)?;
            cmd.bind_texture(0, 1, &terrain.color)?;
            for Light { constants, bounds: [min, max], .. } in &lights {
                cmd.set_depth_bounds(*min, *max)?;
                cmd.push_constants(0, constants)?;
                cmd.draw(0..4, 0..1)?;
            }
            cmd.end_rendering()?;
            let (color, depth) = (color.clone(), terrain.depth.clone());
            Ok(Frame { commands: cmd.end()?, color, depth, tolerance: terrain.tolerance })
        };
        let rejected = lights.iter().map(|light| light.rejected).sum::<f64>() / LIGHTS as f64;
        Ok(Self { bounded: frame(true)?, unbounded: frame(false)?, rejected })
    }
}
