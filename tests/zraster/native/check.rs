//! Holds an image against the driver's, and makes sure that enough of it was really compared.

use std::fmt::Debug;

use fastrand::Rng;
use zraster::native::{Comparison, Features, Tolerance};
use zraster::{ClearColor, CommandBuffer, Format, Image, LoadOp, RenderingInfo};

use super::{assert_unsupported, assert_valid, driver, has, replay};
use crate::common::{GREEN, Target, Vertex, device, draw, quad};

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

/// What a test's images were cleared to. Stencil is 0.
#[derive(Clone, Copy)]
pub struct Cleared {
    pub color: ClearColor,
    pub depth: f32,
}

impl Cleared {
    pub const USUAL: Self = Self { color: ClearColor::Float([0.0; 4]), depth: 1.0 };

    /// The words of one sample, as the driver rounds them.
    fn sample(self, format: Format) -> Vec<u32> {
        let (image, mut cmd) = (device().create_image(format, 1, 1).unwrap(), device().begin_commands());
        let info = match self.color {
            _ if format.is_depth() => RenderingInfo::new().clear_depth_stencil(&image, self.depth, 0),
            ClearColor::Float([0.0, 0.0, 0.0, 0.0]) => return image.read().unwrap().words().to_vec(),
            color => RenderingInfo::new().color(&image, LoadOp::Clear(color)),
        };
        cmd.begin_rendering(&info).unwrap();
        cmd.end_rendering().unwrap();
        replay(&cmd.end().unwrap()).read(&image).unwrap().words().to_vec()
    }

    /// A lower bound on the samples that were compared and no longer hold what they were cleared to.
    pub fn drawn_and_compared(self, found: &Comparison) -> usize {
        let cleared = self.sample(found.native().format());
        let samples = found.native().words().chunks_exact(cleared.len());
        samples.filter(|sample| *sample != cleared).count().saturating_sub(found.near_edge())
    }

    /// [`compare`], with at least `least` samples of each image drawn and compared, and 99% of it compared.
    #[track_caller]
    pub fn assert_agrees(
        self,
        case: impl Debug,
        commands: &CommandBuffer,
        images: &[&Image],
        tolerance: Tolerance,
        least: usize,
    ) {
        for found in compare(&case, commands, images, tolerance) {
            let drawn = self.drawn_and_compared(&found);
            assert!(drawn >= least, "{case:?}: only {drawn} drawn in {:?}", found.native().format());
            assert!(found.compared() * 100 >= found.samples() * 99, "{case:?}: {found}");
        }
    }
}

/// [`Cleared::assert_agrees`], for images that were cleared to zeros and to a depth of 1.
#[track_caller]
pub fn assert_agrees(
    case: impl Debug,
    commands: &CommandBuffer,
    images: &[&Image],
    tolerance: Tolerance,
    least: usize,
) {
    Cleared::USUAL.assert_agrees(case, commands, images, tolerance, least);
}

#[test]
fn a_sample_that_was_only_cleared_does_not_count_as_drawn() {
    let target = target();
    for (corner, drawn) in [(-1.0, 0), (0.0, 32 * 32)] {
        let commands = target.record(|cmd| draw(cmd, &quad([-1.0; 2], [corner; 2], 0.0), GREEN));
        for found in compare(corner, &commands, &[&target.color, &target.depth], Tolerance::new()) {
            assert_eq!(Cleared::USUAL.drawn_and_compared(&found), drawn);
        }
    }
}

impl Target {
    /// [`assert_agrees`] on both images, with the default tolerance.
    #[track_caller]
    pub(super) fn assert_native(&self, case: impl Debug, commands: &CommandBuffer, least: usize) {
        Cleared { depth: self.clear_depth, ..Cleared::USUAL }.assert_agrees(
            case,
            commands,
            &[&self.color, &self.depth],
            Tolerance::new(),
            least,
        );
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
