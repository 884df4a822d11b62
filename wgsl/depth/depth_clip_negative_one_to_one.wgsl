// OpenGL's clip space, of VK_EXT_depth_clip_control: the near plane lies at z = -w, and not at z = 0.
//
// That changes two things. Depth clip uses the near plane that this file gives. The viewport transform maps
// z / w from [-1, 1], for which the host works out `depth_scale` and `depth_offset`, in
// src/engine/draw/table/rasterization.rs.

import package::math::bits::has;
import package::memory::draw_entry::{NEGATIVE_ONE_TO_ONE, Rasterization};

fn is_negative_one_to_one(rasterization: Rasterization) -> bool {
    return has(rasterization.flags, NEGATIVE_ONE_TO_ONE);
}

// z / w on the near plane.
fn near_plane_z(rasterization: Rasterization) -> f32 {
    return select(0.0, -1.0, is_negative_one_to_one(rasterization));
}
