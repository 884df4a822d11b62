//! A mesh that fills the view covers each sample exactly once, however it is clipped.

use std::cell::Cell;

use proptest::array::{uniform2, uniform4};
use proptest::collection::vec;
use proptest::prelude::*;
use zraster::Format;

use super::camera::{Camera, Projection, magnitude};
use super::check;
use super::scene::{Draw, EXTENT, Scene};
use super::strategy::{power_of_two, real};
use crate::common::*;

/// The triangles of a grid of `cells` by `cells` quads.
fn grid(cells: usize, vertex: impl Fn(usize, usize) -> Position) -> Vec<Position> {
    let corners = [(0, 0), (1, 0), (0, 1), (0, 1), (1, 0), (1, 1)];
    combinations!(y in 0..cells, x in 0..cells, corner in corners)
        .into_iter()
        .map(|(y, x, (dx, dy))| vertex(x + dx, y + dy))
        .collect()
}

fn covers_once(name: &str, meshes: impl Strategy<Value = Vec<Position>>) {
    let scenes = (meshes, any::<bool>(), any::<bool>()).prop_map(|(mesh, clamp, multisampled)| Scene {
        format: Format::D32SfloatS8Uint,
        multisampled,
        unrestricted: false,
        clear_depth: 1.0,
        draws: vec![Draw { state: State { clamp, ..ADDITIVE }, vertices: colored(&mesh, ONE_STEP) }],
    });
    check(name, 100, scenes, |scene| {
        let [counts, _] = scene.render(scene.options(), Via::ShaderObjects).words();
        match counts.iter().position(|count| *count != 0x0101_0101) {
            Some(index) => {
                Err(format!("{} fragments at {:?}", counts[index] & 0xff, scene.sample_position(index)))
            }
            None => Ok(()),
        }
    });
}

/// A cube of 2x2 quads a face around the eye, turned by a quaternion, and seen through a zoom lens.
/// Each vertex slides along its ray by a scale of its own, which moves nothing in the image.
fn room(
    zoom: impl Strategy<Value = [f32; 2]>,
    scale: impl Strategy<Value = f32>,
) -> impl Strategy<Value = Vec<Position>> {
    (uniform4(real(-1.0, 1.0)), zoom, vec(scale, 27)).prop_map(|([a, b, c, d], zoom, scales)| {
        let a = if [a, b, c, d].iter().all(|part| part.abs() < 0.1) { 1.0 } else { a };
        let rotation = [
            [a * a + b * b - c * c - d * d, 2.0 * (b * c - a * d), 2.0 * (b * d + a * c)],
            [2.0 * (b * c + a * d), a * a - b * b + c * c - d * d, 2.0 * (c * d - a * b)],
            [2.0 * (b * d - a * c), 2.0 * (c * d + a * b), a * a - b * b - c * c + d * d],
        ];
        let project = |cell: [usize; 3]| {
            let [x, y, w] =
                rotation.map(|row| (0..3).map(|axis| row[axis] * (cell[axis] as f32 - 1.0)).sum::<f32>());
            // The near plane lies just in front of the eye.
            scaled([x * zoom[0], y * zoom[1], w / 2.0 - 1e-4, w], scales[cell[0] + 3 * cell[1] + 9 * cell[2]])
        };
        let face = |(axis, side)| {
            grid(2, |u, v| project(std::array::from_fn(|index| [side, u, v][(index + axis) % 3])))
        };
        combinations!(axis in 0..3, side in [0, 2]).into_iter().flat_map(face).collect()
    })
}

#[test]
fn a_room_around_the_eye_has_no_gap_or_overlap() {
    covers_once("room", room(uniform2(real(0.2, 2.0)), Just(1.0)));
}

#[test]
fn a_room_has_no_gap_or_overlap_across_the_guard_band() {
    // Zooming in on one axis only keeps seams in view.
    let zoom = (power_of_two(0..=24), any::<bool>())
        .prop_map(|(zoom, x)| if x { [zoom, 0.25] } else { [0.25, zoom] });
    covers_once("zoomed-room", room(zoom, Just(1.0)));
}

#[test]
fn a_room_has_no_gap_or_overlap_at_any_magnitude() {
    covers_once("scaled-room", room(uniform2(real(0.2, 2.0)), power_of_two(-90..=90)));
}

#[test]
fn a_fan_to_distant_vertices_has_no_gap_or_overlap() {
    let spokes = vec((real(-0.9, 0.9), power_of_two(2..=100)), 8);
    let fans = (uniform2(real(-0.9, 0.9)), spokes).prop_map(|([x, y], spokes)| {
        let hub = [x, y, 0.5, 1.0];
        let rim = |index: usize| {
            let ((lean, length), turn) = (spokes[index % 8], index % 8);
            let [x, y] =
                [[2., 0.], [2., 2.], [0., 2.], [-2., 2.], [-2., 0.], [-2., -2.], [0., -2.], [2., -2.]][turn];
            [(x - y * lean / 4.0) * length, (y + x * lean / 4.0) * length, 0.25, 1.0]
        };
        (0..8).flat_map(|index| [hub, rim(index), rim(index + 1)]).collect()
    });
    covers_once("fan", fans);
}

#[test]
fn a_grid_with_its_vertices_on_samples_has_no_gap_or_overlap() {
    // Cells are four pixels wide, and a vertex strays by under one, in eighths or in halves.
    let strays = prop_oneof![
        vec(uniform2(-7_i8..=7), 225),
        vec(uniform2((-1_i8..=1).prop_map(|halves| halves * 4)), 225)
    ];
    let grids = strays.prop_map(|strays| {
        grid(14, |x, y| {
            let place = |cell: usize, axis: usize| {
                (cell as f32 * 4.0 - 28.0 + f32::from(strays[x + 15 * y][axis]) / 8.0) * 2.0
                    / EXTENT[axis] as f32
            };
            [place(x, 0), place(y, 1), 0.5, 1.0]
        })
    });
    covers_once("grid", grids);
}

#[test]
fn a_floor_and_a_ceiling_meet_at_the_horizon_without_a_gap() {
    // A low hall, whose floor and ceiling are fans from far behind the eye to the foot of a distant wall. The whole
    // wall lies within a subpixel or two of a row of samples, so snapping bends its edges as far as it can.
    const POSTS: usize = 16;
    let posts = vec((real(-0.45, 0.45), real(-0.01, 0.01)), POSTS + 1);
    let halls = (magnitude(11, 14), real(-0.0001, 0.0001), real(-0.008, 0.008), real(-0.3, 0.3), posts);
    let scenes = halls.prop_map(|(distance, roll, lift, hub, posts)| {
        let camera =
            Camera { turns: [0.0, 0.0, roll.into()], focal_length: 1.0, projection: Projection::Infinite };
        let post = |index: usize, height: f64| {
            let (aside, back) = posts[index];
            let x = (index as f64 + f64::from(aside)) / POSTS as f64 * 4.0 - 2.0;
            let wide = if index.is_multiple_of(POSTS) { 1e5 } else { 1.0 };
            camera.project([x * wide * distance, height, distance * (1.0 + f64::from(back))])
        };
        let mut mesh = Vec::new();
        for index in 0..POSTS {
            let [floor, ceiling] = [1.0, -1.0].map(|height| {
                [
                    post(index, height),
                    post(index + 1, height),
                    camera.project([f64::from(hub) * distance, height, -distance]),
                ]
            });
            mesh.extend(
                [floor, ceiling, [floor[0], floor[1], ceiling[0]], [ceiling[0], floor[1], ceiling[1]]]
                    .as_flattened(),
            );
        }
        let state =
            State { clamp: true, area: Some([0.0, 0.5, EXTENT[0] as f32, EXTENT[1] as f32]), ..ADDITIVE };
        let lifted: Vec<_> =
            mesh.iter().map(|&[x, y, z, w]: &Position| [x, y + lift / 18.0 * w, z, w]).collect();
        Scene {
            format: Format::D32SfloatS8Uint,
            multisampled: false,
            unrestricted: false,
            clear_depth: 1.0,
            draws: vec![Draw { state, vertices: colored(&lifted, ONE_STEP) }],
        }
    });
    let (on_horizon, overlapped) = (Cell::new(0), Cell::new(0));
    check("hall", 200, scenes, |scene| {
        let [counts, _] = scene.render(scene.options(), Via::ShaderObjects).words();
        for (index, count) in counts.iter().map(|count| count & 0xff).enumerate() {
            let position = scene.sample_position(index);
            let horizon = position[1] == f64::from(EXTENT[1]) / 2.0 + 0.5;
            on_horizon.set(on_horizon.get() + usize::from(horizon));
            overlapped.set(overlapped.get() + usize::from(count > 1));
            // Snapping can fold a sliver of the wall over its neighbours, as it does in any rasterizer.
            if count == 0 || (count > 1 && !horizon) {
                return Err(format!("{count} fragments at {position:?}"));
            }
        }
        Ok(())
    });
    assert!(overlapped.get() * 100 <= on_horizon.get(), "{overlapped:?} of {on_horizon:?} samples overlap");
}
