// Old llvmpipe gives all loops of an invocation 65,535 rounds together, and then leaves each after
// one round. Batches are sized so that ours stay below that; this catches a user's loops that do not.

// import batch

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
