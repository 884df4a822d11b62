//! The dispatches of one batch.
//!
//! Its vertices are shaded once, and its primitives are set up once. Then, in each region of the target, each run
//! of opaque or of ordered draws is binned and drawn.

use super::batch::Batch;
use super::batch_table::BatchTable;
use super::capacity::Capacity;
use super::groups::Groups;
use super::pixel_steps::{Cleared, PixelSteps};
use super::region::Reach;
use super::spans::Spans;
use super::writer::{Items, Writer};
use crate::engine::draw::Pass;
use crate::engine::kernel::KernelKey;
use crate::engine::kernel::key::SetupKey;
use crate::engine::kernel::layout::{
    HEADER_WORDS, Params, QUEUED_WORDS, RECORD_TEXELS, SIZE_OF_GENERAL_SETUP, sample_reach,
};
use crate::engine::steps::{ROW_BYTES, ScratchSizes, Source, Stage, Step, Steps};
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
    spans: Option<&mut Spans>,
) -> Result<()> {
    let (runs, reach, slots) = (batch.runs(), reach_of(batch, &plan.pass), batch.slots());
    let layout = plan.capacity.lay_out(&runs, slots, &reach);
    let words = (layout.region_words + layout.batch_words).max(slots * QUEUED_WORDS);
    steps.need_scratch(ScratchSizes {
        vertices: u64::from(batch.vertex_texels()) * 16,
        primitives: u64::from(slots * (RECORD_TEXELS + batch.plane_texels)) * 16,
        buffer: u64::from(HEADER_WORDS + words) * 4,
        ..Default::default()
    });
    add_block_copies(steps, table);
    let params = batch_params(steps, &plan.pass, batch, table);
    let mut writer = Writer { steps, batch, table: &table.view, spans, params };
    add_geometry(&mut writer, table)?;
    for region in &reach.cut(layout.extent[1], plan.capacity.band_rows, plan.pass.targets) {
        let mut pixels = PixelSteps { writer: &mut writer, pass: plan.pass, region, cleared: plan.cleared };
        for run in &runs {
            pixels.writer.params = Params {
                rows: region.rows,
                first_row: region.first_row,
                first_layer: region.layers.start,
                layer_rows: region.layer_rows,
                ..params
            };
            plan.capacity.lists.add_run(&mut pixels, run, &layout)?;
        }
    }
    plan.cleared = plan.cleared.after(&batch.draws);
    Ok(())
}

fn reach_of(batch: &Batch, pass: &Pass<'_>) -> Reach {
    let mut of_each = pass.targets.attachments().map(|(image, _)| image.layer_rows());
    // The map that explaining a pixel fills in has one layer.
    let layer_rows =
        of_each.next().filter(|first| of_each.all(|rows| rows == *first) && pass.probe.is_none());
    Reach {
        layers: if batch.chooses_layer { pass.targets.layers } else { 1 },
        rows: batch.reached_rows(),
        layer_rows,
    }
}

fn batch_params(steps: &Steps<'_>, pass: &Pass<'_>, batch: &Batch, table: &BatchTable) -> Params {
    let targets = pass.targets;
    let mut params = Params {
        sample_reach: sample_reach(targets.samples),
        slots: batch.slots(),
        plane_texels: batch.plane_texels,
        first_binding_texel: table.first_binding_texel,
        binding_texels: table.binding_texels,
        tile_blocks: steps.shape.tile_blocks(),
        width: targets.extent[0],
        depth_pitch: targets.depth.as_ref().map_or(0, |depth| depth.image.pitch_words()),
        ..Params::default()
    };
    for color in &targets.colors {
        params.color_pitches[color.location / 4].0[color.location % 4] = color.image.pitch_words();
    }
    params
}

/// Copies sources to their offsets from `start` in the gathered buffer.
fn add_copies(steps: &mut Steps<'_>, copies: &[(Source, u64)], start: u64) {
    for (source, offset) in copies {
        steps.need_scratch(ScratchSizes { gathered: start + offset + source.size(), ..Default::default() });
        steps.push(Step::Gather(source.clone(), start + offset));
    }
}

/// Each batch's blocks have their own place for as long as there is room, so that they are still there in the next frame.
fn add_block_copies(steps: &mut Steps<'_>, table: &BatchTable) {
    let (rows, room) = (table.block_rows.clone(), ScratchSizes::limits(steps.device).gathered_blocks());
    let bytes = rows.len() as u64 * ROW_BYTES;
    if bytes > 0 {
        let offset = if steps.next_blocks + bytes <= room { steps.next_blocks } else { 0 };
        steps.next_blocks = offset + bytes;
        steps.need_scratch(ScratchSizes { gathered: offset + bytes, ..Default::default() });
        add_copies(steps, &table.blocks.copies, offset);
        steps.push(Step::FillTable { offset, table: table.view.texture().clone(), rows });
    }
}

fn add_geometry(writer: &mut Writer<'_, '_>, table: &BatchTable) -> Result<()> {
    writer.reset_counters(0);
    for wave in &table.waves {
        add_copies(writer.steps, &wave.copies, 0);
        add_groups(writer, Stage::Vertex, &wave.vertex_groups, Items::Vertices)?;
        add_groups(writer, Stage::Setup, &wave.setup_groups, Items::Slots)?;
    }
    if !writer.steps.shape.splits_setup {
        return Ok(());
    }
    let batch = writer.batch;
    for (queue, filled) in [(0, true), (1, false)] {
        let keys =
            batch.geometry.iter().map(|geometry| geometry.setup_key).filter(|key| key.filled == filled);
        // The kernel that heeds a shader's outputs also serves the draws that have none.
        let Some(key) = keys.max_by_key(|key| key.reads_outputs) else { continue };
        let inputs = writer.own_inputs(KernelKey::Setup(SetupKey { general: true, restarts: false, ..key }));
        let workgroups = writer.workgroups_counted(SIZE_OF_GENERAL_SETUP + queue, batch.slots());
        writer.dispatch(Stage::Setup, &(0..batch.draws.len()), inputs, workgroups)?;
    }
    Ok(())
}

fn add_groups(writer: &mut Writer<'_, '_>, stage: Stage, groups: &Groups, items: Items) -> Result<()> {
    groups.all.iter().try_for_each(|group| {
        writer.params.group = group.number;
        let workgroups = writer.workgroups_for(&group.draws, items, writer.steps.shape.workgroup_size);
        writer.dispatch(stage, &group.draws, group.inputs.clone(), workgroups)
    })
}
