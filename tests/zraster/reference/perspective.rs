//! Depth, varyings, lines and clip distances on large primitives that real cameras see from close by.

use proptest::prelude::*;
use zraster::{CompareOp, Format, PrimitiveTopology};

use super::Tally;
use super::camera::{Camera, Projection, Shot, camera, magnitude, shot};
use super::model::{Doubt, Interval};
use super::raster::{SHIFT, Triangle};
use super::scene::EXTENT;
use super::strategy::real;
use crate::common::*;

programs! {
    /// Writes the three values that each vertex has, and takes a clip distance from the fourth.
    fn values_and_cut = shaders(
        "enable clip_distances;
        struct Vertex {
            @builtin(position) position: vec4f,
            @builtin(clip_distances) distances: array<f32, 1>,
            @location(0) values: vec3f,
        }
        @vertex fn vertex(@location(0) position: vec4f, @location(1) values: vec4f) -> Vertex {
            return Vertex(position, array(values.w), values.xyz);
        }
        @fragment fn fragment(@location(0) values: vec3f) -> @location(0) vec4f { return vec4f(values, 1.0); }",
    );
}

fn state_for(camera: &Camera, topology: PrimitiveTopology) -> State {
    let negative_one_to_one = matches!(camera.projection, Projection::OpenGl { .. });
    State { shaders: values_and_cut, topology, negative_one_to_one, ..ALWAYS }
}

/// Each corner has its place in the world as its values. What lies left of `cut` metres is clipped.
fn vertices_of(shot: &Shot, cut: Option<f32>) -> [Vertex; 3] {
    shot.corners.map(|corner| {
        let [x, y, z] = corner.map(|value| value as f32);
        [shot.camera.project(corner), [x, y, z, cut.map_or(1.0, |cut| x - cut)]]
    })
}

/// Each pixel's centre, with its depth and values if it was drawn.
fn pixels_of(state: &State, vertices: &[Vertex]) -> Vec<([f64; 2], Option<[f64; 4]>)> {
    let target = Target::float(EXTENT[0], EXTENT[1]);
    target.render(|cmd| {
        target.bind(cmd, state, Via::ShaderObjects);
        draw_vertices(cmd, vertices);
    });
    let centres = combinations!(y in 0..EXTENT[1], x in 0..EXTENT[0])
        .into_iter()
        .map(|(y, x)| [x, y].map(|n| f64::from(n) + 0.5));
    let drawn = target.float_colors().into_iter().zip(target.depths());
    centres
        .zip(drawn.map(|([x, y, z, alpha], depth)| (alpha == 1.0).then(|| [depth, x, y, z].map(f64::from))))
        .collect()
}

/// The depth and the three values of a fragment, if there is one.
type Expected = Result<Option<[Interval; 4]>, Doubt>;

fn compare(
    tally: &Tally,
    pixel: [f64; 2],
    actual: Option<[f64; 4]>,
    expected: Expected,
) -> Result<(), TestCaseError> {
    prop_assert!(actual.iter().flatten().all(|value| value.is_finite()), "{actual:?} at {pixel:?}");
    if !matches!(expected, Ok(None)) {
        tally.count(expected.is_ok());
    }
    let agrees = match (actual, expected) {
        (Some(actual), Ok(Some(expected))) => (0..4).all(|index| expected[index].contains(actual[index])),
        (None, Ok(None)) | (_, Err(Doubt)) => true,
        _ => false,
    };
    prop_assert!(agrees, "{actual:?} at {pixel:?}; expected {expected:?}");
    Ok(())
}

#[test]
fn depth_varyings_and_cuts_follow_the_plane_through_the_given_corners() {
    let tally = Tally::default();
    let result = runner(400).run(&(shot(), proptest::option::of(real(-3.0, 3.0))), |(shot, cut)| {
        let (state, vertices) =
            (state_for(&shot.camera, PrimitiveTopology::TriangleList), vertices_of(&shot, cut));
        let triangle = Triangle::new(shot.positions(), state, Format::D32Sfloat);
        let values = |index: usize| vertices.map(|vertex| vertex[1][index]);
        let expected = |pixel| {
            let Some(depth) = triangle.fragment(pixel)? else { return Ok(None) };
            if !triangle.inside_clip_distance(values(3), pixel)? {
                return Ok(None);
            }
            let [x, y, z] = [0, 1, 2].map(|index| triangle.varying(values(index), pixel));
            Ok(Some([depth, x?, y?, z?]))
        };
        pixels_of(&state, &vertices)
            .into_iter()
            .try_for_each(|(pixel, actual)| compare(&tally, pixel, actual, expected(pixel)))
    });
    result.unwrap();
    tally.assert_enough("triangles");
}

/// What a line gives a pixel, found by following the line in clip space.
fn line_fragment(state: &State, ends: [Vertex; 2], pixel: [f64; 2]) -> Expected {
    let [p, q] = ends.map(|end| end[0].map(f64::from));
    let half = EXTENT.map(|size| f64::from(size) / 2.0);
    let [across, down] = [0, 1].map(|axis| ((q[axis] * p[3] - p[axis] * q[3]) * half[axis]).abs());
    if (across - down).abs() <= 0.01 * across {
        return Err(Doubt);
    }
    let (major, minor) = if across > down { (0, 1) } else { (1, 0) };
    let at = |shift: f64| {
        let device = (pixel[major] + shift) / half[major] - 1.0;
        let [from_p, from_q] = [p, q].map(|end| end[major] - device * end[3]);
        let share = from_p / (from_p - from_q);
        let mix = |p: f64, q: f64| p + share * (q - p);
        let [z, w] = [2, 3].map(|index| mix(p[index], q[index]));
        let depth = if state.negative_one_to_one { (z / w + 1.0) / 2.0 } else { z / w };
        let aside = (mix(p[minor], q[minor]) / w + 1.0) * half[minor] - pixel[minor];
        let [x, y, z] = [0, 1, 2].map(|index| {
            let [p, q] = ends.map(|end| f64::from(end[1][index]));
            Interval::around(mix(p, q), 1e-6 * p.abs().max(q.abs()))
        });
        // How far the pixel lies inside each limit.
        let margins = [w, share, 1.0 - share, depth + 1e-12, 1.0 + 1e-12 - depth]
            .map(|margin| Interval::around(margin, 0.0));
        (margins, 0.5 - aside.abs(), [Interval::around(depth, 2e-6), x, y, z])
    };
    let (before, after) = (at(-SHIFT), at(SHIFT));
    let mut tests: Vec<_> = (0..5).map(|index| before.0[index].hull(after.0[index]).is_positive()).collect();
    // Snapping moves the line by up to half a subpixel along each axis.
    let slope = across.min(down) / across.max(down);
    tests.push(Interval::around(at(0.0).1, (1.0 + slope) * 0.6 / 256.0).is_positive());
    // Past the vanishing point, the other margins jump.
    let jumps = tests[0].is_err();
    if tests[5] == Ok(false) || (tests.contains(&Ok(false)) && !jumps) {
        return Ok(None);
    }
    tests.into_iter().try_for_each(|test| test.map(drop))?;
    Ok(Some([0, 1, 2, 3].map(|index| before.2[index].hull(after.2[index]))))
}

#[test]
fn a_line_follows_its_given_ends() {
    let tally = Tally::default();
    let lines =
        (camera(), real(-4.0, 4.0), real(0.06, 2.0), magnitude(2, 17), magnitude(-2, 17), any::<bool>());
    let result = runner(300).run(&lines, |(camera, x, y, ahead, behind, inwards)| {
        let [far, near] = [ahead, -behind].map(|z| [x.into(), y.into(), z]);
        let corners = if inwards { [far, near, near] } else { [near, far, far] };
        let state = state_for(&camera, PrimitiveTopology::LineList);
        let [start, end, _] = vertices_of(&Shot { camera, corners }, None);
        let pixels = pixels_of(&state, &[start, end]).into_iter();
        let mut expected =
            pixels.map(|(pixel, actual)| (pixel, actual, line_fragment(&state, [start, end], pixel)));
        // A diagonal line may take either axis as its major one.
        let diagonal = expected.clone().all(|(.., expected)| expected.is_err());
        expected.try_for_each(
            |(pixel, actual, expected)| {
                if diagonal { Ok(()) } else { compare(&tally, pixel, actual, expected) }
            },
        )
    });
    result.unwrap();
    tally.assert_enough("lines");
}

fn rectangle(camera: &Camera, height: f64, half_width: f64, [back, front]: [f64; 2]) -> [Position; 6] {
    [(-1.0, back), (1.0, back), (1.0, front), (-1.0, back), (1.0, front), (-1.0, front)]
        .map(|(side, z)| camera.project([side * half_width, height, z]))
}

#[test]
fn a_rug_shows_on_a_floor_of_any_size() {
    let projections =
        [Projection::Infinite, Projection::ReversedInfinite, Projection::Finite { far: 1000.0 }];
    for (size, projection, roll) in
        combinations!(s in [50.0, 1e3, 7e3, 5e4], p in projections, r in [0.0, 0.07])
    {
        let camera = Camera { turns: [0.13, 0.1, roll], focal_length: 1.3, projection };
        let reversed = projection == Projection::ReversedInfinite;
        let state = ALWAYS.comparing(if reversed { CompareOp::Greater } else { CompareOp::Less });
        let target = Target::sized(EXTENT[0], EXTENT[1]).cleared_to(if reversed { 0.0 } else { 1.0 });
        // The rug is a centimetre thick.
        let (floor, rug) =
            (rectangle(&camera, 1.7, size, [-size, size]), rectangle(&camera, 1.69, 2.0, [2.0, 6.0]));
        let alone = target.paint_via(Via::ShaderObjects, &[(state, &rug, RED)]).picture().concat();
        let on_floor = target
            .paint_via(Via::ShaderObjects, &[(state, &floor, GREEN), (state, &rug, RED)])
            .picture()
            .concat();
        assert!(alone.matches('R').count() > 100 && on_floor.matches('G').count() > 100);
        assert_eq!(on_floor.replace('G', "."), alone, "{size} m, {camera:?}");
    }
}

#[test]
fn a_varying_changes_smoothly_at_the_foot_of_a_huge_floor() {
    // A long lens looks down at the floor, where a pixel is 2 mm wide, and one step of an f32 at its corners is 4 mm.
    let camera = Camera { turns: [0.13, 0.5, 0.0], focal_length: 50.0, projection: Projection::Infinite };
    let corners = [[-5e4, 1.7, -5e4], [5e4, 1.7, -4e4], [3e3, 1.7, 5e4]];
    let (state, vertices) =
        (state_for(&camera, PrimitiveTopology::TriangleList), vertices_of(&Shot { camera, corners }, None));
    let xs: Vec<f64> =
        pixels_of(&state, &vertices).into_iter().map(|(_, values)| values.unwrap()[1]).collect();
    for row in xs.chunks(EXTENT[0] as usize) {
        let mean_step = (row[row.len() - 1] - row[0]) / (row.len() - 1) as f64;
        assert_near(mean_step, 0.0019, 0.0002, "the width of a pixel");
        for pair in row.windows(2) {
            assert_near(pair[1] - pair[0], mean_step, mean_step / 100.0, row);
        }
    }
}
