//! The camera that every frame starts from, and seeded places in its view.

use fastrand::Rng;
use glam::{Mat4, Vec2, Vec3, Vec4};

use super::EXTENT;

pub const NEAR: f32 = 1.0;
pub const FAR: f32 = 50.0;
/// In pixels, for a vertical field of view of 53 degrees.
pub const FOCAL_LENGTH: f32 = EXTENT[1] as f32;
pub const SIZE: Vec2 = Vec2::new(EXTENT[0] as f32, EXTENT[1] as f32);

/// From the origin along +z, with y down.
pub fn camera() -> Mat4 {
    let (scale, depth) = (2.0 * FOCAL_LENGTH / SIZE, FAR / (FAR - NEAR));
    Mat4::from_cols(Vec4::X * scale.x, Vec4::Y * scale.y, Vec4::Z * depth + Vec4::W, Vec4::Z * -NEAR * depth)
}

/// The point at distance `z` that the camera sees at `pixel`.
pub fn unproject(pixel: Vec2, z: f32) -> Vec3 {
    ((pixel - SIZE / 2.0) / FOCAL_LENGTH * z).extend(z)
}

pub fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + rng.f32() * (high - low)
}

pub fn any_pixel(rng: &mut Rng) -> Vec2 {
    Vec2::new(rng.f32(), rng.f32()) * SIZE
}
