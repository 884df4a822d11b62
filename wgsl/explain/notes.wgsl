// Notes what the general path does with each fragment, to explain a pixel. Nothing here decides
// anything, and no other kernel holds this code.

import package::config::attachments::{DEPTH, STENCIL};
import package::config::fragment::EARLY_TESTS;
import package::depth::depth_clamp::depth_clamp;
import package::depth::depth_clamp_range::depth_clamp_range;
import package::depth::depth_format::{key_of_word, word_of_key};
import package::depth::fragment_depth::fragment_depth_key;
import package::depth::fragment_tests::fragment_depth;
import package::depth::sample_tests::{DepthStencil, test_sample};
import package::explain::outcome::{
    PASSED, REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_CULLING, REJECTED_BY_DEPTH_CLIP, REJECTED_BY_DISCARD,
    REJECTED_BY_SCISSOR,
};
import package::general::coverage::{Covering, samples_inside};
import package::math::bits::has;
import package::math::exact::NAN_BITS;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::draw_table::{ENTRY_NUMBER, ENTRY_SCISSOR, entry_texel, load_assembly, load_tests};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{
    INFO_CULLED, INFO_ENTRY, RECORD_SHAPE, RECORD_VERTICES, edge_count, pixel_centre, record_of,
};
import package::memory::texels::primitive_texel;
import package::raster::depth_plane::{biased_depth, fixed_depth_at, unbiased_depth};
import package::raster::interpolation::{barycentrics_of, interpolant, interpolate, vertex_floats};
import package::raster::samples::sample_offset;
import package::schedule::region::{Place, in_region};
import package::shading::fragment_shader::Shaded;
import package::shading::interpolants::{PrimitiveInputs, load_primitive_inputs};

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

// Notes a fragment that culling, clipping or the scissor removes. Returns the samples that go on.
fn explain_removed(place: Place, unclipped: Covering) -> u32 {
    let shape = unclipped.shape;
    let pixel = place.origin;
    let edges = select(vec2(shape.z & 0xffu, (shape.z >> 8u) & 0xffu), vec2(0u), edge_count(shape.w) == 0u);
    // Whether the pixel is inside the boundary, and whether inside the depth planes too.
    var inside: vec2<bool>;
    for (var step: u32 = 0u; step < hidden_count(2u); step++) {
        inside = vec2(inside.y, samples_inside(unclipped, select(edges.x, edges.y, step == 1u), pixel) != 0u);
    }
    let scissor = vec4<i32>(entry_texel(shape.w & INFO_ENTRY, ENTRY_SCISSOR));
    let is_kept = all((scissor.xy <= pixel) & (pixel <= scissor.zw)) & !has(shape.w, INFO_CULLED);
    let going_on = select(0u, unclipped.samples, is_kept);

    if inside.x & (going_on == 0u) {
        var note = begin_note(place, unclipped.slot, load_primitive_inputs(unclipped.slot, shape, pixel), 0u);
        note.outcome = select(REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_SCISSOR, unclipped.samples != 0u);
        note.outcome = select(REJECTED_BY_DEPTH_CLIP, note.outcome, inside.y);
        note.outcome = select(note.outcome, REJECTED_BY_CULLING, has(shape.w, INFO_CULLED));
        // The depth plane has room only for depths within the clip planes.
        if !inside.y {
            note.viewport_depth = bitcast<f32>(NAN_BITS | params.zero);
        }
        keep_note(note, place, unclipped.slot);
    }
    return going_on;
}

// Notes a fragment that has been drawn. `begun` is from before its depth and stencil were stored.
fn explain_drawn(begun: Note, place: Place, covering: Covering, primitive: PrimitiveInputs, shaded: Shaded) {
    var note = begun;
    let is_kept = has(shaded.kept, 1u << note.sample);
    @if(DEPTH) if EARLY_TESTS | is_kept {
        let tests = load_tests(covering.shape.w & INFO_ENTRY);
        let depth = fragment_depth(primitive.tested.plane, place.origin, note.sample, shaded.depth);
        let incoming = fragment_depth_key(depth.unbiased, depth.bias, tests);
        let stored = DepthStencil(key_of_word(note.stored), note.stored_stencil & 0xffu);
        note.outcome = test_sample(tests, incoming, stored, primitive.tested.front).outcome;
        note.tested = 1u;
        note.unclamped_depth = depth.unbiased + depth.bias;
        note.clamped_depth = bitcast<f32>(word_of_key(depth_clamp(note.unclamped_depth, depth_clamp_range(tests))));
        note.incoming = word_of_key(incoming);
    }
    if (note.outcome == PASSED) & !is_kept {
        note.outcome = REJECTED_BY_DISCARD;
    }
    keep_note(note, place, covering.slot);
}

fn begin_note(place: Place, slot: u32, primitive: PrimitiveInputs, sample: u32) -> Note {
    let pixel = place.origin;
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
        note.stored = depth_attachment[depth_address(in_region(place, pixel), sample)];
    }
    @if(STENCIL) {
        note.stored_stencil = depth_attachment[depth_address(in_region(place, pixel), sample) + 1u];
    }
    return note;
}

fn keep_note(found: Note, place: Place, slot: u32) {
    var note = found;
    let clamped = (note.outcome == PASSED) & (note.clamped_depth != note.unclamped_depth);
    let at = in_region(place, place.origin);
    let address = at.y * trace.width + at.x;
    if note.outcome >= min(outcome_map[address], PASSED) {
        outcome_map[address] = select(note.outcome, PASSED_CLAMPED, clamped);
    }
    if any(place.origin != trace.pixel) {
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
