// A primitive's edges over a grid of square or oblong cells, for binning.
//
// They are floats, and loose: a cell that they reject has no covered sample, however the floats round. So adapters
// may differ on which cells they keep, and never on a pixel.

import package::math::int64::approximate64;
import package::memory::primitive::{
    SUBPIXELS, bounding_edge_count, corner_from, edge_count, edge_slopes, load_edge, loose_edge, unpack_box,
};

// The first four edges, each at the corner of a cell that lies furthest inside it. The columns are their slopes in
// x and y, and their values at the cell (0, 0). Zeros keep every cell.
alias CellEdges = mat3x4<f32>;

// Up to this many cells, a primitive's box is so near to its shape that its edges are not worth loading.
const FEW_CELLS: u32 = 4u;

// A cell is 2^cell_shift pixels across and down, and the cell (0, 0) begins at the pixel `origin`. `shape` and
// `box` are the record's texels of those names.
fn cell_edges(slot: u32, shape: vec4<u32>, box: vec4<u32>, origin: vec2<i32>, cell_shift: vec2<u32>) -> CellEdges {
    var edges: mat4x3<f32>;
    if edge_count(shape.w) == 0u {
        let near = unpack_box(box).first * SUBPIXELS;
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
    return CellEdges(terms[0] * size.x, terms[1] * size.y, terms * vec3(vec2<f32>(origin), 1.0) + best_corner);
}

// The primitive may touch the cell if none of these is negative.
fn furthest_inside(edges: CellEdges, cell: vec2<u32>) -> vec4<f32> {
    return edges * vec3(vec2<f32>(vec2<i32>(cell)), 1.0);
}

fn loose_side(start: vec2<i32>, end: vec2<i32>) -> vec3<f32> {
    let slopes = vec2<f32>(edge_slopes(start, end));
    return loose_edge(slopes.x, slopes.y, -dot(slopes, vec2<f32>(start)));
}

fn loose_general(slot: u32, index: u32) -> vec3<f32> {
    let edge = load_edge(slot, index);
    return loose_edge(f32(edge.a), f32(edge.b), approximate64(edge.c));
}
