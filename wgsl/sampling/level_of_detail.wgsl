// From gradients to a level of detail: Vulkan's "Scale Factor Operation" and "LOD Operation".

import package::config::image_access::{ANISOTROPIC, IMAGE_AXES, IS_CUBE, MIPMAP_LINEAR};
import package::math::exact::{ONE_BITS, divide, exponent_of, nearest_int, rounded, rounded3};
import package::sampling::cube::cube_face_gradient;
import package::sampling::image_facts::{image_facts, last_level, level_size};

// Vulkan's `maxSamplerLodBias`.
const MAX_LOD_BIAS: f32 = 16.0;

// How a pixel's footprint in the image is to be sampled.
struct Scale {
    // Before any bias or clamp.
    lod: f32,
    // An anisotropic filter spreads this many samples along the longer of the two gradients.
    samples: i32,
    longer: vec3<f32>,
}

// log2(value), within 1.5e-4, and exact for a power of two.
fn approximate_log2(value: f32) -> f32 {
    let m = rounded(bitcast<f32>((bitcast<u32>(value) & 0x7fffffu) | ONE_BITS) - 1.0);
    let bulge = rounded(0.43807325 + rounded(m * rounded(rounded(m * 0.0803073) - 0.23669342)));
    let fraction = rounded(m + rounded(rounded(m * rounded(1.0 - m)) * bulge));
    return rounded(f32(exponent_of(value)) + fraction);
}

// The square of a gradient's length, in texels of the first level.
fn squared_texels(position: vec3<f32>, gradient: vec3<f32>) -> f32 {
    var texels = gradient;
    @if(IS_CUBE) {
        texels = cube_face_gradient(position, gradient);
    }
    texels = rounded3(texels * vec3<f32>(level_size(0)));
    let squares = rounded3(texels * texels);
    var sum = squares.x;
    @unroll for (var axis: u32 = 1u; axis < IMAGE_AXES; axis++) {
        sum = rounded(sum + squares[axis]);
    }
    return sum;
}

fn scale_of(position: vec3<f32>, ddx: vec3<f32>, ddy: vec3<f32>) -> Scale {
    let along_x = squared_texels(position, ddx);
    let along_y = squared_texels(position, ddy);
    // The bound lies far below any level, and far above the denormals.
    let longest = max(max(along_x, along_y), 0x1p-60f);
    let isotropic = 0.5 * approximate_log2(longest);
    @if(ANISOTROPIC) {
        let most = image_facts().max_anisotropy;
        // A footprint counts as at least a texel wide, so a magnified image takes one sample.
        let shortest = max(min(along_x, along_y), min(longest, 1.0));
        let lod = max(0.5 * approximate_log2(shortest), rounded(isotropic - approximate_log2(most)));
        // The least number whose square reaches the ratio. The margins make `sqrt`'s error harmless, and keep a
        // footprint that is round but for rounding at one sample.
        let ratio = max(ceil(min(divide(longest, shortest), 256.0) - 0x1p-6f), 1.0);
        let samples = min(floor(sqrt(ratio - 0.5)) + 1.0, ceil(most));
        return Scale(lod, clamp(nearest_int(samples), 1, 16), select(ddy, ddx, along_x > along_y));
    } @else {
        return Scale(isotropic, 1, ddx);
    }
}

fn biased_lod(lod: f32, shader_bias: f32) -> f32 {
    return rounded(lod + clamp(rounded(image_facts().lod_bias + shader_bias), -MAX_LOD_BIAS, MAX_LOD_BIAS));
}

fn clamped_lod(lod: f32) -> f32 {
    return clamp(lod, image_facts().min_lod, image_facts().max_lod);
}

// Vulkan's "Image Level(s) Selection". The result has a fraction only where two levels are blended.
fn level_for(clamped: f32) -> f32 {
    let level = clamp(clamped, 0.0, f32(last_level()));
    return select(ceil(rounded(level + 0.5)) - 1.0, level, MIPMAP_LINEAR);
}
