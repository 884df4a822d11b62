// Old llvmpipe gives all loops of an invocation 65,535 rounds together, and then leaves each after
// one round. Batches are sized, or their lists cut, so that ours stay below that. This catches a user's loops
// that do not.

import package::config::shape::LOOP_CAP;
import package::memory::params::params;
import package::memory::scratch::{DRIVER_LOOP_CAP, raise_fault};

fn check_loop_cap() {
    @if(LOOP_CAP) {
        var rounds = 0u;
        while rounds < params.control_zero + 3u {
            rounds++;
        }
        if rounds != 3u {
            raise_fault(DRIVER_LOOP_CAP);
        }
    }
}
