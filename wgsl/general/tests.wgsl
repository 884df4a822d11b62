// The depth bounds, stencil and depth tests, on the attachment itself and one sample after another.

import package::config::attachments::{DEPTH, SAMPLES};
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::fragment_tests::{TestedPrimitive, plane_depth, written_depth};
import package::depth::sample_tests::{differ, test_sample};
import package::explain::outcome::PASSED;
import package::memory::depth_attachment::{depth_address, load_depth_stencil, store_depth_stencil};
import package::memory::draw_table::load_tests;

// What the tests need of a fragment.
struct Incoming {
    entry: u32,
    primitive: TestedPrimitive,
    at: vec2<u32>,
    pixel: vec2<i32>,
    // Whether the shader has replaced the primitive's depth, and with which bits.
    has_written_depth: bool,
    written_depth: u32,
}

// Returns those of `samples` that pass.
fn test_and_store(incoming: Incoming, samples: u32) -> u32 {
    var passed = samples;
    @if(DEPTH) {
        @if(SAMPLES > 1) {
            for (var left: u32 = samples; left != 0u; left &= left - 1u) {
                let sample = firstTrailingBit(left);
                passed ^= u32(!test_stored_sample(incoming, sample)) << sample;
            }
        } @else if samples != 0u {
            passed = u32(test_stored_sample(incoming, 0u));
        }
    }
    return passed;
}

fn test_stored_sample(incoming: Incoming, sample: u32) -> bool {
    let tests = load_tests(incoming.entry);
    var depth = plane_depth(incoming.primitive.plane, incoming.pixel, sample);
    if incoming.has_written_depth {
        depth = written_depth(incoming.written_depth);
    }
    let address = depth_address(incoming.at, sample);
    let stored = load_depth_stencil(address);
    let result = test_sample(tests, fragment_depth_key(depth.unbiased, depth.bias, tests), stored, incoming.primitive.front);
    if differ(result.stored, stored) {
        store_depth_stencil(address, result.stored);
    }
    return result.outcome == PASSED;
}
