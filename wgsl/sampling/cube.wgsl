// Cube maps: Vulkan's "Cube Map Face Selection", its coordinate and derivative transformations, and "Cube Map
// Edge Handling". The faces are +x, -x, +y, -y, +z and -z.

import package::math::exact::{divide, rounded3, rounded4};
import package::sampling::addressing::whole_numbers;

// A tie goes to z, and then to y.
fn cube_face_of(direction: vec3<f32>) -> u32 {
    let size = abs(direction);
    let along_z = (size.z >= size.x) & (size.z >= size.y);
    let along_y = size.y >= size.x;
    let major = select(select(direction.x, direction.y, along_y), direction.z, along_z);
    return select(select(0u, 2u, along_y), 4u, along_z) + u32(major < 0.0);
}

fn cube_face_sign(face: u32) -> f32 {
    return select(1.0, -1.0, (face & 1u) != 0u);
}

// A vector's components along a face's s and t axes, and out of the face.
fn onto_cube_face(face: u32, v: vec3<f32>) -> vec3<f32> {
    let out = v * cube_face_sign(face);
    return select(select(vec3(-out.z, -v.y, out.x), vec3(v.x, out.z, out.y), face >= 2u), vec3(out.x, -v.y, out.z), face >= 4u);
}

// The inverse of `onto_cube_face`.
fn from_cube_face(face: u32, v: vec3<f32>) -> vec3<f32> {
    let out = v * cube_face_sign(face);
    return select(select(vec3(out.z, -v.y, -out.x), vec3(v.x, out.z, out.y), face >= 2u), vec3(out.x, -v.y, out.z), face >= 4u);
}

// Where a direction meets its face, from -1 to 1.
fn cube_face_point(local: vec3<f32>) -> vec2<f32> {
    return vec2(divide(local.x, local.z), divide(local.y, local.z));
}

// How a face's coordinates, which run from 0 to 1, change when `direction` changes by `gradient`.
fn cube_face_gradient(direction: vec3<f32>, gradient: vec3<f32>) -> vec3<f32> {
    let face = cube_face_of(direction);
    let local = onto_cube_face(face, direction);
    let change = onto_cube_face(face, gradient);
    let across = rounded3(change - rounded3(vec3(cube_face_point(local), 0.0) * change.z));
    return rounded3(vec3(across.xy, 0.0) * divide(0.5, local.z));
}

// The column, row and face of a texel that may lie one step beyond the edge of `face`.
fn cube_texel(face: u32, texel: vec2<i32>, size: i32) -> vec3<i32> {
    // In half texels from the cube's centre, every number here is a small integer, and so is exact.
    let edge = f32(size);
    let point = vec2<f32>(2 * texel + 1 - size);
    let within = clamp(point, vec2(-edge), vec2(edge));
    let direction = from_cube_face(face, vec3(within, edge - f32(any(within != point))));
    let neighbour = cube_face_of(direction);
    let found = (whole_numbers(onto_cube_face(neighbour, direction)).xy + size - 1) >> vec2(1u);
    return vec3(clamp(found, vec2(0), vec2(size - 1)), i32(neighbour));
}

// Only three texels meet at a cube's corner. Their mean stands in for the fourth.
fn fill_cube_corner(texels: array<vec4<u32>, 4>, low: vec2<i32>, size: i32) -> array<vec4<u32>, 4> {
    let before = low < vec2(0);
    let after = low + 1 >= vec2(size);
    let missing = vec4(before.x & before.y, after.x & before.y, before.x & after.y, after.x & after.y);
    var filled = texels;
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        // Taken from one of the three, so that equal texels give exactly their value.
        let base = bitcast<vec4<f32>>(texels[index ^ 3u]);
        let sum = rounded4(bitcast<vec4<f32>>(texels[index ^ 1u]) - base) + rounded4(bitcast<vec4<f32>>(texels[index ^ 2u]) - base);
        let mean = rounded4(base + rounded4(rounded4(sum) * (1.0 / 3.0)));
        filled[index] = select(texels[index], bitcast<vec4<u32>>(mean), missing[index]);
    }
    return filled;
}
