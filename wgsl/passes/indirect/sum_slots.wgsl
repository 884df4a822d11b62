// Lays the slots of an indirect batch's draws end to end. The sum saturates only after a command has passed its limit.

import package::passes::indirect::draws::{indirect, indirect_draws};
import package::schedule::running_sum::{SUM_LANES, saturating_sum, share_of, sum_before};

@compute @workgroup_size(SUM_LANES)
fn main(@builtin(local_invocation_index) lane: u32) {
    let share = share_of(lane, indirect.draw_count);
    var own = 0u;
    for (var draw: u32 = share.x; draw < share.y; draw++) {
        own = saturating_sum(own, indirect_draws[draw].slots);
    }
    var end = sum_before(lane, own);
    for (var draw: u32 = share.x; draw < share.y; draw++) {
        end = saturating_sum(end, indirect_draws[draw].slots);
        indirect_draws[draw].end = end;
    }
}
