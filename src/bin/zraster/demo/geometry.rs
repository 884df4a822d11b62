//! The demo's scene: a tiled floor, two rows of columns, a knot and a ball.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec2, vec3};
// These round the same way on every machine, and the system's own do not.
use libm::{cosf, sincosf, sinf};

use crate::lit::Vertex;

const STONE: [f32; 3] = [0.72, 0.68, 0.6];
const TILES: [[f32; 3]; 2] = [[0.34, 0.35, 0.38], [0.2, 0.21, 0.24]];

#[derive(Default)]
pub struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Geometry {
    /// Shapes come from back to front. Where depth clamp makes depths equal, the later one then wins.
    pub fn new() -> Self {
        let mut geometry = Self::default();
        geometry.floor();
        for z in [-15.0, -12.0, -9.0, -6.0, -3.0] {
            geometry.column(vec3(-3.0, 0.0, z));
            geometry.column(vec3(3.0, 0.0, z));
        }
        geometry.ball(vec3(0.9, 1.3, -13.5), 1.3, [0.75, 0.5, 0.06]);
        geometry.knot(vec3(-0.3, 1.35, -2.0), [0.02, 0.42, 0.4]);
        geometry.ball(vec3(-0.5, 0.6, 1.5), 0.6, [0.8, 0.07, 0.05]);
        geometry
    }

    /// Adds a grid of quads over `point`, a function on the unit square. Its front is where u runs to
    /// the right and v upwards.
    fn surface(&mut self, [columns, rows]: [u32; 2], color: [f32; 3], point: impl Fn(f32, f32) -> Vec3) {
        const STEP: f32 = 5e-4;
        let first = self.vertices.len() as u32;
        for (column, row) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column, row))) {
            let (u, v) = (column as f32 / columns as f32, row as f32 / rows as f32);
            // A pole has no tangent of its own, so the normal comes from just beside it.
            let beside = v.clamp(10.0 * STEP, 1.0 - 10.0 * STEP);
            let along_u = point(u + STEP, beside) - point(u - STEP, beside);
            let normal =
                along_u.cross(point(u, beside + STEP) - point(u, beside - STEP)).normalize_or(Vec3::Y);
            self.vertices.push([point(u, v).into(), normal.into(), color]);
            if column < columns && row < rows {
                let (corner, up) = (first + row * (columns + 1) + column, columns + 1);
                self.indices.extend([0, 1, up + 1, 0, up + 1, up].map(|offset| corner + offset));
            }
        }
    }

    /// Turns a profile of radius and height about the vertical through `base`.
    fn lathe(&mut self, base: Vec3, rows: u32, color: [f32; 3], profile: impl Fn(f32) -> Vec2) {
        self.surface([48, rows], color, |u, v| {
            let (Vec2 { x: radius, y: height }, (sin, cos)) = (profile(v), sincosf(u * TAU));
            base + vec3(radius * sin, height, radius * cos)
        });
    }

    fn floor(&mut self) {
        for (x, z) in (-16..3_i32).flat_map(|z| (-4..4).map(move |x| (x, z))) {
            let color = TILES[(x + z).rem_euclid(2) as usize];
            self.surface([1, 1], color, |u, v| vec3(x as f32 + u, 0.0, z as f32 + 1.0 - v));
        }
    }

    fn ball(&mut self, centre: Vec3, radius: f32, color: [f32; 3]) {
        self.lathe(centre, 32, color, |v| vec2(cosf((v - 0.5) * PI), sinf((v - 0.5) * PI)) * radius);
    }

    fn column(&mut self, base: Vec3) {
        let profile =
            [[0.5, 0.0], [0.5, 0.16], [0.33, 0.3], [0.28, 2.3], [0.46, 2.45], [0.46, 2.6], [0.0, 2.6]];
        for edge in profile.windows(2) {
            self.lathe(base, 1, STONE, |v| Vec2::from(edge[0]).lerp(edge[1].into(), v));
        }
    }

    fn knot(&mut self, centre: Vec3, color: [f32; 3]) {
        let trefoil = |t: f32| {
            let radius = 0.8 + 0.36 * cosf(3.0 * t);
            vec3(radius * sinf(2.0 * t), radius * cosf(2.0 * t), 0.5 * sinf(3.0 * t))
        };
        self.surface([20, 200], color, |u, v| {
            let t = v * TAU;
            let tangent = (trefoil(t + 0.02) - trefoil(t - 0.02)).normalize();
            let side = tangent.cross(Vec3::Z).normalize();
            let (sin, cos) = sincosf(u * TAU);
            centre + trefoil(t) + 0.23 * (side * cos + tangent.cross(side) * sin)
        });
    }
}
