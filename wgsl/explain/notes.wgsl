// Notes what the general path does with each fragment, to explain a pixel. Nothing here decides
// anything, and no other kernel holds this code.

import package::config::attachments::{DEPTH, STENCIL};
import package::depth::depth_clamp::depth_clamp;
import package::depth::depth_clamp_range::depth_clamp_range;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::fragment_tests::{Fragment, fragment_depth};
import package::depth::sample_tests::{DepthStencil, test_sample};
import package::explain::outcome::{
    PASSED, REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_CULLING, REJECTED_BY_DEPTH_CLIP, REJECTED_BY_DISCARD,
    REJECTED_BY_SCISSOR,
};
import package::lists::hits::Hit;
import package::math::bits::has;
import package::math::exact::NAN_BITS;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::draw_entry::Tests;
import package::memory::draw_table::{ENTRY_NUMBER, ENTRY_SCISSOR, entry_texel, load_assembly};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{
    Box, INFO_CULLED, INFO_ENTRY, RECORD_SHAPE, RECORD_VERTICES, edge_count, pixel_centre, record_of,
};
import package::memory::texels::primitive_texel;
import package::raster::block::{box_mask, pixel_of};
import package::raster::coverage::inside_edges;
import package::raster::depth_plane::{biased_depth, fixed_depth_at, unbiased_depth};
import package::raster::interpolation::{barycentrics_of, interpolant, interpolate, vertex_floats};
import package::raster::mask::{Mask, has_any, has_bit, pixels_of, take_first};
import package::raster::samples::sample_offset;
import package::schedule::region::{Place, in_region};
import package::shading::draw_fragment::Drawn;
import package::shading::interpolants::PrimitiveInputs;

// A fragment, at its first covered sample.
struct Note {
    draw: u32,
    // Which of an indirect command's draws, times the viewport count, plus the viewport.
    entry: u32,
    instance: u32,
    primitive: u32,
    sample: u32,
    outcome: u32,
    // 1 if the depth and stencil tests ran.
    tested: u32,
    clip_z: f32,
    clip_w: f32,
    viewport_depth: f32,
    biased_depth: f32,
    // What went into depth clamp, and what came out.
    unclamped_depth: f32,
    clamped_depth: f32,
    // Words of the attachment: the fragment's depth in its format, and what it held before.
    incoming: u32,
    stored: u32,
    stored_stencil: u32,
}

struct Trace {
    pixel: vec2<i32>,
    width: u32,
    // It goes on counting when `notes` is full.
    count: u32,
    notes: array<Note>,
}

// Only the invocation that owns the pixel writes here.
@group(0) @binding(9) var<storage, read_write> trace: Trace;
// For each pixel, the outcome of the fragment that got furthest. Of several that got as far, the last.
@group(0) @binding(10) var<storage, read_write> outcome_map: array<u32>;

const PASSED_CLAMPED: u32 = PASSED + 1u;

// Notes the fragments that culling, clipping or the scissor removed. Returns the pixels that go on.
fn explain_removed(block: Place, hit: Hit, shape: vec4<u32>, primitive: PrimitiveInputs, unclipped: Mask) -> Mask {
    let info = shape.w;
    let edges = select(vec2(shape.z & 0xffu, (shape.z >> 8u) & 0xffu), vec2(0u), edge_count(info) == 0u);
    // The pixels inside the boundary, and those inside the depth planes too.
    var inside: array<Mask, 2>;
    for (var step: u32 = 0u; step < hidden_count(2u); step++) {
        inside[step] = pixels_of(hit.mask & inside_edges(hit.slot, shape, edges[step], block.origin));
    }
    let scissor = vec4<i32>(entry_texel(info & INFO_ENTRY, ENTRY_SCISSOR));
    let going_on = select(unclipped & box_mask(block.origin, Box(scissor.xy, scissor.zw)), Mask(), has(info, INFO_CULLED));

    for (var left: Mask = inside[0] & ~going_on; has_any(left);) {
        let bit = take_first(&left);
        let pixel = pixel_of(block.origin, bit);
        var note = begin_note(block, hit.slot, primitive, pixel, 0u);
        note.outcome = select(REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_SCISSOR, has_bit(unclipped, bit));
        note.outcome = select(REJECTED_BY_DEPTH_CLIP, note.outcome, has_bit(inside[1], bit));
        note.outcome = select(note.outcome, REJECTED_BY_CULLING, has(info, INFO_CULLED));
        // The depth plane has room only for depths within the clip planes.
        if !has_bit(inside[1], bit) {
            note.viewport_depth = bitcast<f32>(NAN_BITS | params.zero);
        }
        keep_note(note, block, hit.slot, pixel);
    }
    return going_on;
}

// Notes a fragment that has been drawn, before its depth and stencil are stored.
fn explain_drawn(block: Place, slot: u32, tests: Tests, primitive: PrimitiveInputs, fragment: Fragment, drawn: Drawn) {
    let sample = firstTrailingBit(fragment.covered);
    var note = begin_note(block, slot, primitive, fragment.pixel, sample);
    @if(DEPTH) if has(drawn.tested, 1u << sample) {
        let depth = fragment_depth(primitive.tested.plane, fragment.pixel, sample, drawn.shaded.depth);
        let incoming = fragment_depth_key(depth.unbiased, depth.bias, tests);
        let stored = DepthStencil(key_of_word(note.stored), note.stored_stencil & 0xffu);
        note.outcome = test_sample(tests, incoming, stored, primitive.tested.front).outcome;
        note.tested = 1u;
        note.unclamped_depth = depth.unbiased + depth.bias;
        note.clamped_depth = bitcast<f32>(word_of_key(depth_clamp(note.unclamped_depth, depth_clamp_range(tests))));
        note.incoming = word_of_key(incoming);
    }
    if (note.outcome == PASSED) & !has(drawn.shaded.kept, 1u << sample) {
        note.outcome = REJECTED_BY_DISCARD;
    }
    keep_note(note, block, slot, fragment.pixel);
}

fn begin_note(block: Place, slot: u32, primitive: PrimitiveInputs, pixel: vec2<i32>, sample: u32) -> Note {
    var note = Note();
    note.primitive = primitive.interpolants.index;
    note.sample = sample;
    note.outcome = PASSED;
    let point = pixel_centre(pixel) + sample_offset(sample);
    let weights = primitive.interpolants.weights;
    let weight = barycentrics_of(weights, point).perspective;
    let vertices = primitive_texel(record_of(slot) + RECORD_VERTICES).xyz;
    note.clip_z = interpolate(interpolant(weights, vertex_floats(vertices, 2u)), weight);
    note.clip_w = interpolate(interpolant(weights, vertex_floats(vertices, 3u)), weight);
    let fixed = fixed_depth_at(primitive.tested.plane, point);
    note.viewport_depth = unbiased_depth(primitive.tested.plane, fixed);
    note.biased_depth = biased_depth(primitive.tested.plane, fixed);
    @if(DEPTH) {
        note.stored = depth_attachment[depth_address(in_region(block, pixel), sample)];
    }
    @if(STENCIL) {
        note.stored_stencil = depth_attachment[depth_address(in_region(block, pixel), sample) + 1u];
    }
    return note;
}

fn keep_note(found: Note, block: Place, slot: u32, pixel: vec2<i32>) {
    var note = found;
    let clamped = (note.outcome == PASSED) & (note.clamped_depth != note.unclamped_depth);
    let at = in_region(block, pixel);
    let address = at.y * trace.width + at.x;
    if note.outcome >= min(outcome_map[address], PASSED) {
        outcome_map[address] = select(note.outcome, PASSED_CLAMPED, clamped);
    }
    if any(pixel != trace.pixel) {
        return;
    }
    let entry = primitive_texel(record_of(slot) + RECORD_SHAPE).w & INFO_ENTRY;
    let assembly = load_assembly(entry);
    note.draw = entry_texel(entry, ENTRY_NUMBER).x;
    note.entry = entry_texel(entry, ENTRY_NUMBER).y;
    let in_draw = assembly.skipped_slots + slot - assembly.first_slot;
    note.instance = assembly.first_instance + in_draw / assembly.slots_per_instance;
    if trace.count < arrayLength(&trace.notes) {
        trace.notes[trace.count] = note;
    }
    trace.count++;
}
