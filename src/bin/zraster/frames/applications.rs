//! Frames that are shaped like an application's. Each object has its own buffers and its own range of a
//! uniform buffer, and the frames use stencil, discard, multisampling and several passes.

use glam::Vec2;
use zraster::{
    BlendFactor, BlendOp, ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias, Device,
    Filter, Format, LoadOp, PipelineInfo, PolygonMode, RenderingInfo, SampleCount, Sampler, StencilFace,
    StencilOp, StencilOps, Texture,
};

use super::assets::{Mesh, texture};
use super::stage::{BLACK, Stage};
use super::{EXTENT, FILTERED, Frame, PLAIN, Row};
use crate::Result;

pub const FRAMES: [Row; 11] = [
    ("objects", "400 lit meshes of 1,000 triangles, a uniform range each", objects),
    ("materials", "200 such meshes, 50 mipmapped textures", materials),
    ("shadows", "a 2048x2048 shadow map with clamp and bias, then 4-tap PCF; 24 meshes", shadows),
    ("volumes", "depth-fail shadow volumes with depth clamp, D24S8", volumes),
    ("multisampled", "8 lit meshes, 4x multisampled", multisampled),
    ("foliage", "3,000 textured quads of 70 px with discard", foliage),
    ("impostors", "5,000 sphere impostors of 40 px with frag_depth", impostors),
    ("interface", "300 blended draws of 10 quads, changing texture at each", interface),
    ("glass", "60 blended meshes, a uniform range each, over opaque ones", glass),
    ("wireframe", "8 meshes in polygon mode line", wireframe),
    ("blur", "three full-screen passes of 3 taps through RGBA16F", blur),
];

/// The cells of a mesh of 1,000 triangles, and of one of 6,000.
pub const SMALL: [u32; 2] = [25, 20];
const LARGE: [u32; 2] = [60, 50];

pub fn culled(info: PipelineInfo) -> PipelineInfo {
    info.cull_mode(CullMode::Back)
}

pub fn blended(info: PipelineInfo) -> PipelineInfo {
    let over = ColorBlendEquation::new(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha, BlendOp::Add);
    info.depth_write_enable(false).color_blend_enable(0, true).color_blend_equation(0, over)
}

pub fn textures(device: &Device, count: u32, side: u32) -> Result<Vec<Texture>> {
    (0..count).map(|seed| texture(device, side, seed)).collect()
}

fn objects(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    let balls = stage.balls(400, SMALL, 50.0)?;
    stage.bind("mesh", Some("lit"), culled)?;
    stage.draw(&balls)?;
    stage.finish(PLAIN)
}

fn materials(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    let (balls, textures) = (stage.balls(200, SMALL, 70.0)?, textures(device, 50, 256)?);
    stage.bind("mesh", Some("material"), culled)?;
    for (ball, texture) in balls.chunks(1).zip(textures.iter().cycle()) {
        stage.cmd.bind_texture(0, 2, texture)?;
        stage.draw(ball)?;
    }
    stage.finish(FILTERED)
}

fn shadows(device: &Device) -> Result<Frame> {
    let mut stage = Stage::new(device, Format::D32Sfloat)?;
    let (balls, ground) = (stage.balls(24, LARGE, 130.0)?, stage.ground()?);
    let map = device.create_image(Format::D32Sfloat, 2048, 2048)?;
    let bias = DepthBias { constant_factor: 4096.0, slope_factor: 3.0, clamp: 0.0 };
    stage.cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&map, 1.0))?;
    stage.bind("caster", None, |info| {
        info.depth_clamp_enable(true).depth_bias_enable(true).depth_bias(bias)
    })?;
    stage.draw(&balls)?;
    stage.draw(&ground)?;
    stage.cmd.end_rendering()?;

    stage.begin()?;
    stage.bind("mesh", Some("shadowed"), culled)?;
    stage.cmd.bind_texture(0, 4, &map)?;
    stage.cmd.bind_sampler(0, 5, Sampler::new(Filter::Linear).compare_op(CompareOp::LessOrEqual))?;
    stage.draw(&balls)?;
    stage.draw(&ground)?;
    stage.finish(FILTERED)
}

fn volumes(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D24UnormS8Uint)?;
    let (balls, ground) = (stage.balls(12, SMALL, 110.0)?, stage.ground()?);
    stage.bind("mesh", Some("lit"), culled)?;
    stage.draw(&balls)?;
    stage.draw(&ground)?;

    let on_depth_fail = |depth_fail_op| StencilOps { depth_fail_op, ..Default::default() };
    stage.bind("volume", None, |info| {
        info.depth_clamp_enable(true)
            .depth_write_enable(false)
            .color_write_mask(0, ColorComponents::empty())
            .stencil_test_enable(true)
            .stencil_op(StencilFace::Front, on_depth_fail(StencilOp::DecrementAndWrap))
            .stencil_op(StencilFace::Back, on_depth_fail(StencilOp::IncrementAndWrap))
    })?;
    stage.draw(&balls)?;

    let in_shadow = StencilOps { compare_op: CompareOp::NotEqual, ..Default::default() };
    stage.bind("whole_target", Some("plain"), |info| {
        blended(info)
            .depth_test_enable(false)
            .stencil_test_enable(true)
            .stencil_op(StencilFace::FrontAndBack, in_shadow)
    })?;
    stage.cmd.draw(0..3, 0..1)?;
    stage.finish(FILTERED)
}

fn multisampled(device: &Device) -> Result<Frame> {
    let mut stage = Stage::new(device, Format::D32Sfloat)?;
    let four = |format| device.create_multisampled_image(format, EXTENT[0], EXTENT[1], SampleCount::Four);
    let info = RenderingInfo::new()
        .resolved_color(&four(Format::R8G8B8A8Unorm)?, LoadOp::Clear(BLACK.into()), &stage.color)
        .clear_depth_only(&four(Format::D32Sfloat)?, 1.0);
    stage.cmd.begin_rendering(&info)?;
    let balls = stage.balls(8, LARGE, 220.0)?;
    stage.bind("mesh", Some("lit"), culled)?;
    stage.draw(&balls)?;
    // The single-sampled depth image is cleared only so that there is one to compare.
    stage.cmd.end_rendering()?;
    stage.cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&stage.depth, 1.0))?;
    stage.finish(PLAIN)
}

fn foliage(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    stage.bind("sprite", Some("leaf"), |info| info)?;
    stage.cmd.bind_texture(0, 2, &texture(device, 128, 1)?)?;
    Mesh::sprites(device, &mut stage.rng, 3000, Vec2::splat(70.0))?.draw(&mut stage.cmd)?;
    stage.finish(FILTERED)
}

fn impostors(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    stage.bind("sprite", Some("sphere"), |info| info)?;
    Mesh::sprites(device, &mut stage.rng, 5000, Vec2::splat(40.0))?.draw(&mut stage.cmd)?;
    stage.finish(PLAIN)
}

fn interface(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    stage.bind("sprite", Some("tinted"), |info| blended(info).depth_test_enable(false))?;
    for texture in textures(device, 30, 64)?.iter().cycle().take(300) {
        stage.cmd.bind_texture(0, 2, texture)?;
        Mesh::sprites(device, &mut stage.rng, 10, Vec2::new(48.0, 24.0))?.draw(&mut stage.cmd)?;
    }
    stage.finish(FILTERED)
}

fn glass(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    let (opaque, translucent) = (stage.balls(8, SMALL, 150.0)?, stage.balls(60, SMALL, 80.0)?);
    stage.bind("mesh", Some("lit"), culled)?;
    stage.draw(&opaque)?;
    stage.bind("mesh", Some("lit"), |info| culled(blended(info)))?;
    stage.draw(&translucent)?;
    stage.finish(FILTERED)
}

fn wireframe(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    let balls = stage.balls(8, LARGE, 220.0)?;
    stage.bind("mesh", Some("lit"), |info| culled(info).polygon_mode(PolygonMode::Line))?;
    stage.draw(&balls)?;
    stage.finish(PLAIN)
}

fn blur(device: &Device) -> Result<Frame> {
    let mut stage = Stage::new(device, Format::D32Sfloat)?;
    stage.bind("whole_target", Some("blur"), |info| info.depth_test_enable(false))?;
    stage.cmd.bind_texture(0, 2, &texture(device, 1024, 1)?)?;
    for _ in 0..2 {
        let image = device.create_image(Format::R16G16B16A16Sfloat, EXTENT[0], EXTENT[1])?;
        stage.cmd.begin_rendering(&RenderingInfo::new().clear_color(&image, BLACK))?;
        stage.cmd.draw(0..3, 0..1)?;
        stage.cmd.end_rendering()?;
        stage.cmd.bind_texture(0, 2, &image)?;
    }
    stage.begin()?;
    stage.cmd.draw(0..3, 0..1)?;
    stage.finish(FILTERED)
}
