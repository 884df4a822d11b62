//! What every application frame starts from: a camera, a light, pipelines, and objects placed in view.

use fastrand::Rng;
use glam::{Mat4, Quat, Vec3, Vec4};
use zraster::encase::{ShaderType, UniformBuffer};
use zraster::native::Tolerance;
use zraster::{
    BufferSlice, CommandEncoder, Device, Filter, Format, Image, PipelineInfo, RenderingInfo, Sampler,
    SamplerAddressMode, ShaderInfo, ShaderModule, VertexBinding, VertexFormat,
};

use super::assets::{Mesh, Vertex};
use super::camera::{SIZE, any_pixel, between, camera, unproject};
use super::{EXTENT, Frame};
use crate::Result;

pub const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
/// The most that an adapter may ask uniform ranges to be aligned to.
const RANGE_BYTES: usize = 256;

#[derive(ShaderType)]
struct Scene {
    camera: Mat4,
    light: Mat4,
    to_light: Vec4,
}

/// `Object` in shaders.wgsl.
#[derive(ShaderType)]
struct Placement {
    model: Mat4,
    color: Vec4,
}

/// A mesh, and its range of a uniform buffer.
pub struct Object {
    mesh: Mesh,
    uniforms: BufferSlice,
}

/// A command buffer that is being recorded, and the images that it ends in.
pub struct Stage {
    pub device: Device,
    pub cmd: CommandEncoder,
    pub color: Image,
    pub depth: Image,
    pub rng: Rng,
}

impl Stage {
    pub fn new(device: &Device, depth_format: Format) -> Result<Self> {
        let mut cmd = device.begin_commands();
        cmd.bind_sampler(0, 3, Sampler::new(Filter::Linear).address_mode(SamplerAddressMode::Repeat))?;
        let [width, height] = EXTENT;
        let color = device.create_image(Format::R8G8B8A8Unorm, width, height)?;
        let depth = device.create_image(depth_format, width, height)?;
        let mut stage = Self { device: device.clone(), cmd, color, depth, rng: Rng::with_seed(4) };
        stage.look(camera())?;
        Ok(stage)
    }

    /// Binds the light, and a matrix from the world to clip space.
    pub fn look(&mut self, camera: Mat4) -> Result<()> {
        let to_light = Vec3::new(-0.48, -0.64, -0.6);
        // The near plane cuts some casters, which depth clamp then keeps.
        let light = Mat4::from_translation(Vec3::Z * 0.35)
            * Mat4::from_scale(Vec3::new(1.0 / 36.0, 1.0 / 36.0, 1.0 / 60.0))
            * Mat4::from_quat(Quat::from_rotation_arc(-to_light, Vec3::Z))
            * Mat4::from_translation(Vec3::Z * -18.0);
        let mut bytes = UniformBuffer::new(Vec::new());
        bytes.write(&Scene { camera, light, to_light: to_light.extend(0.0) })?;
        Ok(self.cmd.bind_buffer(0, 0, &self.device.create_buffer::<u8>(&bytes.into_inner())?)?)
    }

    /// A stage whose one pass has begun.
    pub fn cleared(device: &Device, depth_format: Format) -> Result<Self> {
        let mut stage = Self::new(device, depth_format)?;
        stage.begin()?;
        Ok(stage)
    }

    pub fn begin(&mut self) -> Result<()> {
        let info =
            RenderingInfo::new().clear_color(&self.color, BLACK).clear_depth_stencil(&self.depth, 1.0, 0);
        Ok(self.cmd.begin_rendering(&info)?)
    }

    /// Binds two entry points of shaders.wgsl, with the state that `state` gives them.
    pub fn bind(
        &mut self,
        vertex: &str,
        fragment: Option<&str>,
        state: impl FnOnce(PipelineInfo) -> PipelineInfo,
    ) -> Result<()> {
        let module = ShaderModule::from_wgsl("shaders.wgsl", include_str!("shaders.wgsl"))?;
        let fragment =
            fragment.map(|name| module.shader(&ShaderInfo::fragment().entry_point(name))).transpose()?;
        let binding = VertexBinding::per_vertex(size_of::<Vertex>() as u32)
            .attribute(0, VertexFormat::R32G32B32Sfloat, 0)
            .attribute(1, VertexFormat::R32G32B32Sfloat, 12)
            .attribute(2, VertexFormat::R32G32Sfloat, 24);
        let info =
            PipelineInfo::new(&module.shader(&ShaderInfo::vertex().entry_point(vertex))?, fragment.as_ref());
        Ok(self.cmd.bind_pipeline(&self.device.create_pipeline(&state(info.vertex_input(&[binding])))?)?)
    }

    /// Balls of about `radius` pixels all over the view, each a grid of `cells` pairs of triangles.
    pub fn balls(&mut self, count: usize, cells: [u32; 2], radius: f32) -> Result<Vec<Object>> {
        let placements = self.placements(count, radius);
        self.objects(&placements, |_| Mesh::balls(&self.device, cells, &[Mat4::IDENTITY]))
    }

    /// `count` objects that each consist of `balls` small balls of 200 triangles.
    #[allow(dead_code, reason = "only the benchmark calls it")]
    pub fn clusters(&mut self, count: usize, balls: usize) -> Result<Vec<Object>> {
        let places =
            Vec::from_iter(self.placements(count * balls, 30.0).iter().map(|placement| placement.model));
        let placements =
            Vec::from_iter((0..count).map(|_| Placement { model: Mat4::IDENTITY, color: Vec4::splat(0.8) }));
        self.objects(&placements, |index| {
            Mesh::balls(&self.device, [10, 10], &places[index * balls..][..balls])
        })
    }

    fn placements(&mut self, count: usize, radius: f32) -> Vec<Placement> {
        let rng = &mut self.rng;
        let place = |_| {
            let z = between(rng, 7.0, 14.0);
            let turn = Quat::from_scaled_axis(Vec3::from([(); 3].map(|()| between(rng, -2.0, 2.0))));
            let at = unproject(any_pixel(rng) * 0.9 + SIZE * 0.05, z);
            let model =
                Mat4::from_scale_rotation_translation(Vec3::splat(radius * z / EXTENT[1] as f32), turn, at);
            Placement { model, color: Vec3::from([(); 3].map(|()| between(rng, 0.3, 1.0))).extend(0.5) }
        };
        (0..count).map(place).collect()
    }

    pub fn ground(&self) -> Result<Vec<Object>> {
        self.objects(&[Placement { model: Mat4::IDENTITY, color: Vec4::new(0.6, 0.7, 0.5, 1.0) }], |_| {
            Mesh::ground(&self.device)
        })
    }

    fn objects(&self, placements: &[Placement], mesh: impl Fn(usize) -> Result<Mesh>) -> Result<Vec<Object>> {
        let mut bytes = vec![0_u8; placements.len() * RANGE_BYTES];
        for (range, placement) in bytes.chunks_mut(RANGE_BYTES).zip(placements) {
            UniformBuffer::new(range).write(placement)?;
        }
        let buffer = self.device.create_buffer(&bytes)?;
        let object = |start: usize| {
            let uniforms = buffer.slice(start as u64..start as u64 + Placement::min_size().get());
            Ok(Object { mesh: mesh(start / RANGE_BYTES)?, uniforms })
        };
        (0..bytes.len()).step_by(RANGE_BYTES).map(object).collect()
    }

    pub fn draw(&mut self, objects: &[Object]) -> Result<()> {
        objects.iter().try_for_each(|object| {
            self.cmd.bind_buffer(0, 1, object.uniforms.clone())?;
            object.mesh.draw(&mut self.cmd)
        })
    }

    /// Ends the last pass, and then the frame.
    pub fn finish(mut self, color_steps: f32) -> Result<Frame> {
        self.cmd.end_rendering()?;
        self.end(color_steps)
    }

    /// Colours may differ from the driver's by `color_steps` / 255.
    pub fn end(self, color_steps: f32) -> Result<Frame> {
        let tolerance = Tolerance::new().color(color_steps / 255.0).depth(1e-4);
        Ok(Frame { commands: self.cmd.end()?, color: self.color, depth: self.depth, tolerance })
    }
}
