//! Walks a recording, and lays out the steps that run it.

use super::batch::Batch;
use super::batch_steps::{PassPlan, add_batch};
use super::batch_table::BatchTable;
use super::capacity::Capacity;
use super::pixel_steps::Cleared;
use crate::command::{Command, Draw, DrawKind, Recording, Targets};
use crate::device::Device;
use crate::engine::draw::table::{holds_any_depth, slots_per_primitive};
use crate::engine::draw::{
    FragmentWork, Inlining, Pass, PreparedDraw, Preparer, Probe, join_short_runs, words_of,
};
use crate::engine::kernel::key::DepthKind;
use crate::engine::kernel::layout::{IndirectParams, binding};
use crate::engine::kernel::{KernelKey, Shape};
use crate::engine::steps::{Plan, Range, Stage, Step, Steps};
use crate::error::{Result, within_limit};
use crate::resource::{BufferSlice, Image, QueryPool, texel};

/// About how much work goes into one submission, in pixels, with a primitive as eight. A desktop
/// GPU's watchdog allows two seconds; this is meant to take a hundredth of that.
const SUBMISSION_WORK: u64 = 8 << 20;

/// With a `probe`, the passes that it watches note what they do.
pub(crate) fn plan(device: &Device, recording: &Recording, probe: Option<&Probe>) -> Result<Plan> {
    let mut planner = Planner { steps: Steps::new(device), query: None, draws: 0, batches: 0, work: 0 };
    let mut open = None;
    for (index, command) in recording.commands.iter().enumerate() {
        match (command, &mut open) {
            (Command::BeginRendering(targets), _) => {
                open = Some(planner.begin_pass(targets, &recording.commands[index..], probe)?);
            }
            (Command::Draw(draw), Some(pass)) => planner.add_draw(pass, draw)?,
            (Command::EndRendering, Some(pass)) => {
                planner.flush(pass)?;
                planner.steps.resolve_attachments(pass.preparer.pass.targets)?;
                open = None;
            }
            (Command::Transfer(transfer), Some(pass)) => {
                planner.flush(pass)?;
                pass.pass.cleared = Cleared::default();
                pass.preparer.forget_restart_tables();
                planner.steps.transfer(transfer, Some(pass.preparer.pass.targets))?;
            }
            (Command::Transfer(transfer), None) => planner.steps.transfer(transfer, None)?,
            (Command::BeginQuery(pool, query), pass) => planner.begin_query(pass.as_mut(), pool, *query)?,
            (Command::EndQuery, _) => planner.query = None,
            _ => {}
        }
    }
    planner.steps.finish(planner.batches)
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
    pass: PassPlan<'a>,
    preparer: Preparer<'a>,
    /// For each draw that is still to come.
    works: std::vec::IntoIter<FragmentWork>,
    batch: Batch,
    /// The queries that the batch adds to.
    batch_queries: Vec<(&'a QueryPool, u32)>,
}

impl<'a> Planner<'a> {
    /// `commands` begin with those of the pass.
    fn begin_pass(
        &mut self,
        targets: &'a Targets,
        commands: &[Command],
        probe: Option<&'a Probe>,
    ) -> Result<OpenPass<'a>> {
        let device = self.steps.device;
        let shape = Shape::of(device, targets.extent[0] * targets.extent[1], targets.samples);
        self.steps.shape = shape;
        self.steps.clear_attachments(targets)?;
        let cleared = targets.depth.as_ref().map_or(Cleared::default(), |attachment| Cleared {
            depth: targets.cleared_depth().map(|depth| texel::encode_depth(attachment.image.format(), depth)),
            stencil: attachment
                .load
                .stencil
                .cleared()
                .filter(|_| targets.is_whole() && targets.has_stencil())
                .map(u32::from),
        });
        let depth = targets
            .depth_format()
            .map(|format| DepthKind { format, negative: holds_any_depth(format, device.depth_limits()) });
        let pass = Pass { targets, depth, probe: probe.filter(|probe| probe.watches(targets)) };
        let band_rows = targets.images().map(Image::band_rows).min().unwrap_or(1 << 31);
        let capacity =
            Capacity::new(shape, targets.extent, band_rows, device.scratch_limits(), device.options())?;
        let commands = &commands
            [..commands.iter().position(|command| matches!(command, Command::EndRendering)).unwrap_or(0)];
        let draws = commands
            .iter()
            .filter_map(|command| if let Command::Draw(draw) = command { Some(&**draw) } else { None });
        let works = self.choose_paths(pass, &capacity, commands);
        let inlining = if capacity.gathered > 0 && device.options().fast_paths {
            Inlining::choose(device, draws.zip(works.iter().map(|work| work.path)))
        } else {
            Inlining::default()
        };
        Ok(OpenPass {
            preparer: Preparer::new(pass, inlining),
            works: works.into_iter(),
            pass: PassPlan { pass, capacity, cleared },
            batch: Batch::default(),
            batch_queries: Vec::new(),
        })
    }

    fn choose_paths(&self, pass: Pass<'_>, capacity: &Capacity, commands: &[Command]) -> Vec<FragmentWork> {
        let is_general = !self.steps.device.options().fast_paths || pass.probe.is_some();
        let (mut works, mut in_query) = (Vec::new(), self.query.is_some());
        for command in commands {
            match command {
                Command::BeginQuery(..) => in_query = true,
                Command::EndQuery => in_query = false,
                Command::Draw(draw) => {
                    works.push(match FragmentWork::fastest(draw, pass.targets, in_query) {
                        work if is_general => work.general(),
                        work if !capacity.has_winners => work.ordered(),
                        work => work,
                    })
                }
                _ => {}
            }
        }
        join_short_runs(&mut works);
        if !is_general && self.steps.shape.suits_subgroups(self.steps.device) {
            works.iter_mut().for_each(|work| *work = work.in_subgroups(pass.targets));
        }
        works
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
        let work = open.works.next().expect("a path was chosen for each draw of the pass");
        let prepared = open.preparer.prepare(&mut self.steps, draw, work, self.draws, self.query)?;
        self.draws += 1;
        let counts = match &draw.kind {
            DrawKind::Direct(counts) => counts,
            DrawKind::Indirect { buffer, count, stride } => {
                return self.add_indirect(open, &prepared, buffer, *count, *stride);
            }
        };
        let (mut done, slots) = (0, prepared.entries[0].assembly.slots_per_instance * counts.instance_count);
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
        let slots_per_primitive = slots_per_primitive(draw.entries[0].assembly.polygon_mode);
        let slot_limit = device.options().max_indirect_primitives * slots_per_primitive;
        let mut batch = Batch::default();
        let batch_slots = batch.room_for(draw, &open.pass.capacity, &self.steps.shape).min(slot_limit);
        batch.add_indirect(draw, count, batch_slots);
        let table = BatchTable::new(device, &mut batch, 0)?;
        within_limit(
            "the size of an indirect command's table, which grows with its draws times its viewports",
            size_of_val(table.table.texels.as_slice()) as u64,
            device.limits().max_storage_buffer_binding_size,
        )?;
        let entries = device.create_buffer(&table.table.texels)?;
        let (source, first_byte) = words_of(device, arguments, "an indirect buffer binding's size")?;
        let call = self
            .steps
            .call(KernelKey::Indirect)
            .with(binding::SOURCE, source)
            .with(binding::DESTINATION, entries.wgpu_buffer());
        for batch_start in (0..slot_limit).step_by(batch_slots as usize) {
            let params = IndirectParams {
                first_argument: first_byte / 4,
                stride: stride / 4,
                draw_count: count,
                viewport_count: draw.entries.len() as u32,
                batch_start,
                batch_slots,
                slot_limit,
            };
            self.steps.dispatch(Stage::Vertex, call.clone(), &params, [1, 1])?;
            self.steps.push(table.table.copy_from(entries.wgpu_buffer()));
            self.add_batch(&mut open.pass, &batch, &table)?;
        }
        Ok(())
    }

    fn flush(&mut self, open: &mut OpenPass<'a>) -> Result<()> {
        let mut batch = std::mem::take(&mut open.batch);
        open.batch_queries.clear();
        if batch.slots == 0 {
            return Ok(());
        }
        let device = self.steps.device;
        let room = if device.options().fast_paths { open.pass.capacity.gathered } else { 0 };
        let table = BatchTable::new(device, &mut batch, room)?;
        self.add_batch(&mut open.pass, &batch, &table)
    }

    fn add_batch(&mut self, pass: &mut PassPlan<'_>, batch: &Batch, table: &BatchTable) -> Result<()> {
        add_batch(&mut self.steps, pass, batch, table)?;
        self.batches += 1;
        // Even the least batch costs its dispatches.
        let pixels =
            u64::from(pass.pass.targets.extent[0] * pass.pass.targets.extent[1]).max(SUBMISSION_WORK / 256);
        self.work += pixels + 8 * u64::from(batch.slots);
        if self.work >= SUBMISSION_WORK {
            self.steps.push(Step::Cut);
            self.work = 0;
        }
        Ok(())
    }
}
