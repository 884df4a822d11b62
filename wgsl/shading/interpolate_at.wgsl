// GLSL's `interpolateAt…` functions, which the linker calls. Each knows an input by its first word in `shader_in`.

import package::config::fragment::{LINEAR, VARYINGS, VARYING_COUNT, Varying};
import package::config::shader::{IN_POSITION, IN_SAMPLE_MASK};
import package::math::exact::nearest_int;
import package::memory::primitive::{SUBPIXELS, pixel_centre};
import package::raster::interpolation::interpolate;
import package::raster::samples::{ALL_SAMPLES, sample_offset};
import package::shading::interpolants::{Interpolants, needed_barycentrics};
import package::shading::shader_hooks::shader_in;

// The primitive that is being shaded. A call from the user's shader has no other way to reach it.
var<private> interpolated: Interpolants;

fn interpolate_from(interpolants: Interpolants) {
    interpolated = interpolants;
}

fn input_at_centroid(first_word: u32) -> vec4<f32> {
    let samples = shader_in[IN_SAMPLE_MASK];
    let is_partial = (samples != 0u) & (samples != ALL_SAMPLES);
    return input_near_centre(first_word, select(vec2(0), sample_offset(firstTrailingBit(samples) & 3u), is_partial));
}

fn input_at_sample(first_word: u32, sample_index: u32) -> vec4<f32> {
    return input_near_centre(first_word, sample_offset(sample_index & 3u));
}

// The offset is in pixels, and is snapped to the subpixel grid.
fn input_at_offset(first_word: u32, offset: vec2<f32>) -> vec4<f32> {
    let subpixels = clamp(offset, vec2(-8.0), vec2(8.0)) * f32(SUBPIXELS);
    return input_near_centre(first_word, vec2(nearest_int(subpixels.x), nearest_int(subpixels.y)));
}

// `offset` is in subpixels from the centre of the current pixel.
fn input_near_centre(first_word: u32, offset: vec2<i32>) -> vec4<f32> {
    let position = floor(bitcast<vec2<f32>>(vec2(shader_in[IN_POSITION], shader_in[IN_POSITION + 1u])));
    let at = needed_barycentrics(interpolated, pixel_centre(vec2(nearest_int(position.x), nearest_int(position.y))) + offset);
    var value = vec4(0.0);
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const component: Varying = VARYINGS[index];
        if component.input_word / 4u == first_word / 4u {
            let weight = select(at.perspective, at.linear, component.interpolation == LINEAR);
            value[component.input_word % 4u] = interpolate(bitcast<vec3<f32>>(interpolated.varyings[index]), weight);
        }
    }
    return value;
}
