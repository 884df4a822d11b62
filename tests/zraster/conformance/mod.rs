//! Our reconstructions of the depth groups of Khronos's Vulkan CTS. docs/testing.md lists them.
//!
//! Parameters, expected values and tolerances are the suite's, except where that page says otherwise.

mod bias;
mod clamp;
mod clip_volume;
mod dynamic_state;
mod pipeline_depth;
mod shader_depth;
mod unrestricted;

use std::fmt::Debug;
use std::ops::Range;

use zraster::PrimitiveTopology::{self, *};

use crate::common::{Position, Target, assert_near, quad};

const LISTS: [PrimitiveTopology; 3] = [PointList, LineList, TriangleList];

fn whole(z: f32) -> [Position; 6] {
    quad([-1.0; 2], [1.0; 2], z)
}

/// Primitives that cover exactly the given pixels of a square viewport, with a `z` for each clip-space x.
/// A line strip can cover only one row.
fn block(
    topology: PrimitiveTopology,
    size: u32,
    columns: Range<u32>,
    rows: Range<u32>,
    z: impl Fn(f32) -> f32,
) -> Vec<Position> {
    let at = |x: u32, y: u32, [dx, dy]: [f32; 2]| {
        let [x, y] = [x as f32 + dx, y as f32 + dy].map(|pixels| pixels * 2.0 / size as f32 - 1.0);
        [x, y, z(x), 1.0]
    };
    let [a, b, c, d] = [
        (columns.start, rows.start),
        (columns.end, rows.start),
        (columns.start, rows.end),
        (columns.end, rows.end),
    ]
    .map(|(x, y)| at(x, y, [0.0; 2]));
    match topology {
        PointList => rows.flat_map(|y| columns.clone().map(move |x| at(x, y, [0.5; 2]))).collect(),
        LineList => rows.flat_map(|y| [columns.start, columns.end].map(|x| at(x, y, [0.0, 0.5]))).collect(),
        LineStrip => (columns.start..=columns.end).map(|x| at(x, rows.start, [0.0, 0.5])).collect(),
        TriangleStrip => vec![a, b, c, d],
        TriangleFan => vec![a, b, d, c],
        _ => vec![a, b, c, c, b, d],
    }
}

#[track_caller]
fn assert_every_depth(target: &Target, expected: f64, tolerance: f64, case: impl Debug) {
    for depth in target.exact_depths() {
        assert_near(depth, expected, tolerance, (target.depth.format(), &case));
    }
}
