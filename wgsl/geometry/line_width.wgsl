// Lines, as Vulkan's non-strict ones: parallelograms whose width is measured along the minor axis.

import package::math::int64::{Int64, add64, unsigned_product, widen};
import package::raster::fill_rule::fill_rule_bias;

// What to add to the function of the edge opposite a corner. The first two are the end and the start of the line,
// and the third runs along its middle, from which each side is `half_width` subpixels away.
fn line_edge_offset(slopes: vec2<i32>, opposite: u32, half_width: i32) -> Int64 {
    let to_side = unsigned_product(u32(max(abs(slopes.x), abs(slopes.y))), u32(half_width));
    // A line keeps its start and not its end, so that a closed outline has every corner once.
    return select(widen(i32(opposite) - 1), add64(to_side, widen(fill_rule_bias(slopes.x, slopes.y))), opposite == 2u);
}
