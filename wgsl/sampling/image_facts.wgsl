// The numbers that describe a bound image and its sampler. The host gets the struct through build/twins.rs.

import package::config::image_access::{IMAGE_ACCESS, IMAGE_ACCESSES, IMAGE_FACTS_BINDING, IS_VOLUME};

struct ImageFacts {
    // Of the first level: its width and height, and its depth or its layers. Then the number of levels.
    size: vec4<u32>,
    // The bits of a texel that lies outside the image.
    border: vec4<u32>,

    min_lod: f32,
    max_lod: f32,
    lod_bias: f32,
    max_anisotropy: f32,

    // 1 over the width and the height.
    texel_width: f32,
    texel_height: f32,

    // Where the texels of a storage image or a texel buffer lie in its binding.
    first_byte: u32,
    row_bytes: u32,
    slice_bytes: u32,
}

@group(1) @binding(IMAGE_FACTS_BINDING) var<uniform> all_image_facts: array<ImageFacts, IMAGE_ACCESSES>;

fn image_facts() -> ImageFacts {
    return all_image_facts[IMAGE_ACCESS];
}

fn last_level() -> i32 {
    return i32(image_facts().size.w) - 1;
}

// The third component is the depth of a volume, and otherwise the number of layers.
fn level_size(level: i32) -> vec3<i32> {
    let shift = u32(level);
    return max(vec3<i32>(image_facts().size.xyz >> vec3(shift, shift, select(0u, shift, IS_VOLUME))), vec3(1));
}

fn level_contains(level: i32, texel: vec3<i32>) -> bool {
    return all(vec3<u32>(texel) < vec3<u32>(level_size(level)));
}
