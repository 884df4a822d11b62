// Depth bias: o = m * slope_factor + r * constant_factor, limited by the bias clamp.

// import viewport

// `slope` is m, in depth per pixel. `exponent` is that of the polygon's largest depth.
fn depth_bias(slope: Soft, exponent: i32) -> f32 {
    let r = soft_scale(SOFT_ONE, select(0, exponent - 23, has(rasterization.flags, FLOAT_DEPTH_BIAS)));
    let bias = soft_dot(slope, soft(rasterization.bias_slope), r, soft(rasterization.bias_constant));
    return clamp(soft_to_f32(bias), rasterization.bias_min, rasterization.bias_max);
}

// m = max(|dz/dx|, |dz/dy|), from slopes per subpixel.
fn max_depth_slope(x: Soft, y: Soft) -> Soft {
    let larger = soft_select(x, y, soft_smaller(x, y));
    return Soft(larger.mantissa, larger.exponent + 8, false);
}
