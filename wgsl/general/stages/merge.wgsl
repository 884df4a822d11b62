// Tests each shaded fragment, and blends what passes into the attachments: see fragments.wgsl.

import package::color::output::Colors;
import package::color::samples::write_samples;
import package::config::color_outputs::OUTPUT_COUNT;
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::TestedPrimitive;
import package::depth::occlusion_query::report_samples_passed;
import package::general::stages::fragments::{
    StagedFragment, color_texel, pixel_of_staged, shaded_in, unpack_staged,
};
import package::general::tests::{Incoming, test_and_store};
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_table::load_blend;
import package::memory::params::params;
import package::memory::primitive::{INFO_ENTRY, INFO_FRONT_FACING, RECORD_BOX, record_of};
import package::memory::texels::{primitive_texel, texel_at};
import package::raster::depth_plane::load_depth_plane;
import package::schedule::items::{Invocation, number_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    var index = number_of(invocation);
    var passed = 0u;
    var fragment: StagedFragment;
    loop {
        fragment = unpack_staged(textureLoad(shaded_in, texel_at(index)));
        if fragment.samples != 0u {
            passed += countOneBits(merge(fragment, index));
        }
        continuing {
            index += params.strip_pixels;
            break if fragment.is_last;
        }
    }
    report_samples_passed(passed);
}

// Returns the samples that passed.
fn merge(fragment: StagedFragment, index: u32) -> u32 {
    let entry = fragment.info & INFO_ENTRY;
    let slot = select(fragment.slot_or_depth, 0u, fragment.has_depth);
    let plane = load_depth_plane(slot, primitive_texel(record_of(slot) + RECORD_BOX));
    let primitive = TestedPrimitive(plane, has(fragment.info, INFO_FRONT_FACING));
    let incoming = Incoming(entry, primitive, fragment.at, pixel_of_staged(fragment), fragment.has_depth, fragment.slot_or_depth);
    let passed = test_and_store(incoming, fragment.samples);
    var colors = Colors();
    @unroll for (var output: u32 = 0u; output < OUTPUT_COUNT; output++) {
        colors.outputs[output] = textureLoad(shaded_in, color_texel(index, output));
    }
    write_samples(load_blend(entry), fragment.at, passed, colors);
    return passed;
}
