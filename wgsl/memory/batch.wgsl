// What the passes of a batch share: the parameters of one dispatch, the draws and scratch memory.

// import draw_table, exact, tiles

struct Params {
    // Always 0: see exact.wgsl.
    zero: u32,
    // The rows of the table of draws that this dispatch handles, both included.
    first_draw: u32,
    last_draw: u32,
    // Of those, the ones in this group: see src/engine/groups.rs.
    group: u32,
    // How far a sample can lie from its pixel's centre, in subpixels.
    sample_reach: i32,

    // The most slots that the batch can have, and the quads of each slot's planes.
    slots: u32,
    plane_quads: u32,
    // Where each part of `tiles.words` begins. The links come first.
    heads: u32,
    tails: u32,
    winners: u32,

    // A slot owns 2^link_shift links.
    link_shift: u32,
    streams: u32,
    bands: u32,

    // The region: the rows of the target that this dispatch covers.
    width: u32,
    first_row: u32,
    rows: u32,

    // Of all levels of bins together.
    cells: u32,

    // The index buffer: its first byte, its length in indices, and log2 of an index's bytes.
    index_offset: u32,
    index_count: u32,
    index_shift: u32,

    // In words.
    depth_pitch: u32,
    // If not 0, every depth in the region is still `depth_clear`, and need not be loaded.
    depth_is_clear: u32,
    depth_clear: u32,
    // The active query's first word.
    query: u32,

    // For each level of bins: its first cell, and its cells in a row.
    level_base: vec4<u32>,
    level_width: vec4<u32>,
    color_pitches: array<vec4<u32>, 2>,

    // A byte for each of the shader's resources: see depth_sampling.wgsl.
    resource_bytes: array<vec4<u32>, 4>,
    // For each input of the vertex shader: first byte, stride, last element, and flags.
    attributes: array<vec4<u32>, 16>,
}

@group(0) @binding(0) var<uniform> params: Params;

const NO_SLOT: u32 = 0xffffffffu;

// Slot ranges come from the table, because only the device knows those of an indirect draw.
fn dispatch_slots() -> vec2<u32> {
    return vec2(draw_ranges(params.first_draw).x, draw_ranges(params.last_draw).y);
}

fn is_in_group(groups: u32, byte: u32) -> bool {
    return ((groups >> (8u * byte)) & 0xffu) == params.group;
}

// The first row whose slots, or else whose vertices, end after `item`.
fn find_draw(item: u32, by_slot: bool) -> u32 {
    var low = params.first_draw;
    var high = params.last_draw;
    while low < high {
        let middle = (low + high) / 2u;
        let ranges = draw_ranges(middle);
        if item < select(ranges.w, ranges.y, by_slot) {
            high = middle;
        } else {
            low = middle + 1u;
        }
    }
    return low;
}
