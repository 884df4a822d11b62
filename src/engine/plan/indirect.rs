//! The steps around an indirect batch: see wgsl/passes/indirect/draws.wgsl.
//!
//! A plan holds one round. A submission repeats it as often as the device asks for, or as often as could be needed.

use std::mem::offset_of;

use super::batch::{Arguments, Batch};
use super::batch_steps::{PassPlan, add_batch};
use super::batch_table::BatchTable;
use super::spans::Spans;
use crate::device::Device;
use crate::engine::draw::words_of;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{IndirectDraw, IndirectParams, binding};
use crate::engine::steps::{Call, Repeat, Resource, Stage, Step, Steps};
use crate::error::Result;

/// Returns whether its steps end with a cut.
pub(super) fn add_indirect_batch(
    steps: &mut Steps<'_>,
    plan: &mut PassPlan<'_>,
    batch: &Batch,
    table: &BatchTable,
) -> Result<bool> {
    let device = steps.device;
    let (draws, reads) = list_draws(device, batch)?;
    let buffer = device.create_buffer(&draws)?.raw().clone();
    // One for each group of the vertex and the setup pass, and one for each run.
    let span_count = 3 * batch.draws.len() as u32;
    let mut spans = Spans::new(device, span_count)?;
    let params = IndirectParams {
        first_draw: 0,
        draw_count: draws.len() as u32,
        span_count,
        round_slots: batch.slots(),
        slot_vertices: batch.slot_vertices,
        slot_texels: batch.slot_texels,
    };
    let call =
        |steps: &Steps<'_>, key| steps.call(KernelKey::Schedule(key)).with(binding::DESTINATION, &buffer);
    let over = |steps: &mut Steps<'_>, call: Call, params: &IndirectParams, items: u32| {
        steps.dispatch(Stage::Vertex, call, params, [items.div_ceil(steps.shape.workgroup_size), 1].into())
    };
    for (arguments, read) in reads {
        let params = IndirectParams { first_draw: read.start, draw_count: read.len() as u32, ..params };
        over(
            steps,
            call(steps, ScheduleKey::ReadArguments).with(binding::SOURCE, arguments),
            &params,
            params.draw_count,
        )?;
    }
    over(steps, call(steps, ScheduleKey::SumSlots), &params, 1)?;

    let (first_step, most_rounds) = (steps.count(), batch.total_slots.div_ceil(batch.slots()));
    let place = call(steps, ScheduleKey::PlaceDraws)
        .with(binding::SOURCE, spans.buffer.raw())
        .with(binding::SPAN_SIZES, &spans.sizes)
        .with(binding::TABLE_OUT, Resource::View(table.view.clone()));
    over(steps, place, &params, params.draw_count.max(span_count))?;
    if most_rounds > 1 {
        // The same steps may run on what an earlier round has drawn.
        plan.cleared = plan.cleared.after(&batch.draws);
    }
    add_batch(steps, plan, batch, table, Some(&mut spans))?;
    spans.upload()?;
    if most_rounds > 1 {
        let last_end = (draws.len() - 1) * size_of::<IndirectDraw>() + offset_of!(IndirectDraw, end);
        let slots = (buffer.clone(), last_end as u64);
        let repeat =
            Repeat { steps: steps.count() - first_step, round_slots: batch.slots(), most_rounds, slots };
        steps.push(Step::Repeat(repeat));
    }
    Ok(most_rounds > 1)
}

/// A binding, and the draws whose arguments lie in it.
type Read = (Resource, std::ops::Range<u32>);

fn list_draws(device: &Device, batch: &Batch) -> Result<(Vec<IndirectDraw>, Vec<Read>)> {
    let (mut draws, mut reads) = (Vec::new(), Vec::<Read>::new());
    for command in &batch.draws {
        let first = &batch.entries[command.first_entry as usize];
        let draw = IndirectDraw {
            assembly: first.assembly,
            first_entry: command.first_entry,
            viewport_count: first.rasterization.viewport_count,
            command_start: command.draws.start,
            slot_limit: command.slots,
            ..IndirectDraw::default()
        };
        let Some(arguments) = &command.arguments else {
            draws.push(IndirectDraw { slots: command.slots, ..draw });
            continue;
        };
        let (resource, first_byte) = bind_arguments(device, arguments)?;
        draws.extend((0..arguments.count).map(|index| IndirectDraw {
            first_entry: draw.first_entry + index * draw.viewport_count,
            first_argument: (first_byte + index * arguments.stride) / 4,
            ..draw
        }));
        match reads.last_mut() {
            Some((last, read)) if *last == resource && read.end == command.draws.start => {
                read.end = command.draws.end
            }
            _ => reads.push((resource, command.draws.clone())),
        }
    }
    Ok((draws, reads))
}

/// A buffer is bound whole if it can be, so that one dispatch reads all of its commands. Also returns the first byte.
fn bind_arguments(device: &Device, Arguments { buffer: slice, .. }: &Arguments) -> Result<(Resource, u32)> {
    const WHAT: &str = "an indirect buffer binding's size";
    match words_of(device, &(&slice.buffer).into(), WHAT) {
        Ok((whole, _)) => Ok((whole, slice.offset as u32)),
        Err(_) => words_of(device, slice, WHAT),
    }
}
