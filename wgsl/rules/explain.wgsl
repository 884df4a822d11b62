// Notes what the general path does with each fragment, to explain a pixel. Nothing here decides
// anything, and no other kernel holds this code.

// import depth_attachment, depth_clamp, fragment_shader, ordered_state, outcome

// A fragment, at its first covered sample.
struct Note {
    draw: u32,
    // Which of an indirect command's draws, times the viewport count, plus the viewport.
    row: u32,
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
// For each pixel, the outcome of the fragment that got furthest. The last of those counts.
@group(0) @binding(10) var<storage, read_write> outcomes: array<u32>;

const PASSED_CLAMPED: u32 = PASSED + 1u;

var<private> note: Note;

// Notes the fragments that culling, clipping or the scissor removed. Returns the pixels that go on.
fn explain_removed(hit: Hit, shape: vec4<u32>, unclipped: Mask) -> Mask {
    let info = shape.w;
    let edges = select(vec2(shape.z & 0xffu, shape.z >> 8u), vec2(0u), edge_count(info) == 0u);
    // The pixels inside the outline, and those inside the depth planes too.
    var inside: array<Mask, 2>;
    for (var step: u32 = 0u; step < 2u * SAMPLES + params.zero; step++) {
        inside[step % 2u] |= hit.mask & inside_edges(hit.slot, shape.xyz, edges[step % 2u], step / 2u);
    }
    let scissor = vec4<i32>(draw_quad(current_draw, DRAW_SCISSOR));
    let going_on = select(unclipped & rectangle_mask(scissor.xy, scissor.zw), Mask(), has(info, INFO_CULLED));

    for (var left: Mask = inside[0] & ~going_on; has_any(left);) {
        let bit = first_pixel(first_word(left));
        left &= ~mask_of(Pixels(1u << (bit % 32u), bit & 32u));
        begin_explaining(pixel_of(bit), 1u);
        note.outcome = select(REJECTED_BY_CLIP_DISTANCE, REJECTED_BY_SCISSOR, has_pixel(unclipped, bit));
        note.outcome = select(REJECTED_BY_DEPTH_CLIP, note.outcome, has_pixel(inside[1], bit));
        note.outcome = select(note.outcome, REJECTED_BY_CULLING, has(info, INFO_CULLED));
        // The depth plane has room only for depths within the clip planes.
        if !has_pixel(inside[1], bit) {
            note.viewport_depth = bitcast<f32>(0x7fc00000u | params.zero);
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
    let weight = barycentrics_at(point).perspective;
    note.clip_z = interpolate(differences(vertex_floats(vertex_addresses, 2u)), weight);
    note.clip_w = interpolate(differences(vertex_floats(vertex_addresses, 3u)), weight);
    note.viewport_depth = unbiased_depth(depth_plane, fixed_depth_at(depth_plane, point));
    note.biased_depth = depth_at(point);
    if DEPTH {
        note.stored = depth_attachment[depth_address(pixel, note.sample)];
    }
    if STENCIL {
        note.stored_stencil = depth_attachment[depth_address(pixel, note.sample) + 1u];
    }
}

fn explain_shader(samples: u32) {
    if (note.outcome == PASSED) & !has(samples, 1u << note.sample) {
        note.outcome = REJECTED_BY_DISCARD;
    }
}

fn explain_tests(sample: u32, depth: f32, outcome: u32) {
    if sample == note.sample {
        note.outcome = outcome;
        note.tested = 1u;
        note.unclamped_depth = depth;
        note.clamped_depth = bitcast<f32>(word_of_key(depth_clamp(depth)));
        note.incoming = word_of_key(to_depth_format(depth_clamp(depth)));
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
    let assembly = load_assembly(current_draw);
    note.draw = draw_quad(current_draw, DRAW_NUMBER).x;
    note.row = draw_quad(current_draw, DRAW_NUMBER).y;
    let in_draw = assembly.skipped_slots + slot - assembly.first_slot;
    note.instance = assembly.first_instance + in_draw / assembly.slots_per_instance;
    note.primitive = shader_in[IN_PRIMITIVE_INDEX];
    if trace.count < arrayLength(&trace.notes) {
        trace.notes[trace.count] = note;
    }
    trace.count++;
}
