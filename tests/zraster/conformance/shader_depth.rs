//! `glsl.builtin_var.fragdepth`, and the early fragment tests of `spirv_assembly`.

use zraster::{CompareOp, Format};

use super::{LISTS, assert_every_depth, block, whole};
use crate::common::*;

programs! {
    /// Writes the pixel's number, scaled by the colour's red and moved by its green.
    fn numbered_depth = with_fragment(
        "struct Output { @location(0) color: vec4f, @builtin(frag_depth) depth: f32 }
        @fragment fn main(@builtin(position) position: vec4f, @location(0) color: vec4f) -> Output {
            let pixel = floor(position.xy);
            return Output(vec4f(1.0), (16.0 * pixel.y + pixel.x) / 256.0 * color.r + color.g);
        }",
    );
}

#[test]
fn frag_depth() {
    // The format, samples a pixel, clamp, and the scale and offset of what is written.
    let mut variants = vec![
        (Format::D32Sfloat, 1, false, 1.0, 20.0),
        (Format::D32Sfloat, 1, true, -1.0, 0.0),
        (Format::D32SfloatS8Uint, 1, true, -1.0, 0.0),
    ];
    variants.extend(
        combinations!(format in DEPTH_FORMATS, samples in [1, 4])
            .into_iter()
            .map(|(format, samples)| (format, samples, false, 1.0, 0.0)),
    );
    let cases = combinations!(topology in LISTS, variant in variants.iter().copied());
    assert_eq!(cases.len(), 39);
    for case @ (topology, (format, samples, clamp, scale, offset)) in cases {
        let target = match samples {
            1 => Target::new(device(), [16, 16], Format::R8G8B8A8Unorm, format),
            _ => Target::multisampled([16, 16], Format::R8G8B8A8Unorm, format),
        };
        let state = State { shaders: numbered_depth, topology, clamp, ..ALWAYS };
        let layer = (state, &block(topology, 16, 0..16, 0..16, |_| 0.5)[..], [scale, offset, 0.0, 0.0]);
        let depths =
            target.unrestricted().cleared_to(0.75).paint_via(Via::StaticPipeline, &[layer]).exact_depths();
        assert_eq!(depths.len(), 256 * samples);
        for (sample, depth) in depths.into_iter().enumerate() {
            let expected = if clamp { 0.0 } else { (sample / samples) as f64 / 256.0 + f64::from(offset) };
            assert_near(depth, expected, 0.001, (sample, case));
        }
    }
}

#[test]
fn early_fragment_tests_ignore_the_shaders_depth() {
    // Against a clear of 0.5, z passes and the shader's depth would fail.
    let cases = [
        (CompareOp::Less, 0.4, 0.7),
        (CompareOp::LessOrEqual, 0.5, 0.7),
        (CompareOp::Greater, 0.6, 0.3),
        (CompareOp::GreaterOrEqual, 0.5, 0.3),
        (CompareOp::Equal, 0.5, 0.7),
        (CompareOp::NotEqual, 0.4, 0.5),
    ];
    assert_eq!(cases.len(), 6);
    for (op, z, written) in cases {
        let (target, state) =
            (Target::small().cleared_to(0.5), State { shaders: early_alpha_as_depth, ..ALWAYS });
        target.paint_via(Via::StaticPipeline, &[(state.comparing(op), &whole(z), [1.0, 0.0, 0.0, written])]);
        assert_every_depth(target.assert_rows("RRRRRRRR"), z.into(), 0.0, op);
    }
}
