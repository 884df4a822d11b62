// The edges of a homogeneous primitive, in fixed point: its boundary, and then each clip plane that it crosses.

import package::config::fragment::EXPLAIN;
import package::config::geometry::{FILLED, READS_OUTPUTS};
import package::depth::depth_clip::{DEPTH_PLANES, ScaledDepth, depth_clip_line};
import package::geometry::clip::{EDGE_PLANES, FIRST_CLIP_DISTANCE};
import package::geometry::line_width::line_edge_offset;
import package::math::bits::has;
import package::math::determinant::{Soft3, after};
import package::math::exact::nearest_int;
import package::math::int64::{Int64, add64, approximate64, negate64_if, widen};
import package::math::soft_float::{soft_log2, soft_to_fixed};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::{
    Box, Edge, KINDS_NOTCHED, NOTCH_EDGE, edge_slopes, edge_through, loose_edge, store_edge,
};
import package::raster::fill_rule::fill_rule_bias;
import package::setup::boundary::{FAR_SIDE, WIDENED, boundary_line, boundary_of};
import package::setup::corners::{Corners, crossed_planes, is_snapped, vertex_of};
import package::setup::homogeneous::Homogeneous;
import package::setup::planes::clip_distance_line;

struct StoredEdges {
    count: u32,
    // The record's word of edge kinds: see memory/primitive.wgsl.
    kinds: u32,
    box: Box,
}

// `box` holds the boundary. The one that is returned is narrowed to the edges.
fn store_edges(
    slot: u32,
    corners: Corners,
    primitive: Homogeneous,
    z: ScaledDepth,
    box: Box,
    rasterization: Rasterization,
) -> StoredEdges {
    let boundary = boundary_of(corners, primitive, z.determinant);
    var planes = crossed_planes(corners) & EDGE_PLANES;
    var stored = StoredEdges(boundary.count + countOneBits(planes), edge_kinds(boundary.count, planes), box);
    stored.kinds |= select(0u, KINDS_NOTCHED, boundary.notched);
    for (var index: u32 = 0u; index < stored.count; index++) {
        let in_boundary = index < boundary.count;
        let digit = boundary.edges >> (4u * (index & 7u));
        let plane = firstTrailingBit(planes);
        var line = boundary_line(corners, primitive, digit & 3u);
        if !in_boundary {
            line = clip_line(plane, corners, primitive, z, rasterization);
            planes &= planes - 1u;
        }
        // A line is positive inside when the determinant is.
        let flipped = z.determinant.negative != (in_boundary & has(digit, FAR_SIDE));
        var edge = quantize_line(line, flipped);
        var origin = primitive.frame.origin;
        if in_boundary {
            anchor_edge(&edge, &origin, corners, digit & 3u, flipped);
        }

        // A sample on the near or far plane is inside. Where a clip distance is zero the fill rule decides,
        // so that a draw with the negated distance gets exactly the other samples.
        let bias = select(0, fill_rule_bias(edge.a, edge.b), in_boundary | (plane >= FIRST_CLIP_DISTANCE));
        var offset = widen(select(bias, 4 * (abs(edge.a) + abs(edge.b)), in_boundary & has(digit, WIDENED)));
        @if(!FILLED) {
            let slopes = vec2(edge.a, edge.b);
            offset = select(offset, line_edge_offset(slopes, digit & 3u, rasterization.half_line_width), in_boundary);
        }
        edge = edge_through(vec2(edge.a, edge.b), origin, add64(edge.c, offset));
        store_edge(slot, index, edge);

        // To explain a clipped pixel, it must stay in the box.
        if !EXPLAIN & !(in_boundary & (index >= NOTCH_EDGE) & boundary.notched) {
            stored.box = tighten(stored.box, loose_edge(f32(edge.a), f32(edge.b), approximate64(edge.c)));
        }
    }
    return stored;
}

// The two counts of the record's word of edge kinds. `planes` has a bit for each clip plane that is crossed.
fn edge_kinds(boundary_edges: u32, planes: u32) -> u32 {
    return select(0u, boundary_edges | ((boundary_edges + countOneBits(planes & DEPTH_PLANES)) << 8u), EXPLAIN);
}

fn clip_line(
    plane: u32,
    corners: Corners,
    primitive: Homogeneous,
    z: ScaledDepth,
    rasterization: Rasterization,
) -> Soft3 {
    @if(READS_OUTPUTS) {
        if plane >= FIRST_CLIP_DISTANCE {
            return clip_distance_line(corners, primitive, plane - FIRST_CLIP_DISTANCE);
        }
    }
    return depth_clip_line(plane, z, rasterization);
}

// The larger slope gets 25 bits. `c` is the value at the origin of the line's frame.
fn quantize_line(line: Soft3, flipped: bool) -> Edge {
    let shift = 24 - max(soft_log2(line[0]), soft_log2(line[1]));
    // A line this far away decides the whole target, whatever its slopes.
    let c = soft_to_fixed(line[2], min(shift, 59 - soft_log2(line[2])));
    let slopes = vec2(i32(soft_to_fixed(line[0], shift).x), i32(soft_to_fixed(line[1], shift).x));
    return Edge(select(slopes.x, -slopes.x, flipped), select(slopes.y, -slopes.y, flipped), negate64_if(c, flipped));
}

// Moves an edge of the boundary so that it goes exactly through each end that is snapped, as a small triangle's does.
fn anchor_edge(
    edge: ptr<function, Edge>,
    origin: ptr<function, vec2<i32>>,
    corners: Corners,
    opposite: u32,
    flipped: bool,
) {
    let snapped = vec2(is_snapped(corners, after(opposite, 1u)), is_snapped(corners, after(opposite, 2u)));
    let start = vertex_of(corners, after(opposite, 1u)).snapped;
    let end = vertex_of(corners, after(opposite, 2u)).snapped;
    let exact = edge_slopes(start, end);
    let slopes = select(vec2(edge.a, edge.b), select(exact, -exact, flipped), all(snapped));
    *edge = Edge(slopes.x, slopes.y, select(edge.c, Int64(), any(snapped)));
    *origin = select(select(*origin, end, snapped.y), start, snapped.x);
}

// Drops the columns and rows that lie wholly outside an edge.
fn tighten(box: Box, edge: vec3<f32>) -> Box {
    let best = max(edge.xy * vec2<f32>(box.first), edge.xy * vec2<f32>(box.last));
    let flat = edge.xy == vec2(0.0);
    let crossing = clamp(-(edge.z + best.yx) / select(edge.xy, vec2(1.0), flat), vec2(-2.0), vec2(0x1p14f));
    let nearest = vec2(nearest_int(crossing.x), nearest_int(crossing.y));
    return Box(
        select(box.first, max(box.first, nearest - 1), edge.xy > vec2(0.0)),
        select(box.last, min(box.last, nearest + 1), edge.xy < vec2(0.0)),
    );
}
