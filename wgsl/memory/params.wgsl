// The parameters of one dispatch. The host gets the struct through build/twins.rs.

struct Params {
    // Always 0: see exact.wgsl.
    zero: u32,
    // Also 0, for the loops and branches that a compiler must leave as they are. A branch on `zero` would tell
    // the compiler its value, and the arithmetic inside would no longer be exact.
    control_zero: u32,
    // The entries of the table of draws that this dispatch handles, both included.
    first_entry: u32,
    last_entry: u32,
    // Of those, the ones in this group: see src/engine/plan/groups.rs.
    group: u32,
    // How far a sample can lie from its pixel's centre, in subpixels.
    sample_reach: i32,

    // The most slots that the batch can have, and the texels of each slot's planes.
    slots: u32,
    plane_texels: u32,
    // In the table of draws: where the entries' bindings begin, and the texels of each.
    first_binding_texel: u32,
    binding_texels: u32,

    // Where the winners of opaque draws begin in `scratch.words`. The heads of the cells' lists come first.
    winners: u32,

    // For linked lists: see lists/bins.wgsl. These two are addresses too, and a slot owns 2^link_shift links.
    tails: u32,
    links: u32,
    link_shift: u32,
    // Of all levels together.
    cells: u32,
    // How binning is divided up: see lists/bin.wgsl.
    chunks: u32,
    row_sets: u32,
    // The room in each block's list of winners, with its end mark.
    winners_per_block: u32,
    // The most primitives of one tile that a round draws: see cpu/cut_lists.wgsl.
    longest_list: u32,

    // For the general path's stages: see general/stages/fragments.wgsl. The first is the address of a word for each
    // pixel of a strip: the first slot that its rounds have not reached.
    strip_progress: u32,
    // The first texel of the found fragments.
    found: u32,
    strip_pixels: u32,
    strip_fragments: u32,

    // For sorted lists: see gpu/binning/buckets.wgsl. The first three are addresses.
    bin_counts: u32,
    part_table: u32,
    pool: u32,
    // The room in the pool, in parts.
    pool_parts: u32,
    // Which of its four dispatches gpu/binning/sort.wgsl is in. Each is 0 or 1.
    sorts_cells: u32,
    fills_lists: u32,

    // See schedule/tile_lists.wgsl. `listed_groups` groups from `first_listed_group` on have lists, of `tiles`
    // elements at most, each of `element_words`. If that is 0, the dispatch has no list.
    tile_lists: u32,
    first_listed_group: u32,
    listed_groups: u32,
    tiles: u32,
    element_words: u32,
    // The invocations that a pixel pass has for one tile.
    tile_blocks: u32,

    // The region that this dispatch covers: see schedule/region.wgsl.
    width: u32,
    rows: u32,
    first_row: u32,
    first_layer: u32,
    layer_rows: u32,

    // Only for an index buffer with restarts: its first byte and its length. Then log2 of an index's bytes.
    index_offset: u32,
    index_count: u32,
    index_shift: u32,

    // In words.
    depth_pitch: u32,
    // If not 0, every depth in the region is still `depth_clear`, or no draw looks at it. Either way it need
    // not be loaded. The same goes for stencil.
    depth_is_clear: u32,
    depth_clear: u32,
    stencil_is_clear: u32,
    stencil_clear: u32,
    // The bits of each VkCompareOp with which a draw of this dispatch writes depth.
    writing_compare_ops: u32,
    // The active query's first word.
    query: u32,

    // The workgroups of this dispatch, across and down. If the device sizes it, only the first is known.
    workgroups: vec2<u32>,

    // For each level of bins: its first cell, and its cells in a row.
    level_base: vec4<u32>,
    level_width: vec4<u32>,
    color_pitches: array<vec4<u32>, 2>,
}

@group(0) @binding(0) var<uniform> params: Params;

// A loop's count of rounds, hidden from the compiler. Mesa unrolls a short loop whose end it can see, wherever that
// loop starts, and each copy adds to the time that a kernel takes to compile.
fn hidden_count(count: u32) -> u32 {
    return count + params.control_zero;
}
