// Sets up the primitives that setup.wgsl has queued: those that are large, cross a clip plane or pass behind the eye.

import package::config::geometry::FILLED;
import package::config::shape::WORKGROUP_SIZE;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::corners_of;
import package::memory::draw_table::{load_assembly, load_rasterization};
import package::memory::params::params;
import package::memory::primitive::INFO_ENTRY;
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::setup::corners::{corners_at, load_positions, vertex_depth_exponents};
import package::setup::depth_setup::Setup;
import package::setup::general_primitive::set_up_filled;
import package::setup::general_queue::{load_queued, queue_length};
import package::setup::record::store_record;
import package::setup::unfilled::set_up_unfilled;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    begin_exact_arithmetic(params.zero);
    let count = queue_length();
    for (var item: u32 = first_item(invocation, count); item != NO_ITEM; item = next_item(item, count)) {
        let primitive = load_queued(item);
        let assembly = load_assembly(primitive.info & INFO_ENTRY);
        let rasterization = load_rasterization(primitive.info & INFO_ENTRY);
        var corners = corners_at(load_positions(primitive.addresses), primitive, corners_of(assembly.topology), rasterization);
        corners.depth_exponents = vertex_depth_exponents(corners, rasterization);
        var setup: Setup;
        @if(FILLED) {
            setup = set_up_filled(primitive.slot, corners, rasterization);
        } @else {
            setup = set_up_unfilled(primitive.slot, corners, assembly.polygon_mode, primitive.part, rasterization);
        }
        store_record(primitive, corners, setup, rasterization);
    }
}
