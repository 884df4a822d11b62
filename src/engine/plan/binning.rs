//! The dispatches that sort a run's primitives into tiles: see wgsl/passes/binning/bin.wgsl.

use super::batch::BatchedDraw;
use super::writer::Writer;
use crate::engine::kernel::key::ScheduleKey;
use crate::engine::kernel::layout::{HEADER_WORDS, LASTING_WORDS, Params};
use crate::engine::kernel::{KernelKey, grid};
use crate::engine::steps::Stage;
use crate::error::Result;

pub(super) fn add_binning(writer: &mut Writer<'_, '_>, run: &[BatchedDraw]) -> Result<()> {
    let Params { tails, chunks, sections, row_sets, cells, .. } = writer.params;
    let (walks, lists) = (chunks * row_sets, sections * cells);
    let kernels = if sections == chunks {
        vec![(ScheduleKey::Bin { segmented: false }, walks)]
    } else {
        vec![
            (ScheduleKey::MarkSegments, walks),
            (ScheduleKey::PlaceSegments, lists),
            (ScheduleKey::Bin { segmented: true }, walks),
            (ScheduleKey::ChainSegments, lists),
        ]
    };
    writer.zero(Stage::Bin, LASTING_WORDS..HEADER_WORDS + tails);
    for (key, invocations) in kernels {
        let workgroups = grid(invocations.div_ceil(writer.steps.shape.workgroup_size));
        writer.dispatch(Stage::Bin, run, writer.own_inputs(KernelKey::Schedule(key)), workgroups)?;
    }
    if sections > 1 {
        writer.dispatch_items(
            Stage::Bin,
            run,
            writer.own_inputs(KernelKey::Schedule(ScheduleKey::Join)),
            cells,
        )?;
    }
    Ok(())
}
