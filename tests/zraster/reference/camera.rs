//! What real cameras see: floors, roads, walls and sky boxes, up to a million times larger than they are near.
//!
//! The arithmetic is in `f64` without trigonometry, so a seed gives one scene on any host.

use proptest::array::uniform2;
use proptest::prelude::*;
use proptest::sample::select;

use super::strategy::{power_of_two, real};
use crate::common::Position;

/// In metres from the eye: x to the right, y down and z ahead, before the camera turns.
pub type Point = [f64; 3];

const NEAR: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    Finite {
        far: f64,
    },
    Infinite,
    Reversed {
        far: f64,
    },
    ReversedInfinite,
    /// With its near plane at z = -w.
    OpenGl {
        far: f64,
    },
    /// With a tilted near plane, as for a mirror.
    Oblique {
        tilt: [f64; 2],
    },
    /// Puts everything on the far plane.
    Sky,
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    /// Yaw, pitch and roll, each as the tangent of half its angle.
    pub turns: [f64; 3],
    pub focal_length: f64,
    pub projection: Projection,
}

impl Camera {
    pub fn project(&self, mut point: Point) -> Position {
        for (turn, [u, v]) in self.turns.into_iter().zip([[0, 2], [1, 2], [0, 1]]) {
            let [cos, sin] = [1.0 - turn * turn, 2.0 * turn].map(|value| value / (1.0 + turn * turn));
            (point[u], point[v]) = (cos * point[u] - sin * point[v], sin * point[u] + cos * point[v]);
        }
        let [x, y, w] = point;
        let z = match self.projection {
            Projection::Finite { far } => (w - NEAR) * far / (far - NEAR),
            Projection::Infinite => w - NEAR,
            Projection::Reversed { far } => (far - w) * NEAR / (far - NEAR),
            Projection::ReversedInfinite => NEAR,
            Projection::OpenGl { far } => (w * (far + NEAR) - 2.0 * far * NEAR) / (far - NEAR),
            Projection::Oblique { tilt } => (w + tilt[0] * x + tilt[1] * y) / 2.0 - 40.0 * NEAR,
            Projection::Sky => w,
        };
        [x * self.focal_length, y * self.focal_length, z, w].map(|value| value as f32)
    }
}

fn number(min: f32, max: f32) -> impl Strategy<Value = f64> + Clone {
    real(min, max).prop_map(f64::from)
}

/// From `2^least` to twice `2^most`, with every magnitude as likely.
pub fn magnitude(least: i32, most: i32) -> impl Strategy<Value = f64> {
    (power_of_two(least..=most), number(1.0, 2.0)).prop_map(|(power, factor)| f64::from(power) * factor)
}

pub fn camera() -> impl Strategy<Value = Camera> {
    let projection = prop_oneof![
        Just(Projection::Infinite),
        Just(Projection::ReversedInfinite),
        magnitude(4, 20).prop_map(|far| Projection::Finite { far }),
        magnitude(4, 20).prop_map(|far| Projection::Reversed { far }),
        magnitude(4, 20).prop_map(|far| Projection::OpenGl { far }),
        uniform2(number(-0.6, 0.6)).prop_map(|tilt| Projection::Oblique { tilt }),
    ];
    let turn = |most: f32| prop_oneof![Just(0.0), number(-0.01, 0.01), number(-most, most)];
    // The long lens stands for the middle of a large image.
    let focal_length = prop_oneof![2 => number(0.6, 2.5), 1 => number(20.0, 60.0)];
    (turn(3.0), turn(0.3), turn(1.0), focal_length, projection).prop_map(
        |(yaw, pitch, roll, focal_length, projection)| Camera {
            turns: [yaw, pitch, roll],
            focal_length,
            projection,
        },
    )
}

/// A camera, and one triangle in front of it or around it.
#[derive(Clone, Copy, Debug)]
pub struct Shot {
    pub camera: Camera,
    pub corners: [Point; 3],
}

impl Shot {
    pub fn positions(&self) -> [Position; 3] {
        self.corners.map(|corner| self.camera.project(corner))
    }
}

/// Half of a rectangle at `height` below the eye.
fn half_of(height: f64, [left, right]: [f64; 2], [back, front]: [f64; 2], half: usize) -> [Point; 3] {
    let corners =
        [[left, height, back], [right, height, back], [right, height, front], [left, height, front]];
    [0, 1, 2].map(|corner| corners[(half + corner) % 4])
}

pub fn shot() -> impl Strategy<Value = Shot> {
    let ground = || (number(0.06, 2.0), magnitude(5, 17), 0_usize..4);
    let floor = || {
        (ground(), uniform2(number(-0.5, 0.5))).prop_map(|((height, size, half), middle)| {
            let [across, along] = middle.map(|middle| [(middle - 1.0) * size, (middle + 1.0) * size]);
            half_of(height, across, along, half)
        })
    };
    let wall = floor().prop_map(|corners| corners.map(|[x, y, z]| [y, x, z]));
    let road = (ground(), magnitude(-1, 7), magnitude(-2, 17)).prop_map(
        |((height, length, half), width, behind)| half_of(height, [-width, width], [-behind, length], half),
    );
    // Seen by a level camera, its near corners are in front of the eye, and far outside the guard band.
    let ahead = (ground(), magnitude(-10, 0))
        .prop_map(|((height, size, half), near)| half_of(height, [-size, size], [near, size], half));
    let distant = (magnitude(8, 17), magnitude(-8, -1), number(-0.1, 0.1), 0_usize..4).prop_map(
        |(distance, depth, height, half)| {
            half_of(height * distance, [-distance, distance], [distance, distance * (1.0 + depth)], half)
        },
    );
    let sky = (camera(), magnitude(0, 17), 0_usize..4, 0_usize..3, select(vec![1.0, -1.0])).prop_map(
        |(camera, size, half, axis, side)| {
            let face = half_of(side * size, [-size, size], [-size, size], half);
            let corners = face.map(|corner| [0, 1, 2].map(|index| corner[(index + axis) % 3]));
            Shot { camera: Camera { projection: Projection::Sky, ..camera }, corners }
        },
    );
    let corners = prop_oneof![3 => floor(), 1 => wall, 3 => road, 2 => ahead, 1 => distant];
    prop_oneof![9 => (camera(), corners).prop_map(|(camera, corners)| Shot { camera, corners }), 1 => sky]
}
