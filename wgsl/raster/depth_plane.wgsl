// Depth across a primitive, as a plane in fixed point.
//
// The unit is a power of two that gives the primitive's largest depth 30 bits. All sums wrap, so a
// plane may be anchored at the target's origin however steep it is: at a covered sample the true value
// fits, and is what comes out. A constant depth is exact, and no block shape can change a result.
//
// A shader also runs at helper pixels and at centres that are not covered. Depth there can need 40 bits, and a slope
// 35, so a plane keeps those top bits too. Only `extrapolated_depth` reads them.

import package::math::exact::{EXPONENT_BITS, rounded};
import package::memory::primitive::{INFO_SLOPES_SHIFT, RECORD_DEPTH, pack_pair, record_of, unpack_pair};
import package::memory::texels::primitive_texel;

// Over eighths of a pixel, on which all sample positions lie. Each vector is (at the origin, along x,
// along y), and `fraction` counts in 2^-15 of the unit.
struct DepthPlane {
    whole: vec3<i32>,
    fraction: vec3<i32>,
    unit: f32,
    bias: f32,
    // The 8 bits that lie above `whole.x`.
    top: u32,
}

const DEPTH_FRACTION_BITS: u32 = 15u;

// The record's depth texel, and the two words that share its box texel.
fn pack_depth_plane(plane: DepthPlane) -> array<vec4<u32>, 2> {
    // A power of two has no mantissa bits, which leaves room for a fraction and the top bits.
    let with_unit = bitcast<u32>(plane.unit) | (plane.top << DEPTH_FRACTION_BITS) | u32(plane.fraction.x);
    let rest = vec2(with_unit, bitcast<u32>(plane.bias));
    return array(vec4(vec3<u32>(plane.whole), pack_pair(plane.fraction.yz)), vec4(0u, 0u, rest));
}

// `rest` is the two words that share the box texel.
fn unpack_depth_plane(words: vec4<u32>, rest: vec2<u32>) -> DepthPlane {
    let fraction = vec3(i32(rest.x & ((1u << DEPTH_FRACTION_BITS) - 1u)), unpack_pair(words.w));
    let top = (rest.x >> DEPTH_FRACTION_BITS) & 0xffu;
    return DepthPlane(vec3<i32>(words.xyz), fraction, bitcast<f32>(rest.x & EXPONENT_BITS), bitcast<f32>(rest.y), top);
}

// The info word's share: the 3 bits that lie above each of `whole.y` and `whole.z`.
fn pack_slope_tops(tops: vec2<u32>) -> u32 {
    return ((tops.x & 7u) | ((tops.y & 7u) << 3u)) << INFO_SLOPES_SHIFT;
}

fn unpack_slope_tops(info: u32) -> vec2<i32> {
    return vec2<i32>(vec2(info) << (vec2(29u, 26u) - INFO_SLOPES_SHIFT)) >> vec2(29u);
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

fn in_units(fixed: vec2<i32>) -> i32 {
    return fixed.x + (fixed.y >> DEPTH_FRACTION_BITS);
}

// This and `biased_depth` hold at covered samples only.
fn unbiased_depth(plane: DepthPlane, fixed: vec2<i32>) -> f32 {
    return f32(in_units(fixed)) * plane.unit;
}

// The product by the unit is exact, so it does not matter whether this sum is fused with it.
fn biased_depth(plane: DepthPlane, fixed: vec2<i32>) -> f32 {
    return unbiased_depth(plane, fixed) + plane.bias;
}

// The biased depth at a `point` in any quad of which a sample is covered. `info` is the record's info word.
fn extrapolated_depth(plane: DepthPlane, info: u32, point: vec2<i32>) -> f32 {
    let wrapped = in_units(fixed_depth_at(plane, point));
    // The same sum without its low 8 bits does not wrap. It is within 2^18 of its own units, and a wrap is 2^24 of them.
    let coarse = (vec3(i32(plane.top), unpack_slope_tops(info)) << vec3(24u)) | vec3<i32>(vec3<u32>(plane.whole) >> vec3(8u));
    let wraps = (coarse.x + dot(coarse.yz, point >> vec2(5u)) - (wrapped >> 8u) + (1 << 23u)) >> 24u;
    return rounded(f32(wraps) * 0x1p32f + f32(wrapped)) * plane.unit + plane.bias;
}
