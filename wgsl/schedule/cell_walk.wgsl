// Goes through the cells that a primitive may touch, for binning.

import package::config::shape::{TILE_SHIFT_X, TILE_SHIFT_Y};
import package::math::int64::approximate64;
import package::memory::params::params;
import package::memory::primitive::{
    RECORD_BOX, RECORD_SHAPE, SUBPIXELS, bounding_edge_count, corner_from, edge_count, edge_slopes, load_edge,
    loose_edge, record_of, unpack_pair,
};
import package::memory::texels::primitive_texel;
import package::schedule::bins::{LEVEL_SHIFTS, cells_of};
import package::schedule::dispatch::dispatch_slots;
import package::schedule::touched::{Touched, touched_box};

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
    // The first four edges, loose and over cells: each at the corner of a cell that lies furthest
    // inside it. The columns are their slopes in x and y, and their values at the first cell.
    edges: mat3x4<f32>,
    // Where all four are above this, the whole cell is covered.
    covering: vec4<f32>,
}

// The chunks that share a section, where they do: one for each bit of a word.
const SECTION_CHUNKS: u32 = 32u;

// The first slot of a chunk, and the one after its last.
fn chunk_slots(chunk: u32) -> vec2<u32> {
    let slots = dispatch_slots();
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

// The number of the current cell's list in a section, which is also the address of its head.
fn list_of(walk: Walk, section: u32) -> u32 {
    return section * params.cells + walk.level_base + walk.cell.y * walk.level_width + walk.cell.x;
}

fn begin_walk(slot: u32, row_set: u32) -> Walk {
    var walk: Walk;
    walk.slot = slot;
    // A dropped primitive's first pixel is (-1, -1).
    let box = primitive_texel(record_of(slot) + RECORD_BOX);
    let corner = unpack_pair(box.x);
    let region = vec2(0, i32(params.first_row));
    let first = max(corner - region, vec2(0));
    let last = min(unpack_pair(box.y) - region, vec2(0x7fff, i32(params.rows) - 1));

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
    if (corner.x < 0) | (first.y > last.y) {
        walk.last.y = 0u;
        walk.cell.y = 1u;
        walk.touched = Touched();
    } else if (finest(counts, fits) > 4u) | (walk.level_shift != 0u) {
        let shape = primitive_texel(record_of(slot) + RECORD_SHAPE);
        walk.edges = cell_edges(slot, shape, corner, vec2(TILE_SHIFT_X, TILE_SHIFT_Y) + walk.level_shift);
        // An edge falls by this much across a cell, with its looseness on both sides.
        walk.covering = select(abs(walk.edges[0]) + abs(walk.edges[1]), vec4(0x1p127f), edge_count(shape.w) > 4u);
    }
    return walk;
}

// The value of the first level that fits. The last level has one cell, and always does.
fn finest(values: vec4<u32>, fits: vec4<bool>) -> u32 {
    return select(select(select(values.w, values.z, fits.z), values.y, fits.y), values.x, fits.x);
}

fn cell_edges(slot: u32, shape: vec4<u32>, first_pixel: vec2<i32>, cell_shift: vec2<u32>) -> mat3x4<f32> {
    var edges: mat4x3<f32>;
    if edge_count(shape.w) == 0u {
        let near = first_pixel * SUBPIXELS;
        let a = near + corner_from(shape.x, near);
        let b = near + corner_from(shape.y, near);
        let c = near + corner_from(shape.z, near);
        edges = mat4x3(loose_side(a, b), loose_side(b, c), loose_side(c, a), loose_side(c, a));
    } else {
        let fourth = loose_general(slot, min(bounding_edge_count(shape) - 1u, 3u));
        edges = mat4x3(loose_general(slot, 0u), loose_general(slot, 1u), loose_general(slot, 2u), fourth);
    }
    let size = vec2<f32>(vec2(1) << cell_shift);
    let terms = transpose(edges);
    let best_corner = max(terms[0], vec4(0.0)) * (size.x - 1.0) + max(terms[1], vec4(0.0)) * (size.y - 1.0);
    return mat3x4(terms[0] * size.x, terms[1] * size.y, terms[2] + terms[1] * f32(params.first_row) + best_corner);
}

fn loose_side(start: vec2<i32>, end: vec2<i32>) -> vec3<f32> {
    let slopes = vec2<f32>(edge_slopes(start, end));
    return loose_edge(slopes.x, slopes.y, -dot(slopes, vec2<f32>(start)));
}

fn loose_general(slot: u32, index: u32) -> vec3<f32> {
    let edge = load_edge(slot, index);
    return loose_edge(f32(edge.a), f32(edge.b), approximate64(edge.c));
}
