// Assembles, clips, culls and sets up primitives, and writes a record for each slot.
//
// There is one kernel for filled triangles, and another for lines, points and outlines, so that a frame compiles
// only what it draws.

import package::config::fragment::EXPLAIN;
import package::config::geometry::{FILLED, READS_OUTPUTS};
import package::config::shape::WORKGROUP_SIZE;
import package::geometry::assembly::{assemble, vertex_addresses};
import package::geometry::clip::{EDGE_PLANES, all_finite, outcode};
import package::geometry::cull::{cull_distance_info, discard_info, is_dropped};
import package::geometry::index_fetch::{IndexRange, load_index_range};
import package::geometry::layer::chosen_index;
import package::math::bits::has;
import package::math::exact::begin_exact_arithmetic;
import package::memory::draw_entry::{Assembly, DEPTH_BIAS, Rasterization, SETUP_GROUP, corners_of};
import package::memory::draw_table::{load_assembly, load_rasterization};
import package::memory::params::params;
import package::memory::primitive::{
    DROPPED, INFO_EDGES_SHIFT, RECORD_BOX, RECORD_DEPTH, RECORD_SHAPE, RECORD_VERTICES, is_empty, pack_box,
    record_of,
};
import package::memory::texels::{store_primitive_texel, vertex_texel};
import package::raster::depth_plane::pack_depth_plane;
import package::schedule::dispatch::{dispatch_slots, find_entry, is_in_group};
import package::schedule::items::{Invocation, NO_ITEM, first_item, next_item};
import package::setup::corners::{
    Corners, corner_count, corner_ws, project_corners, starting_from, vertex_depth_exponents,
};
import package::setup::depth_setup::{Setup, fixed_depth_plane};
import package::setup::general_primitive::set_up_filled;
import package::setup::unfilled::set_up_unfilled;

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
        if !is_in_group(assembly.groups, SETUP_GROUP) {
            continue;
        }
        if !set_up(slot, first_entry, assembly, range, rasterization) {
            store_primitive_texel(record_of(slot) + RECORD_BOX, vec4(DROPPED));
        }
    }
}

// Writes the slot's record, or returns false if the primitive is dropped.
fn set_up(slot: u32, first_entry: u32, assembly: Assembly, range: IndexRange, first_rasterization: Rasterization) -> bool {
    let primitive = assemble(assembly, slot - assembly.first_slot);
    let addresses = vertex_addresses(assembly, range, slot - assembly.first_slot, primitive);
    let in_record = starting_from(addresses, primitive.provoking);
    var entry = first_entry;
    var rasterization = first_rasterization;
    var layer = 0u;
    var info = discard_info(rasterization);
    @if(READS_OUTPUTS) {
        layer = chosen_index(in_record.x, rasterization.layer_word, rasterization.layer_count);
        info |= cull_distance_info(addresses, rasterization);
        if rasterization.viewport_count > 1u {
            entry += chosen_index(in_record.x, rasterization.viewport_index_word, rasterization.viewport_count);
            rasterization = load_rasterization(entry);
        }
    }

    let bits = array(vertex_texel(addresses.x), vertex_texel(addresses.y), vertex_texel(addresses.z));
    let vertices = project_corners(bits, addresses, rasterization);
    let outcodes = vec3(
        outcode(vertices[0], rasterization),
        outcode(vertices[1], rasterization),
        outcode(vertices[2], rasterization),
    );
    var corners = Corners(vertices, corners_of(assembly.topology), outcodes, vec3(0), primitive.provoking);

    // To explain a pixel, a primitive that the depth planes remove must get as far as its edges.
    let outside = outcodes.x & outcodes.y & outcodes.z & select(~0u, ~EDGE_PLANES, EXPLAIN);
    let finite = all_finite(bits[0]) & all_finite(bits[1]) & all_finite(bits[2]);
    let in_front = any(corner_ws(corners) > vec3(0.0));
    let has_pixels = all(rasterization.first_pixel <= rasterization.last_pixel);
    if !(primitive.whole & finite & in_front & has_pixels & (outside == 0u)) | is_dropped(info) {
        return false;
    }

    corners.depth_exponents = vertex_depth_exponents(corners, rasterization);
    var setup: Setup;
    @if(FILLED) {
        setup = set_up_filled(slot, corners, rasterization);
    } @else {
        setup = set_up_unfilled(slot, corners, assembly.polygon_mode, primitive.part, rasterization);
    }
    if is_empty(setup.box) {
        return false;
    }

    let biased = (corner_count(corners) == 3u) & has(rasterization.flags, DEPTH_BIAS);
    let depth = pack_depth_plane(fixed_depth_plane(setup, biased, rasterization));
    info |= setup.face.info | (setup.edge_count << INFO_EDGES_SHIFT) | entry;
    let record = record_of(slot);
    store_primitive_texel(record + RECORD_BOX, vec4(pack_box(setup.box, layer), depth[1].zw));
    store_primitive_texel(record + RECORD_DEPTH, depth[0]);
    store_primitive_texel(record + RECORD_SHAPE, vec4(setup.shape, info));
    store_primitive_texel(
        record + RECORD_VERTICES,
        vec4(select(in_record, in_record.xzy, setup.reversed), primitive.index),
    );
    return true;
}
