//! What a frame costs when it is recorded anew each time, as applications do. Its first submission must plan it.

use std::time::Instant;

use fastrand::Rng;
use glam::{Mat4, Quat, Vec3};
use zraster::{CommandBuffer, CullMode, Format, IndexType, RenderingInfo};

use crate::frames::EXTENT;
use crate::frames::camera::{any_pixel, between, camera, unproject};
use crate::tables::header;
use crate::{Bench, Result, geometry, workloads};

const DRAWS: usize = 5000;
/// The most that an adapter may ask uniform ranges to be aligned to.
const RANGE_BYTES: u64 = 256;

/// A name, what it draws, and whether each draw binds a uniform range.
const ROWS: [(&str, &str, bool); 2] = [
    ("anew-constants", "5,000 cubes, with push constants each", false),
    ("anew-ranges", "the same, with a uniform range each as well", true),
];

/// Prints the table, and returns how many rows it had.
pub fn table(bench: &Bench) -> Result<usize> {
    let rows = Vec::from_iter(ROWS.iter().filter(|row| bench.wants(row.0)));
    if !rows.is_empty() {
        header(&["Recorded anew", "Draws", "Recording", "First submission", "Second", "Planning, µs a draw"]);
    }
    for &&(name, description, binds_ranges) in &rows {
        let [recording, first, second] = least_times(bench, binds_ranges)?;
        let planning = (first - second) * 1e3 / DRAWS as f64;
        println!("| {name} | {description} | {recording:.1} | {first:.1} | {second:.1} | {planning:.1} |");
    }
    Ok(rows.len())
}

/// In milliseconds. A difference of medians would be mostly noise.
fn least_times(bench: &Bench, binds_ranges: bool) -> Result<[f64; 3]> {
    let (device, rng) = (&bench.device, &mut Rng::with_seed(3));
    let pipeline =
        device.create_pipeline(&workloads::pipeline("place", "plain")?.cull_mode(CullMode::Back))?;
    let color = device.create_image(Format::R8G8B8A8Unorm, EXTENT[0], EXTENT[1])?;
    let depth = device.create_image(Format::D32Sfloat, EXTENT[0], EXTENT[1])?;
    let (vertices, indices) = geometry::cube(rng);
    let (vertex_buffer, index_buffer) = (device.create_buffer(&vertices)?, device.create_buffer(&indices)?);
    let cameras = device.create_buffer(&vec![camera().to_cols_array(); 4 * DRAWS])?;
    let models = Vec::from_iter((0..DRAWS).map(|_| {
        let z = between(rng, 2.0, 20.0);
        let turn = Quat::from_scaled_axis(Vec3::from([(); 3].map(|()| between(rng, -2.0, 2.0))));
        Mat4::from_scale_rotation_translation(Vec3::splat(z / 120.0), turn, unproject(any_pixel(rng), z))
    }));
    let record = || -> Result<CommandBuffer> {
        let mut cmd = device.begin_commands();
        cmd.begin_rendering(
            &RenderingInfo::new().clear_color(&color, [0.0; 4]).clear_depth_only(&depth, 1.0),
        )?;
        cmd.bind_pipeline(&pipeline)?;
        cmd.bind_vertex_buffer(0, &vertex_buffer)?;
        cmd.bind_index_buffer(&index_buffer, IndexType::Uint16)?;
        for (index, model) in (0..).zip(&models) {
            if binds_ranges || index == 0 {
                let start = index * RANGE_BYTES;
                cmd.bind_buffer(0, 0, cameras.slice(start..start + size_of::<Mat4>() as u64))?;
            }
            cmd.push_constants(0, &model.to_cols_array())?;
            cmd.draw_indexed(0..indices.len() as u32, 0, 0..1)?;
        }
        cmd.end_rendering()?;
        Ok(cmd.end()?)
    };
    let mut least = [f64::INFINITY; 3];
    // The first frame compiles.
    for _ in 0..=bench.frames {
        let mut start = Instant::now();
        let mut lap = |part: usize| {
            least[part] = least[part].min(start.elapsed().as_secs_f64() * 1e3);
            start = Instant::now();
        };
        let commands = record()?;
        lap(0);
        for submission in [1, 2] {
            device.submit(&commands)?;
            lap(submission);
        }
    }
    Ok(least)
}
