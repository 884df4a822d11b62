// A block: the pixels that one invocation owns. A mask has a bit for each, row by row.

// import bins, primitive

const BLOCK_SIZE: vec2<i32> = vec2(i32(BLOCK_WIDTH), i32(BLOCK_HEIGHT));
const WHOLE_BLOCK: u32 = 0xffffffffu >> (32u - BLOCK_PIXELS);
const FIRST_COLUMN: u32 = WHOLE_BLOCK / ((1u << BLOCK_WIDTH) - 1u);

// The block's first pixel in the target, and its number in the region.
var<private> block_origin: vec2<i32>;
var<private> block_number: u32;

// Returns false for an invocation that lies outside the region.
fn enter_block(workgroup: vec3<u32>, workgroups: vec3<u32>, invocation: vec3<u32>) -> bool {
    opaque_zero = params.zero;
    // A CPU driver gives each thread a run of workgroups. Dealing the rows out spreads a busy part of
    // the image over the threads.
    let hand = workgroups.y / ROW_HANDS;
    let row = workgroup.y % hand * ROW_HANDS + workgroup.y / hand;
    let block = vec2(workgroup.x, row) * vec2(WORKGROUP_BLOCKS_X, WORKGROUP_BLOCKS_Y) + invocation.xy;
    block_origin = vec2<i32>(block) * BLOCK_SIZE + vec2(0, i32(params.first_row));
    block_number = block.y * blocks_in_region().x + block.x;
    return all(block < blocks_in_region());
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

// Builds a mask from the top down, which takes fewer instructions than a constant for each bit.
fn shift_in(mask: u32, bit: bool) -> u32 {
    return (mask >> 1u) | select(0u, SIGN_BIT, bit);
}

// The block's pixels from `first` to `last`, both included.
fn rectangle_mask(first: vec2<i32>, last: vec2<i32>) -> u32 {
    let low = vec2<u32>(max(first - block_origin, vec2(0)));
    let high = vec2<u32>(max(block_origin + BLOCK_SIZE - 1 - last, vec2(0)));
    let row = (1u << BLOCK_WIDTH) - 1u;
    let columns = (row << (low.x & 31u)) & (row >> (high.x & 31u));
    let rows = (WHOLE_BLOCK << ((low.y * BLOCK_WIDTH) & 31u)) & (WHOLE_BLOCK >> ((high.y * BLOCK_WIDTH) & 31u));
    return select(0u, (columns * FIRST_COLUMN) & rows, all(low + high < vec2<u32>(BLOCK_SIZE)));
}

// A primitive whose box touches the block.
struct Hit {
    slot: u32,
    // The block's pixels within the box.
    mask: u32,
    // Whether binning found every sample of the block to be inside every edge.
    covers_block: bool,
    // The record's first quad.
    box: vec4<u32>,
}

// The next hit among `slots`. Its mask is 0 at the end.
fn next_hit(cursor: ptr<function, Cursor>, slots: vec2<u32>) -> Hit {
    var hit: Hit;
    loop {
        let node = next_node(cursor);
        let slot = slot_of(node);
        if slot >= slots.y {
            break;
        }
        let box = primitive_quad(record_of(slot) + RECORD_BOX);
        let mask = select(0u, rectangle_mask(unpack_pair(box.x), unpack_pair(box.y)), slot >= slots.x);
        hit = Hit(slot, mask, has(node, 1u), box);
        if mask != 0u {
            break;
        }
    }
    return hit;
}

// Where the block's `index`th winner lies: a mask, then a slot. A mask of 0 ends the list.
fn winner_address(index: u32) -> u32 {
    let blocks = blocks_in_region();
    return params.winners + 2u * (index * blocks.x * blocks.y + block_number);
}
