//! An OpenGL projection matrix, used as it is.
//!
//! It maps depth to [-1, 1]. Left: Vulkan's clip volume drops the half that is negative, which is all
//! that lies near. Right: with negativeOneToOne, nothing is lost. A negative height turns y up.

#[path = "../common/mod.rs"]
mod common;

use common::{ASPECT, Boxes, EXTENT, look};
use glam::camera::rh::proj::opengl::perspective;
use zraster::{Device, Image, Result, Viewport};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = Device::new()?;
    Ok(common::side_by_side(&render(&device, false)?.0, &render(&device, true)?.0)?
        .save("opengl_projection.png")?)
}

const NEAR: f32 = 6.0;
const FAR: f32 = 60.0;

/// Returns colour and depth.
fn render(device: &Device, negative_one_to_one: bool) -> Result<(Image, Image)> {
    let boxes = Boxes::new(device, &common::colonnade(3.0), "")?;
    let camera = perspective(0.9, ASPECT, NEAR, FAR) * look([0.0, 3.5, 9.0], [0.0, 3.5, 0.0]);
    let height = EXTENT[1] as f32;

    let mut cmd = device.begin_commands();
    let images = common::begin_frame(device, &mut cmd, 1.0)?;
    boxes.bind(&mut cmd, Some("lit"), camera)?;
    cmd.set_viewport(Viewport { y: height, height: -height, ..Viewport::new(EXTENT[0], EXTENT[1]) })?;
    cmd.set_depth_clip_negative_one_to_one(negative_one_to_one);
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok(images)
}

#[test]
fn the_first_pillar_has_the_depth_that_opengl_gives_it() -> Result<()> {
    let device = Device::new()?;
    let (without, with) = (render(&device, false)?, render(&device, true)?);
    // Its front is 8 from the eye, and covers this pixel.
    let depth = with.1.read()?.depth()?[(230 * EXTENT[0] + 100) as usize];
    assert!((depth - (1.0 - NEAR / 8.0) * FAR / (FAR - NEAR)).abs() < 1e-6, "{depth}");
    common::picture::assert_matches(&common::side_by_side(&without.0, &with.0)?, "opengl_projection");
    Ok(())
}
