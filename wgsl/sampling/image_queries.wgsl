// What a shader can ask about any kind of image.

import package::config::image_access::{IMAGE_SAMPLES, IS_CUBE};
import package::sampling::image_facts::{image_facts, last_level, level_size};

fn query_size(level: i32) -> vec3<u32> {
    return vec3<u32>(level_size(clamp(level, 0, last_level())));
}

fn query_levels() -> u32 {
    return image_facts().size.w;
}

// A cube array counts its cubes.
fn query_layers() -> u32 {
    return image_facts().size.z / select(1u, 6u, IS_CUBE);
}

fn query_samples() -> u32 {
    return IMAGE_SAMPLES;
}
