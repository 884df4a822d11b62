//! `pipeline.monolithic.depth_range_unrestricted`: eight points, under ranges far outside [0, 1].
//!
//! The cases that share a format and a clear value are the rows of one target.

use zraster::{CompareOp, DynamicState, Format, PrimitiveTopology};

use super::assert_every_depth;
use crate::common::*;

const FORMATS: [Format; 3] = [Format::D32Sfloat, Format::D24UnormS8Uint, Format::D16Unorm];
const CLEARS: [f32; 4] = [2.0, -3.0, 6.0, -7.0];
const OPS: [CompareOp; 4] =
    [CompareOp::Greater, CompareOp::GreaterOrEqual, CompareOp::Less, CompareOp::LessOrEqual];
const REACHES: [f32; 3] = [2.0, 6.0, 12.0];
const Z: [f32; 8] = [0.0, 0.25, -2.0, 2.0, -5.0, 5.0, 10.0, -10.0];

#[derive(Clone, Copy, Debug)]
struct Case {
    op: CompareOp,
    /// The viewport's depth runs from minus this to this.
    reach: f32,
    /// With a w, clamp is off.
    w: Option<f32>,
    /// With bounds, from minus this to this, the points are drawn twice.
    bound: Option<f32>,
    dynamic: DynamicState,
}

impl Case {
    fn passes(&self) -> usize {
        1 + usize::from(self.bound.is_some())
    }

    /// Whether the point was drawn, and the depth under it.
    fn expected(&self, format: Format, clear: f32, z: f32) -> (bool, f64) {
        let z = z / self.w.unwrap_or(1.0);
        let depth = quantized(format, (self.reach * (2.0 * z - 1.0)).clamp(-self.reach, self.reach));
        let visible = self.w.is_none() || (0.0..=1.0).contains(&z);
        (0..self.passes()).fold((false, quantized(format, clear)), |(drawn, stored), _| {
            let in_bounds = self.bound.is_none_or(|bound| stored.abs() <= bound.into());
            if visible && in_bounds && passes(self.op, depth, stored) {
                (true, depth)
            } else {
                (drawn, stored)
            }
        })
    }
}

/// Returns the number of cases that it ran.
fn run(cases: Vec<Case>) -> usize {
    let extent = [8, cases.len() as u32];
    let sheets = combinations!(format in FORMATS, clear in CLEARS);
    for &(format, clear) in &sheets {
        let target =
            Target::new(&unrestricted_device(), extent, Format::R8G8B8A8Unorm, format).cleared_to(clear);
        target.render(|cmd| {
            for (row, case) in cases.iter().enumerate() {
                let state = State {
                    topology: PrimitiveTopology::PointList,
                    area: Some([0.0, row as f32, 8.0, 1.0]),
                    depth_range: [-case.reach, case.reach],
                    clamp: case.w.is_none(),
                    bounds: case.bound.map(|bound| [-bound, bound]),
                    ..ALWAYS.comparing(case.op)
                };
                let [min, max] = state.bounds.unwrap_or_default();
                cmd.set_viewport(state.viewport(extent)).unwrap();
                cmd.set_depth_bounds(min, max).unwrap();
                let info = state.pipeline_info(extent).dynamic(case.dynamic);
                cmd.bind_pipeline(&target.device.create_pipeline(&info).unwrap()).unwrap();
                let w = case.w.unwrap_or(1.0);
                let points: Vec<_> = (0..8).map(|x| [at(x as f32 + 0.5, 0.0)[0] * w, 0.0, Z[x], w]).collect();
                (0..case.passes()).for_each(|_| draw(cmd, &points, RED));
            }
        });
        for (pixel, (color, depth)) in target.colors().into_iter().zip(target.exact_depths()).enumerate() {
            let place @ (case, z, ..) = (cases[pixel / 8], Z[pixel % 8], format, clear);
            let (drawn, expected) = case.expected(format, clear, z);
            assert_eq!(color != [0; 4], drawn, "{place:?}");
            assert_near(depth, expected, 1e-5, place);
        }
    }
    sheets.len() * cases.len()
}

#[test]
fn clear_value() {
    let cases = combinations!(format in FORMATS, clear in CLEARS);
    assert_eq!(cases.len(), 12);
    for (format, clear) in cases {
        let target = Target::with_depth(format).unrestricted().cleared_to(clear);
        assert_every_depth(target.render(|_| {}), quantized(format, clear), 0.0, clear);
    }
}

#[test]
fn viewport() {
    let cases = combinations!(op in OPS, reach in REACHES, dynamic in [DynamicState::empty(), DynamicState::VIEWPORT]);
    let case = |(op, reach, dynamic)| Case { op, reach, w: None, bound: None, dynamic };
    assert_eq!(run(cases.into_iter().map(case).collect()), 288);
}

#[test]
fn depth_bounds() {
    let modes = [
        DynamicState::empty(),
        DynamicState::DEPTH_BOUNDS,
        DynamicState::DEPTH_BOUNDS | DynamicState::VIEWPORT,
    ];
    let cases = combinations!(op in OPS, reach in REACHES, bound in [2.0, 4.0, 8.0], dynamic in modes);
    let case = |(op, reach, bound, dynamic)| Case { op, reach, w: None, bound: Some(bound), dynamic };
    assert_eq!(run(cases.into_iter().map(case).collect()), 1296);
}

#[test]
fn depth_clamping_disabled() {
    let cases = combinations!(op in OPS, reach in REACHES, w in REACHES);
    let case = |(op, reach, w)| Case { op, reach, w: Some(w), bound: None, dynamic: DynamicState::empty() };
    assert_eq!(run(cases.into_iter().map(case).collect()), 432);
}
