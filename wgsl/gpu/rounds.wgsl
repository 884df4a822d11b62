// A workgroup goes through its tile's list in rounds, and its lanes change roles within each.
//
// First each lane is a primitive. It loads one entry of the list and that slot's record, rejects the primitive if
// its edges or its depths miss the whole tile, and otherwise stages it in workgroup memory.
//
// Then each lane is a pixel. It finds the staged primitives whose boxes hold that pixel, and takes them in order.
// Lanes do not keep step from one primitive to the next, so many small triangles are drawn at one time.

import package::config::attachments::{DEPTH, SAMPLES};
import package::config::shape::ROUND_PRIMITIVES;
import package::depth::compare_op::{COMPARE_OP_GREATER, COMPARE_OP_LESS};
import package::depth::depth_bounds::may_be_in_depth_bounds;
import package::depth::depth_range::{may_have_effect, test_depth_range};
import package::depth::fragment_tests::TestedPrimitive;
import package::depth::sample_tests::PixelDepths;
import package::depth::stencil::stencil_face;
import package::depth::test_state::TestState;
import package::depth::test_timing::SHADES_EVERY_FRAGMENT;
import package::gpu::tile::{TILE_SIDE, Tile, load_element, pixel_in_tile, tile_of};
import package::math::bits::has;
import package::memory::draw_table::load_tests;
import package::memory::params::params;
import package::memory::primitive::{
    INFO_CULLED, INFO_EDGES_SHIFT, INFO_ENTRY, INFO_FRONT_FACING, KINDS_NOTCHED, RECORD_BOX, RECORD_DEPTH,
    RECORD_SHAPE, edge_count, layer_of, pixel_centre, record_of, unpack_box,
};
import package::memory::scratch::scratch;
import package::memory::texels::primitive_texel;
import package::raster::block::bits_between;
import package::raster::coverage::{
    BlockEdge, allowed_samples, first_edges, general_edge, inside_later_edges, inside_mask,
};
import package::raster::depth_plane::unpack_depth_plane;
import package::raster::mask::{Mask, single_bit};
import package::schedule::items::Invocation;
import package::schedule::region::Place;

struct Staged {
    // Each is a `BlockEdge` over the tile.
    edges: array<vec4<i32>, 3>,
    // The record's depth texel.
    depth: vec4<u32>,
    // The rest of its depth plane, its info word and its slot. The info word has no edge count if only the first
    // three edges cut the tile.
    rest: vec4<u32>,
}

// In a staged info word. The record has it in another.
const STAGED_NOTCHED: u32 = INFO_CULLED << 1u;

var<workgroup> tile_element: vec3<u32>;
var<workgroup> staged: array<Staged, ROUND_PRIMITIVES>;
// A bit for each column of the tile that a box reaches, and then one for each row. It is 0 for a rejected primitive.
var<workgroup> staged_boxes: array<u32, ROUND_PRIMITIVES>;
// The least depth in the tile, and the greatest with its bits flipped. Rounds take turns between two such pairs,
// so that one can be reset while the other is read.
var<workgroup> depth_ranges: array<atomic<i32>, 4>;

const GREATEST_KEY: i32 = 0x7fffffff;

// Every lane must call this, and in each round `begin_round` and then `candidates`.
fn open_tile(invocation: Invocation) -> Tile {
    if invocation.local.x == 0u {
        tile_element = load_element(invocation);
    }
    @if(DEPTH) if invocation.local.x < 4u {
        atomicStore(&depth_ranges[invocation.local.x], GREATEST_KEY);
    }
    return tile_of(workgroupUniformLoad(&tile_element));
}

fn round_count(tile: Tile) -> u32 {
    return (tile.list.y - tile.list.x + ROUND_PRIMITIVES - 1u) / ROUND_PRIMITIVES;
}

fn primitives_in_round(tile: Tile, round: u32) -> u32 {
    return min(tile.list.y - tile.list.x - round * ROUND_PRIMITIVES, ROUND_PRIMITIVES);
}

// What a lane has staged. `shape` is the record's texel of that name.
struct Loaded {
    is_staged: bool,
    slot: u32,
    shape: vec4<u32>,
}

// `stored` is what the lane's pixel holds now.
fn begin_round(tile: Tile, round: u32, lane: u32, stored: PixelDepths) -> Loaded {
    let range = share_depth_range(round, lane, stored);
    var loaded = Loaded();
    if lane < primitives_in_round(tile, round) {
        // This is the only load of the list's entry.
        loaded.slot = scratch.words[tile.list.x + round * ROUND_PRIMITIVES + lane];
        let box = primitive_texel(record_of(loaded.slot) + RECORD_BOX);
        let lines = lines_of_box(tile.place, box);
        if lines != 0u {
            loaded.shape = primitive_texel(record_of(loaded.slot) + RECORD_SHAPE);
            loaded.is_staged = stage(tile.place.origin, lane, loaded.slot, loaded.shape, box, range);
        }
        staged_boxes[lane] = select(0u, lines, loaded.is_staged);
    }
    return loaded;
}

// A range that holds every depth of the tile until the round ends. Its barrier also ends the round before.
fn share_depth_range(round: u32, lane: u32, stored: PixelDepths) -> vec2<i32> {
    let pair = 2u * (round % 2u);
    @if(DEPTH) {
        var own = vec2(GREATEST_KEY);
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            own = min(own, vec2(stored[sample].depth, ~stored[sample].depth));
        }
        atomicMin(&depth_ranges[pair], own.x);
        atomicMin(&depth_ranges[pair + 1u], own.y);
    }
    workgroupBarrier();
    var range = vec2(0);
    @if(DEPTH) {
        range = vec2(atomicLoad(&depth_ranges[pair]), ~atomicLoad(&depth_ranges[pair + 1u]));
        if lane < 2u {
            atomicStore(&depth_ranges[(pair ^ 2u) + lane], GREATEST_KEY);
        }
    }
    // Within the round, a draw that writes what is less can move the one end, and what is greater the other.
    let moves = vec2(has(params.writing_compare_ops, COMPARE_OP_LESS), has(params.writing_compare_ops, COMPARE_OP_GREATER));
    return select(range, vec2(~GREATEST_KEY, GREATEST_KEY), moves);
}

// A word of `staged_boxes`, from the record's box texel.
fn lines_of_box(place: Place, words: vec4<u32>) -> u32 {
    let box = unpack_box(words);
    let lines = bits_between(box.first - place.origin, box.last + 1 - place.origin, i32(TILE_SIDE), 1u);
    return select(0u, lines.x | (lines.y << TILE_SIDE), all(lines != vec2(0u)) & (layer_of(words) == place.layer));
}

fn box_holds(lines: u32, in_tile: vec2<i32>) -> bool {
    let own = (1u << u32(in_tile.x)) | (1u << (u32(in_tile.y) + TILE_SIDE));
    return (lines & own) == own;
}

// Returns false if the primitive can have no effect on the tile.
fn stage(origin: vec2<i32>, lane: u32, slot: u32, shape: vec4<u32>, box: vec4<u32>, range: vec2<i32>) -> bool {
    let three = first_edges(slot, shape, edge_count(shape.w), origin);
    var primitive = Staged(array<vec4<i32>, 3>(), primitive_texel(record_of(slot) + RECORD_DEPTH), vec4(box.zw, shape.w, slot));
    var matters = true;
    @unroll for (var index: u32 = 0u; index < 3u; index++) {
        primitive.edges[index] = vec4(three[index].slopes, three[index].value, three[index].eighths);
        matters &= range_over_tile(three[index]).y >= 0;
    }
    @if(DEPTH) if !SHADES_EVERY_FRAGMENT {
        let tests = load_tests(shape.w & INFO_ENTRY);
        let verdict = test_depth_range(tests, staged_primitive(primitive).plane, origin, vec2(i32(TILE_SIDE)), range);
        matters &= may_have_effect(verdict, stencil_face(tests, has(shape.w, INFO_FRONT_FACING)));
        matters &= may_be_in_depth_bounds(range, tests.bounds_min, tests.bounds_max);
    }
    var cutting_edges = 0u;
    for (var index: u32 = 3u; matters & (index < edge_count(shape.w)); index++) {
        let is_inside = range_over_tile(general_edge(slot, index, pixel_centre(origin))).x >= 0;
        cutting_edges = select(edge_count(shape.w), cutting_edges, is_inside);
    }
    let notched = select(0u, STAGED_NOTCHED, has(shape.z, KINDS_NOTCHED));
    primitive.rest.z = (shape.w & (INFO_ENTRY | INFO_FRONT_FACING)) | notched | (cutting_edges << INFO_EDGES_SHIFT);
    staged[lane] = primitive;
    return matters;
}

// No sample of the tile has a value of the edge outside this range.
fn range_over_tile(edge: BlockEdge) -> vec2<i32> {
    let across = edge.slopes * i32(TILE_SIDE - 1u);
    // A sample lies less than half a pixel from its centre.
    let margin = select((abs(edge.slopes.x) + abs(edge.slopes.y)) / 2 + 1, 0, SAMPLES == 1u);
    return edge.value + vec2(dot(min(across, vec2(0)), vec2(1)) - margin, dot(max(across, vec2(0)), vec2(1)) + margin);
}

// A bit for each staged primitive whose box holds the lane's pixel.
fn candidates(tile: Tile, round: u32, lane: u32) -> Mask {
    workgroupBarrier();
    var found = Mask();
    for (var index: u32 = 0u; index < primitives_in_round(tile, round); index++) {
        found |= select(Mask(), single_bit(index), box_holds(staged_boxes[index], pixel_in_tile(lane)));
    }
    return found;
}

fn staged_info(primitive: Staged) -> u32 {
    return primitive.rest.z;
}

fn staged_slot(primitive: Staged) -> u32 {
    return primitive.rest.w;
}

fn staged_primitive(primitive: Staged) -> TestedPrimitive {
    return TestedPrimitive(unpack_depth_plane(primitive.depth, primitive.rest.xy), has(staged_info(primitive), INFO_FRONT_FACING));
}

// The sample mask of a pixel that lies in the primitive's box.
fn covered_samples(primitive: Staged, state: TestState, tile: Tile, in_tile: vec2<i32>) -> u32 {
    var three: array<BlockEdge, 3>;
    @unroll for (var index: u32 = 0u; index < 3u; index++) {
        let edge = primitive.edges[index];
        three[index] = BlockEdge(edge.xy, edge.z + dot(edge.xy, in_tile), edge.w);
    }
    let pixel = tile.place.origin + in_tile;
    let info = staged_info(primitive);
    let inside_first = inside_mask(three[0], three[1], three[2]) & allowed_samples(state, pixel);
    return inside_later_edges(inside_first, staged_slot(primitive), has(info, STAGED_NOTCHED), edge_count(info), pixel).x;
}
