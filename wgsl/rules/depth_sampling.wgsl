// Comparison sampling of a depth texture, as in Vulkan's "Depth Compare Operation".
//
// Our depth images are ordinary float textures, which WebGPU will not pair with a comparison sampler.
// So the linker turns each comparison into a call to this file, and the sampler into a word:
//
//   bits 0..3  VkCompareOp
//   bit  3     linear filter
//   bits 4..6  address mode u (0 repeat, 1 mirrored repeat, 2 clamp to edge)
//   bits 6..8  address mode v

// Brings a texel index into 0..size. `%` never sees a negative operand, for which GLSL leaves it undefined.
fn wrap_depth_texel(index: i32, size: i32, address_mode: u32) -> i32 {
    let reflected = select(index, -1 - index, index < 0);
    if address_mode == 0u {
        return select(reflected % size, size - 1 - reflected % size, index < 0);
    }
    if address_mode == 1u {
        let phase = reflected % (2 * size);
        return min(phase, 2 * size - 1 - phase);
    }
    return clamp(index, 0, size - 1);
}

// 1 if `reference` passes against the texel, else 0.
fn compare_depth_texel(image: texture_2d<f32>, state: u32, texel: vec2<i32>, reference: f32) -> f32 {
    let size = vec2<i32>(textureDimensions(image));
    let x = wrap_depth_texel(texel.x, size.x, (state >> 4u) & 3u);
    let y = wrap_depth_texel(texel.y, size.y, (state >> 6u) & 3u);
    let stored = textureLoad(image, vec2(x, y), 0).x;
    // VkCompareOp is a mask of the outcomes that pass: 1 less, 2 equal, 4 greater.
    let outcome = select(select(4u, 2u, reference == stored), 1u, reference < stored);
    return f32((state & outcome) != 0u);
}

// The 2x2 texels from `low`, in the order of a gather: (0,1), (1,1), (1,0), (0,0).
fn compare_depth_footprint(image: texture_2d<f32>, state: u32, low: vec2<i32>, reference: f32) -> vec4<f32> {
    return vec4(
        compare_depth_texel(image, state, low + vec2(0, 1), reference),
        compare_depth_texel(image, state, low + vec2(1, 1), reference),
        compare_depth_texel(image, state, low + vec2(1, 0), reference),
        compare_depth_texel(image, state, low, reference),
    );
}

// Against a unorm format the reference is clamped, so what lies beyond the far plane equals a cleared texel.
fn depth_compare_reference(reference: f32, is_unorm: bool) -> f32 {
    return select(reference, saturate(reference), is_unorm);
}

fn sample_depth_compare(
    image: texture_2d<f32>,
    is_unorm: bool,
    state: u32,
    coordinate: vec2<f32>,
    offset: vec2<i32>,
    unclamped_reference: f32,
) -> f32 {
    let reference = depth_compare_reference(unclamped_reference, is_unorm);
    let position = coordinate * vec2<f32>(textureDimensions(image));
    if (state & 8u) == 0u {
        return compare_depth_texel(image, state, vec2<i32>(floor(position)) + offset, reference);
    }
    let low = floor(position - 0.5);
    let weight = position - 0.5 - low;
    let passed = compare_depth_footprint(image, state, vec2<i32>(low) + offset, reference);
    // Not `mix`: in this form, four equal results give exactly 0 or 1.
    let rows = passed.wx + (passed.zy - passed.wx) * weight.x;
    return rows.x + (rows.y - rows.x) * weight.y;
}

fn gather_depth_compare(
    image: texture_2d<f32>,
    is_unorm: bool,
    state: u32,
    coordinate: vec2<f32>,
    offset: vec2<i32>,
    unclamped_reference: f32,
) -> vec4<f32> {
    let low = vec2<i32>(floor(coordinate * vec2<f32>(textureDimensions(image)) - 0.5));
    return compare_depth_footprint(image, state, low + offset, depth_compare_reference(unclamped_reference, is_unorm));
}
