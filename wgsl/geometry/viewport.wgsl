// The viewport transform: from clip space to subpixels and depth.

import package::depth::depth_clip_negative_one_to_one::is_negative_one_to_one;
import package::math::bits::has;
import package::math::exact::{divide, nearest_large_int, rounded};
import package::math::soft_float::{
    SOFT_ONE, Soft, soft, soft_divide, soft_multiply, soft_multiply_add, soft_select,
};
import package::memory::draw_entry::{IDENTITY_DEPTH, Rasterization, StoredSoft};
import package::memory::params::params;
import package::memory::primitive::{Box, SUBPIXELS};

// In subpixels, to each side of the target's origin. No pixel lies near its edge.
const GUARD_BAND: i32 = 1 << 22u;

struct Vertex {
    // Finite, and without denormals.
    position: vec4<f32>,
    // Where the vertex pass stored it.
    address: u32,
    // Only if w > 0: x and y, rounded to subpixels and limited to the guard band's sides, and z / w.
    snapped: vec2<i32>,
    z: Soft,
    // In front of the eye, and within the guard band.
    in_guard_band: bool,
}

fn project(position: vec4<f32>, address: u32, rasterization: Rasterization) -> Vertex {
    let device = vec2(divide(position.x, position.w), divide(position.y, position.w));
    let scaled = clamp(device * rasterization.half_extent, vec2(-0x1p25f), vec2(0x1p25f));
    let offset = vec2(nearest_large_int(rounded(scaled.x)), nearest_large_int(rounded(scaled.y)));
    let snapped = clamp(offset + rasterization.centre, vec2(-GUARD_BAND), vec2(GUARD_BAND));
    let in_guard_band = (position.w > 0.0) & all(abs(snapped) < vec2(GUARD_BAND));
    return Vertex(position, address, snapped, soft_divide(position.z, position.w), in_guard_band);
}

fn unstore(value: StoredSoft) -> Soft {
    return Soft(value.mantissa, value.exponent, value.negative != 0u);
}

// The depth of z / w. The near and far planes give min_depth and max_depth exactly.
fn viewport_depth(z: Soft, rasterization: Rasterization) -> Soft {
    if has(rasterization.flags, IDENTITY_DEPTH) {
        return z;
    }
    let depth = soft_multiply_add(z, unstore(rasterization.depth_scale), unstore(rasterization.depth_offset));
    let on_plane = (z.mantissa == SOFT_ONE.mantissa) & (z.exponent == SOFT_ONE.exponent)
        & (!z.negative | is_negative_one_to_one(rasterization));
    let plane = select(rasterization.max_depth, rasterization.min_depth, z.negative);
    return soft_select(depth, soft(plane), on_plane);
}

fn viewport_depth_slope(slope: Soft, rasterization: Rasterization) -> Soft {
    return soft_multiply(slope, unstore(rasterization.depth_scale));
}

// The pixels that have a sample between two points. The viewport's sides clip as a scissor does.
fn pixels_between(low: vec2<i32>, high: vec2<i32>, rasterization: Rasterization) -> Box {
    let first = (low - params.sample_reach + SUBPIXELS / 2 - 1) >> vec2(8u);
    let last = (high + params.sample_reach - SUBPIXELS / 2) >> vec2(8u);
    return Box(max(first, rasterization.first_pixel), min(last, rasterization.last_pixel));
}
