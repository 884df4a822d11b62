// A running sum of many numbers, by one workgroup. Each lane adds up a share of them, and learns here what the
// shares before its own come to.

import package::config::shape::WORKGROUP_SIZE;

const SUM_LANES: u32 = 4u * WORKGROUP_SIZE;

var<workgroup> lane_sums: array<u32, SUM_LANES>;

// The first of `count` numbers that a lane takes, and the one after its last.
fn share_of(lane: u32, count: u32) -> vec2<u32> {
    return min(vec2(lane, lane + 1u) * ((count + SUM_LANES - 1u) / SUM_LANES), vec2(count));
}

fn saturating_sum(a: u32, b: u32) -> u32 {
    return a + min(b, ~a);
}

// The sum of `own` over all lanes before this one. Every lane must call it, once.
fn sum_before(lane: u32, own: u32) -> u32 {
    var sum = own;
    lane_sums[lane] = sum;
    for (var step: u32 = 1u; step < SUM_LANES; step *= 2u) {
        workgroupBarrier();
        sum = saturating_sum(sum, select(0u, lane_sums[(lane - step) % SUM_LANES], lane >= step));
        workgroupBarrier();
        lane_sums[lane] = sum;
    }
    workgroupBarrier();
    return select(0u, lane_sums[(lane - 1u) % SUM_LANES], lane != 0u);
}
