//! Holds an image against the driver's, and makes sure that enough of it was really compared.

use std::fmt::Debug;

use fastrand::Rng;
use zraster::native::{Comparison, Features, Tolerance};
use zraster::{CommandBuffer, Format, Image};

use super::{assert_unsupported, assert_valid, driver, has};
use crate::common::{Target, Vertex, device};

pub const SIDE: u32 = 64;

/// RGBA8 and D32F with stencil, which every driver here has.
pub fn target() -> Target {
    Target::new(device(), [SIDE; 2], Format::R8G8B8A8Unorm, Format::D32SfloatS8Uint)
}

pub fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + rng.f32() * (high - low)
}

pub fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

/// Inside the clip volume, at any w, and on a grid of sixteenths of a pixel, which no driver rounds.
pub fn vertices(seed: u64, count: usize) -> Vec<Vertex> {
    let rng = &mut Rng::with_seed(seed);
    let vertex = |_| {
        let [x, y] = [(); 2].map(|()| rng.i32(-500..500) as f32 / (SIDE * 8) as f32);
        let (z, w) = (between(rng, 0.1, 0.9), between(rng, 1.0, 2.0));
        [[x * w, y * w, z * w, w], [(); 4].map(|()| between(rng, 0.1, 1.0))]
    };
    (0..count).map(vertex).collect()
}

/// Draws on both sides. Fails if a sample differs with no excuse, and saves the difference image.
#[track_caller]
pub fn compare(
    case: impl Debug,
    commands: &CommandBuffer,
    images: &[&Image],
    tolerance: Tolerance,
) -> Vec<Comparison> {
    let found =
        driver().compare(commands, images, tolerance).unwrap_or_else(|error| panic!("{case:?}: {error}"));
    assert_valid();
    if let Some(index) = found.iter().position(|found| !found.agrees()) {
        let test = std::thread::current().name().unwrap_or("native").replace("::", "-");
        let path = format!("{}/{test}.png", env!("CARGO_TARGET_TMPDIR"));
        found[index].difference_image().save(&path).unwrap();
        panic!("{case:?}, {:?}: {}; see {path}", images[index].format(), found[index]);
    }
    found
}

/// A lower bound on the samples that were compared and are not all zeros. A sample that was only cleared,
/// to anything but zeros, counts too.
pub fn drawn_and_compared(found: &Comparison) -> usize {
    let words = found.native().words();
    let samples = words.chunks_exact(words.len() / found.samples());
    samples.filter(|sample| sample.iter().any(|word| *word != 0)).count().saturating_sub(found.near_edge())
}

/// [`compare`], with at least `least` samples of each image drawn and compared, and 99% of it compared.
#[track_caller]
pub fn assert_agrees(
    case: impl Debug,
    commands: &CommandBuffer,
    images: &[&Image],
    tolerance: Tolerance,
    least: usize,
) {
    for found in compare(&case, commands, images, tolerance) {
        assert!(drawn_and_compared(&found) >= least, "{case:?}: only {} drawn", drawn_and_compared(&found));
        assert!(found.compared() * 100 >= found.samples() * 99, "{case:?}: {found}");
    }
}

impl Target {
    /// [`assert_agrees`] on both images, with the default tolerance.
    #[track_caller]
    pub(super) fn assert_native(&self, case: impl Debug, commands: &CommandBuffer, least: usize) {
        assert_agrees(case, commands, &[&self.color, &self.depth], Tolerance::new(), least);
    }

    /// [`Self::assert_native`], or else that the driver names the feature that it lacks.
    #[track_caller]
    pub(super) fn assert_native_if(
        &self,
        (feature, name): (Features, &str),
        commands: &CommandBuffer,
        least: usize,
    ) {
        if has(feature) {
            self.assert_native(name, commands, least)
        } else {
            assert_unsupported(commands, name)
        }
    }
}

/// [`compare`] on both images, for geometry whose corners a driver rounds to its own subpixel grid.
/// Depth may be off by one step of that grid, on a slope of 1/16 a pixel.
#[track_caller]
pub fn compare_snapped(case: impl Debug, target: &Target, commands: &CommandBuffer) -> Vec<Comparison> {
    let step = 0.5_f32.powi(driver().adapter().subpixel_bits.min(8) as i32);
    compare(case, commands, &[&target.color, &target.depth], Tolerance::new().depth(step / 16.0))
}
