//! Lit 3D geometry under the five depth controls: what the demo and the mesh preview share.

mod controls;

use glam::{Mat4, Vec3};
use zraster::{
    Buffer, CommandEncoder, Device, IndexType, Result, Shader, ShaderInfo, ShaderModule, VertexBinding,
    VertexFormat,
};

pub use self::controls::Controls;

/// Linear RGBA.
pub const BACKDROP: [f32; 4] = [0.016, 0.02, 0.032, 1.0];

/// Position, normal and linear colour.
pub type Vertex = [[f32; 3]; 3];

/// The vertex and fragment entry points of lit.wgsl with these names.
pub fn shaders(vertex: &str, fragment: Option<&str>) -> Result<(Shader, Option<Shader>)> {
    let module = ShaderModule::from_wgsl("lit.wgsl", include_str!("lit.wgsl"))?;
    let fragment =
        fragment.map(|name| module.shader(&ShaderInfo::fragment().entry_point(name))).transpose()?;
    Ok((module.shader(&ShaderInfo::vertex().entry_point(vertex))?, fragment))
}

/// A right-handed camera with y up.
pub struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    /// In radians.
    pub vertical_angle: f32,
    pub aspect: f32,
    /// The distances of the near and far planes.
    pub planes: [f32; 2],
}

impl Camera {
    fn to_clip(&self) -> Mat4 {
        let [near, far] = self.planes;
        // The system's own maths library would round differently from one machine to another.
        let top = near * libm::tanf(self.vertical_angle / 2.0);
        let right = top * self.aspect;
        let projection = glam::camera::rh::proj::vulkan::frustum(-right, right, -top, top, near, far);
        projection * glam::camera::rh::view::look_at_mat4(self.eye, self.target, Vec3::Y)
    }
}

/// `View` in lit.wgsl.
#[derive(encase::ShaderType)]
struct View {
    to_clip: Mat4,
    to_shadow_map: Mat4,
    eye: Vec3,
    to_sun: Vec3,
}

/// A triangle list and the view of it, on a device.
pub struct Model {
    vertices: Buffer,
    indices: Buffer,
    index_count: u32,
    view: Buffer,
}

impl Model {
    pub fn new(
        device: &Device,
        vertices: &[Vertex],
        indices: &[u32],
        camera: &Camera,
        to_sun: Vec3,
        to_shadow_map: Mat4,
    ) -> Result<Self> {
        let view =
            View { to_clip: camera.to_clip(), to_shadow_map, eye: camera.eye, to_sun: to_sun.normalize() };
        Ok(Self {
            vertices: device.create_buffer(vertices)?,
            indices: device.create_buffer(indices)?,
            index_count: indices.len() as u32,
            view: device.create_uniform_buffer(&view)?,
        })
    }

    pub fn draw(
        &self,
        cmd: &mut CommandEncoder,
        (vertex, fragment): &(Shader, Option<Shader>),
    ) -> Result<()> {
        let layout =
            (0..3).fold(VertexBinding::per_vertex(size_of::<Vertex>() as u32), |layout, location| {
                layout.attribute(
                    location,
                    VertexFormat::R32G32B32Sfloat,
                    location * size_of::<[f32; 3]>() as u32,
                )
            });
        cmd.bind_shaders(vertex, fragment.as_ref())?;
        cmd.set_vertex_input(&[layout])?;
        cmd.bind_vertex_buffer(0, &self.vertices)?;
        cmd.bind_index_buffer(&self.indices, IndexType::Uint32)?;
        cmd.bind_buffer(0, 0, &self.view)?;
        cmd.draw_indexed(0..self.index_count, 0, 0..1)
    }
}
