//! Random scenes, drawn by the device and by an independent model on the host.
//!
//! The model shares no code with the pipeline, and works in `f64` and `i128`. Where rounding could
//! tip a decision it says so, and that sample is left out; the tests assert how few those are.
//!
//! `ZRASTER_CASES` sets the number of scenes for each property, and `ZRASTER_SEED` chooses others. A
//! failure is shrunk, and written as a scene file under the target directory.

mod camera;
mod digest;
mod extrapolation;
mod invariants;
mod model;
mod perspective;
mod raster;
mod scene;
mod strategy;
mod watertight;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestError;

use crate::common::{Via, runner};
use scene::Scene;
use strategy::Geometry;

/// Runs `property` on seeded scenes, and saves the smallest one that breaks it.
fn check(
    name: &str,
    cases: u32,
    scenes: impl Strategy<Value = Scene>,
    property: impl Fn(&Scene) -> Result<(), String>,
) {
    match runner(cases).run(&scenes, |scene| property(&scene).map_err(TestCaseError::fail)) {
        Ok(()) => {}
        Err(TestError::Fail(reason, scene)) => {
            let path = format!("{}/{name}.json", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, scene.to_json()).unwrap();
            panic!("{reason}\nThe smallest scene that shows it is in {path}:\n{}", scene.to_json());
        }
        Err(aborted) => panic!("{aborted}"),
    }
}

/// Counts the samples that primitives may reach, and those of them that leave the model in no doubt.
#[derive(Default)]
struct Tally {
    reached: Cell<usize>,
    compared: Cell<usize>,
}

impl Tally {
    /// The share that docs/testing.md promises.
    const LEAST_COMPARED: f64 = 0.98;

    fn count(&self, compared: bool) {
        self.reached.set(self.reached.get() + 1);
        self.compared.set(self.compared.get() + usize::from(compared));
    }

    #[track_caller]
    fn assert_enough(&self, name: &str) {
        let (reached, compared) = (self.reached.get(), self.compared.get());
        println!("{name}: compared {compared} of {reached} samples that primitives reach");
        assert!(compared as f64 > Self::LEAST_COMPARED * reached as f64, "only {compared} of {reached}");
    }
}

fn agrees_with_the_model(geometry: Geometry) {
    let tally = Tally::default();
    check(&format!("model-{geometry:?}"), 200, strategy::modelled_scene(geometry), |scene| {
        let target = scene.render(scene.options(), Via::ShaderObjects);
        let ([colors, _], depths) = (target.words(), target.exact_depths());
        let stencils = if scene.format.has_stencil() { target.stencils() } else { vec![0; depths.len()] };
        for (index, expected) in model::render(scene).into_iter().enumerate() {
            if expected.is_none_or(|sample| sample.reached) {
                tally.count(expected.is_some());
            }
            let Some(expected) = expected else { continue };
            let (color, depth, stencil) = (colors[index].to_le_bytes(), depths[index], stencils[index]);
            if color != expected.color || stencil != expected.stencil || !expected.depth.contains(depth) {
                let place = scene.sample_position(index);
                return Err(format!(
                    "at {place:?}: colour {color:?}, depth {depth}, stencil {stencil}; expected {expected:?}"
                ));
            }
        }
        Ok(())
    });
    tally.assert_enough(&format!("{geometry:?}"));
}

#[test]
fn plain_triangles_agree_with_the_model() {
    agrees_with_the_model(Geometry::Plain);
}

#[test]
fn triangles_with_edges_through_samples_agree_with_the_model() {
    agrees_with_the_model(Geometry::Lattice);
}

#[test]
fn small_and_thin_triangles_agree_with_the_model() {
    agrees_with_the_model(Geometry::Thin);
}

#[test]
fn triangles_around_the_guard_band_agree_with_the_model() {
    agrees_with_the_model(Geometry::GuardBand);
}

#[test]
fn triangles_behind_the_eye_agree_with_the_model() {
    agrees_with_the_model(Geometry::BehindTheEye);
}

#[test]
fn triangles_of_huge_and_tiny_magnitudes_agree_with_the_model() {
    agrees_with_the_model(Geometry::Extreme);
}

#[test]
fn what_real_cameras_see_agrees_with_the_model() {
    agrees_with_the_model(Geometry::Camera);
}
