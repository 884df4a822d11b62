//! Perspective, linear and flat interpolation, and the fragment's position.

use zraster::PrimitiveTopology;

use crate::common::*;

programs! {
    /// Writes the colour's red as interpolated in each of the three ways, and 1/w.
    fn three_ways = shaders(
        "struct Vertex {
            @builtin(position) position: vec4f,
            @location(0) perspective: f32,
            @location(1) @interpolate(linear) linear: f32,
            @location(2) @interpolate(flat) flat: f32,
        }
        @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
            return Vertex(position, color.r, color.r, color.r);
        }
        @fragment fn fragment(input: Vertex) -> @location(0) vec4f {
            return vec4f(input.perspective, input.linear, input.flat, input.position.w);
        }",
    );
}

const VALUES: [f32; 3] = [3.0, -1.0, 8.0];

fn interpolated(topology: PrimitiveTopology, positions: &[Position]) -> Vec<[f32; 4]> {
    let vertices: Vec<_> =
        positions.iter().zip(VALUES).map(|(position, value)| [*position, [value; 4]]).collect();
    let target = Target::float(8, 8);
    target.render(|cmd| {
        target.bind(cmd, &State { shaders: three_ways, topology, ..ALWAYS }, Via::ShaderObjects);
        draw_vertices(cmd, &vertices);
    });
    target.float_colors()
}

/// `weights` are the corners' in the image. The tolerance is Vulkan's 1 in 10^5.
#[track_caller]
fn assert_weighted(actual: [f32; 4], weights: [f64; 3], w: [f32; 3]) {
    let sum = |term: &dyn Fn(usize) -> f64| (0..3).map(|corner| weights[corner] * term(corner)).sum::<f64>();
    let inverse_w = sum(&|corner| 1.0 / f64::from(w[corner]));
    let perspective = sum(&|corner| f64::from(VALUES[corner]) / f64::from(w[corner])) / inverse_w;
    assert_near(actual[0].into(), perspective, 8e-5, ("perspective", weights, w));
    assert_near(actual[1].into(), sum(&|corner| VALUES[corner].into()), 8e-5, ("linear", weights, w));
    assert_eq!(actual[2], VALUES[0], "flat");
    assert_near(actual[3].into(), inverse_w, inverse_w * 1e-5, ("1/w", weights, w));
}

#[test]
fn inputs_follow_their_interpolation_mode_at_any_size_and_w() {
    let weights = [
        [1.0; 3],
        [1.0, 2.0, 4.0],
        [64.0, 0.125, 2.0],
        [2_f32.powi(-80); 3],
        [2_f32.powi(80), 2_f32.powi(70), 1.0],
    ];
    for (size, w) in combinations!(size in [4.0, 1024.0, 65_536.0], w in weights) {
        let corners = [[-1.0, -1.0], [size - 1.0, -1.0], [-1.0, size - 1.0]];
        let positions =
            [0, 1, 2].map(|corner| scaled([corners[corner][0], corners[corner][1], 0.5, 1.0], w[corner]));
        for (pixel, actual) in
            interpolated(PrimitiveTopology::TriangleList, &positions).into_iter().enumerate()
        {
            let [b, c] = [pixel % 8, pixel / 8].map(|n| (n as f64 + 0.5) / 4.0 / f64::from(size));
            assert_weighted(actual, [1.0 - b - c, b, c], w);
        }
    }
}

#[test]
fn clipping_changes_no_input_and_keeps_the_provoking_vertex() {
    // The near plane cuts off the first vertex.
    let w = [1.0, 2.0, 4.0];
    let actual = interpolated(
        PrimitiveTopology::TriangleList,
        &[0, 1, 2].map(|corner| scaled(RAMP[corner], w[corner])),
    );
    for (y, x) in combinations!(y in 0..8, x in 2..6) {
        let [b, c] = [x, y].map(|n| (n as f64 + 0.5) / 16.0);
        assert_weighted(actual[8 * y + x], [1.0 - b - c, b, c], w);
    }
}

#[test]
fn perspective_holds_with_a_vertex_behind_the_eye() {
    let floor = [[-8.0, 1.0, 0.25, 4.0], [8.0, 1.0, 0.25, 4.0], [0.0, 1.0, 0.25, -4.0]];
    let actual = interpolated(PrimitiveTopology::TriangleList, &floor);
    for (y, x) in combinations!(y in 5..8, x in 0..8) {
        // The floor is at y = 1, so the point under a pixel has w = 1 / y.
        let [device_x, device_y] = [x, y].map(|n| (n as f64 + 0.5) / 4.0 - 1.0);
        let (c, across) = ((4.0 - 1.0 / device_y) / 8.0, device_x / device_y / 8.0);
        let weights = [(1.0 - c - across) / 2.0, (1.0 - c + across) / 2.0, c];
        let expected: f64 = (0..3).map(|corner| weights[corner] * f64::from(VALUES[corner])).sum();
        let [perspective, _, flat, inverse_w] = actual[8 * y + x].map(f64::from);
        assert_near(perspective, expected, 8e-5, (x, y));
        assert_near(inverse_w, device_y, 1e-5, (x, y));
        assert_eq!(flat, f64::from(VALUES[0]));
    }
}

#[test]
fn a_line_interpolates_along_its_length_and_a_point_not_at_all() {
    let line = interpolated(PrimitiveTopology::LineList, &[at(0.0, 0.5), scaled(at(8.0, 0.5), 4.0)]);
    for (x, actual) in line[..8].iter().enumerate() {
        let t = (x as f64 + 0.5) / 8.0;
        assert_weighted(*actual, [1.0 - t, t, 0.0], [1.0, 4.0, 1.0]);
    }
    assert_eq!(
        interpolated(PrimitiveTopology::PointList, &[scaled(at(0.3, 0.8), 4.0)])[0],
        [3.0, 3.0, 3.0, 0.25]
    );
}

#[test]
fn a_constant_input_is_exact_at_any_w() {
    let color = [0.1, 1.0 / 3.0, -7e20, 3e-20];
    let extreme = [-100, -74, 0, 55, 100].map(|power| 2_f32.powi(power));
    for w in combinations!(a in extreme, b in extreme, c in extreme).into_iter().chain([(41.0, 0.3, 55.0)]) {
        let triangle = [0, 1, 2].map(|corner| scaled(flat(0.5)[corner], <[f32; 3]>::from(w)[corner]));
        let target = Target::float(8, 8);
        target.paint_via(Via::ShaderObjects, &[(ALWAYS, &triangle, color)]);
        assert_eq!((target.depths(), target.float_colors()), (vec![0.5; 64], vec![color; 64]), "w = {w:?}");
    }
}

#[test]
fn the_fragments_position_is_its_centre_with_depth_biased_and_not_clamped() {
    let state = State { shaders: frag_coord, bias: bias(0.0, 1.0, 0.0), ..CLAMPED };
    for (pixel, actual) in
        Target::float(8, 8).paint(&[(state, &RAMP, RED)]).float_colors().into_iter().enumerate()
    {
        let [x, y] = [pixel % 8, pixel / 8].map(|n| n as f32 + 0.5);
        assert_eq!(actual[..3], [x, y, x / 4.0 - 0.25]);
    }
}
