// The clip volume: -w <= x <= w, -w <= y <= w, depth clip's two planes, and the clip distances.
//
// Each plane is a function of the vertices that is linear in clip space, so where it is not negative
// is a half-plane of the image. Setup adds that as one more edge, and cuts no polygon.

// import viewport

// Bit numbers in an outcode. Clip distances follow the far plane.
const NEAR_PLANE: u32 = 0u;
const FAR_PLANE: u32 = 1u;
const FIRST_CLIP_DISTANCE: u32 = 2u;
// The planes that become edges. The four above them do not: the viewport's sides are a scissor.
const EDGE_PLANES: u32 = 0x3ffu;

// Adapters differ on denormals, so none gets further than this.
fn flush_denormals(bits: vec4<u32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(select(bits, vec4(0u), (bits & vec4(EXPONENT_BITS)) == vec4(0u)));
}

// By the bits, because a compiler may assume that no NaN exists.
fn is_finite(bits: vec4<u32>) -> bool {
    return all((bits & vec4(EXPONENT_BITS)) != vec4(EXPONENT_BITS));
}

fn clip_distance(address: u32, index: u32) -> Soft {
    return soft(bitcast<f32>(vertex_word(address, 4u + index)));
}

// A bit for each plane that a vertex lies outside of. The boundary is inside.
fn outcode(position: vec4<f32>, address: u32) -> u32 {
    let w = position.w;
    let near = select(0.0, -w, has(rasterization.flags, NEGATIVE_ONE_TO_ONE));
    let depth = (u32(position.z < near) << NEAR_PLANE) | (u32(position.z > w) << FAR_PLANE);
    var code = select(0u, depth, has(rasterization.flags, DEPTH_CLIP));
    let sides = vec4<u32>(vec4(vec2(-w) > position.xy, position.xy > vec2(w)));
    code |= dot(sides, vec4(1u, 2u, 4u, 8u)) * (EDGE_PLANES + 1u);
    if rasterization.clip_distances != 0u {
        for (var index: u32 = 0u; index < rasterization.clip_distances; index++) {
            code |= u32(clip_distance(address, index).negative) << (FIRST_CLIP_DISTANCE + index);
        }
    }
    return code;
}

// How far inside the near or far plane a point lies.
fn depth_clip_distance(plane: u32, z: Soft, w: Soft) -> Soft {
    let counts_w = (plane == FAR_PLANE) | has(rasterization.flags, NEGATIVE_ONE_TO_ONE);
    return soft_subtract(soft_select(SOFT_ZERO, w, counts_w), soft_negate_if(z, plane == NEAR_PLANE));
}
