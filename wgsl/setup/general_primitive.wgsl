// Setup for a triangle or line of any size, which may cross clip planes and pass behind the eye.
//
// homogeneous.wgsl finds the lines through its corners, planes.wgsl its depth, boundary.wgsl and general_edges.wgsl
// its edges, and weight_planes.wgsl what its inputs are interpolated with.

import package::depth::depth_bias::max_depth_slope;
import package::depth::depth_clip::ScaledDepth;
import package::geometry::cull::{facing_info, is_dropped};
import package::math::soft_float::{Soft, soft_is_zero, soft_reciprocal};
import package::memory::draw_entry::Rasterization;
import package::memory::primitive::is_empty;
import package::setup::boundary::boundary_box;
import package::setup::corners::Corners;
import package::setup::depth_setup::{Face, Setup, SoftPlane, dropped_setup};
import package::setup::general_edges::store_edges;
import package::setup::homogeneous::{Homogeneous, to_homogeneous};
import package::setup::planes::{general_depth_exponent, scaled_depth, z_plane};
import package::setup::weight_planes::store_weights;

struct Solved {
    primitive: Homogeneous,
    scaled_depth: ScaledDepth,
    // None of these means anything if the determinant is zero.
    inverse_determinant: Soft,
    z: SoftPlane,
    depth_exponent: i32,
}

fn solve(corners: Corners, rasterization: Rasterization) -> Solved {
    let primitive = to_homogeneous(corners, rasterization);
    let scaled = scaled_depth(corners, primitive);
    let inverse = soft_reciprocal(scaled.determinant);
    let z = z_plane(scaled, inverse, primitive.frame.origin);
    return Solved(primitive, scaled, inverse, z, general_depth_exponent(corners, z, rasterization));
}

fn is_edge_on(solved: Solved) -> bool {
    return soft_is_zero(solved.scaled_depth.determinant);
}

fn face_of(triangle: Solved, rasterization: Rasterization) -> Face {
    let info = facing_info(!triangle.scaled_depth.determinant.negative, rasterization);
    return Face(info, max_depth_slope(triangle.z.x, triangle.z.y), triangle.depth_exponent);
}

// Stores the primitive's planes.
fn set_up_solved(slot: u32, corners: Corners, solved: Solved, face: Face, rasterization: Rasterization) -> Setup {
    let box = boundary_box(corners, solved.primitive, rasterization);
    if is_edge_on(solved) | is_dropped(face.info) | is_empty(box) {
        return dropped_setup();
    }
    let edges = store_edges(slot, corners, solved.primitive, solved.scaled_depth, box, rasterization);
    store_weights(slot, corners, solved.primitive, solved.inverse_determinant, rasterization);
    let shape = vec3(vec2<u32>(solved.primitive.frame.origin), edges.kinds);
    return Setup(edges.box, face, shape, edges.count, false, solved.z, solved.depth_exponent);
}

fn set_up_filled(slot: u32, corners: Corners, rasterization: Rasterization) -> Setup {
    let solved = solve(corners, rasterization);
    return set_up_solved(slot, corners, solved, face_of(solved, rasterization), rasterization);
}
