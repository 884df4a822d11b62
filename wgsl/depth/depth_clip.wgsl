// Depth clip: only what lies between the near plane and the far plane is drawn. Both planes are inside.
//
// No polygon is cut. z / w is linear across the image, so the part of a primitive that is inside a plane is a
// half-plane of the image, and setup adds that as one more edge.

import package::depth::depth_clip_negative_one_to_one::near_plane_z;
import package::math::bits::has;
import package::math::determinant::Soft3;
import package::math::soft_float::{Soft, soft, soft_multiply_add, soft_negate_if, soft_subtract};
import package::memory::draw_entry::{DEPTH_CLIP, Rasterization};

// Bit numbers in an outcode: see geometry/clip.wgsl.
const NEAR_PLANE: u32 = 0u;
const FAR_PLANE: u32 = 1u;
const DEPTH_PLANES: u32 = (1u << NEAR_PLANE) | (1u << FAR_PLANE);

// A bit for each of the two planes that a vertex lies outside of. With depth clip off, there is none.
fn depth_clip_outcode(position: vec4<f32>, rasterization: Rasterization) -> u32 {
    let too_near = position.z < near_plane_z(rasterization) * position.w;
    let too_far = position.z > position.w;
    let outcode = (u32(too_near) << NEAR_PLANE) | (u32(too_far) << FAR_PLANE);
    return select(0u, outcode, has(rasterization.flags, DEPTH_CLIP));
}

// z / w across the image, as `base + (x * plane[0] + y * plane[1] + plane[2]) / determinant`. It is not yet
// divided, because rounding the quotient could put a sample that lies exactly on a clip plane outside it.
struct ScaledDepth {
    base: Soft,
    plane: Soft3,
    determinant: Soft,
}

// The line along which a plane cuts a primitive. Inside the plane, it has the sign of the determinant.
fn depth_clip_line(plane: u32, z: ScaledDepth, rasterization: Rasterization) -> Soft3 {
    let is_far = plane == FAR_PLANE;
    let limit = soft(select(near_plane_z(rasterization), 1.0, is_far));
    let constant = soft_multiply_add(soft_subtract(z.base, limit), z.determinant, z.plane[2]);
    return Soft3(
        soft_negate_if(z.plane[0], is_far),
        soft_negate_if(z.plane[1], is_far),
        soft_negate_if(constant, is_far),
    );
}
