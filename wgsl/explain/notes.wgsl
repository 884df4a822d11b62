// Notes what the general path does with each fragment, to explain a pixel. Nothing here decides
// anything, and no other kernel holds this code.

import package::config::attachments::{DEPTH, STENCIL};
import package::config::shader::IN_PRIMITIVE_INDEX;
import package::depth::depth_clamp::depth_clamp;
import package::depth::depth_clamp_range::depth_clamp_range;
import package::depth::depth_format::word_of_key;
import package::explain::outcome::{
    PASSED, REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_CULLING, REJECTED_BY_DEPTH_CLIP, REJECTED_BY_DISCARD,
    REJECTED_BY_SCISSOR,
};
import package::math::bits::has;
import package::math::exact::NAN_BITS;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::draw_table::{ENTRY_NUMBER, ENTRY_SCISSOR, entry_texel, load_assembly};
import package::memory::params::{hidden_count, params};
import package::memory::primitive::{INFO_CULLED, edge_count, pixel_centre};
import package::raster::coverage::inside_edges;
import package::raster::depth_plane::{fixed_depth_at, unbiased_depth};
import package::raster::interpolation::{barycentrics_of, interpolant, interpolate, vertex_floats};
import package::raster::mask::{Mask, first_pixel, first_word, has_any, has_bit, pixels_of, single_bit};
import package::raster::samples::sample_offset;
import package::schedule::block::{in_region, pixel_of, rectangle_mask};
import package::schedule::hits::Hit;
import package::shading::fragment_shader::{depth_at, depth_plane, primitive_vertices, weights};
import package::shading::ordered_state::{current_entry, test_state};
import package::shading::shader_hooks::shader_in;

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
@group(0) @binding(10) var<storage, read_write> outcomes: array<u32>;

const PASSED_CLAMPED: u32 = PASSED + 1u;

var<private> note: Note;

// Notes the fragments that culling, clipping or the scissor removed. Returns the pixels that go on.
fn explain_removed(hit: Hit, shape: vec4<u32>, unclipped: Mask) -> Mask {
    let info = shape.w;
    let edges = select(vec2(shape.z & 0xffu, (shape.z >> 8u) & 0xffu), vec2(0u), edge_count(info) == 0u);
    // The pixels inside the boundary, and those inside the depth planes too.
    var inside: array<Mask, 2>;
    for (var step: u32 = 0u; step < hidden_count(2u); step++) {
        inside[step] = pixels_of(hit.mask & inside_edges(hit.slot, shape, edges[step]));
    }
    let scissor = vec4<i32>(entry_texel(current_entry, ENTRY_SCISSOR));
    let going_on = select(unclipped & rectangle_mask(scissor.xy, scissor.zw), Mask(), has(info, INFO_CULLED));

    for (var left: Mask = inside[0] & ~going_on; has_any(left);) {
        let bit = first_pixel(first_word(left));
        left &= ~single_bit(bit);
        begin_explaining(pixel_of(bit), 1u);
        note.outcome = select(REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_SCISSOR, has_bit(unclipped, bit));
        note.outcome = select(REJECTED_BY_DEPTH_CLIP, note.outcome, has_bit(inside[1], bit));
        note.outcome = select(note.outcome, REJECTED_BY_CULLING, has(info, INFO_CULLED));
        // The depth plane has room only for depths within the clip planes.
        if !has_bit(inside[1], bit) {
            note.viewport_depth = bitcast<f32>(NAN_BITS | params.zero);
        }
        finish_explaining(hit.slot, pixel_of(bit));
    }
    return going_on;
}

fn begin_explaining(pixel: vec2<i32>, samples: u32) {
    note = Note();
    note.sample = firstTrailingBit(samples);
    note.outcome = PASSED;
    let point = pixel_centre(pixel) + sample_offset(note.sample);
    let weight = barycentrics_of(weights, point).perspective;
    note.clip_z = interpolate(interpolant(weights, vertex_floats(primitive_vertices, 2u)), weight);
    note.clip_w = interpolate(interpolant(weights, vertex_floats(primitive_vertices, 3u)), weight);
    note.viewport_depth = unbiased_depth(depth_plane, fixed_depth_at(depth_plane, point));
    note.biased_depth = depth_at(point);
    @if(DEPTH) {
        note.stored = depth_attachment[depth_address(pixel, note.sample)];
    }
    @if(STENCIL) {
        note.stored_stencil = depth_attachment[depth_address(pixel, note.sample) + 1u];
    }
}

fn explain_shader(samples: u32) {
    if (note.outcome == PASSED) & !has(samples, 1u << note.sample) {
        note.outcome = REJECTED_BY_DISCARD;
    }
}

fn explain_tests(sample: u32, depth: f32, incoming: i32, outcome: u32) {
    if sample == note.sample {
        note.outcome = outcome;
        note.tested = 1u;
        note.unclamped_depth = depth;
        note.clamped_depth = bitcast<f32>(word_of_key(depth_clamp(depth, depth_clamp_range(test_state.tests))));
        note.incoming = word_of_key(incoming);
    }
}

fn finish_explaining(slot: u32, pixel: vec2<i32>) {
    let clamped = (note.outcome == PASSED) & (note.clamped_depth != note.unclamped_depth);
    let at = in_region(pixel);
    let address = at.y * trace.width + at.x;
    if note.outcome >= min(outcomes[address], PASSED) {
        outcomes[address] = select(note.outcome, PASSED_CLAMPED, clamped);
    }
    if any(pixel != trace.pixel) {
        return;
    }
    let assembly = load_assembly(current_entry);
    note.draw = entry_texel(current_entry, ENTRY_NUMBER).x;
    note.entry = entry_texel(current_entry, ENTRY_NUMBER).y;
    let in_draw = assembly.skipped_slots + slot - assembly.first_slot;
    note.instance = assembly.first_instance + in_draw / assembly.slots_per_instance;
    note.primitive = shader_in[IN_PRIMITIVE_INDEX];
    if trace.count < arrayLength(&trace.notes) {
        trace.notes[trace.count] = note;
    }
    trace.count++;
}
