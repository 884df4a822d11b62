//! Application frames with one size that can be turned up.

use zraster::{CompareOp, Device, Format, LoadOp, RenderingInfo};

use crate::Result;
use crate::frames::applications::{SMALL, blended, culled, textures};
use crate::frames::stage::Stage;
use crate::frames::{EXTENT, FILTERED, Frame, PLAIN};

/// The same 200,000 triangles in `count` draws, each with its own buffers, uniform range and texture.
pub fn divided(device: &Device, count: usize, blends: bool) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    stage.bind("mesh", Some("material"), |info| if blends { culled(blended(info)) } else { culled(info) })?;
    let clusters = stage.clusters(count, 1000 / count)?;
    for (cluster, texture) in clusters.chunks(1).zip(&textures(device, count as u32, 32)?) {
        stage.cmd.bind_texture(0, 2, texture)?;
        stage.draw(cluster)?;
    }
    stage.finish(FILTERED)
}

/// One ball of the same size in pixels, whatever the viewport. The target is not cleared.
pub fn small_draw(device: &Device, [width, height]: [u32; 2], viewport: [u32; 2]) -> Result<Frame> {
    let mut stage = Stage::new(device, Format::D32Sfloat)?;
    stage.color = device.create_image(Format::R8G8B8A8Unorm, width, height)?;
    stage.depth = device.create_image(Format::D32Sfloat, width, height)?;
    stage.cmd.begin_rendering(
        &RenderingInfo::new().color(&stage.color, LoadOp::Load).depth_only(&stage.depth, LoadOp::Load),
    )?;
    let ball = stage.balls(1, SMALL, 75.0 * EXTENT[1] as f32 / viewport[1] as f32)?;
    let viewport = zraster::Viewport::new(viewport[0], viewport[1]);
    stage.bind("mesh", Some("lit"), |info| {
        culled(info).viewport(viewport).depth_compare_op(CompareOp::Always)
    })?;
    stage.draw(&ball)?;
    stage.finish(PLAIN)
}
