// The planes that the pixel passes interpolate with: see raster/interpolation.wgsl.

import package::math::determinant::{Soft3, after, column, row, shift_in_soft, soft_dot3, three};
import package::math::exact::{divide, exponent_of, rounded, rounded3};
import package::math::soft_float::{
    SOFT_ONE, Soft, ZERO_EXPONENT, soft, soft_multiply, soft_scale, soft_select, soft_to_f32,
};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::{PLANES_SHARED, SUBPIXELS, planes_of};
import package::memory::texels::store_primitive_texel;
import package::setup::corners::{Corners, corner_count, corner_ws, passes_behind_the_eye, vertex_of};
import package::setup::homogeneous::{Homogeneous, corner_scale, is_placed_snapped};

// For each corner: the slopes of its raw weight along x and y, its value at the origin, and the corner's w.
alias WeightPlanes = array<vec4<f32>, 3>;

// Only the ratios of the weights matter, so all are multiplied by one power of two that keeps them within f32.
// This makes the largest about 2^40, so that a far smaller weight is still there where the others are zero.
fn weight_shift(largest_exponent: i32, inverse_determinant: Soft) -> i32 {
    return 40 - (largest_exponent + inverse_determinant.exponent + 3 * 31);
}

// For `weight_shift`: about the size of a line over a corner's w. A slope counts as much as it can add across the target.
fn weight_exponent(line: Soft3, w: f32) -> i32 {
    return max(max(line[0].exponent, line[1].exponent) + 22, line[2].exponent) - exponent_of(w) - 32;
}

fn largest_weight_exponent(corners: Corners, lines: array<Soft3, 3>) -> i32 {
    let snapped = vec3(is_placed_snapped(corners, 0u), is_placed_snapped(corners, 1u), is_placed_snapped(corners, 2u));
    let w = select(vec3(1.0), corner_ws(corners), snapped);
    let third = select(3 * ZERO_EXPONENT, weight_exponent(lines[2], w.z), corner_count(corners) == 3u);
    return max(max(weight_exponent(lines[0], w.x), weight_exponent(lines[1], w.y)), third);
}

fn shifted_f32(value: Soft, shift: i32) -> f32 {
    return soft_to_f32(soft_scale(value, shift));
}

// Puts the planes of a primitive's corners into the order of the record's vertices.
fn in_record_order(planes: WeightPlanes, first: u32) -> WeightPlanes {
    return WeightPlanes(
        select(select(planes[0], planes[1], first == 1u), planes[2], first == 2u),
        select(select(planes[1], planes[2], first == 1u), planes[0], first == 2u),
        select(select(planes[2], planes[0], first == 1u), planes[1], first == 2u),
    );
}

fn store_weight_planes(slot: u32, planes: WeightPlanes, shift: i32, base: vec2<f32>, inverse_point_size: f32) {
    store_planes(slot, planes, vec4(shifted_f32(SOFT_ONE, 40 - shift), base, inverse_point_size));
}

// `rest` is the texel that they share.
fn store_planes(slot: u32, planes: WeightPlanes, rest: vec4<f32>) {
    let first = planes_of(slot);
    store_primitive_texel(first, bitcast<vec4<u32>>(planes[0]));
    store_primitive_texel(first + 1u, bitcast<vec4<u32>>(planes[1]));
    store_primitive_texel(first + 2u, bitcast<vec4<u32>>(planes[2]));
    store_primitive_texel(first + PLANES_SHARED, bitcast<vec4<u32>>(rest));
}

fn store_weights(
    slot: u32,
    corners: Corners,
    primitive: Homogeneous,
    inverse_determinant: Soft,
    rasterization: Rasterization,
) {
    let shift = weight_shift(largest_weight_exponent(corners, primitive.lines), inverse_determinant);
    var planes: WeightPlanes;
    var nearest: NearestCorner;
    var base = vec2(0.0);
    // A primitive that needs a base for its weights goes round twice, because its planes tell which.
    var has_base = false;
    loop {
        for (var index: u32 = 0u; index < three(); index++) {
            let corner = after(corners.first_in_record, index);
            let own_base = select(select(-base.x - base.y, base.x, index == 1u), base.y, index == 2u);
            let scale = soft_multiply(
                soft_select(corner_scale(corners, corner), SOFT_ONE, has_base),
                inverse_determinant,
            );
            var line = row(primitive.lines, corner);
            if has_base {
                line = counted_from(own_base, primitive.lines, corner, corner_count(corners));
            }
            let plane = vec3(
                shifted_f32(soft_multiply(line[0], scale), shift),
                shifted_f32(soft_multiply(line[1], scale), shift),
                shifted_f32(soft_multiply(line[2], scale), shift),
            );
            let w = shifted_f32(soft(vertex_of(corners, corner).position.w), -shift);
            planes = WeightPlanes(planes[1], planes[2], vec4(plane, w));
        }
        if has_base | !passes_behind_the_eye(corners) {
            break;
        }
        nearest = nearest_corner(planes, abs(rasterization.half_extent));
        has_base = reaches_far(planes, nearest);
        if !has_base {
            break;
        }
        base = weights_at(planes, nearest);
    }
    if has_base {
        planes = clear_of_the_horizon(planes, nearest);
    }
    store_weight_planes(slot, planes, shift, base, 0.0);
}

// The plane of 1 / w, which is zero on the horizon.
fn sum_of_weights(planes: WeightPlanes) -> vec3<f32> {
    return rounded3(rounded3(planes[0].xyz + planes[1].xyz) + planes[2].xyz);
}

// The change of a plane over `step`, in subpixels.
fn weight_change(plane: vec2<f32>, step: vec2<f32>) -> f32 {
    return rounded(rounded(plane.x * step.x) + rounded(plane.y * step.y));
}

// The corner of the viewport at which the primitive's plane is nearest to the eye.
struct NearestCorner {
    // In subpixels from the viewport's centre.
    position: vec2<f32>,
    inverse_sum: f32,
}

fn nearest_corner(planes: WeightPlanes, half_extent: vec2<f32>) -> NearestCorner {
    let sum = sum_of_weights(planes);
    let position = sign(sum.xy) * half_extent;
    // If even this corner is within a pixel of the horizon, it counts as a pixel away.
    let least = max(max(abs(sum.x), abs(sum.y)) * f32(SUBPIXELS), 0x1p-80f);
    return NearestCorner(position, divide(1.0, max(rounded(sum.z + weight_change(sum.xy, position)), least)));
}

// Whether some vertex is over 32 times as far from the eye as the nearest corner is.
fn reaches_far(planes: WeightPlanes, nearest: NearestCorner) -> bool {
    let farthest = max(max(abs(planes[0].w), abs(planes[1].w)), abs(planes[2].w));
    return exponent_of(farthest) > exponent_of(nearest.inverse_sum) + 5;
}

// Snapping can move a distant corner, and so a covered sample, onto the horizon or past it, where the weights are
// infinite. For such a primitive, this moves the horizon away by 0.625 subpixels on each axis, where snapping
// moves a corner by 0.5 at most. The move fades to nothing at the nearest corner.
fn clear_of_the_horizon(planes: WeightPlanes, nearest: NearestCorner) -> WeightPlanes {
    let sum = sum_of_weights(planes);
    let farthest = max(max(planes[0].w, planes[1].w), planes[2].w);
    let within_subpixels = exponent_of(farthest) + exponent_of(max(abs(sum.x), abs(sum.y))) >= -3;
    let step = sign(sum.xy) * select(0.0, 0.625, within_subpixels);
    let fade = rounded3(vec3(0.0, 0.0, 1.0) - rounded3(sum * nearest.inverse_sum));
    return WeightPlanes(
        moved_plane(planes[0], step, fade),
        moved_plane(planes[1], step, fade),
        moved_plane(planes[2], step, fade),
    );
}

fn moved_plane(plane: vec4<f32>, step: vec2<f32>, fade: vec3<f32>) -> vec4<f32> {
    return vec4(rounded3(plane.xyz + rounded3(weight_change(plane.xy, step) * fade)), plane.w);
}

// The second and third weight at the nearest corner, as a base for the others.
//
// On a floor of 50 km, one step of an f32 weight is 3 mm, which is more than a pixel at one's feet. Weights that
// are counted from these are small there, and so change smoothly. Any base would give the same values otherwise.
fn weights_at(planes: WeightPlanes, nearest: NearestCorner) -> vec2<f32> {
    let second = rounded(planes[1].z + weight_change(planes[1].xy, nearest.position));
    let third = rounded(planes[2].z + weight_change(planes[2].xy, nearest.position));
    let weights = vec2(rounded(second * nearest.inverse_sum), rounded(third * nearest.inverse_sum));
    // Whole multiples of 2^-20 make no denormal products.
    return round(saturate(weights) * 0x1p20f) * 0x1p-20f;
}

// The line of a corner's weight minus `base`. Most of its bits cancel, so this comes before it is rounded to f32.
fn counted_from(base: f32, lines: array<Soft3, 3>, corner: u32, real_corners: u32) -> Soft3 {
    let all_shares = select(vec3(0.0), vec3(1.0), vec3(0u, 1u, 2u) == vec3(corner)) - base;
    // The third corner of a line is a direction, which has no weight.
    let shares = Soft3(soft(all_shares.x), soft(all_shares.y), soft(select(0.0, all_shares.z, real_corners == 3u)));
    var line: Soft3;
    for (var coefficient: u32 = 0u; coefficient < three(); coefficient++) {
        line = shift_in_soft(line, soft_dot3(shares, column(lines, coefficient)));
    }
    return line;
}
