// A block: the pixels that one invocation owns.

// import bins, items, mask, primitive

const BLOCK_SIZE: vec2<i32> = vec2(i32(BLOCK_WIDTH), i32(BLOCK_HEIGHT));
const WORD_ROWS: i32 = i32(WORD_PIXELS / BLOCK_WIDTH);
const FIRST_COLUMN: u32 = WHOLE_WORD / ((1u << BLOCK_WIDTH) - 1u);

// A mask, then 1 + the slot.
const WINNER_WORDS: u32 = 3u;
// Blocks are numbered patch by patch, and row by row within a patch.
const PATCH: vec2<u32> = vec2(PATCH_WIDTH, PATCH_HEIGHT);
const PATCH_BLOCKS: u32 = PATCH_WIDTH * PATCH_HEIGHT;

// The block's first pixel in the target, and the address of its first winner.
var<private> block_origin: vec2<i32>;
var<private> first_winner: u32;

// Calls `visit_block(slots)`, which the pass declares, for each block that falls to this invocation.
fn for_each_block(invocation: Invocation) {
    opaque_zero = params.zero;
    let slots = dispatch_slots();
    let patches = patches_in_region();
    let count = patches.x * patches.y * PATCH_BLOCKS;
    for (var block: u32 = first_item(invocation, count); block != NO_ITEM; block = next_item(block)) {
        if enter_block(block) {
            visit_block(slots);
        }
    }
}

// Returns false for a block that lies outside the region.
fn enter_block(number: u32) -> bool {
    let patch_number = number / PATCH_BLOCKS;
    let in_patch = number % PATCH_BLOCKS;
    let across = patches_in_region().x;
    let patch_row = patch_number / across;
    let corner = vec2(patch_number - patch_row * across, patch_row) * PATCH;
    let block = corner + vec2(in_patch % PATCH_WIDTH, in_patch / PATCH_WIDTH);
    block_origin = vec2<i32>(block) * BLOCK_SIZE + vec2(0, i32(params.first_row));
    // A patch's winners lie together: the first of each block, then the second, and an end mark.
    first_winner = params.winners + WINNER_WORDS * (patch_number * PATCH_BLOCKS * (BLOCK_PIXELS + 1u) + in_patch);
    return all(block < blocks_in_region());
}

fn patches_in_region() -> vec2<u32> {
    return (blocks_in_region() + PATCH - 1u) / PATCH;
}

fn blocks_in_region() -> vec2<u32> {
    return (vec2(params.width, params.rows) + vec2<u32>(BLOCK_SIZE - 1)) / vec2<u32>(BLOCK_SIZE);
}

fn pixel_of(bit: u32) -> vec2<i32> {
    return block_origin + vec2(i32(bit % BLOCK_WIDTH), i32(bit / BLOCK_WIDTH));
}

fn in_region(pixel: vec2<i32>) -> vec2<u32> {
    return vec2(u32(pixel.x), u32(pixel.y) - params.first_row);
}

// Where a sample begins in an attachment, which is bound from the region's first row.
fn sample_address(pixel: vec2<i32>, sample: u32, pitch: u32, words: u32) -> u32 {
    let at = in_region(pixel);
    return at.y * pitch + (at.x * SAMPLES + sample) * words;
}

// The block's pixels from `first` to `last`, both included.
fn rectangle_mask(first: vec2<i32>, last: vec2<i32>) -> Mask {
    let low = first - block_origin;
    let end = last + 1 - block_origin;
    let columns = bits_between(vec2(low.x), vec2(end.x), BLOCK_SIZE.x, 1u).x;
    let word_starts = vec2(0, WORD_ROWS);
    let rows = bits_between(low.y - word_starts, end.y - word_starts, WORD_ROWS, BLOCK_WIDTH);
    return rows & Mask(columns * FIRST_COLUMN) & WHOLE_BLOCK;
}

// Of `count` fields of `width` bits, those from `low` up to `end`.
fn bits_between(low: vec2<i32>, end: vec2<i32>, count: i32, width: u32) -> vec2<u32> {
    let below = vec2<u32>(max(low, vec2(0))) * width;
    let above = 32u - vec2<u32>(min(end, vec2(count))) * width;
    let bits = (vec2(0xffffffffu) << (below & vec2(31u))) & (vec2(0xffffffffu) >> (above & vec2(31u)));
    return select(vec2(0u), bits, (vec2(count) > low) & (end > vec2(0)));
}

// A primitive whose box touches the block.
struct Hit {
    slot: u32,
    // The block's pixels within the box.
    mask: Mask,
    // Whether binning found every sample of the block to be inside every edge.
    covers_block: bool,
    // The record's first quad.
    box: vec4<u32>,
}

// The next hit among `slots`. Its mask is empty at the end.
fn next_hit(cursor: ptr<function, Cursor>, slots: vec2<u32>) -> Hit {
    var hit: Hit;
    loop {
        let node = next_node(cursor);
        let slot = slot_of(node);
        if slot >= slots.y {
            break;
        }
        let box = primitive_quad(record_of(slot) + RECORD_BOX);
        let mask = select(Mask(), rectangle_mask(unpack_pair(box.x), unpack_pair(box.y)), slot >= slots.x);
        hit = Hit(slot, mask, has(node, 1u), box);
        if has_any(mask) {
            break;
        }
    }
    return hit;
}

// Where the block's `index`th winner lies. A zero for the slot ends the list.
fn winner_address(index: u32) -> u32 {
    return first_winner + WINNER_WORDS * PATCH_BLOCKS * index;
}
