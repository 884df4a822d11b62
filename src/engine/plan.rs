//! Walks a recording, and lays out the steps that run it.

use super::batch::{Batch, PreparedDraw};
use super::batch_steps::{Pass, add_batch};
use super::draw_row::{holds_any_depth, slots_per_primitive};
use super::draw_table::DrawTable;
use super::explain::Probe;
use super::inputs::{Gatherer, words_of};
use super::kernel_key::{DepthKind, KernelKey};
use super::layout::{IndirectParams, binding};
use super::memory::Capacity;
use super::prepare::Preparer;
use super::scratch::ScratchSizes;
use super::shape::Shape;
use super::statistics::Stage;
use super::step::{Range, Step, Steps};
use crate::command::{Command, Draw, DrawKind, Recording, Targets};
use crate::device::Device;
use crate::error::Result;
use crate::resource::{BufferSlice, QueryPool, texel};

/// About how much work goes into one submission, in pixels, with a primitive as eight. A desktop
/// GPU's watchdog allows two seconds; this is meant to take a hundredth of that.
const SUBMISSION_WORK: u64 = 8 << 20;

/// A command buffer, ready to be encoded any number of times.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) scratch: ScratchSizes,
    pub(super) batches: u32,
}

impl Plan {
    pub(super) fn new(device: &Device, recording: &Recording, probe: Option<&Probe>) -> Result<Self> {
        let mut planner = Planner { steps: Steps::new(device), query: None, draws: 0, batches: 0, work: 0 };
        let mut open = None;
        for command in &recording.commands {
            match (command, &mut open) {
                (Command::BeginRendering(targets), _) => open = Some(planner.begin_pass(targets, probe)?),
                (Command::Draw(draw), Some(pass)) => planner.add_draw(pass, draw)?,
                (Command::EndRendering, Some(pass)) => {
                    planner.flush(pass)?;
                    planner.steps.resolve_attachments(pass.pass.targets)?;
                }
                (Command::BeginQuery(pool, query), pass) => {
                    planner.begin_query(pass.as_mut(), pool, *query)?
                }
                (Command::EndQuery, _) => planner.query = None,
                _ => {}
            }
        }
        Self::from_steps(planner.steps, planner.batches)
    }

    pub(super) fn from_steps(steps: Steps<'_>, batches: u32) -> Result<Self> {
        Ok(Self { scratch: steps.scratch, steps: steps.finish()?, batches })
    }
}

struct Planner<'a> {
    steps: Steps<'a>,
    query: Option<(&'a QueryPool, u32)>,
    draws: u32,
    batches: u32,
    /// Since the last cut.
    work: u64,
}

struct OpenPass<'a> {
    pass: Pass<'a>,
    gatherer: Gatherer,
    batch: Batch,
    /// The queries that the batch adds to.
    batch_queries: Vec<(&'a QueryPool, u32)>,
}

impl<'a> Planner<'a> {
    fn begin_pass(&mut self, targets: &'a Targets, probe: Option<&'a Probe>) -> Result<OpenPass<'a>> {
        let device = self.steps.device;
        let probe = probe.filter(|probe| probe.watches(targets));
        self.steps.shape = Shape::of(device, targets.extent[0] * targets.extent[1]);
        self.steps.clear_attachments(targets)?;
        let clear_depth = targets
            .depth
            .as_ref()
            .and_then(|depth| Some(texel::encode_depth(depth.image.format(), depth.load.depth.cleared()?)));
        let depth = targets
            .depth_format()
            .map(|format| DepthKind { format, negative: holds_any_depth(format, device.depth_limits()) });
        let pass = Pass {
            targets,
            capacity: Capacity::new(device, self.steps.shape, targets)?,
            depth,
            clear_depth,
            probe,
        };
        Ok(OpenPass {
            pass,
            gatherer: Gatherer::default(),
            batch: Batch::default(),
            batch_queries: Vec::new(),
        })
    }

    fn begin_query(
        &mut self,
        open: Option<&mut OpenPass<'a>>,
        pool: &'a QueryPool,
        query: u32,
    ) -> Result<()> {
        // The reset goes ahead of the open batch, which is wrong only if that counts into this query.
        if let Some(open) = open.filter(|open| open.batch_queries.contains(&(pool, query))) {
            self.flush(open)?;
        }
        let range = Range::of(pool.buffer().wgpu_buffer(), u64::from(query) * 8, 8);
        self.steps.push(Step::Zero { stage: Stage::Transfer, range });
        self.query = Some((pool, query));
        Ok(())
    }

    fn add_draw(&mut self, open: &mut OpenPass<'a>, draw: &Draw) -> Result<()> {
        let prepared = Preparer {
            steps: &mut self.steps,
            gatherer: &mut open.gatherer,
            pass: &open.pass,
            query: self.query,
        }
        .prepare(draw, self.draws)?;
        self.draws += 1;
        let counts = match &draw.kind {
            DrawKind::Direct(counts) => counts,
            DrawKind::Indirect { buffer, count, stride } => {
                return self.add_indirect(open, &prepared, buffer, *count, *stride);
            }
        };
        let (mut done, slots) = (0, prepared.rows[0].assembly.slots_per_instance * counts.instance_count);
        while done < slots {
            let taken =
                open.batch.room_for(&prepared, &open.pass.capacity, &self.steps.shape).min(slots - done);
            if taken == 0 {
                self.flush(open)?;
                continue;
            }
            open.batch.add(&prepared, done, taken);
            open.batch_queries.extend(self.query.filter(|query| open.batch_queries.last() != Some(query)));
            done += taken;
        }
        Ok(())
    }

    /// The host cannot see the counts, so it encodes batches for the most that are allowed. One with
    /// nothing to draw leaves each kernel at once.
    fn add_indirect(
        &mut self,
        open: &mut OpenPass<'a>,
        draw: &PreparedDraw,
        arguments: &BufferSlice,
        count: u32,
        stride: u32,
    ) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        self.flush(open)?;
        let device = self.steps.device;
        let slots_per_primitive = slots_per_primitive(draw.rows[0].assembly.polygon_mode);
        let slot_limit = device.options().max_indirect_primitives * slots_per_primitive;
        let mut batch = Batch::default();
        let batch_slots = batch.room_for(draw, &open.pass.capacity, &self.steps.shape).min(slot_limit);
        batch.add_indirect(draw, count, batch_slots);
        let table = DrawTable::new(device, &batch.rows)?;
        let rows = device.create_buffer(&table.texels)?;
        let (source, first_byte) = words_of(device, arguments, "an indirect buffer binding's size")?;
        let call = self
            .steps
            .call(KernelKey::Indirect)?
            .with(binding::SOURCE, source)
            .with(binding::DESTINATION, rows.wgpu_buffer());
        for batch_start in (0..slot_limit).step_by(batch_slots as usize) {
            let params = IndirectParams {
                first_argument: first_byte / 4,
                stride: stride / 4,
                draw_count: count,
                viewport_count: draw.rows.len() as u32,
                batch_start,
                batch_slots,
                slot_limit,
                padding: 0,
            };
            self.steps.dispatch(Stage::Vertex, call.clone(), &params, [1, 1])?;
            self.steps.push(table.copy_from(rows.wgpu_buffer()));
            self.add_batch(&mut open.pass, &batch, &table.view)?;
        }
        Ok(())
    }

    fn flush(&mut self, open: &mut OpenPass<'a>) -> Result<()> {
        let batch = std::mem::take(&mut open.batch);
        open.batch_queries.clear();
        if batch.slots == 0 {
            return Ok(());
        }
        let table = DrawTable::new(self.steps.device, &batch.rows)?;
        self.add_batch(&mut open.pass, &batch, &table.view)
    }

    fn add_batch(&mut self, pass: &mut Pass<'_>, batch: &Batch, rows: &wgpu::TextureView) -> Result<()> {
        add_batch(&mut self.steps, pass, batch, rows)?;
        self.batches += 1;
        // Even the least batch costs its dispatches.
        let pixels = u64::from(pass.targets.extent[0] * pass.targets.extent[1]).max(SUBMISSION_WORK / 256);
        self.work += pixels + 8 * u64::from(batch.slots);
        if self.work >= SUBMISSION_WORK {
            self.steps.push(Step::Cut);
            self.work = 0;
        }
        Ok(())
    }
}
