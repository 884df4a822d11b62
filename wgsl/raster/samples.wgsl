// Where a pixel's samples lie.

import package::config::attachments::SAMPLES;

// Vulkan's standard positions for four samples, in subpixels from the pixel's centre. All lie on eighths of a pixel.
fn sample_offset(sample: u32) -> vec2<i32> {
    let x = select(select(-32, 96, sample == 1u), select(-96, 32, sample == 3u), sample >= 2u);
    return select(vec2(x, 64 * i32(sample) - 96), vec2(0), SAMPLES == 1u);
}

const ALL_SAMPLES: u32 = (1u << SAMPLES) - 1u;
