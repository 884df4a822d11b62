//! A batch of small views of one scene, as a program that trains or tests on images would draw it.

use glam::{Mat4, Vec3};
use zraster::{Device, DynamicState, Format, Rect2D, RenderingInfo, Viewport};

use super::applications::{SMALL, culled};
use super::camera::camera;
use super::stage::{BLACK, Object, Stage};
use super::{EXTENT, Frame, PLAIN, Row};
use crate::Result;

pub const VIEWS: [Row; 2] = [
    ("views", "64 views of 240x135 of 12 meshes, each a pass to its own images", passes),
    ("atlas", "64 such views, as viewports of one pass", atlas),
];

/// The views fill the target in this many rows and columns.
const GRID: u32 = 8;
const VIEW: [u32; 2] = [EXTENT[0] / GRID, EXTENT[1] / GRID];

/// Each view's corner in the target, and its camera, which circles the meshes.
fn views() -> impl Iterator<Item = ([u32; 2], Mat4)> {
    let center = Mat4::from_translation(Vec3::Z * 10.5);
    (0..GRID * GRID).map(move |view| {
        let turn = Mat4::from_rotation_y(std::f32::consts::TAU * view as f32 / (GRID * GRID) as f32);
        ([view % GRID * VIEW[0], view / GRID * VIEW[1]], camera() * center * turn * center.inverse())
    })
}

fn meshes(stage: &mut Stage) -> Result<Vec<Object>> {
    stage.balls(12, SMALL, 130.0)
}

/// The colours are copied side by side, so that one read brings them all back.
fn passes(device: &Device) -> Result<Frame> {
    let mut stage = Stage::new(device, Format::D32Sfloat)?;
    let (meshes, [width, height]) = (meshes(&mut stage)?, VIEW);
    stage.bind("mesh", Some("lit"), culled)?;
    for ([x, y], camera) in views() {
        let color = device.create_image(Format::R8G8B8A8Unorm, width, height)?;
        stage.depth = device.create_image(Format::D32Sfloat, width, height)?;
        let info = RenderingInfo::new().clear_color(&color, BLACK).clear_depth_only(&stage.depth, 1.0);
        stage.cmd.begin_rendering(&info)?;
        stage.look(camera)?;
        stage.draw(&meshes)?;
        stage.cmd.end_rendering()?;
        stage.cmd.copy_image(&color, stage.color.region([x, y, 0], [width, height, 1]))?;
    }
    stage.end(PLAIN)
}

fn atlas(device: &Device) -> Result<Frame> {
    let mut stage = Stage::cleared(device, Format::D32Sfloat)?;
    let (meshes, [width, height]) = (meshes(&mut stage)?, VIEW);
    let dynamic = DynamicState::VIEWPORT | DynamicState::SCISSOR;
    stage.bind("mesh", Some("lit"), |info| culled(info).dynamic(dynamic))?;
    for ([x, y], camera) in views() {
        stage.cmd.set_viewport(Viewport { x: x as f32, y: y as f32, ..Viewport::new(width, height) })?;
        stage.cmd.set_scissor(Rect2D { x: x as _, y: y as _, width, height })?;
        stage.look(camera)?;
        stage.draw(&meshes)?;
    }
    stage.finish(PLAIN)
}
