// From a plane of z / w to the fixed-point plane of depth that the record holds.

import package::depth::depth_bias::depth_bias;
import package::geometry::viewport::{viewport_depth, viewport_depth_slope};
import package::math::exact::power_of_two;
import package::math::int64::{Int64, add64, multiply64, shift_right64, subtract64};
import package::math::soft_float::{Soft, soft_is_zero, soft_log2, soft_round24, soft_to_fixed};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::Box;
import package::raster::depth_plane::{DEPTH_FRACTION_BITS, DepthPlane, pack_slope_tops};

// z / w = value + x * dx + y * dy, for a distance (dx, dy) in subpixels from `origin`.
struct SoftPlane {
    origin: vec2<i32>,
    value: Soft,
    x: Soft,
    y: Soft,
}

// What a triangle passes on to its edges or corners, if it is drawn as an outline.
struct Face {
    // The record's flags.
    info: u32,
    // For the depth bias: the larger slope of z / w, and the exponent of the largest depth.
    slope: Soft,
    depth_exponent: i32,
}

// What each kind of setup finds out about a primitive.
struct Setup {
    // Empty if the primitive is dropped.
    box: Box,
    face: Face,
    // As the record has them.
    shape: vec3<u32>,
    edge_count: u32,
    // Whether the record has the vertices in the opposite order.
    reversed: bool,
    z: SoftPlane,
    // No covered sample has a |depth| of 2^(depth_exponent + 1) or more.
    depth_exponent: i32,
}

fn dropped_setup() -> Setup {
    var setup: Setup;
    setup.box = Box(vec2(1), vec2(0));
    return setup;
}

struct FixedPlane {
    plane: DepthPlane,
    // Its bits of the record's info word.
    info: u32,
}

fn fixed_depth_plane(setup: Setup, biased: bool, rasterization: Rasterization) -> FixedPlane {
    var value = viewport_depth(setup.z.value, rasterization);
    let x = viewport_depth_slope(setup.z.x, rasterization);
    let y = viewport_depth_slope(setup.z.y, rasterization);
    // Room for a sample that a rounded edge lets in from up to a subpixel outside.
    var exponent = max(setup.depth_exponent, max(soft_log2(x), soft_log2(y)) + 1);
    if soft_is_zero(x) & soft_is_zero(y) {
        // Rounded here, so that one constant gives one depth, whatever the primitive's size.
        value = soft_round24(value);
        exponent = soft_log2(value);
    }
    // No multiple of the unit is a denormal.
    let unit = max(exponent - 29, -126);

    // 20 fraction bits per subpixel are DEPTH_FRACTION_BITS per eighth of a pixel.
    let along_x = soft_to_fixed(x, 20 - unit);
    let along_y = soft_to_fixed(y, 20 - unit);
    let to_origin = add64(multiply64(along_x, setup.z.origin.x), multiply64(along_y, setup.z.origin.y));
    // Half a unit makes the final shift round to nearest.
    let at_origin = add64(subtract64(soft_to_fixed(value, 20 - unit), to_origin), Int64(1u << 19u, 0u));
    let parts = array(split_fixed(shift_right64(at_origin, 5u), 0u), split_slope(along_x), split_slope(along_y));

    var plane = DepthPlane(
        vec3(parts[0].x, parts[1].x, parts[2].x),
        vec3(parts[0].y, parts[1].y, parts[2].y),
        power_of_two(min(unit, 94)),
        0.0,
        u32(parts[0].z) & 0xffu,
    );
    if biased {
        var slope = viewport_depth_slope(setup.face.slope, rasterization);
        slope.negative = false;
        plane.bias = depth_bias(slope, setup.face.depth_exponent, rasterization);
    }
    return FixedPlane(plane, pack_slope_tops(vec2<u32>(vec2(parts[1].z, parts[2].z))));
}

// (whole, fraction, the bits above whole), with the fraction from -below up.
fn split_fixed(value: Int64, below: u32) -> vec3<i32> {
    let raised = add64(value, Int64(below, 0u));
    let fraction = raised.x & ((1u << DEPTH_FRACTION_BITS) - 1u);
    let whole = shift_right64(raised, DEPTH_FRACTION_BITS);
    return vec3<i32>(vec3(whole.x, fraction - below, whole.y));
}

// A signed fraction keeps its sum over the largest target within 32 bits.
fn split_slope(value: Int64) -> vec3<i32> {
    return split_fixed(value, 1u << (DEPTH_FRACTION_BITS - 1u));
}
