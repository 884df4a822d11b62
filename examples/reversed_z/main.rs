//! Reversed infinite Z, with a user clamp range.
//!
//! Depth falls from 1 at the near plane to 0 at infinity, so a float keeps boxes apart out to a million
//! units. A wall leans through the near plane, and depth clamp keeps it whole. Left: it is clamped to 1,
//! and hides the sight, which was drawn at 0.95. Right: the user range keeps the world at 0.9 or below,
//! with no change to the viewport or to any depth that lies within the range.

#[path = "../common/mod.rs"]
mod common;

use common::{ASPECT, Block, Boxes, GREY, ORANGE, TEAL, look};
use glam::camera::rh::proj::vulkan::perspective_infinite_reverse;
use zraster::{CompareOp, CullMode, DepthClampRange, Device, Image, PrimitiveTopology, Result, ShaderInfo};

const WORLD: DepthClampRange = DepthClampRange::UserDefined { min: 0.0, max: 0.9 };

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = Device::new()?;
    let (left, right) = (render(&device, DepthClampRange::Viewport)?, render(&device, WORLD)?);
    Ok(common::side_by_side(&left.0, &right.0)?.save("reversed_z.png")?)
}

/// Returns colour and depth.
fn render(device: &Device, range: DepthClampRange) -> Result<(Image, Image)> {
    // Each tower is ten times as far off, and as large, as the last.
    let tower = |step: u8| -> Block {
        let (size, x) = (10.0_f32.powi(i32::from(step) + 1), f32::from(step) * 0.085 + 0.05);
        [[x * size, -1.0, -1.1 * size], [(x + 0.06) * size, 0.3 * size, -size], TEAL]
    };
    let ground = [[-1e7, -2.0, -1e7], [1e7, -1.0, 10.0], GREY];
    let wall = [[-1.0, -1.0, -2.0], [-0.12, 0.25, -0.3], ORANGE];
    let blocks: Vec<Block> = (0..6).map(tower).chain([ground, wall]).collect();
    let boxes = Boxes::new(device, &blocks, include_str!("shader.wgsl"))?;
    let camera = perspective_infinite_reverse(0.9, ASPECT, 1.0) * look([0.0; 3], [0.0, 0.0, -1.0]);

    let mut cmd = device.begin_commands();
    let images = common::begin_frame(device, &mut cmd, 0.0)?;
    cmd.bind_shaders(
        &boxes.shader(ShaderInfo::vertex(), "sight")?,
        Some(&boxes.shader(ShaderInfo::fragment(), "white")?),
    )?;
    cmd.set_default_state();
    cmd.set_primitive_topology(PrimitiveTopology::TriangleStrip);
    cmd.set_depth_compare_op(CompareOp::Greater);
    cmd.draw(0..4, 0..2)?;

    boxes.bind(&mut cmd, Some("lit"), camera)?;
    cmd.set_depth_compare_op(CompareOp::GreaterOrEqual);
    cmd.set_cull_mode(CullMode::Back);
    cmd.set_depth_clamp_enable(true);
    cmd.set_depth_clamp_range(range)?;
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok(images)
}

#[test]
fn the_user_range_keeps_the_world_behind_the_sight() -> Result<()> {
    let device = Device::new()?;
    let (left, right) = (render(&device, DepthClampRange::Viewport)?, render(&device, WORLD)?);
    assert!(left.1.read()?.depth()?.contains(&1.0));
    let depths = right.1.read()?.depth()?;
    assert!(depths.iter().all(|depth| *depth <= 0.9 || *depth == 0.95));
    assert!(depths.contains(&1e-6), "the last tower's front is a million units off");
    common::picture::assert_matches(&common::side_by_side(&left.0, &right.0)?, "reversed_z");
    Ok(())
}
