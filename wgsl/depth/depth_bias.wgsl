// Depth bias: o = m * slope_factor + r * constant_factor, limited by the bias clamp.

import package::math::bits::has;
import package::math::exact::{nearest_int, power_of_two, rounded};
import package::math::soft_float::{
    SOFT_ONE, Soft, soft, soft_dot, soft_scale, soft_select, soft_smaller, soft_to_f32,
};
import package::memory::draw_entry::{FLOAT_DEPTH_BIAS, Rasterization};

// The least exponent of r for a float attachment. It keeps a bias at depth 0 from vanishing.
const LEAST_BIAS_EXPONENT: i32 = -103;

// `slope` is m, in depth per pixel. `exponent` is that of the polygon's largest depth.
fn depth_bias(slope: Soft, exponent: i32, rasterization: Rasterization) -> f32 {
    let float_unit = max(exponent - 23, LEAST_BIAS_EXPONENT);
    let r = soft_scale(SOFT_ONE, select(0, float_unit, has(rasterization.flags, FLOAT_DEPTH_BIAS)));
    let bias = soft_dot(slope, soft(rasterization.bias_slope), r, soft(rasterization.bias_constant));
    return clamp(soft_to_f32(bias), rasterization.bias_min, rasterization.bias_max);
}

// m = max(|dz/dx|, |dz/dy|), from slopes per subpixel.
fn max_depth_slope(x: Soft, y: Soft) -> Soft {
    let larger = soft_select(x, y, soft_smaller(x, y));
    return Soft(larger.mantissa, larger.exponent + 8, false);
}

// A bias, as whole codes of a unorm format and the depth that is left over.
struct UnormBias {
    codes: i32,
    rest: f32,
}

// An f32 has too few bits to add one code to a depth: the sum can round back to the same code. So whole codes
// are added after the depth is rounded. A large bias is left as it is, because it cannot vanish.
fn split_unorm_bias(bias: f32, bits: u32) -> UnormBias {
    let largest_code = f32((1u << bits) - 1u);
    let codes = rounded(bias * largest_code);
    // The bias was rounded to f32, so a whole number of codes may come out a little short.
    let whole = trunc(rounded(codes * (1.0 + 0x1p-21f)));
    let rest = rounded(codes - whole);
    let is_split = (whole != 0.0) & (abs(whole) <= 4096.0);
    let rest_as_depth = select(rounded(rest * power_of_two(-i32(bits))), 0.0, abs(rest) <= abs(whole) * 0x1p-21f);
    return UnormBias(select(0, nearest_int(whole), is_split), select(bias, rest_as_depth, is_split));
}
