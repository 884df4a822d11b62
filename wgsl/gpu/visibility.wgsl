// For opaque draws, in which the last fragment to pass decides a sample. It runs the tests, and notes each sample's
// winner for shade.wgsl. No user's code runs here, so one dispatch serves draws with any shaders and bindings.

import package::config::attachments::{COLOR, SAMPLES};
import package::config::shape::WORKGROUP_SIZE;
import package::depth::fragment_tests::{Fragment, test_fragment};
import package::depth::test_state::{no_test_state, test_state_for};
import package::gpu::rounds::{
    begin_round, candidates, covered_samples, open_tile, round_count, staged, staged_info, staged_primitive,
    staged_slot,
};
import package::gpu::tile::{load_pixel_depths, pixel_in_tile, winner_address, with_changes};
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::depth_attachment::store_pixel_depths;
import package::memory::draw_entry::COLOR_WRITE;
import package::memory::params::params;
import package::memory::scratch::scratch;
import package::raster::mask::{Mask, has_any, take_first};
import package::schedule::items::Invocation;
import package::schedule::loop_cap::check_loop_cap;
import package::schedule::region::in_region;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    let lane = invocation.local.x;
    let tile = open_tile(invocation);
    let pixel = tile.place.origin + pixel_in_tile(lane);
    var stored = load_pixel_depths(in_region(tile.place, pixel));
    var changed = 0u;
    var winners: array<u32, SAMPLES>;
    var state = no_test_state();
    for (var round: u32 = 0u; round < round_count(tile); round++) {
        _ = begin_round(tile, round, lane, stored);
        for (var left: Mask = candidates(tile, round, lane); has_any(left);) {
            let primitive = staged[take_first(&left)];
            state = test_state_for(state, staged_info(primitive));
            let fragment = Fragment(pixel, covered_samples(primitive, state, tile, pixel_in_tile(lane)), 0u);
            let results = test_fragment(state.tests, staged_primitive(primitive), fragment, 0u, stored);
            stored = with_changes(stored, results.stored, results.changed);
            changed |= results.changed;
            let won = select(0u, results.passed, has(state.tests.flags, COLOR_WRITE));
            @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
                winners[sample] = select(winners[sample], staged_slot(primitive) + 1u, has(won, 1u << sample));
            }
        }
    }
    store_pixel_depths(in_region(tile.place, pixel), changed, stored);
    @if(COLOR) if round_count(tile) != 0u {
        @unroll for (var sample: u32 = 0u; sample < SAMPLES; sample++) {
            scratch.words[winner_address(tile, lane, sample)] = winners[sample];
        }
    }
    check_loop_cap();
}
