//! Random scenes, drawn by the device and by an independent model on the host.
//!
//! The model shares no code with the pipeline, and works in `f64` and `i128`. Where rounding could
//! tip a decision it says so, and that sample is left out; the tests assert how few those are.
//!
//! `ZRASTER_CASES` sets the number of scenes for each property, and `ZRASTER_SEED` chooses others. A
//! failure is shrunk, and written as a scene file under the target directory.

mod digest;
mod invariants;
mod model;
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

/// At least `least_decided` of the samples that a triangle may reach must really be compared.
fn agrees_with_the_model(geometry: Geometry, least_decided: f64) {
    let (reached, decided) = (Cell::new(0), Cell::new(0));
    check(&format!("model-{geometry:?}"), 200, strategy::modelled_scene(geometry), |scene| {
        let target = scene.render(scene.options(), Via::ShaderObjects);
        let ([colors, _], depths) = (target.words(), target.exact_depths());
        let stencils = if scene.format.has_stencil() { target.stencils() } else { vec![0; depths.len()] };
        for (index, expected) in model::render(scene).into_iter().enumerate() {
            reached.set(reached.get() + usize::from(expected.is_none_or(|sample| sample.reached)));
            let Some(expected) = expected else { continue };
            decided.set(decided.get() + usize::from(expected.reached));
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
    let (reached, decided) = (reached.get(), decided.get());
    println!("{geometry:?}: compared {decided} of {reached} samples that triangles reach");
    assert!(decided > 0 && decided as f64 >= least_decided * reached as f64, "only {decided} of {reached}");
}

#[test]
fn plain_triangles_agree_with_the_model() {
    agrees_with_the_model(Geometry::Plain, 0.95);
}

#[test]
fn triangles_with_edges_through_samples_agree_with_the_model() {
    agrees_with_the_model(Geometry::Lattice, 0.9);
}

#[test]
fn small_and_thin_triangles_agree_with_the_model() {
    agrees_with_the_model(Geometry::Thin, 0.9);
}

#[test]
fn triangles_around_the_guard_band_agree_with_the_model() {
    agrees_with_the_model(Geometry::GuardBand, 0.9);
}

#[test]
fn triangles_behind_the_eye_agree_with_the_model() {
    agrees_with_the_model(Geometry::BehindTheEye, 0.9);
}

#[test]
fn triangles_of_huge_and_tiny_magnitudes_agree_with_the_model() {
    agrees_with_the_model(Geometry::Extreme, 0.8);
}
