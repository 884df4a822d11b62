//! The dispatches of one batch.
//!
//! Its vertices are shaded once, and its primitives are set up once for each layer. Then, in each region of the
//! target, each run of opaque or of ordered draws is binned and drawn.

use super::batch::{Batch, BatchedDraw};
use super::batch_table::BatchTable;
use super::binning::add_binning;
use super::capacity::{Capacity, Layout};
use super::groups::Groups;
use super::pixel_steps::{Cleared, PixelSteps};
use super::region::{self, Run};
use super::writer::Writer;
use crate::engine::draw::Pass;
use crate::engine::kernel::layout::{Params, sample_reach};
use crate::engine::steps::{CopyStep, Memory, ROW_BYTES, Range, ScratchSizes, Stage, Step, Steps};
use crate::error::Result;

/// What the batches of a pass have in common.
pub(super) struct PassPlan<'a> {
    pub pass: Pass<'a>,
    pub capacity: Capacity,
    pub cleared: Cleared,
}

pub(super) fn add_batch(
    steps: &mut Steps<'_>,
    plan: &mut PassPlan<'_>,
    batch: &Batch,
    table: &BatchTable,
) -> Result<()> {
    let targets = plan.pass.targets;
    let (runs, reached) = (Run::all(&batch.draws), batch.reached_rows());
    let Layout { mut params, region, scratch } =
        plan.capacity.lay_out(&runs, &reached, batch.plane_texels, batch.vertex_texels);
    steps.need_scratch(scratch);
    params.sample_reach = sample_reach(targets.samples);
    params.first_binding_texel = table.first_binding_texel;
    params.binding_texels = table.binding_texels;
    params.depth_pitch = targets.depth.as_ref().map_or(0, |depth| depth.image.pitch_words());
    for color in &targets.colors {
        params.color_pitches[color.location / 4].0[color.location % 4] = color.image.pitch_words();
    }
    add_block_copies(steps, table);
    let mut writer = Writer { steps, table: &table.table.view, params };
    for layer in 0..if batch.chooses_layer { targets.layers } else { 1 } {
        writer.params = params;
        let params = Params { first_layer: layer, layer_rows: 8192, ..params };
        for wave in table.waves.iter().filter(|_| layer == 0) {
            add_copies(writer.steps, &wave.copies, wave.bytes);
            add_geometry(&mut writer, batch, Stage::Vertex, &wave.vertex_groups, |draw| draw.vertices)?;
            add_geometry(&mut writer, batch, Stage::Setup, &wave.setup_groups, |draw| draw.slots)?;
        }
        let pass = Pass { targets: &targets.layer(layer), ..plan.pass };
        for rows in region::cut(reached.clone(), region.rows(), plan.capacity.band_rows) {
            let mut pixels = PixelSteps { writer: &mut writer, batch, pass, region, cleared: plan.cleared };
            for run in &runs {
                pixels.writer.params = region.run_params(&params, run, rows.clone());
                add_binning(pixels.writer, run.draws)?;
                pixels.add_run(run)?;
            }
        }
    }
    plan.cleared = plan.cleared.after(&batch.draws);
    Ok(())
}

/// Copies ranges to their offsets in the gathered buffer, of which `bytes` are used.
fn add_copies(steps: &mut Steps<'_>, copies: &[(Range, u64)], bytes: u64) {
    steps.need_scratch(ScratchSizes { gathered: bytes, ..Default::default() });
    for (from, offset) in copies {
        let to = Range { memory: Memory::Gathered, offset: *offset, size: from.size };
        steps.push(Step::Copy(CopyStep::Buffer { from: from.clone(), to }));
    }
}

fn add_block_copies(steps: &mut Steps<'_>, table: &BatchTable) {
    let rows = table.block_rows.clone();
    if !rows.is_empty() {
        add_copies(steps, &table.blocks.copies, rows.len() as u64 * ROW_BYTES);
        steps.push(Step::FillTable { table: table.table.view.texture().clone(), rows });
    }
}

fn add_geometry(
    writer: &mut Writer<'_, '_>,
    batch: &Batch,
    stage: Stage,
    groups: &Groups,
    items: fn(&BatchedDraw) -> u32,
) -> Result<()> {
    groups.all.iter().try_for_each(|group| {
        let draws = &batch.draws[group.draws.clone()];
        writer.params.group = group.number;
        writer.dispatch_items(stage, draws, group.inputs.clone(), draws.iter().map(items).sum())
    })
}
