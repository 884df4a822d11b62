// The last step of every kind of setup: writing the slot's record.

import package::config::geometry::FILLED;
import package::config::shape::SMALL_HAS_WEIGHTS;
import package::math::bits::has;
import package::memory::draw_entry::{DEPTH_BIAS, Rasterization};
import package::memory::primitive::{
    DROPPED, INFO_EDGES_SHIFT, RECORD_BOX, RECORD_DEPTH, RECORD_SHAPE, RECORD_VERTICES, is_empty, pack_box,
    record_of,
};
import package::memory::texels::store_primitive_texel;
import package::raster::depth_plane::pack_depth_plane;
import package::raster::interpolation::{Weights, small_weights};
import package::setup::corners::{Assembled, Corners, corner_count, corner_ws, starting_from};
import package::setup::depth_setup::{Setup, fixed_depth_plane};
import package::setup::weight_planes::{WeightPlanes, store_planes};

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
        @if(SMALL_HAS_WEIGHTS && FILLED) if setup.edge_count == 0u {
            let ws = bitcast<vec3<f32>>(starting_from(bitcast<vec3<u32>>(corner_ws(corners)), primitive.provoking));
            store_small_weights(primitive.slot, small_weights(setup.shape, select(ws, ws.xzy, setup.reversed), setup.z.origin));
        }
    }
    store_primitive_texel(record + RECORD_BOX, box);
}

// As `primitive_weights` loads them.
fn store_small_weights(slot: u32, weights: Weights) {
    let planes = transpose(mat4x3(weights.along_x, weights.along_y, weights.at_origin, weights.w));
    store_planes(slot, WeightPlanes(planes[0], planes[1], planes[2]), vec4(weights.inverse_w_scale, 0.0, 0.0, 0.0));
}
