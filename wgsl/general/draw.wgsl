// The general path: an invocation owns one pixel, and takes each of its fragments through the tests, the shader and
// blending, in submission order. It holds nothing between two fragments. Every other pixel pass must give the same
// bytes as this one.
//
// stages/ does the same in three kernels, which a CPU compiles sooner.

import package::color::samples::write_samples;
import package::config::fragment::{EARLY_TESTS, EXPLAIN, FRAGMENT_SHADER, REPLACES_DEPTH, SHADES_SAMPLES};
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::Fragment;
import package::depth::occlusion_query::report_samples_passed;
import package::explain::notes::{begin_note, explain_drawn};
import package::general::coverage::{Covering, next_covering};
import package::general::pixels::own_pixel;
import package::general::shade::shade_covering;
import package::general::tests::{Incoming, test_and_store};
import package::lists::bins::{Cursor, peek_node, slot_of};
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_table::load_blend;
import package::memory::params::params;
import package::memory::primitive::INFO_ENTRY;
import package::schedule::dispatch::dispatch_slots;
import package::schedule::items::Invocation;
import package::schedule::region::{Place, in_region};
import package::shading::fragment_shader::not_shaded;
import package::shading::interpolants::load_primitive_inputs;
import package::shading::shader_hooks::{begin_shading, end_shading};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    let pixel = own_pixel(0u, invocation);
    if pixel.exists {
        draw_pixel(pixel.place, pixel.cursor);
    }
    end_shading();
}

fn draw_pixel(place: Place, start: Cursor) {
    let slots = dispatch_slots();
    var cursor = start;
    var passed = 0u;
    while slot_of(peek_node(cursor)) < slots.y {
        let covering = next_covering(&cursor, slots, place);
        @if(SHADES_SAMPLES) {
            for (var left: u32 = covering.samples; left != 0u; left &= left - 1u) {
                let sample = firstTrailingBit(left);
                passed += draw_fragment(place, covering, Fragment(place.origin, 1u << sample, sample));
            }
        } @else if covering.samples != 0u {
            passed += draw_fragment(place, covering, Fragment(place.origin, covering.samples, 0u));
        }
    }
    report_samples_passed(passed);
}

// Returns how many samples passed.
fn draw_fragment(place: Place, covering: Covering, fragment: Fragment) -> u32 {
    let primitive = load_primitive_inputs(covering.slot, covering.shape, place.origin);
    @if(EXPLAIN) let note = begin_note(place, covering.slot, primitive, firstTrailingBit(fragment.covered));
    let at = in_region(place, place.origin);
    var incoming = Incoming(covering.shape.w & INFO_ENTRY, primitive.tested, at, fragment.pixel, REPLACES_DEPTH, 0u);

    var passed = fragment.covered;
    @if(EARLY_TESTS) {
        passed = test_and_store(incoming, passed);
    }
    var shaded = not_shaded();
    @if(FRAGMENT_SHADER) if passed != 0u {
        shaded = shade_covering(covering, primitive, fragment);
    }
    @if(!EARLY_TESTS) {
        incoming.written_depth = shaded.depth;
        passed = test_and_store(incoming, passed & shaded.kept);
    }
    write_samples(load_blend(incoming.entry), at, passed & shaded.kept, shaded.colors);

    @if(EXPLAIN) {
        explain_drawn(note, place, covering, primitive, shaded);
    }
    return countOneBits(passed);
}
