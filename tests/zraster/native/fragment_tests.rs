//! What decides whether a sample is kept: stencil, bounds, viewports, clip distances. And counting them.

use zraster::native::{Features, Tolerance};
use zraster::{Format, LoadOp, Rect2D, RenderingInfo, StencilFace, StencilOp, StencilOps, Viewport};

use super::check::{Cleared, compare, target, vertices};
use super::{assert_unsupported, assert_valid, driver, has, replay};
use crate::common::{
    COMPARE_OPS, GREEN, STENCIL_OPS, Target, alpha_as_viewport, bind_defaults, device, draw, draw_vertices,
    flat, programs, quad, with_vertex,
};

programs! {
    fn two_planes = with_vertex(
        "enable clip_distances;
        struct Out { @builtin(position) at: vec4f, @builtin(clip_distances) planes: array<f32, 2>, @location(0) color: vec4f }
        @vertex fn main(@location(0) at: vec4f, @location(1) color: vec4f) -> Out {
            return Out(at, array(at.x + at.y + 0.5 * at.w, color.r - 0.3), color);
        }"
    );
}

#[test]
fn every_stencil_op_and_comparison_agree_on_both_faces() {
    let ops = |at: usize| StencilOps {
        fail_op: STENCIL_OPS[at % 8],
        pass_op: STENCIL_OPS[(at + 3) % 8],
        depth_fail_op: STENCIL_OPS[(at + 6) % 8],
        compare_op: COMPARE_OPS[(at * 3 + 1) % 8],
    };
    for case in 0..8 {
        let target = target();
        let commands = target.record(|cmd| {
            let both = StencilFace::FrontAndBack;
            cmd.set_stencil_test_enable(true);
            cmd.set_stencil_op(both, StencilOps { pass_op: StencilOp::Replace, ..Default::default() });
            // Bands of values at which clamping and wrapping part ways, behind all else.
            for (band, value) in [0, 1, 0x5a, 0x6b, 254, 255].into_iter().enumerate() {
                let left = band as f32 / 4.0 - 0.75;
                cmd.set_stencil_reference(both, value);
                draw(cmd, &quad([left, -1.0], [left + 0.25, 1.0], 0.6), GREEN);
            }
            for (face, at, reference, masks) in [
                (StencilFace::Front, case, 0x5a, [0xff, 0xff]),
                (StencilFace::Back, case + 5, 0x2b, [0x0f, 0x3d]),
            ] {
                cmd.set_stencil_op(face, ops(at));
                cmd.set_stencil_reference(face, reference);
                cmd.set_stencil_compare_mask(face, masks[0]);
                cmd.set_stencil_write_mask(face, masks[1]);
            }
            draw_vertices(cmd, &vertices(10 + case as u64, 36));
        });
        target.assert_native(case, &commands, 3000);
    }
}

/// Both failure ops are `Keep`: SwiftShader runs them on a sample outside the bounds, which Vulkan forbids.
#[test]
fn only_samples_within_the_depth_bounds_are_drawn_and_counted_in_stencil() {
    let target = target();
    let commands = target.record(|cmd| {
        draw_vertices(cmd, &vertices(20, 30));
        let ops = StencilOps { pass_op: StencilOp::IncrementAndClamp, ..Default::default() };
        cmd.set_stencil_test_enable(true);
        cmd.set_stencil_op(StencilFace::FrontAndBack, ops);
        cmd.set_depth_bounds_test_enable(true);
        cmd.set_depth_bounds(0.3, 0.6).unwrap();
        draw(cmd, &flat(0.45), GREEN);
    });
    target.assert_native_if((Features::DEPTH_BOUNDS, "depthBounds"), &commands, 1000);
}

/// Each row has one bound, and each column a stored code near it. Both sides are given the same codes, since drivers
/// round a depth in their own ways.
#[test]
fn d24_codes_next_to_a_bound_pass_as_they_do_on_the_driver() {
    let format = Format::X8D24Unorm;
    let target = Target::new(device(), [8, 256], Format::R8G8B8A8Unorm, format);
    let rng = &mut fastrand::Rng::with_seed(24);
    let random = std::iter::repeat_with(|| 0.001 + 0.99 * rng.f32() * rng.f32());
    let bounds = Vec::from_iter([0.5, 0.75, 0.25, 0.3].into_iter().chain(random).take(128));
    let near = |bound: &f32| {
        (0..16).map(|column| (bound * 16_777_215.0) as u32 - 3 + column % 8).collect::<Vec<_>>()
    };
    target.depth.write_texels(&Vec::from_iter(bounds.iter().flat_map(near))).unwrap();
    let mut cmd = device().begin_commands();
    let info = RenderingInfo::new().clear_color(&target.color, [0.0; 4]).depth_stencil(
        &target.depth,
        LoadOp::Load,
        LoadOp::Load,
    );
    cmd.begin_rendering(&info).unwrap();
    bind_defaults(&mut cmd);
    cmd.set_depth_test_enable(false);
    cmd.set_depth_bounds_test_enable(true);
    for (y, [min, max]) in (0..).zip(bounds.iter().flat_map(|bound| [[0.0, *bound], [*bound, 1.0]])) {
        cmd.set_scissor(Rect2D { x: 0, y, width: 8, height: 1 }).unwrap();
        cmd.set_depth_bounds(min, max).unwrap();
        draw(&mut cmd, &flat(0.5), GREEN);
    }
    cmd.end_rendering().unwrap();
    let commands = cmd.end().unwrap();
    if !driver().adapter().depth_formats.contains(&format) {
        return assert_unsupported(&commands, "X8D24Unorm");
    } else if !has(Features::DEPTH_BOUNDS) {
        return assert_unsupported(&commands, "depthBounds");
    }
    let found = &compare("D24 bounds", &commands, &[&target.color], Tolerance::new())[0];
    assert!(
        found.identical() == found.samples() && Cleared::USUAL.drawn_and_compared(found) >= 800,
        "{found}"
    );
}

#[test]
fn each_primitive_takes_its_own_viewport_scissor_and_depth_range() {
    let viewports = [
        Viewport::new(32, 32).with_depth(0.2, 0.4),
        Viewport { x: 32.0, y: 64.0, height: -64.0, ..Viewport::new(32, 64) }.with_depth(0.9, 0.1),
        Viewport { x: -8.0, y: 16.0, ..Viewport::new(64, 64) },
    ];
    let scissors = [
        Rect2D::new(64, 64),
        Rect2D { x: 36, y: 5, width: 20, height: 50 },
        Rect2D { x: 3, y: 30, width: 99, height: 99 },
    ];
    let mut geometry = vertices(21, 54);
    for (index, [position, color]) in geometry.iter_mut().enumerate() {
        color[3] = (index / 3 % 3) as f32;
        position[2] = position[2] * 2.0 - position[3] * 0.5;
    }
    let target = target();
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&alpha_as_viewport().0, Some(&alpha_as_viewport().1)).unwrap();
        cmd.set_viewports(&viewports).unwrap();
        cmd.set_scissors(&scissors).unwrap();
        cmd.set_depth_clamp_enable(true);
        draw_vertices(cmd, &geometry);
    });
    target.assert_native_if((Features::VIEWPORT_INDEX, "multiViewport"), &commands, 800);
}

#[test]
fn clip_distances_cut_triangles_alike() {
    let target = target();
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&two_planes().0, Some(&two_planes().1)).unwrap();
        draw_vertices(cmd, &vertices(22, 30));
    });
    let found = super::check::compare_snapped("two planes", &target, &commands);
    assert!(Cleared::USUAL.drawn_and_compared(&found[0]) >= 800, "{}", found[0]);
}

#[test]
fn occlusion_queries_count_the_same_samples() {
    let (target, pool) = (target(), device().create_query_pool(4).unwrap());
    let commands = target.record(|cmd| {
        // Query 1 is used twice, and keeps only its second count. Query 3 is never used.
        for (query, from, z) in [(1, -1.0, 0.8), (0, 0.0, 0.4), (1, -0.5, 0.6), (2, -1.0, 0.9)] {
            cmd.begin_query(&pool, query).unwrap();
            draw(cmd, &quad([from; 2], [1.0; 2], z), GREEN);
            cmd.end_query().unwrap();
        }
    });
    let replay = replay(&commands);
    replay.submit().unwrap();
    device().submit(&commands).unwrap();
    assert_eq!(replay.read_queries(&pool).unwrap(), [32 * 32, 48 * 48 - 32 * 32, 0, 0]);
    assert_eq!(pool.read().unwrap(), replay.read_queries(&pool).unwrap());
    assert_valid();
}
