//! Shadow casters kept by depth clamp.
//!
//! The sun's depth range is fitted to the ground that is seen, so the beam overhead lies before its
//! near plane. Left: it is clipped, and casts no shadow. Right: depth clamp flattens it onto that plane.

#[path = "../common/mod.rs"]
mod common;

use common::{ASPECT, Boxes, GREY, look};
use glam::camera::rh::proj::vulkan::{orthographic, perspective};
use zraster::{CompareOp, DepthBias, Device, Filter, Format, Image, RenderingInfo, Result, Sampler};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = Device::new()?;
    Ok(common::side_by_side(&render(&device, false)?.0, &render(&device, true)?.0)?
        .save("shadow_casters.png")?)
}

/// Returns the frame and the shadow map.
fn render(device: &Device, depth_clamp: bool) -> Result<(Image, Image)> {
    let mut blocks = common::colonnade(3.0);
    blocks.push([[14.0, 28.0, 7.0], [21.0, 29.0, 10.0], GREY]);
    let boxes = Boxes::new(device, &blocks, include_str!("shader.wgsl"))?;
    let sun = orthographic(-24.0, 24.0, -24.0, 24.0, -16.0, 24.0) * look([0.0; 3], [-0.5, -0.8, -0.35]);
    let shadow_map = device.create_image(Format::D16Unorm, 1024, 1024)?;

    let mut cmd = device.begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&shadow_map, 1.0))?;
    boxes.bind(&mut cmd, None, sun)?;
    cmd.set_depth_clamp_enable(depth_clamp);
    cmd.set_depth_bias_enable(true);
    cmd.set_depth_bias(DepthBias { constant_factor: 2.0, clamp: 0.0, slope_factor: 2.0 })?;
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;

    let (color, _) = common::begin_frame(device, &mut cmd, 1.0)?;
    let camera = perspective(0.9, ASPECT, 0.5, 60.0) * look([1.0, 6.0, 9.0], [0.0, 0.0, -3.0]);
    boxes.bind(&mut cmd, Some("shadowed"), camera)?;
    cmd.bind_buffer(0, 0, &device.create_uniform_buffer(&sun)?)?;
    cmd.bind_texture(0, 1, &shadow_map)?;
    cmd.bind_sampler(0, 2, Sampler::new(Filter::Linear).compare_op(CompareOp::LessOrEqual))?;
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok((color, shadow_map))
}

#[test]
fn only_with_clamp_is_the_beam_on_the_near_plane() -> Result<()> {
    let device = Device::new()?;
    let (clipped, clamped) = (render(&device, false)?, render(&device, true)?);
    assert!(!clipped.1.read()?.depth()?.contains(&0.0));
    assert!(clamped.1.read()?.depth()?.contains(&0.0));
    common::picture::assert_matches(&common::side_by_side(&clipped.0, &clamped.0)?, "shadow_casters");
    Ok(())
}
