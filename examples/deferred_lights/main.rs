//! Deferred lights, limited by depth bounds.
//!
//! Each light is a triangle over the whole target. The depth bounds test keeps it to the pixels whose
//! stored depth lies within the light's reach, before any is shaded. Left: the lit frame. Right: the
//! pixels that each light shaded.

#[path = "../common/mod.rs"]
mod common;

use common::{ASPECT, Boxes, SKY, look};
use glam::camera::rh::proj::vulkan::perspective;
use glam::{Vec3, vec3};
use zraster::encase::ShaderType;
use zraster::{ColorBlendEquation, Device, Format, Image, LoadOp, RenderingInfo, Result, ShaderInfo};

const RADIUS: f32 = 2.6;
const LIGHTS: [Light; 3] = [
    Light { position: vec3(-0.9, 1.0, 1.5), color: vec3(1.0, 0.3, 0.05), radius: RADIUS },
    Light { position: vec3(1.0, 1.0, -4.5), color: vec3(0.1, 0.9, 0.4), radius: RADIUS },
    Light { position: vec3(-1.0, 1.0, -11.0), color: vec3(0.2, 0.4, 1.0), radius: RADIUS },
];

/// The twin of the struct in shader.wgsl. `encase` adds the padding.
#[derive(ShaderType)]
struct Light {
    position: Vec3,
    color: Vec3,
    radius: f32,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = Device::new()?;
    let ((lit, bounded), (_, unbounded)) =
        (render(&device, "shine", true)?, render(&device, "shine", false)?);
    println!("The lights shaded {bounded} pixels with depth bounds, and {unbounded} without.");
    Ok(common::side_by_side(&lit, &render(&device, "mark", true)?.0)?.save("deferred_lights.png")?)
}

/// Returns the frame, and how many pixels the lights shaded.
fn render(device: &Device, light_shader: &str, depth_bounds: bool) -> Result<(Image, u64)> {
    let boxes = Boxes::new(device, &common::colonnade(3.0), include_str!("shader.wgsl"))?;
    let (projection, view) = (perspective(0.8, ASPECT, 0.5, 60.0), look([0.5, 4.0, 9.0], [0.0, 0.5, -3.0]));
    let image = |format| common::image(device, format);
    let (worlds, normals) = (image(Format::R32G32B32A32Sfloat)?, image(Format::R16G16B16A16Sfloat)?);
    let (color, depth) = (image(Format::R8G8B8A8Srgb)?, image(Format::D32Sfloat)?);
    let shaded = device.create_query_pool(1)?;

    let mut cmd = device.begin_commands();
    cmd.begin_rendering(
        &RenderingInfo::new()
            .clear_color(&worlds, [0.0; 4])
            .clear_color(&normals, [0.0; 4])
            .clear_color(&color, SKY)
            .clear_depth_only(&depth, 1.0),
    )?;
    boxes.bind(&mut cmd, Some("store"), projection * view)?;
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;

    cmd.begin_rendering(&RenderingInfo::new().color(&color, LoadOp::Load).depth_only(&depth, LoadOp::Load))?;
    cmd.bind_shaders(
        &boxes.shader(ShaderInfo::vertex(), "cover")?,
        Some(&boxes.shader(ShaderInfo::fragment(), light_shader)?),
    )?;
    cmd.bind_texture(0, 0, &worlds)?;
    cmd.bind_texture(0, 1, &normals)?;
    cmd.set_color_blend_enable(0, true)?;
    cmd.set_color_blend_equation(0, ColorBlendEquation::ADDITIVE)?;
    cmd.set_depth_test_enable(false);
    cmd.set_depth_bounds_test_enable(depth_bounds);
    cmd.begin_query(&shaded, 0)?;
    for light in &LIGHTS {
        let centre = view.transform_point3(light.position);
        let [min, max] =
            [RADIUS, -RADIUS].map(|toward_eye| projection.project_point3(centre + toward_eye * Vec3::Z).z);
        cmd.set_depth_bounds(min, max)?;
        cmd.push_constant_block(light)?;
        cmd.draw(0..3, 0..1)?;
    }
    cmd.end_query()?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok((color, shaded.read()?[0]))
}

#[test]
fn bounds_save_most_of_the_shading_and_change_no_pixel() -> Result<()> {
    let device = Device::new()?;
    let ((lit, bounded), (all_lit, unbounded)) =
        (render(&device, "shine", true)?, render(&device, "shine", false)?);
    assert_eq!(unbounded, u64::from(3 * common::EXTENT[0] * common::EXTENT[1]));
    assert!(bounded * 3 < unbounded);
    assert!(lit.read()? == all_lit.read()?);
    common::picture::assert_matches(
        &common::side_by_side(&lit, &render(&device, "mark", true)?.0)?,
        "deferred_lights",
    );
    Ok(())
}
