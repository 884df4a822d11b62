// The vertices of the primitive that is being set up.

import package::config::geometry::FILLED;
import package::config::shape::PREFERS_SHORT_CODE;
import package::geometry::assembly::of_corner;
import package::geometry::clip::{flush_denormals, outcode};
import package::geometry::viewport::{Vertex, project, viewport_depth};
import package::math::bits::has;
import package::math::determinant::three;
import package::math::soft_float::{ZERO_EXPONENT, soft_log2};
import package::memory::draw_entry::{IDENTITY_DEPTH, Rasterization};
import package::memory::texels::vertex_texel;

// What assembly has found out about a slot.
struct Assembled {
    slot: u32,
    // The entry and the flags of the record's info word.
    info: u32,
    layer: u32,
    // Of the shaded vertices.
    addresses: vec3<u32>,
    // These are as in `Primitive`.
    index: u32,
    provoking: u32,
    part: u32,
}

// A line repeats its second vertex, and a point its only one.
struct Corners {
    vertices: array<Vertex, 3>,
    // The real ones: 1, 2 or 3.
    count: u32,
    outcodes: vec3<u32>,
    // The exponent of each one's depth, which has no bound at or behind the eye.
    depth_exponents: vec3<i32>,
    // Which corner is the record's first vertex. In an outline, that may be the one that this edge lacks.
    first_in_record: u32,
}

fn corner_count(corners: Corners) -> u32 {
    return select(corners.count, 3u, FILLED);
}

// `corners.vertices[corner]`, in a form that becomes selects.
fn vertex_of(corners: Corners, corner: u32) -> Vertex {
    var vertex = corners.vertices[0];
    if corner == 1u { vertex = corners.vertices[1]; }
    if corner == 2u { vertex = corners.vertices[2]; }
    return vertex;
}

fn corner_ws(corners: Corners) -> vec3<f32> {
    return vec3(corners.vertices[0].position.w, corners.vertices[1].position.w, corners.vertices[2].position.w);
}

fn is_snapped(corners: Corners, corner: u32) -> bool {
    return (corner < corner_count(corners)) & vertex_of(corners, corner).in_guard_band;
}

fn all_snapped(corners: Corners) -> bool {
    return corners.vertices[0].in_guard_band & corners.vertices[1].in_guard_band & corners.vertices[2].in_guard_band;
}

fn passes_behind_the_eye(corners: Corners) -> bool {
    return any(corner_ws(corners) < vec3(0.0));
}

// The least and the greatest snapped position.
fn snapped_bounds(corners: Corners) -> array<vec2<i32>, 2> {
    let a = corners.vertices[0].snapped;
    let b = corners.vertices[1].snapped;
    let c = corners.vertices[2].snapped;
    return array(min(a, min(b, c)), max(a, max(b, c)));
}

// A bit for each plane that some vertex lies outside of.
fn crossed_planes(corners: Corners) -> u32 {
    return corners.outcodes.x | corners.outcodes.y | corners.outcodes.z;
}

fn largest_depth_exponent(corners: Corners) -> i32 {
    return max(corners.depth_exponents.x, max(corners.depth_exponents.y, corners.depth_exponents.z));
}

// Works out `depth_exponents`, which the other fields must be there for.
fn vertex_depth_exponents(corners: Corners, rasterization: Rasterization) -> vec3<i32> {
    var exponents = vec3(
        soft_log2(corners.vertices[0].z),
        soft_log2(corners.vertices[1].z),
        soft_log2(corners.vertices[2].z),
    );
    if !has(rasterization.flags, IDENTITY_DEPTH) {
        for (var corner: u32 = 0u; corner < three(); corner++) {
            exponents = vec3(exponents.yz, soft_log2(viewport_depth(vertex_of(corners, corner).z, rasterization)));
        }
    }
    return select(vec3(-ZERO_EXPONENT), exponents, corner_ws(corners) > vec3(0.0));
}

// The same three values in the same circular order, from the one at `first`.
fn starting_from(values: vec3<u32>, first: u32) -> vec3<u32> {
    return select(select(values, values.yzx, first == 1u), values.zxy, first == 2u);
}

// The bits that the vertex shader wrote.
fn load_positions(addresses: vec3<u32>) -> array<vec4<u32>, 3> {
    return array(vertex_texel(addresses.x), vertex_texel(addresses.y), vertex_texel(addresses.z));
}

// All but `depth_exponents`, which is not worth working out for a primitive that is dropped.
fn corners_at(positions: array<vec4<u32>, 3>, primitive: Assembled, count: u32, rasterization: Rasterization) -> Corners {
    let vertices = project_corners(positions, primitive.addresses, rasterization);
    let outcodes = vec3(
        outcode(vertices[0], rasterization),
        outcode(vertices[1], rasterization),
        outcode(vertices[2], rasterization),
    );
    return Corners(vertices, count, outcodes, vec3(0), primitive.provoking);
}

fn project_corners(
    positions: array<vec4<u32>, 3>,
    addresses: vec3<u32>,
    rasterization: Rasterization,
) -> array<Vertex, 3> {
    if !PREFERS_SHORT_CODE {
        return array(
            project(flush_denormals(positions[0]), addresses.x, rasterization),
            project(flush_denormals(positions[1]), addresses.y, rasterization),
            project(flush_denormals(positions[2]), addresses.z, rasterization),
        );
    }
    var vertices: array<Vertex, 3>;
    for (var corner: u32 = 0u; corner < three(); corner++) {
        let position = select(select(positions[0], positions[1], corner == 1u), positions[2], corner == 2u);
        vertices = array(
            vertices[1],
            vertices[2],
            project(flush_denormals(position), of_corner(addresses, corner), rasterization),
        );
    }
    return vertices;
}
