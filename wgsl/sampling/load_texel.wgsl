// Loads one texel of a texture, with the same bits on every adapter.
//
// Adapters differ in the last bits of a decoded unorm, and by far more for sRGB. Each is close enough to tell
// which code was stored, so the code is recovered and decoded again here.

import package::config::image_access::{
    CODE_OF_ONE, GATHER_SAMPLER_BINDING, HOLDS_CODES, HOLDS_SINT, HOLDS_SRGB, HOLDS_UINT, IMAGE_BINDING,
    IS_LAYERED, IS_VOLUME, LOADS_BY_SAMPLER,
};
import package::math::exact::rounded4;
import package::memory::srgb_tables::{FIRST_SRGB_BUCKET, LAST_SRGB_BUCKET, SRGB_BUCKETS, srgb_entry};
import package::sampling::image_facts::{image_facts, level_size};
import package::sampling::tame::quiet_texel;

@if(HOLDS_SINT) alias TextureChannel = i32;
@if(HOLDS_UINT) alias TextureChannel = u32;
@if(!HOLDS_SINT && !HOLDS_UINT) alias TextureChannel = f32;

// A 1D image is one texel high, and a cube is six layers.
@if(IS_VOLUME) alias BoundTexture = texture_3d<TextureChannel>;
@if(IS_LAYERED) alias BoundTexture = texture_2d_array<TextureChannel>;
@if(!IS_VOLUME && !IS_LAYERED) alias BoundTexture = texture_2d<TextureChannel>;

@group(1) @binding(IMAGE_BINDING) var bound_texture: BoundTexture;

fn exact_srgb_value(loaded: f32) -> f32 {
    let bucket = clamp(bitcast<i32>(loaded) >> 15u, i32(FIRST_SRGB_BUCKET), i32(LAST_SRGB_BUCKET));
    return srgb_entry(SRGB_BUCKETS + u32(bucket) - FIRST_SRGB_BUCKET);
}

// `texel` must lie within the level. Its third component is the depth or the layer.
fn load_texture_texel(texel: vec3<i32>, level: i32) -> vec4<u32> {
    var loaded: vec4<TextureChannel>;
    @if(LOADS_BY_SAMPLER) {
        loaded = load_by_sampler(texel, level);
    } @elif(IS_VOLUME) {
        loaded = textureLoad(bound_texture, texel, level);
    } @elif(IS_LAYERED) {
        loaded = textureLoad(bound_texture, texel.xy, texel.z, level);
    } @else {
        loaded = textureLoad(bound_texture, texel.xy, level);
    }
    @if(HOLDS_CODES) {
        const step: vec4<f32> = 1.0 / CODE_OF_ONE;
        let decoded = rounded4(round(loaded * CODE_OF_ONE) * step);
        @if(HOLDS_SRGB) {
            loaded = vec4(exact_srgb_value(loaded.r), exact_srgb_value(loaded.g), exact_srgb_value(loaded.b), decoded.a);
        } @else {
            loaded = decoded;
        }
    }
    return quiet_texel(bitcast<vec4<u32>>(loaded));
}

// It is nearest, and clamps to the edge.
@group(1) @binding(GATHER_SAMPLER_BINDING) var gather_sampler: sampler;

// The four texels that touch a grid point, row by row, for a float texture with one channel and one level. One
// gather is much faster than four loads, and half a texel is more than any adapter's error in the coordinate.
fn gather_texture_texels(point: vec2<i32>, layer: i32) -> vec4<f32> {
    let coordinate = vec2<f32>(point) * vec2(image_facts().texel_width, image_facts().texel_height);
    @if(IS_LAYERED) {
        return textureGather(0, bound_texture, gather_sampler, coordinate, layer).wzxy;
    } @else {
        return textureGather(0, bound_texture, gather_sampler, coordinate).wzxy;
    }
}

// On OpenGL, llvmpipe can give zeros for a load whose level differs between invocations. A nearest sample at the
// texel's centre reads the same value, and has no such fault.
fn load_by_sampler(texel: vec3<i32>, level: i32) -> vec4<f32> {
    let centre = (vec3<f32>(texel) + 0.5) / vec3<f32>(level_size(level));
    @if(IS_VOLUME) {
        return textureSampleLevel(bound_texture, gather_sampler, centre, f32(level));
    } @elif(IS_LAYERED) {
        return textureSampleLevel(bound_texture, gather_sampler, centre.xy, texel.z, f32(level));
    } @else {
        return textureSampleLevel(bound_texture, gather_sampler, centre.xy, f32(level));
    }
}
