// Depth across a primitive, as a plane in fixed point.
//
// The unit is a power of two that gives the primitive's largest depth 30 bits. All sums wrap, so a
// plane may be anchored at the target's origin however steep it is: at a covered sample the true value
// fits, and is what comes out. A constant depth is exact, and no block shape can change a result.

import package::math::exact::EXPONENT_BITS;
import package::memory::primitive::{RECORD_DEPTH, pack_pair, record_of, unpack_pair};
import package::memory::texels::primitive_texel;

// Over eighths of a pixel, on which all sample positions lie. Each vector is (at the origin, along x,
// along y), and `fraction` counts in 2^-15 of the unit.
struct DepthPlane {
    whole: vec3<i32>,
    fraction: vec3<i32>,
    unit: f32,
    bias: f32,
}

const DEPTH_FRACTION_BITS: u32 = 15u;

// The record's depth texel, and the two words that share its box texel.
fn pack_depth_plane(plane: DepthPlane) -> array<vec4<u32>, 2> {
    // A power of two has no mantissa bits, which leaves room for a fraction.
    let rest = vec2(bitcast<u32>(plane.unit) | u32(plane.fraction.x), bitcast<u32>(plane.bias));
    return array(vec4(vec3<u32>(plane.whole), pack_pair(plane.fraction.yz)), vec4(0u, 0u, rest));
}

// `rest` is the two words that share the box texel.
fn unpack_depth_plane(words: vec4<u32>, rest: vec2<u32>) -> DepthPlane {
    let fraction = vec3(i32(rest.x & 0xffffu), unpack_pair(words.w));
    return DepthPlane(vec3<i32>(words.xyz), fraction, bitcast<f32>(rest.x & EXPONENT_BITS), bitcast<f32>(rest.y));
}

fn load_depth_plane(slot: u32, box: vec4<u32>) -> DepthPlane {
    return unpack_depth_plane(primitive_texel(record_of(slot) + RECORD_DEPTH), box.zw);
}

// The change of (whole, fraction) over a distance in eighths of a pixel.
fn depth_step(plane: DepthPlane, eighths: vec2<i32>) -> vec2<i32> {
    return vec2(dot(plane.whole.yz, eighths), dot(plane.fraction.yz, eighths));
}

// (whole, fraction) at a sample position in subpixels.
fn fixed_depth_at(plane: DepthPlane, point: vec2<i32>) -> vec2<i32> {
    return vec2(plane.whole.x, plane.fraction.x) + depth_step(plane, point >> vec2(5u));
}

fn unbiased_depth(plane: DepthPlane, fixed: vec2<i32>) -> f32 {
    return f32(fixed.x + (fixed.y >> DEPTH_FRACTION_BITS)) * plane.unit;
}

// The product by the unit is exact, so it does not matter whether this sum is fused with it.
fn biased_depth(plane: DepthPlane, fixed: vec2<i32>) -> f32 {
    return unbiased_depth(plane, fixed) + plane.bias;
}
