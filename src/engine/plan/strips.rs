//! The rounds in which the general path's stages draw a group: see wgsl/general/stages/fragments.wgsl.

use std::ops::Range as Draws;

use super::writer::Writer;
use crate::engine::draw::Inputs;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{DISPATCH_SIZE_BYTES, Params, SIZE_OF_STRIP};
use crate::engine::steps::{Call, Memory, Range, ScratchSizes, Stage, Step, Workgroups};
use crate::error::Result;

/// A larger strip would leave a CPU's cache, and a smaller one makes the host wait for more rounds.
pub(super) const STRIP_PIXELS: u32 = 32 << 10;
/// The fragments of one pixel that a round has room for, in a whole strip. A shorter strip has room for more.
const LEAST_DEPTH: u32 = 8;

/// What the found fragments may take of the vertices' texture.
pub(super) fn most_found_bytes(limits: ScratchSizes) -> u64 {
    (limits.shaded / 2).min(16 * u64::from(STRIP_PIXELS * LEAST_DEPTH))
}

/// Draws `pixels` at most with the kernel of `shade`, and then `merge`.
pub(super) fn add_rounds(
    writer: &mut Writer<'_, '_>,
    draws: &Draws<usize>,
    shade: Inputs,
    merge: Call,
    pixels: u32,
) -> Result<()> {
    let (limits, texels) =
        (ScratchSizes::limits(writer.steps.device), 1 + shade.color_attachments.len() as u64);
    let room = (most_found_bytes(limits).min(limits.shaded / texels) / 16) as u32;
    let workgroup = writer.steps.shape.block_workgroup_size;
    let strip_pixels = pixels.min(room / LEAST_DEPTH / workgroup * workgroup);
    let strip_fragments = strip_pixels * (room / strip_pixels).min(writer.batch.most_slots(draws).max(1));
    let found = writer.batch.vertex_texels();
    let (vertices, shaded) =
        (16 * u64::from(found + strip_fragments), 16 * u64::from(strip_fragments) * texels);
    writer.steps.need_scratch(ScratchSizes { vertices, shaded, ..Default::default() });
    writer.params = Params { found, strip_pixels, strip_fragments, ..writer.params };

    let first_step = writer.steps.count();
    let offset = u64::from(SIZE_OF_STRIP) * DISPATCH_SIZE_BYTES;
    let range = Range { memory: Memory::DispatchSizes, offset, size: Some(DISPATCH_SIZE_BYTES) };
    writer.steps.push(Step::Zero { stage: Stage::Bin, range });
    writer.schedule(ScheduleKey::Strips, draws, [1, 1].into())?;
    // The attachments and the query were bound beside the shader's own resources.
    let resources = [shade.call.resources[0].clone(), Vec::new(), Vec::new()];
    let merge = Inputs { params: shade.params, ..Inputs::new(Call { resources, ..merge }) };
    for inputs in [writer.own_inputs(KernelKey::Find), shade, merge] {
        writer.dispatch(Stage::Ordered, draws, inputs, Workgroups::sized_by_device(SIZE_OF_STRIP))?;
    }
    writer.steps.repeat_until_drawn(first_step);
    Ok(())
}
