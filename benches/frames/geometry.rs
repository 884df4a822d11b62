//! Seeded geometry in world space.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use fastrand::Rng;
use glam::{Mat4, Vec2, Vec3};

use crate::frames::assets::mip_chain;
use crate::frames::camera::{FAR, FOCAL_LENGTH, NEAR, SIZE, any_pixel, between, unproject};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: [f32; 3],
    pub color: [u8; 4],
}

/// A vertex with one more attribute: a normal, or texture coordinates.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WideVertex {
    pub vertex: Vertex,
    pub extra: [f32; 3],
}

fn colored(rng: &mut Rng, position: Vec3) -> Vertex {
    Vertex { position: position.into(), color: rng.u32(..).to_le_bytes() }
}

/// A triangle of either winding, with sides of about `width` pixels and corners at these distances.
fn triangle(rng: &mut Rng, center: Vec2, width: f32, distances: [f32; 3]) -> [Vertex; 3] {
    let (start, turn) = (rng.f32() * TAU, if rng.bool() { TAU / 3.0 } else { -TAU / 3.0 });
    std::array::from_fn(|corner| {
        let radius = width / 3_f32.sqrt() * between(rng, 0.8, 1.2);
        let pixel = center + Vec2::from_angle(start + turn * corner as f32) * radius;
        colored(rng, unproject(pixel, distances[corner]))
    })
}

/// Tilted triangles all over the target, in no order of place or depth.
pub fn scatter(count: u32, width: f32) -> Vec<Vertex> {
    let rng = &mut Rng::with_seed(1);
    let tilt = 0.5 * width / FOCAL_LENGTH;
    let one = |_| {
        let (center, z) = (any_pixel(rng), between(rng, 2.0, 20.0));
        let distances = [(); 3].map(|()| z * between(rng, 1.0 - tilt, 1.0 + tilt));
        triangle(rng, center, width, distances)
    };
    (0..count).flat_map(one).collect()
}

/// Triangles that each cross the near plane, the far plane or a side. One in 100 reaches behind the eye.
pub fn clipped(count: u32) -> Vec<Vertex> {
    let rng = &mut Rng::with_seed(2);
    let one = |index: u32| {
        let mut center = any_pixel(rng);
        let z = [NEAR, FAR, between(rng, 2.0, 20.0)][index as usize % 3];
        if index % 3 == 2 {
            let axis = rng.usize(..2);
            center[axis] = if rng.bool() { SIZE[axis] } else { 0.0 };
        }
        let factors = [between(rng, 0.9, 0.99), between(rng, 1.01, 1.1), between(rng, 0.9, 1.1)];
        let mut corners = triangle(rng, center, 32.0, factors.map(|factor| z * factor));
        if index % 100 == 1 {
            corners[0].position = [between(rng, -1.0, 1.0), between(rng, -1.0, 1.0), -2.0];
        }
        corners
    };
    (0..count).flat_map(one).collect()
}

/// A surface over the unit square, as `side` by `side` pairs of triangles, with normals.
fn surface(side: u32, point: impl Fn(Vec2) -> Vec3) -> (Vec<WideVertex>, Vec<u32>) {
    let step = 1.0 / side as f32;
    let vertex = |index: u32| {
        let at = Vec2::new((index % (side + 1)) as f32, (index / (side + 1)) as f32) * step;
        let position = point(at);
        let [along, across] = [Vec2::X, Vec2::Y].map(|axis| point(at + axis * step) - position);
        let shade = |phase: f32| (160.0 + 90.0 * (phase * TAU).sin()) as u8;
        let color = [shade(at.x), shade(at.y), shade(at.x + at.y), 255];
        WideVertex {
            vertex: Vertex { position: position.into(), color },
            extra: across.cross(along).normalize().into(),
        }
    };
    let cell =
        |index: u32| [0, side + 1, 1, 1, side + 1, side + 2].map(|corner| index + index / side + corner);
    ((0..(side + 1).pow(2)).map(vertex).collect(), (0..side * side).flat_map(cell).collect())
}

/// A ribbed torus that spans the view.
pub fn torus(side: u32) -> (Vec<WideVertex>, Vec<u32>) {
    let place = Mat4::from_translation(Vec3::new(0.0, -0.3, 8.5)) * Mat4::from_rotation_x(-0.9);
    surface(side, |at| {
        let tube = Vec2::from_angle(-at.y * TAU) * (1.3 + 0.1 * ((at.x * 24.0 + at.y * 3.0) * TAU).sin());
        place.transform_point3((Vec2::from_angle(at.x * TAU) * (3.6 + tube.x)).extend(tube.y))
    })
}

/// Rolling ground that fills the view, and recedes towards its top.
pub fn terrain() -> (Vec<WideVertex>, Vec<u32>) {
    surface(64, |at| {
        let hills = 1.0 + 0.08 * (at.x * 17.0).sin() * (at.y * 13.0).sin();
        unproject((at * 1.02 - 0.01) * SIZE, hills * 24.0 / (1.0 + 5.0 * at.y))
    })
}

/// From -1 to 1.
pub fn cube(rng: &mut Rng) -> (Vec<Vertex>, Vec<u16>) {
    let corner = |bits: u32| Vec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let indices = faces.iter().flat_map(|[a, b, c, d]| [*a, *b, *c, *a, *c, *d]);
    ((0..8).map(|bits| colored(rng, corner(bits))).collect(), indices.collect())
}

/// The mip levels of a square of soft-edged tiles, from the largest on.
pub fn tiles(side: usize) -> Vec<[u8; 4]> {
    let texel = |index: usize| {
        let [x, y] = [index % side, index / side].map(|at| (at as f32 * TAU / 64.0).sin());
        [x * y, x, y, 1.0].map(|value| (127.5 + 127.5 * value) as u8)
    };
    mip_chain((0..side * side).map(texel).collect())
}
