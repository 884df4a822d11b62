// Runs the fragment shader on each fragment that find.wgsl has found: see fragments.wgsl.
//
// No test has run yet. So this is not for a shader that could tell, by writing to memory.

import package::config::color_outputs::OUTPUT_COUNT;
import package::config::fragment::{FRAGMENT_SHADER, REPLACES_DEPTH};
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::Fragment;
import package::general::coverage::Covering;
import package::general::shade::shade_covering;
import package::general::stages::fragments::{
    StagedFragment, color_texel, load_found, pack_staged, pixel_of_staged, shaded_out,
};
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::params;
import package::memory::primitive::{RECORD_SHAPE, record_of};
import package::memory::texels::{primitive_texel, texel_at};
import package::schedule::items::{Invocation, number_of};
import package::shading::interpolants::load_primitive_inputs;
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    var index = number_of(invocation);
    var fragment: StagedFragment;
    loop {
        fragment = load_found(index);
        @if(FRAGMENT_SHADER) if fragment.samples != 0u {
            fragment = shade_staged(fragment, index);
        }
        textureStore(shaded_out, texel_at(index), pack_staged(fragment));
        continuing {
            index += params.strip_pixels;
            break if fragment.is_last;
        }
    }
    end_shading();
}

// Stores the colours.
fn shade_staged(found: StagedFragment, index: u32) -> StagedFragment {
    let slot = found.slot_or_depth;
    let pixel = pixel_of_staged(found);
    let covering = Covering(slot, primitive_texel(record_of(slot) + RECORD_SHAPE), found.samples);
    let shaded = shade_covering(covering, load_primitive_inputs(slot, covering.shape, pixel), Fragment(pixel, found.samples, 0u));
    @unroll for (var output: u32 = 0u; output < OUTPUT_COUNT; output++) {
        textureStore(shaded_out, color_texel(index, output), shaded.colors.outputs[output]);
    }
    var fragment = found;
    fragment.samples &= shaded.kept;
    @if(REPLACES_DEPTH) {
        fragment.slot_or_depth = shaded.depth;
        fragment.has_depth = true;
    }
    return fragment;
}
