// Derivatives where an invocation owns one pixel. Those of a quad may be at different primitives, so none can ask its
// neighbours. Each works out the operands of all four pixels, which for most shaders is four texture coordinates.

import package::config::fragment::SHADES_SAMPLES;
import package::depth::fragment_tests::Fragment;
import package::raster::samples::ALL_SAMPLES;
import package::shading::fragment_shader::{begin_own_quad, quad_from};
import package::shading::interpolants::{PrimitiveInputs, weights_of_four};

fn quad_corner(pixel: vec2<i32>) -> vec2<i32> {
    return pixel & vec2(~1);
}

// `covered` has the sample mask of each of the quad's pixels, and matters only with NEEDS_COVERAGE.
fn begin_quad_around(primitive: PrimitiveInputs, fragment: Fragment, covered: vec4<u32>) {
    let corner = quad_corner(fragment.pixel);
    let four = weights_of_four(primitive.interpolants, quad_from(corner), fragment.sample);
    let shaded = select(ALL_SAMPLES, 1u << fragment.sample, SHADES_SAMPLES);
    begin_own_quad(primitive, corner, covered & vec4(shaded), fragment.sample, four);
}
