//! What a shader is given outside its triangle: at helper pixels, which derivatives show, and at the centres of pixels
//! that are partly covered.

use proptest::prelude::*;
use zraster::Format;

use super::Tally;
use super::model::{Doubt, Interval};
use super::raster::Triangle;
use super::scene::EXTENT;
use super::strategy::{Geometry, real, triangle};
use crate::common::*;

const NAMES: [&str; 4] = ["depth", "1 / w", "a varying", "a linear varying"];

programs! {
    /// Writes the four of `NAMES`, or their change along x or along y, as a push constant says.
    fn inputs_or_derivatives = shaders(
        "struct Vertex {
            @builtin(position) position: vec4f,
            @location(0) perspective: f32,
            @location(1) @interpolate(linear) linear: f32,
        }
        var<immediate> which: u32;
        @vertex fn vertex(@location(0) position: vec4f, @location(1) values: vec4f) -> Vertex {
            return Vertex(position, values.x, values.x);
        }
        @fragment fn fragment(input: Vertex) -> @location(0) vec4f {
            let values = vec4f(input.position.zw, input.perspective, input.linear);
            return select(select(values, dpdxFine(values), which == 1u), dpdyFine(values), which == 2u);
        }",
    );
}

/// Each sample's four floats.
fn render(target: &Target, state: &State, vertices: &[Vertex], which: u32) -> Vec<[f32; 4]> {
    target.render(|cmd| {
        target.bind(cmd, state, Via::ShaderObjects);
        cmd.push_constants(0, &[which]).unwrap();
        draw_vertices(cmd, vertices);
    });
    bytemuck::cast_slice(target.color.read().unwrap().words()).to_vec()
}

fn difference(from: Result<Interval, Doubt>, to: Result<Interval, Doubt>) -> Result<Interval, Doubt> {
    Ok(to?.plus(from?.map(|value| -value)))
}

fn agree_with_the_model(target: &Target, samples: usize, geometry: Geometry) {
    let tally = Tally::default();
    // Depth is cleared to 1, so a sample that is drawn with any other shows that it was.
    let state = State {
        shaders: inputs_or_derivatives,
        clip: Some(true),
        clamp: true,
        clamp_range: user_range(0.0, 0.5),
        ..ALWAYS
    };
    let cases = (triangle(geometry), proptest::array::uniform3(real(-1.0, 1.0)));
    let result = runner(100).run(&cases, |(positions, values)| {
        let vertices = [0, 1, 2].map(|corner| [positions[corner], [values[corner]; 4]]);
        let images = [0, 1, 2].map(|which| render(target, &state, &vertices, which));
        let triangle = Triangle::new(positions, state, Format::D32Sfloat);
        let at = |x: u32, y: u32| triangle.extrapolated(values, [x, y].map(|n| f64::from(n) + 0.5));
        for (index, _) in target.exact_depths().iter().enumerate().filter(|(_, depth)| **depth < 1.0) {
            let pixel = (index / samples) as u32;
            let (x, y) = (pixel % EXTENT[0], pixel / EXTENT[0]);
            let [own, left, right, top, bottom] =
                [at(x, y), at(x & !1, y), at(x | 1, y), at(x, y & !1), at(x, y | 1)];
            for (input, name) in NAMES.iter().enumerate() {
                let along_x = difference(left[input], right[input]);
                let expected = [own[input], along_x, difference(top[input], bottom[input])];
                for ((image, expected), what) in images.iter().zip(expected).zip(["value", "d/dx", "d/dy"]) {
                    let actual = image[index][input];
                    tally.count(expected.is_ok());
                    let agrees = expected.map_or(true, |expected| expected.contains(actual.into()));
                    prop_assert!(agrees, "{name}, {what} at {x},{y}: {actual}; expected {expected:?}");
                }
            }
        }
        Ok(())
    });
    result.unwrap();
    tally.assert_enough(&format!("{geometry:?}"));
}

#[test]
fn helper_pixels_follow_the_planes_past_the_edges() {
    for geometry in [Geometry::Thin, Geometry::Sliver, Geometry::Camera, Geometry::BehindTheEye] {
        agree_with_the_model(&Target::float(EXTENT[0], EXTENT[1]), 1, geometry);
    }
}

#[test]
fn uncovered_centres_follow_the_planes_past_the_edges() {
    let target = Target::multisampled(EXTENT, Format::R32G32B32A32Sfloat, Format::D32Sfloat);
    for geometry in [Geometry::Thin, Geometry::Sliver, Geometry::Camera] {
        agree_with_the_model(&target, 4, geometry);
    }
}
