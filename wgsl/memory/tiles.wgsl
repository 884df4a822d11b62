// The scratch buffer. All before `words` is zero when a submission begins.

struct Tiles {
    // Flags that the host turns into a `Fault`. Each has a word, so racing writers agree.
    faults: array<u32, 4>,
    // See items.wgsl.
    next_ticket: atomic<u32>,
    // The lists of each tile, and each block's winners.
    words: array<u32>,
}

@group(0) @binding(3) var<storage, read_write> tiles: Tiles;

const RUNAWAY_LOOP: u32 = 0u;
const DRIVER_LOOP_CAP: u32 = 1u;
const TOO_MANY_DERIVATIVES: u32 = 2u;
const TOO_MANY_INDIRECT_PRIMITIVES: u32 = 3u;

fn raise_fault(fault: u32) {
    tiles.faults[fault] = 1u;
}
