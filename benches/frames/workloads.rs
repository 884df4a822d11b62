//! The frames that are timed. Each clears its target and draws one pass.

use bytemuck::Pod;
use fastrand::Rng;
use glam::{Mat4, Quat, Vec3};
use zraster::native::Tolerance;
use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, CommandEncoder, CompareOp, CullMode, DepthBias, Device,
    DynamicState, Filter, Format, ImageInfo, IndexType, PipelineInfo, RenderingInfo, Sampler,
    SamplerAddressMode, ShaderInfo, ShaderModule, VertexBinding, VertexFormat,
};

use crate::Result;
use crate::frames::camera::{any_pixel, between, camera, unproject};
use crate::frames::{EXTENT, FILTERED, Frame, PLAIN};
use crate::geometry::{self, Vertex, WideVertex};

impl Frame {
    /// Clears new images, binds the pipeline and the camera, and lets `draws` do the rest.
    pub fn record(
        device: &Device,
        (format, [width, height]): (Format, [u32; 2]),
        pipeline: &PipelineInfo,
        draws: impl FnOnce(&mut CommandEncoder) -> Result<()>,
    ) -> Result<Self> {
        let color = device.create_image(format, width, height)?;
        let depth = device.create_image(Format::D32Sfloat, width, height)?;
        let mut cmd = device.begin_commands();
        cmd.begin_rendering(
            &RenderingInfo::new().clear_color(&color, [0.0, 0.0, 0.0, 1.0]).clear_depth_only(&depth, 1.0),
        )?;
        cmd.bind_pipeline(&device.create_pipeline(pipeline)?)?;
        cmd.bind_buffer(0, 0, &device.create_buffer(&camera().to_cols_array())?)?;
        draws(&mut cmd)?;
        cmd.end_rendering()?;
        Ok(Self {
            commands: cmd.end()?,
            color,
            depth,
            tolerance: Tolerance::new().color(PLAIN / 255.0).depth(1e-4),
        })
    }
}

const TARGET: (Format, [u32; 2]) = (Format::R8G8B8A8Unorm, EXTENT);

/// Two entry points of shaders.wgsl, with the vertices that the first takes.
pub fn pipeline(vertex: &str, fragment: &str) -> Result<PipelineInfo> {
    let module = ShaderModule::from_wgsl("shaders.wgsl", include_str!("shaders.wgsl"))?;
    let info = PipelineInfo::new(
        &module.shader(&ShaderInfo::vertex().entry_point(vertex))?,
        Some(&module.shader(&ShaderInfo::fragment().entry_point(fragment))?),
    );
    let (vec3, rgba) = (VertexFormat::R32G32B32Sfloat, VertexFormat::R8G8B8A8Unorm);
    let binding =
        |stride: usize| VertexBinding::per_vertex(stride as u32).attribute(0, vec3, 0).attribute(1, rgba, 12);
    Ok(match vertex {
        "volume" => info,
        "surface" => info.vertex_input(&[binding(size_of::<WideVertex>()).attribute(2, vec3, 16)]),
        _ => info.vertex_input(&[binding(size_of::<Vertex>())]),
    })
}

fn draw_list(device: &Device, cmd: &mut CommandEncoder, vertices: &[impl Pod]) -> Result<()> {
    cmd.bind_vertex_buffer(0, &device.create_buffer(vertices)?)?;
    Ok(cmd.draw(0..vertices.len() as u32, 0..1)?)
}

pub fn draw_mesh(
    device: &Device,
    cmd: &mut CommandEncoder,
    mesh: &(Vec<WideVertex>, Vec<u32>),
) -> Result<()> {
    cmd.bind_vertex_buffer(0, &device.create_buffer(&mesh.0)?)?;
    cmd.bind_index_buffer(&device.create_buffer(&mesh.1)?, IndexType::Uint32)?;
    Ok(cmd.draw_indexed(0..mesh.1.len() as u32, 0, 0..1)?)
}

fn opaque(device: &Device, extent: [u32; 2], vertices: &[Vertex]) -> Result<Frame> {
    Frame::record(device, (TARGET.0, extent), &pipeline("project", "plain")?, |cmd| {
        draw_list(device, cmd, vertices)
    })
}

pub fn tiny(device: &Device, triangles: u32) -> Result<Frame> {
    opaque(device, EXTENT, &geometry::scatter(triangles, 2.0))
}

pub fn medium(device: &Device) -> Result<Frame> {
    opaque(device, EXTENT, &geometry::scatter(40_000, 24.0))
}

pub fn large(device: &Device, extent: [u32; 2]) -> Result<Frame> {
    opaque(device, extent, &geometry::scatter(200, 600.0))
}

pub fn clipping(device: &Device) -> Result<Frame> {
    opaque(device, EXTENT, &geometry::clipped(30_000))
}

pub fn mesh(device: &Device) -> Result<Frame> {
    let pipeline = pipeline("surface", "lit")?.cull_mode(CullMode::Back);
    Frame::record(device, TARGET, &pipeline, |cmd| draw_mesh(device, cmd, &geometry::torus(400)))
}

/// Each cube has its own matrix, and changes one of four depth states. There are only three biases,
/// because lavapipe compiles for each one, and that would be timed instead of its drawing.
pub fn draws(device: &Device, count: u32) -> Result<Frame> {
    use DynamicState as S;
    let dynamic = S::DEPTH_COMPARE_OP | S::DEPTH_WRITE_ENABLE | S::DEPTH_CLAMP_ENABLE | S::DEPTH_BIAS;
    let pipeline =
        pipeline("place", "plain")?.cull_mode(CullMode::Back).depth_bias_enable(true).dynamic(dynamic);
    let rng = &mut Rng::with_seed(3);
    let (vertices, indices) = geometry::cube(rng);
    Frame::record(device, TARGET, &pipeline, |cmd| {
        cmd.bind_vertex_buffer(0, &device.create_buffer(&vertices)?)?;
        cmd.bind_index_buffer(&device.create_buffer(&indices)?, IndexType::Uint16)?;
        cmd.set_depth_bias(DepthBias::default())?;
        cmd.set_depth_clamp_enable(false);
        cmd.set_depth_write_enable(true);
        for index in 0..count {
            let round = index / 4;
            match index % 4 {
                0 => cmd.set_depth_compare_op([CompareOp::Less, CompareOp::LessOrEqual][round as usize % 2]),
                1 => cmd.set_depth_write_enable(round % 4 != 3),
                2 => cmd.set_depth_clamp_enable(round % 3 == 0),
                _ => cmd.set_depth_bias(DepthBias {
                    constant_factor: (round % 3 * 16) as f32,
                    ..Default::default()
                })?,
            }
            let z = between(rng, 2.0, 20.0);
            let turn = Quat::from_scaled_axis(Vec3::from([(); 3].map(|()| between(rng, -2.0, 2.0))));
            let at = unproject(any_pixel(rng), z);
            cmd.push_constants(
                0,
                &Mat4::from_scale_rotation_translation(Vec3::splat(z / 120.0), turn, at).to_cols_array(),
            )?;
            cmd.draw_indexed(0..indices.len() as u32, 0, 0..1)?;
        }
        Ok(())
    })
}

pub fn blended(device: &Device) -> Result<Frame> {
    let over = ColorBlendEquation {
        src_alpha_blend_factor: BlendFactor::One,
        ..ColorBlendEquation::new(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha, BlendOp::Add)
    };
    let pipeline = pipeline("project", "plain")?
        .depth_write_enable(false)
        .color_blend_enable(0, true)
        .color_blend_equation(0, over);
    let frame = Frame::record(device, TARGET, &pipeline, |cmd| {
        draw_list(device, cmd, &geometry::scatter(10_000, 60.0))
    })?;
    Ok(Frame { tolerance: frame.tolerance.color(FILTERED / 255.0), ..frame })
}

/// The texture is laid on in world space, so that distance picks the mip level.
pub fn textured(device: &Device) -> Result<Frame> {
    const SIDE: u32 = 1024;
    let info = ImageInfo::new(Format::R8G8B8A8Unorm, SIDE, SIDE).mip_levels(SIDE.ilog2() + 1);
    let texture = device.create_texture_with(&info, &geometry::tiles(SIDE as usize))?;
    let mapped = |vertex: Vertex| WideVertex { vertex, extra: vertex.position.map(|at| at / 2.0) };
    let vertices: Vec<_> = geometry::scatter(4000, 80.0).into_iter().map(mapped).collect();
    let frame = Frame::record(device, TARGET, &pipeline("surface", "textured")?, |cmd| {
        cmd.bind_texture(0, 1, &texture)?;
        cmd.bind_sampler(0, 2, Sampler::new(Filter::Linear).address_mode(SamplerAddressMode::Repeat))?;
        draw_list(device, cmd, &vertices)
    })?;
    Ok(Frame { tolerance: frame.tolerance.color(FILTERED / 255.0), ..frame })
}

pub fn expensive(device: &Device) -> Result<Frame> {
    let vertices = geometry::scatter(600, 300.0);
    Frame::record(device, TARGET, &pipeline("project", "expensive")?, |cmd| draw_list(device, cmd, &vertices))
}
