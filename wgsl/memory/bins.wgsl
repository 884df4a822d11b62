// Each tile's list of primitives, in submission order.
//
// Cells come in four levels: tiles, 8 and 64 times their side, and the whole region. A primitive
// joins the lists of the finest level at which it touches no more cells than it has links. So no list
// can overflow, and a tile merges the lists of the four cells that it lies in.
//
// A node is (slot << link_shift | link) * 2, plus 1 if the primitive covers the whole cell. Nodes
// therefore rise with their slots. They are stored plus 1, so that zeroed memory holds empty lists.

// import batch

const LEVEL_SHIFTS: vec4<u32> = vec4(0u, 3u, 6u, 13u);

// The cell at each level that holds a pixel of the region: columns, then rows.
fn cells_of(pixel: vec2<u32>) -> array<vec4<u32>, 2> {
    return array(vec4(pixel.x >> TILE_SHIFT_X) >> LEVEL_SHIFTS, vec4(pixel.y >> TILE_SHIFT_Y) >> LEVEL_SHIFTS);
}

fn node_of(slot: u32, link: u32, covers_cell: bool) -> u32 {
    return ((slot << params.link_shift) | link) * 2u + u32(covers_cell);
}

fn slot_of(node: u32) -> u32 {
    return node >> 1u >> params.link_shift;
}

// Neighbouring cells follow a primitive's links at about the same time, so a cache line's worth of them
// lie together. All slots' first such groups come before their second: so the few in use are dense.
fn link_of(node: u32) -> u32 {
    let link = (node >> 1u) & ((1u << params.link_shift) - 1u);
    let group_shift = min(params.link_shift, 4u);
    let group = link >> group_shift;
    return ((group * params.slots + slot_of(node) - group) << group_shift) + link;
}

const NO_NODE: u32 = 0xffffffffu;

// The next node of each level.
alias Cursor = vec4<u32>;

fn open_lists(pixel: vec2<u32>) -> Cursor {
    let cells = cells_of(pixel);
    let at = params.heads + params.level_base + cells[1] * params.level_width + cells[0];
    return vec4(tiles.words[at.x], tiles.words[at.y], tiles.words[at.z], tiles.words[at.w]) - 1u;
}

// Returns NO_NODE at the end, whose slot is past all others.
fn next_node(cursor: ptr<function, Cursor>) -> u32 {
    let nodes = *cursor;
    let first = min(min(nodes.x, nodes.y), min(nodes.z, nodes.w));
    if first != NO_NODE {
        *cursor = select(nodes, vec4(tiles.words[link_of(first)] - 1u), nodes == vec4(first));
    }
    return first;
}
