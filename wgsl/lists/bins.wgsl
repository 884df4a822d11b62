// Each tile's list of primitives, in submission order, for the general and the CPU path.
//
// The lists are linked. Each slot owns 2^link_shift links: words that each hold the next node of one list.
//
// Cells come in four levels: tiles, 8 and 64 times their side, and the whole region. A primitive
// joins the lists of the finest level at which it touches no more cells than it has links. So no list
// can overflow, and a tile merges the lists of the four cells that it lies in.
//
// A node is (slot << link_shift | link) * 2, plus 1 if the primitive covers the whole cell. Nodes
// therefore rise with their slots. They are stored plus 1, so that zeroed memory holds empty lists.

import package::config::shape::{PREFERS_SHORT_CODE, TILE_SHIFT_X, TILE_SHIFT_Y};
import package::memory::params::{hidden_count, params};
import package::memory::scratch::scratch;

const LEVEL_SHIFTS: vec4<u32> = vec4(0u, 3u, 6u, 13u);

// The cell at each level that holds a pixel of the region: columns, then rows.
fn cells_of(pixel: vec2<u32>) -> array<vec4<u32>, 2> {
    return array(vec4(pixel.x >> TILE_SHIFT_X) >> LEVEL_SHIFTS, vec4(pixel.y >> TILE_SHIFT_Y) >> LEVEL_SHIFTS);
}

fn node_of(slot: u32, link: u32, covers_cell: bool) -> u32 {
    return ((slot << params.link_shift) | link) * 2u + u32(covers_cell);
}

fn slot_of(node: u32) -> u32 {
    return (node >> 1u) >> params.link_shift;
}

// The address of a node's link. Neighbouring cells follow a primitive's links at about the same time, so
// they lie together in groups of up to 16, which is a cache line. Most primitives use only their first
// group, so the first groups of all slots come before any second one.
fn link_of(node: u32) -> u32 {
    let link = (node >> 1u) & ((1u << params.link_shift) - 1u);
    let group_shift = min(params.link_shift, 4u);
    let group = link >> group_shift;
    return params.links + ((group * params.slots + slot_of(node) - group) << group_shift) + link;
}

const NO_NODE: u32 = 0xffffffffu;

// The next node of each level.
alias Cursor = vec4<u32>;

// The addresses of the first nodes for a pixel of the region.
fn list_heads(pixel: vec2<u32>) -> vec4<u32> {
    let cells = cells_of(pixel);
    return params.level_base + cells[1] * params.level_width + cells[0];
}

fn load_cursor(at: vec4<u32>) -> Cursor {
    @if(PREFERS_SHORT_CODE) {
        var words = at;
        for (var level: u32 = 0u; level < hidden_count(4u); level++) {
            words = vec4(words.yzw, scratch.words[words.x]);
        }
        return words - 1u;
    } @else {
        return vec4(scratch.words[at.x], scratch.words[at.y], scratch.words[at.z], scratch.words[at.w]) - 1u;
    }
}

fn store_cursor(address: u32, cursor: Cursor) {
    @unroll for (var level: u32 = 0u; level < 4u; level++) {
        scratch.words[address + level] = cursor[level] + 1u;
    }
}

// The node that `next_node` would return.
fn peek_node(cursor: Cursor) -> u32 {
    return min(min(cursor.x, cursor.y), min(cursor.z, cursor.w));
}

// Returns NO_NODE at the end, whose slot is past all others.
fn next_node(cursor: ptr<function, Cursor>) -> u32 {
    let nodes = *cursor;
    let first = peek_node(nodes);
    if first != NO_NODE {
        *cursor = select(nodes, vec4(scratch.words[link_of(first)] - 1u), nodes == vec4(first));
    }
    return first;
}
