// Assembles, clips and culls primitives, and writes a record for each slot. It sets up small triangles, points and
// simple lines. The rest are rare and take many registers, so they are queued for general_setup.wgsl,
// except where compiling a second kernel would cost more than drawing.
//
// There is one kernel for filled triangles, and another for lines, points and outlines, so that a frame compiles
// only what it draws.

import package::config::fragment::EXPLAIN;
import package::config::geometry::{FILLED, READS_OUTPUTS};
import package::config::shape::{SPLITS_SETUP, WORKGROUP_SIZE};
import package::geometry::assembly::{assemble, of_corner, vertex_addresses};
import package::geometry::clip::{EDGE_PLANES, all_finite};
import package::geometry::cull::{cull_distance_info, discard_info, is_dropped};
import package::geometry::index_fetch::{IndexRange, load_index_range};
import package::geometry::layer::chosen_index;
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{Assembly, Rasterization, SETUP_GROUP, corners_of};
import package::memory::draw_table::{load_assembly, load_rasterization};
import package::memory::params::params;
import package::memory::primitive::INFO_ENTRY;
import package::schedule::dispatch::{dispatch_slots, find_entry, is_in_group};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::setup::corners::{
    Assembled, corner_ws, corners_at, crossed_planes, load_positions, vertex_depth_exponents,
};
import package::setup::depth_setup::dropped_setup;
import package::setup::general_primitive::set_up_filled;
import package::setup::general_queue::queue_for_general_setup;
import package::setup::record::store_record;
import package::setup::simple_line::set_up_simple;
import package::setup::small_triangle::{is_small, set_up_small_triangle};
import package::setup::unfilled::{needs_solving, set_up_unfilled, unfilled_of};

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    let slots = dispatch_slots();
    var first_entry = 0u;
    var assembly: Assembly;
    var rasterization: Rasterization;
    var range: IndexRange;
    let count = slots.y - slots.x;
    for (var item: u32 = first_item(invocation, count); item != NO_ITEM; item = next_item(item, count)) {
        let slot = slots.x + item;
        if (slot < assembly.first_slot) | (slot >= assembly.end_slot) {
            first_entry = find_entry(slot, true);
            assembly = load_assembly(first_entry);
            range = load_index_range(first_entry);
            rasterization = load_rasterization(first_entry);
        }
        if is_in_group(assembly.groups, SETUP_GROUP) {
            set_up(slot, first_entry, assembly, range, rasterization);
        }
    }
}

fn set_up(slot: u32, first_entry: u32, assembly: Assembly, range: IndexRange, first_rasterization: Rasterization) {
    let found = assemble(assembly, slot - assembly.first_slot);
    let addresses = vertex_addresses(assembly, range, slot - assembly.first_slot, found);
    var rasterization = first_rasterization;
    var primitive = Assembled(slot, first_entry | discard_info(rasterization), 0u, addresses, found.index, found.provoking, found.part);
    @if(READS_OUTPUTS) {
        let provoking = of_corner(addresses, found.provoking);
        primitive.layer = chosen_index(provoking, rasterization.layer_word, rasterization.layer_count);
        primitive.info |= cull_distance_info(addresses, rasterization);
        if rasterization.viewport_count > 1u {
            primitive.info += chosen_index(provoking, rasterization.viewport_index_word, rasterization.viewport_count);
            rasterization = load_rasterization(primitive.info & INFO_ENTRY);
        }
    }
    let bits = load_positions(addresses);
    var corners = corners_at(bits, primitive, corners_of(assembly.topology), rasterization);

    // To explain a pixel, a primitive that the depth planes remove must get as far as its edges.
    let outside = corners.outcodes.x & corners.outcodes.y & corners.outcodes.z & select(~0u, ~EDGE_PLANES, EXPLAIN);
    let finite = all_finite(bits[0]) & all_finite(bits[1]) & all_finite(bits[2]);
    let in_front = any(corner_ws(corners) > vec3(0.0));
    let has_pixels = all(rasterization.first_pixel <= rasterization.last_pixel);
    var setup = dropped_setup();
    if found.whole & finite & in_front & has_pixels & (outside == 0u) & !is_dropped(primitive.info) {
        corners.depth_exponents = vertex_depth_exponents(corners, rasterization);
        @if(FILLED) {
            if is_small(corners) & !has(crossed_planes(corners), EDGE_PLANES) {
                setup = set_up_small_triangle(corners, rasterization);
            } else {
                @if(SPLITS_SETUP) {
                    queue_for_general_setup(primitive);
                } @else {
                    setup = set_up_filled(slot, corners, rasterization);
                }
            }
        } @else {
            let unfilled = unfilled_of(corners, assembly.polygon_mode, found.part, rasterization);
            if !unfilled.has_no_area & !is_dropped(unfilled.face.info) {
                @if(SPLITS_SETUP) if needs_solving(unfilled.corners) {
                    queue_for_general_setup(primitive);
                } else {
                    setup = set_up_simple(slot, unfilled.corners, unfilled.face, rasterization);
                }
                @if(!SPLITS_SETUP) {
                    setup = set_up_unfilled(slot, corners, assembly.polygon_mode, found.part, rasterization);
                }
            }
        }
    }
    // A slot that is queued counts as dropped until general setup has written it.
    store_record(primitive, corners, setup, rasterization);
}
