//! `pipeline.monolithic.depth`: four overlapping squares, each under its own compare op.

use std::ops::Range;

use zraster::{CompareOp, DynamicState, PrimitiveTopology, StencilOp, Viewport};

use super::{LISTS, assert_every_depth, block, whole};
use crate::common::*;

/// The columns and rows of each square, in a cell of 8x8.
const SQUARES: [[Range<u32>; 2]; 4] = [[3..8, 3..8], [0..5, 3..8], [0..5, 0..5], [3..8, 0..5]];
const COLORS: [[f32; 4]; 4] = [RED, GREEN, BLUE, [1.0, 0.0, 1.0, 1.0]];

fn squares(topology: PrimitiveTopology, z: [f32; 4]) -> [Vec<Position>; 4] {
    std::array::from_fn(|index| {
        let [columns, rows] = SQUARES[index].clone();
        block(topology, 8, columns, rows, |_| z[index])
    })
}

/// Checks a target that is a row of cells, with the compare ops that `ops` gives for each.
fn check_cells(target: &Target, depths: [f32; 4], with_color: bool, ops: impl Fn(usize) -> [CompareOp; 4]) {
    let (format, width) = (target.depth.format(), target.depth.extent()[0]);
    let tolerance = unorm_max(format).map_or(1e-7, |max| 1.0 / max);
    for (pixel, (color, depth)) in (0..).zip(target.colors().into_iter().zip(target.exact_depths())) {
        let (ops, x, y) = (ops((pixel % width / 8) as usize), pixel % 8, pixel / width);
        let mut expected = ([0.0; 4], 1.0);
        for (index, [columns, rows]) in SQUARES.iter().enumerate() {
            if columns.contains(&x) && rows.contains(&y) && passes(ops[index], depths[index], expected.1) {
                expected = (COLORS[index], depths[index]);
            }
        }
        assert_near(depth, expected.1.into(), tolerance, (format, ops, x, y));
        assert!(
            !with_color || color == expected.0.map(|channel| channel as u8 * 255),
            "{color:?} in {:?}",
            (format, ops, x, y)
        );
    }
}

/// One of 64 tuples, in which any two squares meet under every pair of ops: lines over GF(8).
fn op_tuple(index: usize) -> [CompareOp; 4] {
    let (a, b) = (index % 8, index / 8);
    let twice_b = (b << 1) ^ if b >= 4 { 0b1011 } else { 0 };
    [a, b, a ^ b, a ^ twice_b].map(|op| COMPARE_OPS[op])
}

#[test]
fn compare_ops() {
    const DEPTHS: [f32; 4] = [0.1, 0.0, 0.3, 0.2];
    let sheets = combinations!(format in DEPTH_FORMATS, topology in LISTS, bounds in [None, Some([0.1, 0.25])], with_color in [true, false]);
    assert_eq!(sheets.len() * 64, 3840);
    for (format, topology, bounds, with_color) in sheets {
        let target = Target::new(device(), [8 * 64, 8], zraster::Format::R8G8B8A8Unorm, format);
        let squares = squares(topology, DEPTHS);
        let layer = |(cell, square): (usize, usize)| {
            let state = State { topology, bounds, area: Some([cell as f32 * 8.0, 0.0, 8.0, 8.0]), ..ALWAYS };
            (state.comparing(op_tuple(cell)[square]), &squares[square][..], COLORS[square])
        };
        let layers: Vec<_> = combinations!(cell in 0..64, square in 0..4).into_iter().map(layer).collect();
        let info = if with_color {
            target.color_only().clear_depth_stencil(&target.depth, 1.0, 0)
        } else {
            target.depth_only()
        };
        target.render_to(&info, |cmd| target.draw_layers(cmd, Via::StaticPipeline, &layers));
        // The clear depth is out of bounds, so with bounds on nothing is drawn.
        check_cells(&target, DEPTHS, with_color, |cell| {
            if bounds.is_some() { [CompareOp::Never; 4] } else { op_tuple(cell) }
        });
    }
}

#[test]
fn disabled_tests_and_missing_attachments() {
    let mut count = 0;
    for format in DEPTH_FORMATS {
        let target = Target::with_depth(format);
        target
            .paint_via(Via::StaticPipeline, &[(State { compare: None, ..ALWAYS }, &whole(0.1), RED)])
            .assert_rows("RRRRRRRR");
        assert_every_depth(&target, 1.0, 0.0, "writes on, test off");
        count += 1;
        if format.has_stencil() {
            let stencil = Some(Stencil::new(CompareOp::Always, 0, [StencilOp::Keep; 3]));
            let state = State { compare: None, bounds: Some([0.0; 2]), stencil, ..ALWAYS };
            target.paint_via(Via::StaticPipeline, &[(state, &whole(0.0), RED)]).assert_columns([GAP; 8]);
            count += 1;
        }
    }
    let target = Target::small();
    let layer = (State { bounds: Some([0.1, 0.2]), ..ALWAYS }, &whole(0.5)[..], RED);
    target
        .render_to(&target.color_only(), |cmd| target.draw_layers(cmd, Via::StaticPipeline, &[layer]))
        .assert_rows("RRRRRRRR");
    assert_eq!(count + 1, 8);
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    SetViewport,
    BindStatic,
    BindDynamic,
    /// A pipeline with a dynamic viewport, in the [0, 1] convention.
    BindOtherDynamic,
}

#[test]
fn depth_clip_control() {
    use Step::*;
    let variants: [(&[Step], bool); 6] = [
        (&[BindStatic], false),
        (&[BindStatic], true),
        (&[SetViewport, BindStatic], false),
        (&[SetViewport, BindDynamic], false),
        (&[SetViewport, BindOtherDynamic, BindDynamic], false),
        (&[BindDynamic, SetViewport], false),
    ];
    let cases = combinations!(format in DEPTH_FORMATS, op in [CompareOp::Always, CompareOp::Less], variant in variants);
    assert_eq!(cases.len(), 60);
    for (format, op, (steps, different_w)) in cases {
        let (target, plain) = (Target::with_depth(format), ALWAYS.comparing(op));
        let pipeline = |negative_one_to_one, dynamic| {
            let info = State { negative_one_to_one, ..plain }.pipeline_info([8, 8]);
            device().create_pipeline(&info.dynamic(dynamic)).unwrap()
        };
        target.render(|cmd| {
            for (index, square) in
                squares(PrimitiveTopology::TriangleList, [-0.8, -1.0, 0.6, 0.2]).into_iter().enumerate()
            {
                let factor = if different_w { [2.0, 1.25, 0.5, 0.25][index] } else { 1.0 };
                let square: Vec<_> = square.into_iter().map(|corner| scaled(corner, factor)).collect();
                if different_w {
                    let behind = if op == CompareOp::Less { 0.01 } else { 0.0 };
                    let remapped: Vec<_> =
                        square.iter().map(|&[x, y, z, w]| [x, y, (z + behind + w) / 2.0, w]).collect();
                    target.draw_layers(cmd, Via::StaticPipeline, &[(plain, &remapped, [1.0; 4])]);
                }
                for step in steps {
                    match step {
                        SetViewport => cmd.set_viewport(Viewport::new(8, 8)),
                        BindStatic => cmd.bind_pipeline(&pipeline(true, DynamicState::empty())),
                        BindDynamic => cmd.bind_pipeline(&pipeline(true, DynamicState::VIEWPORT)),
                        BindOtherDynamic => cmd.bind_pipeline(&pipeline(false, DynamicState::VIEWPORT)),
                    }
                    .unwrap();
                }
                draw(cmd, &square, COLORS[index]);
            }
        });
        check_cells(&target, [0.1, 0.0, 0.8, 0.6], true, |_| [op; 4]);
    }
}
