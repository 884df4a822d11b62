// From a plane of z / w to the fixed-point plane of depth that the record holds.

// import depth_bias, depth_plane

// z / w = value + x * dx + y * dy, for a distance (dx, dy) in subpixels from `origin`.
struct SoftPlane {
    origin: vec2<i32>,
    value: Soft,
    x: Soft,
    y: Soft,
}

// What either kind of setup finds out about a primitive.
struct Setup {
    // Empty if the primitive is dropped.
    box: Box,
    info: u32,
    shape: vec3<u32>,
    vertices: vec3<u32>,
    z: SoftPlane,
    // No covered sample has a |depth| of 2^(depth_exponent + 1) or more.
    depth_exponent: i32,
    // The larger slope of the triangle's z / w, and its exponent: an outline takes its bias from these.
    bias_slope: Soft,
    bias_exponent: i32,
}

fn dropped_setup() -> Setup {
    var setup: Setup;
    setup.box = Box(vec2(1), vec2(0));
    return setup;
}

fn largest_depth_exponent(a: Soft, b: Soft, c: Soft) -> i32 {
    return max(soft_log2(viewport_depth(a)), max(soft_log2(viewport_depth(b)), soft_log2(viewport_depth(c))));
}

fn fixed_depth_plane(setup: Setup, biased: bool) -> DepthPlane {
    var value = viewport_depth(setup.z.value);
    let x = viewport_depth_slope(setup.z.x);
    let y = viewport_depth_slope(setup.z.y);
    // Room for a sample that a rounded edge lets in from up to a subpixel outside.
    var exponent = max(setup.depth_exponent, max(soft_log2(x), soft_log2(y)) + 1);
    if (x.mantissa == 0u) & (y.mantissa == 0u) {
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
    );
    if biased {
        var slope = viewport_depth_slope(setup.bias_slope);
        slope.negative = false;
        plane.bias = depth_bias(slope, setup.bias_exponent);
    }
    return plane;
}

// (whole, fraction), with the fraction from -below up.
fn split_fixed(value: Int64, below: u32) -> vec2<i32> {
    let raised = add64(value, Int64(below, 0u));
    let fraction = raised.x & ((1u << DEPTH_FRACTION_BITS) - 1u);
    return vec2(i32(shift_right64(raised, DEPTH_FRACTION_BITS).x), i32(fraction - below));
}

// A signed fraction keeps its sum over the largest target within 32 bits.
fn split_slope(value: Int64) -> vec2<i32> {
    return split_fixed(value, 1u << (DEPTH_FRACTION_BITS - 1u));
}
