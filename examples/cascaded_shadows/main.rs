//! Cascaded shadow maps, with depth clamp.
//!
//! The view is cut into three slices by distance, and each gets a layer of one depth image. A layer's box is
//! fitted tightly around its slice, in depth too, so that no precision is spent on empty air. Whatever stands
//! between that box and the sun then lies before the near plane. Left: it is clipped, and shadows break off.
//! Right: depth clamp flattens it onto that plane. Each cascade has a tint of its own.

#[path = "../common/mod.rs"]
mod common;

use common::{ASPECT, Block, Boxes, GREY, ORANGE, TEAL, look};
use glam::camera::rh::proj::vulkan::{orthographic, perspective};
use glam::{Mat4, Vec3};
use zraster::encase::ShaderType;
use zraster::{
    CompareOp, DepthBias, Device, Filter, Format, Image, ImageInfo, RenderingInfo, Result, Sampler,
};

const FIELD_OF_VIEW: f32 = 0.8;
/// The distances from the eye at which the cascades begin and end.
const SPLITS: [f32; 4] = [0.5, 7.0, 20.0, 70.0];
const MAP_SIDE: u32 = 512;

/// The twin of the struct in shader.wgsl. `encase` adds the padding.
#[derive(ShaderType)]
struct Cascades {
    /// From the world to each layer of the shadow map.
    suns: [Mat4; 3],
    ends: Vec3,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let device = Device::new()?;
    let (clipped, clamped) = (render(&device, false)?, render(&device, true)?);
    Ok(common::side_by_side(&clipped.0, &clamped.0)?.save("cascaded_shadows.png")?)
}

/// Returns the frame and the shadow map.
fn render(device: &Device, depth_clamp: bool) -> Result<(Image, Image)> {
    let boxes = Boxes::new(device, &avenue(), include_str!("shader.wgsl"))?;
    let view = look([0.0, 2.2, 6.0], [0.0, 0.6, -4.0]);
    let cascades = Cascades {
        suns: [0, 1, 2].map(|index| fit_sun(view, SPLITS[index], SPLITS[index + 1])),
        ends: Vec3::from_slice(&SPLITS[1..]),
    };
    let info = ImageInfo::new(Format::D32Sfloat, MAP_SIDE, MAP_SIDE).array_layers(3).label("cascades");
    let shadow_map = device.create_image_with(&info)?;

    let mut cmd = device.begin_commands();
    for (layer, sun) in (0..).zip(cascades.suns) {
        cmd.begin_rendering(&RenderingInfo::new().clear_depth_only(&shadow_map.layer(layer)?, 1.0))?;
        boxes.bind(&mut cmd, None, sun)?;
        cmd.set_depth_clamp_enable(depth_clamp);
        cmd.set_depth_bias_enable(true);
        cmd.set_depth_bias(DepthBias { constant_factor: 64.0, clamp: 0.0, slope_factor: 2.0 })?;
        boxes.draw(&mut cmd)?;
        cmd.end_rendering()?;
    }

    let (color, _) = common::begin_frame(device, &mut cmd, 1.0)?;
    boxes.bind(
        &mut cmd,
        Some("shadowed"),
        perspective(FIELD_OF_VIEW, ASPECT, SPLITS[0], SPLITS[3]) * view,
    )?;
    cmd.bind_buffer(0, 0, &device.create_uniform_buffer(&cascades)?)?;
    cmd.bind_texture(0, 1, &shadow_map)?;
    cmd.bind_sampler(0, 2, Sampler::new(Filter::Linear).compare_op(CompareOp::LessOrEqual))?;
    boxes.draw(&mut cmd)?;
    cmd.end_rendering()?;
    device.submit(&cmd.end()?)?;
    Ok((color, shadow_map))
}

/// The sun's view and projection, around the part of the camera's view from `near` to `far`.
fn fit_sun(view: Mat4, near: f32, far: f32) -> Mat4 {
    let sun = look([0.0; 3], [-0.5, -0.8, -0.35]);
    let clip_to_sun = sun * (perspective(FIELD_OF_VIEW, ASPECT, near, far) * view).inverse();
    let corners = [0, 1, 2, 3, 4, 5, 6, 7].map(|corner: u8| {
        let [x, y, z] = [0, 1, 2].map(|axis| f32::from(corner >> axis & 1));
        clip_to_sun.project_point3(Vec3::new(2.0 * x - 1.0, 2.0 * y - 1.0, z))
    });
    let (low, high) =
        (corners.into_iter().fold(Vec3::MAX, Vec3::min), corners.into_iter().fold(Vec3::MIN, Vec3::max));
    // The sun looks along -z.
    orthographic(low.x, high.x, low.y, high.y, -high.z, -low.z) * sun
}

/// A road with posts on its left and, on the sun's side, tall pillars that carry beams high above it.
fn avenue() -> Vec<Block> {
    let bay = |index: u8| {
        let z = 9.0 - 5.0 * f32::from(index);
        [
            [[-3.0, 0.0, z], [-2.6, 1.5, z + 0.4], ORANGE],
            [[4.0, 0.0, z], [4.8, 14.0, z + 0.8], TEAL],
            [[4.0, 14.0, z], [16.0, 14.5, z + 0.8], TEAL],
        ]
    };
    (0..14).flat_map(bay).chain([[[-50.0, -1.0, -60.0], [50.0, 0.0, 12.0], GREY]]).collect()
}

#[test]
fn clamp_keeps_the_casters_before_a_cascades_near_plane() -> Result<()> {
    let device = Device::new()?;
    let (clipped, clamped) = (render(&device, false)?, render(&device, true)?);
    let flattened = |map: &Image| -> Result<usize> {
        Ok(map.layer(0)?.read()?.depth()?.iter().filter(|depth| **depth == 0.0).count())
    };
    assert_eq!(flattened(&clipped.1)?, 0);
    assert!(flattened(&clamped.1)? > 1_000);
    common::picture::assert_matches(&common::side_by_side(&clipped.0, &clamped.0)?, "cascaded_shadows");
    Ok(())
}
