// Flags that the host turns into a `Fault`. Each has a word of `tiles`, so racing writers agree.

// import batch

const RUNAWAY_LOOP: u32 = 0u;
const DRIVER_LOOP_CAP: u32 = 1u;
const TOO_MANY_DERIVATIVES: u32 = 2u;

fn raise_fault(fault: u32) {
    tiles[fault] = 1u;
}

// Old llvmpipe gives all loops of an invocation 65,535 rounds together, and then leaves each after
// one round. Batches are sized so that ours stay below that; this catches a user's loops that do not.
fn check_loop_cap() {
    if LOOP_CAP {
        var rounds = 0u;
        while rounds < params.zero + 3u {
            rounds++;
        }
        if rounds != 3u {
            raise_fault(DRIVER_LOOP_CAP);
        }
    }
}
