// The depth attachment: a word of depth for each sample, and then one of stencil if the format has it.

import package::config::attachments::DEPTH_WORDS;
import package::memory::params::params;
import package::schedule::block::sample_address;

@group(0) @binding(6) var<storage, read_write> depth_attachment: array<u32>;

fn depth_address(pixel: vec2<i32>, sample: u32) -> u32 {
    return sample_address(pixel, sample, params.depth_pitch, DEPTH_WORDS);
}
