// The last step of every kind of setup: writing the slot's record.

import package::math::bits::has;
import package::memory::draw_entry::{DEPTH_BIAS, Rasterization};
import package::memory::primitive::{
    DROPPED, INFO_EDGES_SHIFT, RECORD_BOX, RECORD_DEPTH, RECORD_SHAPE, RECORD_VERTICES, is_empty, pack_box,
    record_of,
};
import package::memory::texels::store_primitive_texel;
import package::raster::depth_plane::pack_depth_plane;
import package::setup::corners::{Assembled, Corners, corner_count, starting_from};
import package::setup::depth_setup::{Setup, fixed_depth_plane};

fn store_record(primitive: Assembled, corners: Corners, setup: Setup, rasterization: Rasterization) {
    let record = record_of(primitive.slot);
    var box = vec4(DROPPED);
    if !is_empty(setup.box) {
        let biased = (corner_count(corners) == 3u) & has(rasterization.flags, DEPTH_BIAS);
        let fixed = fixed_depth_plane(setup, biased, rasterization);
        let depth = pack_depth_plane(fixed.plane);
        let info = primitive.info | setup.face.info | fixed.info | (setup.edge_count << INFO_EDGES_SHIFT);
        let vertices = starting_from(primitive.addresses, primitive.provoking);
        box = vec4(pack_box(setup.box, primitive.layer), depth[1].zw);
        store_primitive_texel(record + RECORD_DEPTH, depth[0]);
        store_primitive_texel(record + RECORD_SHAPE, vec4(setup.shape, info));
        store_primitive_texel(record + RECORD_VERTICES, vec4(select(vertices, vertices.xzy, setup.reversed), primitive.index));
    }
    store_primitive_texel(record + RECORD_BOX, box);
}
