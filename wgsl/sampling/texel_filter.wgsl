// Vulkan's "Texel Filtering", within a level and between two. A texel is the bits of its four channels, which
// are floats wherever two are blended.

import package::config::image_access::{
    ANY_BORDER, CLAMPS_REFERENCE, COMPARES_TEXELS, GATHERS_TEXELS, HAS_MIPMAPS, HOLDS_CODES, HOLDS_SINT,
    HOLDS_SRGB, HOLDS_UINT, IMAGE_AXES, IS_CUBE, IS_VOLUME, MAG_LINEAR, MIN_LINEAR, MIPMAP_LINEAR,
    TEXEL_COMPARE_OP,
};
import package::config::shape::PREFERS_SHORT_CODE;
import package::depth::compare_op::passes_one_compare;
import package::math::exact::{EXPONENT_BITS, ONE_BITS, SIGN_BIT, nearest_int, opaque_zero, rounded, rounded3, rounded4};
import package::sampling::addressing::{Footprint, footprint_at};
import package::sampling::cube::{cube_face_of, cube_face_point, cube_texel, fill_cube_corner, onto_cube_face};
import package::sampling::image_facts::{image_facts, last_level, level_size};
import package::sampling::level_of_detail::{clamped_lod, level_for};
import package::sampling::load_texel::{gather_texture_texels, load_texture_texel};

// What a shader gives to every sample and gather.
struct Lookup {
    // A direction, for a cube.
    position: vec3<f32>,
    // It has been rounded, but not clamped.
    layer: i32,
    offset: vec3<i32>,
    reference: f32,
}

// A lookup within one level.
struct LevelLookup {
    footprint: Footprint,
    level: i32,
    // The layer, or that of a cube's first face.
    slice: i32,
    face: u32,
    reference: f32,
}

fn look_up_level(lookup: Lookup, level: i32, linear: bool) -> LevelLookup {
    var coordinate = lookup.position;
    var face = 0u;
    @if(IS_CUBE) {
        face = cube_face_of(lookup.position);
        coordinate = rounded3(vec3(0.5 * cube_face_point(onto_cube_face(face, lookup.position)) + 0.5, 0.0));
    }
    let slice = clamp(lookup.layer * select(1, 6, IS_CUBE), 0, level_size(0).z - select(1, 6, IS_CUBE));
    // Against a unorm format the reference is clamped, so what lies beyond the far plane equals a cleared texel.
    let reference = select(lookup.reference, saturate(lookup.reference), CLAMPS_REFERENCE);
    return LevelLookup(footprint_at(coordinate, level_size(level), lookup.offset, linear), level, slice, face, reference);
}

// Vulkan's "Texel Input Operations" that follow the load: the border, and the depth comparison.
fn finish_texel(loaded: vec4<u32>, is_border: bool, reference: f32) -> vec4<u32> {
    var bits = loaded;
    @if(ANY_BORDER) {
        bits = select(bits, image_facts().border, is_border);
    }
    @if(COMPARES_TEXELS) {
        let stored = bitcast<f32>(bits.x);
        let less = reference < stored;
        bits = vec4(select(0u, ONE_BITS, passes_one_compare(TEXEL_COMPARE_OP, less, !less & !(reference == stored))));
    }
    return bits;
}

fn read_texel(at: LevelLookup, index: vec3<i32>) -> vec4<u32> {
    var texel = vec3(index.x, select(0, index.y, IMAGE_AXES > 1u), select(at.slice, index.z, IS_VOLUME));
    @if(IS_CUBE) {
        texel = cube_texel(at.face, index.xy, level_size(at.level).x) + vec3(0, 0, at.slice);
    }
    let loaded = load_texture_texel(select(texel, max(texel, vec3(0)), ANY_BORDER), at.level);
    return finish_texel(loaded, any(texel < vec3(0)), at.reference);
}

// The footprint's two rows at one depth, one after the other.
fn read_four_texels(at: LevelLookup, depth: i32) -> array<vec4<u32>, 4> {
    let low = at.footprint.low.xy;
    let high = at.footprint.high.xy;
    var texels: array<vec4<u32>, 4>;
    @if(GATHERS_TEXELS) {
        let point = select(low + 1, vec2(0), (low < vec2(0)) | (high == vec2(0)));
        let red = bitcast<vec4<u32>>(gather_texture_texels(point, at.slice));
        @unroll for (var index: u32 = 0u; index < 4u; index++) {
            let is_border = any(select(low, high, vec2(index % 2u == 1u, index >= 2u)) < vec2(0));
            texels[index] = finish_texel(vec4(red[index], 0u, 0u, ONE_BITS), is_border, at.reference);
        }
    } @elif(PREFERS_SHORT_CODE) {
        for (var index: u32 = 0u; index < 4u + opaque_zero; index++) {
            let texel = read_texel(at, vec3(select(low, high, vec2(index % 2u == 1u, index >= 2u)), depth));
            texels = array(texels[1], texels[2], texels[3], texel);
        }
    } @else {
        @unroll for (var index: u32 = 0u; index < 4u; index++) {
            texels[index] = read_texel(at, vec3(select(low, high, vec2(index % 2u == 1u, index >= 2u)), depth));
        }
    }
    @if(IS_CUBE && !HOLDS_SINT && !HOLDS_UINT) {
        texels = fill_cube_corner(texels, low, level_size(at.level).x);
    }
    return texels;
}

// This is not `mix`: in this form, equal texels give exactly their value.
fn blend_texels(first: vec4<u32>, second: vec4<u32>, weight: f32) -> vec4<u32> {
    let start = bitcast<vec4<f32>>(first);
    let end = bitcast<vec4<f32>>(second);
    var change = rounded4(rounded4(end - start) * weight);
    @if(!HOLDS_CODES && !HOLDS_SRGB && !COMPARES_TEXELS) {
        // The difference from an infinite texel would cancel it, and one with no weight must have no effect.
        change = select(change, end, (first & vec4(~SIGN_BIT)) == vec4(EXPONENT_BITS));
        change = select(change, vec4(0.0), weight == 0.0);
    }
    return bitcast<vec4<u32>>(rounded4(start + change));
}

fn blend_four_texels(texels: array<vec4<u32>, 4>, weight: vec3<f32>) -> vec4<u32> {
    let first_row = blend_texels(texels[0], texels[1], weight.x);
    @if(IMAGE_AXES > 1) {
        return blend_texels(first_row, blend_texels(texels[2], texels[3], weight.x), weight.y);
    } @else {
        return first_row;
    }
}

fn filter_level(lookup: Lookup, level: i32, linear: bool) -> vec4<u32> {
    let at = look_up_level(lookup, level, linear);
    @if(MAG_LINEAR || MIN_LINEAR) {
        let near = read_four_texels(at, at.footprint.low.z);
        var blended = blend_four_texels(near, at.footprint.weight);
        @if(IS_VOLUME) {
            let far = blend_four_texels(read_four_texels(at, at.footprint.high.z), at.footprint.weight);
            blended = blend_texels(blended, far, at.footprint.weight.z);
        }
        return select(near[0], blended, linear);
    } @else {
        return read_texel(at, at.footprint.low);
    }
}

// `biased` is the level of detail before the sampler's clamp.
fn filter_levels(lookup: Lookup, biased: f32) -> vec4<u32> {
    let lod = clamped_lod(biased);
    var linear = MAG_LINEAR;
    if MAG_LINEAR != MIN_LINEAR {
        linear = MAG_LINEAR != (lod > 0.0);
    }
    @if(HAS_MIPMAPS) {
        let level = level_for(lod);
        let finer = clamp(nearest_int(floor(level)), 0, last_level());
        let weight = rounded(level - floor(level));
        // A smaller weight could lead to a denormal.
        let has_coarser = weight > 0x1p-20f;
        var result: vec4<u32>;
        @if(MIPMAP_LINEAR && PREFERS_SHORT_CODE) {
            for (var step: i32 = 0; step <= i32(has_coarser) + i32(opaque_zero); step++) {
                let texel = filter_level(lookup, min(finer + step, last_level()), select(linear, MIN_LINEAR, step == 1));
                result = select(texel, blend_texels(result, texel, weight), step == 1);
            }
        } @else {
            result = filter_level(lookup, finer, linear);
            @if(MIPMAP_LINEAR) if has_coarser {
                result = blend_texels(result, filter_level(lookup, min(finer + 1, last_level()), MIN_LINEAR), weight);
            }
        }
        return result;
    } @else {
        return filter_level(lookup, 0, linear);
    }
}
