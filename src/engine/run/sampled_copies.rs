//! Keeps the textures that shaders sample up to date from one submission to the next.
//!
//! Each slice of an image has a version, which goes up when a write to it is queued. A sampled copy remembers
//! the version that it holds. Commands in the caller's encoder may be submitted at any time, or never, so
//! they always copy what they sample, and an image that they write is copied at every submission thereafter.

use std::sync::atomic::Ordering;

use super::engine::Engine;
use super::prepare::compile_plan;
use crate::engine::steps::Plan;
use crate::error::Result;

/// Who submits a plan's commands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Submitter {
    Device,
    Caller,
}

/// Compiles the kernels that may refresh the sampled copies of `plan`.
pub(super) fn compile_copies(engine: Engine<'_>, plan: &Plan) -> Result<()> {
    let mut steps = engine.steps();
    plan.images.inherited.iter().try_for_each(|copied| steps.copy_slice(copied))?;
    compile_plan(engine, &steps.finish(0)?, true)
}

/// Runs `plan` by calling `run`, which may first be given a plan that refreshes sampled copies.
pub(super) fn with_current_copies<T>(
    engine: Engine<'_>,
    plan: &Plan,
    submitter: Submitter,
    mut run: impl FnMut(&Plan) -> Result<T>,
) -> Result<T> {
    let (mut steps, mut stale) = (engine.steps(), Vec::new());
    for copied in &plan.images.inherited {
        // Read before the copy is queued, so that a write from another thread leaves the copy stale.
        let version = copied.slice.version().filter(|_| submitter == Submitter::Device);
        let held = &copied.copy.versions[copied.number];
        if version != Some(held.load(Ordering::Acquire)) {
            steps.copy_slice(copied)?;
            stale.push((held, version));
        }
    }
    if !stale.is_empty() {
        run(&steps.finish(0)?)?;
    }
    for (held, version) in stale {
        version.inspect(|version| held.store(*version, Ordering::Release));
    }
    let result = run(plan);
    for slice in plan.images.written() {
        match submitter {
            Submitter::Device => slice.count_write(),
            Submitter::Caller => slice.stop_tracking(),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Device, Format, ImageInfo};

    #[test]
    fn only_the_layers_that_have_changed_are_copied_again() -> Result<()> {
        let device = Device::new()?;
        let image = device.create_image_with(&ImageInfo::new(Format::R32Sfloat, 1, 1).array_layers(3))?;
        let mut steps = Engine::of(&device).steps();
        steps.sampled_view(&(&image).into(), wgpu::TextureViewDimension::D2Array)?;
        let plan = steps.finish(0)?;
        let copies = |submitter| {
            let mut count = 0;
            let counted = with_current_copies(Engine::of(&device), &plan, submitter, |plan| {
                count += plan.steps.len();
                Ok(())
            });
            counted.map(|()| count)
        };
        assert_eq!([copies(Submitter::Device)?, copies(Submitter::Device)?], [3, 0]);
        image.layer(1)?.write_texels(&[1.0_f32])?;
        assert_eq!([copies(Submitter::Device)?, copies(Submitter::Device)?], [1, 0]);
        assert_eq!(copies(Submitter::Caller)?, 3);
        Ok(())
    }
}
