// From a coordinate to the texels around it: Vulkan's "(u,v,w,a) to (i,j,k,l,n) Transformation" and
// "Wrapping Operation". All three axes are worked out together, and the compiler drops those that are unused.

import package::config::image_access::{
    ADDRESS_MODES, ANY_BORDER, ANY_REPEAT, HAS_OFFSETS, IS_CUBE, UNNORMALIZED,
};
import package::math::exact::rounded3;

const ADDRESS_REPEAT: u32 = 0u;
const ADDRESS_MIRRORED_REPEAT: u32 = 1u;
const ADDRESS_CLAMP_TO_BORDER: u32 = 3u;
const ADDRESS_MIRROR_CLAMP_TO_EDGE: u32 = 4u;

// The two texels on each axis that a filter blends, and the weight of the second.
struct Footprint {
    low: vec3<i32>,
    high: vec3<i32>,
    weight: vec3<f32>,
}

// Converts floats that have no fraction. See `nearest_int` for why this is not `vec3<i32>(values)`.
fn whole_numbers(values: vec3<f32>) -> vec3<i32> {
    let bounded = clamp(values, vec3(-0x1p21f), vec3(0x1p21f));
    return bitcast<vec3<i32>>(bounded + 0x1.8p23f) - 0x4b400000;
}

// For a nearest filter, only `low` counts. A texel of the border has the index -1.
fn footprint_at(coordinate: vec3<f32>, size: vec3<i32>, offset: vec3<i32>, linear: bool) -> Footprint {
    let scaled = select(rounded3(coordinate * vec3<f32>(size)), coordinate, UNNORMALIZED);
    let position = select(scaled, rounded3(scaled - 0.5), linear);
    var corner = floor(position);
    let weight = rounded3(position - corner);
    @if(ANY_REPEAT) {
        // Whole periods are taken off as floats, because a CPU divides integers one lane at a time.
        let images = select(floor(coordinate), 2.0 * floor(0.5 * coordinate), ADDRESS_MODES == vec3(ADDRESS_MIRRORED_REPEAT));
        corner -= select(vec3(0.0), rounded3(images * vec3<f32>(size)), ADDRESS_MODES <= vec3(ADDRESS_MIRRORED_REPEAT));
    }
    let low = whole_numbers(corner) + offset;
    @if(IS_CUBE) {
        // A linear filter reaches over the edge of a face.
        let reach = vec3(i32(linear));
        return Footprint(clamp(low, -reach, size - 1), clamp(low + 1, vec3(0), size), weight);
    } @else {
        return Footprint(wrap_texel(low, size), wrap_texel(low + 1, size), weight);
    }
}

// Unless there are offsets, an index that repeats must lie within one texel of the first period.
fn wrap_texel(index: vec3<i32>, size: vec3<i32>) -> vec3<i32> {
    var wrapped = select(index, max(index, -1 - index), ADDRESS_MODES == vec3(ADDRESS_MIRROR_CLAMP_TO_EDGE));
    @if(ANY_REPEAT) {
        const mirrors: vec3<bool> = ADDRESS_MODES == vec3(ADDRESS_MIRRORED_REPEAT);
        let period = select(size, 2 * size, mirrors);
        var phase: vec3<i32>;
        @if(HAS_OFFSETS) {
            // No offset is below -64, and `%` must not see a negative operand.
            phase = vec3<i32>(vec3<u32>(index + 65 * period) % vec3<u32>(period));
        } @else {
            phase = index + select(vec3(0), period, index < vec3(0)) - select(vec3(0), period, index >= period);
        }
        phase = select(phase, min(phase, period - 1 - phase), mirrors);
        wrapped = select(wrapped, phase, ADDRESS_MODES <= vec3(ADDRESS_MIRRORED_REPEAT));
    }
    let inside = clamp(wrapped, vec3(0), size - 1);
    @if(ANY_BORDER) {
        return select(inside, select(vec3(-1), inside, inside == wrapped), ADDRESS_MODES == vec3(ADDRESS_CLAMP_TO_BORDER));
    } @else {
        return inside;
    }
}
