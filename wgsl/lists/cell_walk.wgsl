// Goes through the cells that a primitive may touch, for binning.

import package::config::shape::{TILE_SHIFT_X, TILE_SHIFT_Y};
import package::lists::bins::{LEVEL_SHIFTS, cells_of};
import package::lists::touched::{Touched, touched_box};
import package::memory::params::params;
import package::memory::primitive::{RECORD_BOX, RECORD_SHAPE, edge_count, is_empty, layer_of, record_of};
import package::memory::texels::primitive_texel;
import package::raster::cell_edges::{CellEdges, FEW_CELLS, cell_edges};
import package::schedule::dispatch::slots_to_bin;
import package::schedule::region::{box_in_region, row_offset};

// The cells of one primitive, at its level.
struct Walk {
    slot: u32,
    touched: Touched,
    first: vec2<u32>,
    last: vec2<u32>,
    // The next cell. The walk is over when its row is past the last.
    cell: vec2<u32>,
    level_shift: u32,
    level_base: u32,
    level_width: u32,
    edges: CellEdges,
    // Where all of `furthest_inside` are above this, the whole cell is covered.
    covering: vec4<f32>,
}

// The first slot of a chunk, and the one after its last.
fn chunk_slots(chunk: u32) -> vec2<u32> {
    let slots = slots_to_bin();
    let length = (slots.y - slots.x + params.chunks - 1u) / params.chunks;
    return min(slots.x + vec2(chunk, chunk + 1u) * length, slots.yy);
}

fn is_walking(walk: Walk) -> bool {
    return walk.cell.y <= walk.last.y;
}

// The cell after the current one, within the same row set.
fn next_cell(walk: Walk) -> vec2<u32> {
    let row_ends = walk.cell.x == walk.last.x;
    return select(walk.cell + vec2(1u, 0u), vec2(walk.first.x, walk.cell.y + params.row_sets), row_ends);
}

// The number of the current cell's list for a chunk, which is also the address of its head.
fn list_of(walk: Walk, chunk: u32) -> u32 {
    return chunk * params.cells + walk.level_base + walk.cell.y * walk.level_width + walk.cell.x;
}

fn begin_walk(slot: u32, row_set: u32) -> Walk {
    var walk: Walk;
    walk.slot = slot;
    let box = primitive_texel(record_of(slot) + RECORD_BOX);
    let reach = box_in_region(box);
    let first = reach.first;
    let last = reach.last;

    let low = cells_of(vec2<u32>(first));
    let high = cells_of(vec2<u32>(last));
    let counts = (high[0] - low[0] + 1u) * (high[1] - low[1] + 1u);
    let fits = counts <= vec4(1u << params.link_shift);
    walk.first = vec2(finest(low[0], fits), finest(low[1], fits));
    walk.last = vec2(finest(high[0], fits), finest(high[1], fits));
    walk.level_shift = finest(LEVEL_SHIFTS, fits);
    walk.level_base = finest(params.level_base, fits);
    walk.level_width = finest(params.level_width, fits);
    walk.touched = touched_box(vec2<u32>(first), vec2<u32>(last));
    // `row_sets` is a power of two.
    walk.cell = walk.first + vec2(0u, (row_set - walk.first.y) & (params.row_sets - 1u));
    if is_empty(reach) {
        walk.last.y = 0u;
        walk.cell.y = 1u;
        walk.touched = Touched();
    } else if (finest(counts, fits) > FEW_CELLS) | (walk.level_shift != 0u) {
        let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
        let origin = vec2(0, -row_offset(layer_of(box)));
        walk.edges = cell_edges(slot, shape, box, origin, vec2(TILE_SHIFT_X, TILE_SHIFT_Y) + walk.level_shift);
        // An edge falls by this much across a cell, with its looseness on both sides.
        walk.covering = select(abs(walk.edges[0]) + abs(walk.edges[1]), vec4(0x1p127f), edge_count(shape.w) > 4u);
    }
    return walk;
}

// The value of the first level that fits. The last level has one cell, and always does.
fn finest(values: vec4<u32>, fits: vec4<bool>) -> u32 {
    return select(select(select(values.w, values.z, fits.z), values.y, fits.y), values.x, fits.x);
}
