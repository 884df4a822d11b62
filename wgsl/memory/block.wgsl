// A block: the pixels that one invocation owns.

// import bins, mask, primitive

const BLOCK_SIZE: vec2<i32> = vec2(i32(BLOCK_WIDTH), i32(BLOCK_HEIGHT));
const WORD_ROWS: i32 = i32(WORD_PIXELS / BLOCK_WIDTH);
const FIRST_COLUMN: u32 = WHOLE_WORD / ((1u << BLOCK_WIDTH) - 1u);

// A mask, then 1 + the slot.
const WINNER_WORDS: u32 = 3u;
const WORKGROUP_BLOCKS: u32 = WORKGROUP_BLOCKS_X * WORKGROUP_BLOCKS_Y;

// The block's first pixel in the target, and the address of its first winner.
var<private> block_origin: vec2<i32>;
var<private> first_winner: u32;

// Returns false for an invocation that lies outside the region.
fn enter_block(workgroup: vec3<u32>, workgroups: vec3<u32>, invocation: vec3<u32>) -> bool {
    opaque_zero = params.zero;
    // A CPU driver gives each thread a run of workgroups. Dealing the rows out spreads a busy part of
    // the image over the threads.
    let hand = workgroups.y / ROW_HANDS;
    let row = workgroup.y % hand * ROW_HANDS + workgroup.y / hand;
    let block = vec2(workgroup.x, row) * vec2(WORKGROUP_BLOCKS_X, WORKGROUP_BLOCKS_Y) + invocation.xy;
    block_origin = vec2<i32>(block) * BLOCK_SIZE + vec2(0, i32(params.first_row));
    // A workgroup's winners lie together: the first of each block, then the second, and an end mark.
    let before = (row * workgroups.x + workgroup.x) * WORKGROUP_BLOCKS * (BLOCK_PIXELS + 1u);
    first_winner = params.winners + WINNER_WORDS * (before + invocation.y * WORKGROUP_BLOCKS_X + invocation.x);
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
    return first_winner + WINNER_WORDS * WORKGROUP_BLOCKS * index;
}
