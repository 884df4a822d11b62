// Puts each primitive into the lists of the cells that it may touch.
//
// The slots are cut into streams, and each stream has lists of its own, which `join` then chains. An
// invocation walks one stream backwards for every `bands`th row of cells, and pushes onto the front.
// So order comes by construction, and no atomic is needed.

// import bins, primitive

// The cells of one primitive, at its level.
struct Walk {
    slot: u32,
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

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let band = id.x % params.bands;
    let stream = id.x / params.bands;
    let slots = dispatch_slots();
    let length = (slots.y - slots.x + params.streams - 1u) / params.streams;
    let begin = min(slots.x + stream * length, slots.y);
    for (var end: u32 = min(begin + length, slots.y); end > begin; end--) {
        var walk = begin_walk(end - 1u, band);
        while walk.cell.y <= walk.last.y {
            let furthest_inside = walk.edges * vec3(vec2<f32>(vec2<i32>(walk.cell)), 1.0);
            if all(furthest_inside >= vec4(0.0)) {
                push(walk, stream, all(furthest_inside > walk.covering));
            }
            let row_ends = walk.cell.x == walk.last.x;
            walk.cell = select(walk.cell + vec2(1u, 0u), vec2(walk.first.x, walk.cell.y + params.bands), row_ends);
        }
    }
}

fn push(walk: Walk, stream: u32, covers_cell: bool) {
    let within = walk.cell - walk.first;
    let node = node_of(walk.slot, within.y * (walk.last.x - walk.first.x + 1u) + within.x, covers_cell);
    let list = stream * params.cells + walk.level_base + walk.cell.y * walk.level_width + walk.cell.x;
    let next = tiles.words[params.heads + list];
    tiles.words[params.heads + list] = node + 1u;
    tiles.words[link_of(node)] = next;
    if next == 0u {
        tiles.words[params.tails + list] = link_of(node);
    }
}

fn begin_walk(slot: u32, band: u32) -> Walk {
    var walk: Walk;
    walk.slot = slot;
    // A dropped primitive's first pixel is (-1, -1).
    let box = primitive_quad(record_of(slot) + RECORD_BOX);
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
    // `bands` is a power of two.
    walk.cell = walk.first + vec2(0u, (band - walk.first.y) & (params.bands - 1u));
    if (corner.x < 0) | (first.y > last.y) {
        walk.last.y = 0u;
        walk.cell.y = 1u;
    } else if (finest(counts, fits) > 4u) | (walk.level_shift != 0u) {
        let shape = primitive_quad(record_of(slot) + RECORD_SHAPE);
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
        // To explain a clipped pixel, only the outline may keep a primitive from its cell.
        let edge_limit = select(edge_count(shape.w), shape.z & 0xffu, shape.z != 0u);
        let fourth = loose_general(slot, min(edge_limit - 1u, 3u));
        edges = mat4x3(loose_general(slot, 0u), loose_general(slot, 1u), loose_general(slot, 2u), fourth);
    }
    let size = vec2<f32>(vec2(1) << cell_shift);
    let terms = transpose(edges);
    let best_corner = max(terms[0], vec4(0.0)) * (size.x - 1.0) + max(terms[1], vec4(0.0)) * (size.y - 1.0);
    return mat3x4(terms[0] * size.x, terms[1] * size.y, terms[2] + terms[1] * f32(params.first_row) + best_corner);
}

fn loose_side(start: vec2<i32>, end: vec2<i32>) -> vec3<f32> {
    let slopes = vec2<f32>(vec2(start.y - end.y, end.x - start.x));
    return loose_edge(slopes.x, slopes.y, -dot(slopes, vec2<f32>(start)));
}

fn loose_general(slot: u32, index: u32) -> vec3<f32> {
    let edge = load_edge(slot, index);
    return loose_edge(f32(edge.a), f32(edge.b), approximate64(edge.c));
}
