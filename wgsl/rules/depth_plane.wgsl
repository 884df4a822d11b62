// Depth across a primitive, as a plane in fixed point.
//
// The unit is a power of two that gives the primitive's largest depth 30 bits. All sums wrap, so a
// plane may be anchored at the target's origin however steep it is: at a covered sample the true value
// fits, and is what comes out. A constant depth is exact, and no block shape can change a result.

// import primitive

// Over eighths of a pixel, on which all sample positions lie. Each vector is (at the origin, along x,
// along y), and `fraction` counts in 2^-15 of the unit.
struct DepthPlane {
    whole: vec3<i32>,
    fraction: vec3<i32>,
    unit: f32,
    bias: f32,
}

const DEPTH_FRACTION_BITS: u32 = 15u;

fn store_depth_plane(slot: u32, plane: DepthPlane, info: u32) {
    set_record(slot, RECORD_DEPTH, u32(plane.whole.x));
    set_record(slot, RECORD_DEPTH + 1u, u32(plane.whole.y));
    set_record(slot, RECORD_DEPTH + 2u, u32(plane.whole.z));
    set_record(slot, RECORD_DEPTH + 3u, pack_pair(plane.fraction.yz));
    // A power of two has no mantissa bits.
    set_record(slot, RECORD_DEPTH + 4u, bitcast<u32>(plane.unit) | u32(plane.fraction.x));
    if has(info, INFO_BIASED) {
        set_record(slot, RECORD_DEPTH + 5u, bitcast<u32>(plane.bias));
    }
}

fn load_depth_plane(slot: u32, info: u32) -> DepthPlane {
    let whole = vec3(record(slot, RECORD_DEPTH), record(slot, RECORD_DEPTH + 1u), record(slot, RECORD_DEPTH + 2u));
    let shared_word = record(slot, RECORD_DEPTH + 4u);
    let fraction = vec3(i32(shared_word & 0xffffu), unpack_pair(record(slot, RECORD_DEPTH + 3u)));
    var plane = DepthPlane(vec3<i32>(whole), fraction, bitcast<f32>(shared_word & EXPONENT_BITS), 0.0);
    if has(info, INFO_BIASED) {
        plane.bias = bitcast<f32>(record(slot, RECORD_DEPTH + 5u));
    }
    return plane;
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
