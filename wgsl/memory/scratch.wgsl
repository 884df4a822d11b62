// The scratch buffer. All before `words` is zero when a submission begins.

// See general/stages/fragments.wgsl. The host runs another round if either of the first two is not 0.
struct PixelStrip {
    // Whether some pixel has fragments that the round had no room for.
    is_unfinished: atomic<u32>,
    has_next: u32,
    first_pixel: u32,
    // Whether the round before was for the same strip.
    resumes: u32,
}

struct Scratch {
    // A flag for each kind of `Fault`, which the host reads after the frame.
    faults: array<atomic<u32>, 4>,
    // See schedule/items.wgsl.
    next_ticket: atomic<u32>,
    // See passes/indirect/draws.wgsl.
    round: u32,
    // If not 0, the complement of the first slot that this round leaves to the next: see cpu/cut_lists.wgsl.
    cut: atomic<u32>,

    // From here on, the header is zeroed before a batch is set up, and for each run of draws.
    strip: PixelStrip,
    // See setup/general_queue.wgsl.
    queue_lengths: array<atomic<u32>, 2>,
    // See lists/touched.wgsl.
    touched: array<atomic<u32>, 4>,
    // See gpu/binning/buckets.wgsl.
    pool_words: atomic<u32>,
    bin_parts: atomic<u32>,
    extra_parts: array<atomic<u32>, MOST_COARSENING>,
    // See schedule/tile_lists.wgsl.
    list_lengths: array<atomic<u32>, MAX_TILE_LISTS>,

    // `Params` says where each part begins.
    words: array<u32>,
}

const MAX_TILE_LISTS: u32 = 64u;
// A tile that is doubled so often each way holds the largest region.
const MOST_COARSENING: u32 = 10u;
// The words before `words`.
const HEADER_WORDS: u32 = 19u + MOST_COARSENING + MAX_TILE_LISTS;

@group(0) @binding(3) var<storage, read_write> scratch: Scratch;

const RUNAWAY_LOOP: u32 = 0u;
const DRIVER_LOOP_CAP: u32 = 1u;
const TOO_MANY_INDIRECT_PRIMITIVES: u32 = 2u;

fn raise_fault(fault: u32) {
    atomicStore(&scratch.faults[fault], 1u);
}

fn fault_is_raised(fault: u32) -> bool {
    return atomicLoad(&scratch.faults[fault]) != 0u;
}
