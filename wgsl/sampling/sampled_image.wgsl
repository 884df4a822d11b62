// Our own sampler: what the linker calls in place of a shader's operations on a texture.
//
// It serves where WebGPU's sampler cannot, and everywhere in the reproducible mode. It reads single texels and
// follows the formulas of Vulkan's "Image Operations". Every product and sum is rounded by itself, so the
// same arguments give the same bits on every adapter.

import package::config::image_access::{ANISOTROPIC, HAS_SAMPLER, IMAGE_PANELS, IMAGE_SAMPLES};
import package::math::exact::{divide, rounded, rounded3};
import package::sampling::image_facts::{last_level, level_contains, level_size};
import package::sampling::level_of_detail::{biased_lod, clamped_lod, level_for, scale_of};
import package::sampling::load_texel::load_texture_texel;
import package::sampling::tame::{tame, tame3, tame_texel};
import package::sampling::texel_filter::{
    Lookup, blend_texels, filter_levels, look_up_level, read_four_texels,
};

// Where the texture holds a sample.
fn place_of(texel: vec3<i32>, sample_index: i32) -> vec3<i32> {
    var place = texel;
    if IMAGE_PANELS > 1u {
        let size = level_size(0);
        let panel_width = (size.x + i32(IMAGE_PANELS) - 1) / i32(IMAGE_PANELS);
        place += texel.x / panel_width * vec3(-panel_width, size.y, 0);
    }
    return vec3(place.x * i32(IMAGE_SAMPLES) + sample_index, place.yz);
}

// A texel outside the image is all zeros.
fn fetch_texel(texel: vec3<i32>, level: i32, sample_index: i32) -> vec4<u32> {
    let known_level = clamp(level, 0, last_level());
    let exists = level_contains(known_level, texel) & (known_level == level) & (u32(sample_index) < IMAGE_SAMPLES);
    return select(vec4(0u), load_texture_texel(select(vec3(0), place_of(texel, sample_index), exists), known_level), exists);
}

@if(HAS_SAMPLER)
fn sample_at_lod(position: vec3<f32>, layer: i32, offset: vec3<i32>, reference: f32, lod: f32) -> vec4<u32> {
    return tame_texel(filter_levels(Lookup(tame3(position), layer, offset, reference), biased_lod(tame(lod), 0.0)));
}

@if(HAS_SAMPLER)
fn sample_with_gradients(
    position: vec3<f32>,
    layer: i32,
    offset: vec3<i32>,
    reference: f32,
    ddx: vec3<f32>,
    ddy: vec3<f32>,
    bias: f32,
) -> vec4<u32> {
    let centre = tame3(position);
    let scale = scale_of(centre, tame3(ddx), tame3(ddy));
    let lod = biased_lod(scale.lod, tame(bias));
    @if(ANISOTROPIC) {
        // Vulkan's "Texel Anisotropic Filtering": the mean of samples that are spread evenly over the pixel.
        var mean = vec4(0u);
        for (var index: i32 = 1; index <= scale.samples; index++) {
            let shift = rounded(divide(f32(index), f32(scale.samples + 1)) - 0.5);
            let lookup = Lookup(rounded3(centre + rounded3(scale.longer * shift)), layer, offset, reference);
            mean = blend_texels(mean, filter_levels(lookup, lod), divide(1.0, f32(index)));
        }
        return tame_texel(mean);
    } @else {
        return tame_texel(filter_levels(Lookup(centre, layer, offset, reference), lod));
    }
}

// One channel of the four texels that a linear filter would blend, anticlockwise from the lower left.
@if(HAS_SAMPLER)
fn gather_texels(position: vec3<f32>, layer: i32, offset: vec3<i32>, reference: f32, channel: u32) -> vec4<u32> {
    let texels = read_four_texels(look_up_level(Lookup(tame3(position), layer, offset, reference), 0, true), 0);
    return tame_texel(vec4(texels[2][channel], texels[3][channel], texels[1][channel], texels[0][channel]));
}

// The level that a sample would read, and its level of detail before the sampler's clamp.
@if(HAS_SAMPLER)
fn query_lod(position: vec3<f32>, ddx: vec3<f32>, ddy: vec3<f32>) -> vec2<f32> {
    let lod = biased_lod(scale_of(tame3(position), tame3(ddx), tame3(ddy)).lod, 0.0);
    return vec2(level_for(clamped_lod(lod)), lod);
}

// For WGSL's `textureSampleBaseClampToEdge`, which stays half a texel within the edges.
@if(HAS_SAMPLER)
fn clamp_to_base_level(position: vec3<f32>) -> vec3<f32> {
    let size = vec3<f32>(level_size(0));
    let margin = vec3(divide(0.5, size.x), divide(0.5, size.y), 0.0);
    return clamp(tame3(position), margin, 1.0 - margin);
}
