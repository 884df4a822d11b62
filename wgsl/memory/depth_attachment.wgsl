// The depth attachment: a word of depth for each sample, and then one of stencil if the format has it.

import package::config::attachments::{DEPTH, DEPTH_WORDS, SAMPLES};
import package::config::fragment::STENCIL_TESTED;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::sample_tests::{DepthStencil, PixelDepths};
import package::math::bits::has;
import package::memory::params::params;
import package::schedule::region::sample_address;

@group(0) @binding(6) var<storage, read_write> depth_attachment: array<u32>;

fn depth_address(at: vec2<u32>, sample: u32) -> u32 {
    return sample_address(at, sample, params.depth_pitch, DEPTH_WORDS);
}

fn load_depth_stencil(address: u32) -> DepthStencil {
    var stored = DepthStencil(key_of_word(depth_attachment[address]), 0u);
    @if(STENCIL_TESTED) {
        stored.stencil = depth_attachment[address + 1u] & 0xffu;
    }
    return stored;
}

fn store_depth_stencil(address: u32, stored: DepthStencil) {
    depth_attachment[address] = word_of_key(stored.depth);
    @if(STENCIL_TESTED) {
        depth_attachment[address + 1u] = stored.stencil;
    }
}

// Stores the samples of a pixel that have a bit in `samples`.
fn store_pixel_depths(at: vec2<u32>, samples: u32, stored: PixelDepths) {
    @if(DEPTH) @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
        if has(samples, 1u << sample) {
            store_depth_stencil(depth_address(at, sample), stored[sample]);
        }
    }
}
