//! Walks a recording, and lays out the steps that run it.

use std::collections::{HashMap, HashSet};

use super::batch::{Arguments, Batch};
use super::batch_steps::{PassPlan, add_batch};
use super::batch_table::BatchTable;
use super::capacity::Capacity;
use super::indirect::add_indirect_batch;
use super::ledger::Tier;
use super::pixel_steps::Cleared;
use crate::command::{Command, Dispatch, Draw, DrawKind, GroupCounts, Recording, Targets};
use crate::device::{Device, RenderPath};
use crate::engine::dispatch::Dispatches;
use crate::engine::draw::table::{holds_any_depth, slots_per_primitive};
use crate::engine::draw::{
    FragmentWork, Inlining, Pass, PreparedDraw, Preparer, Probe, fits_stages, join_short_runs,
};
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::DepthKind;
use crate::engine::steps::{Plan, Range, ScratchSizes, Stage, Step, Steps};
use crate::error::Result;
use crate::resource::{BufferSlice, Image, QueryPool, texel};

/// About how much work goes into one submission, in pixels, with a primitive as eight. A desktop
/// GPU's watchdog allows two seconds; this is meant to take a hundredth of that.
const SUBMISSION_WORK: u64 = 8 << 20;
/// A direct draw of up to this many slots joins an open indirect batch. It cannot share its vertices there, which
/// costs it less than a batch of its own would.
const FEW_SLOTS: u32 = 4096;

/// A longer indirect command is cut into parts of so many draws, which fit one table.
const BATCH_DRAWS: u32 = 1 << 14;

/// How a recording is to be planned.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// For each pass. Those past its end take the final one.
    pub tiers: &'a [Tier],
    /// The pass to begin with, if all that comes before it has run. `tiers` begin with it too.
    pub restart: Option<usize>,
    /// Whether the plan may have rounds that the host waits for.
    pub may_wait: bool,
    /// The passes that this watches note what they do.
    pub probe: Option<&'a Probe>,
}

/// Its kernels are still to be compiled.
pub(crate) fn plan(steps: Steps<'_>, recording: &Recording, request: Request<'_>) -> Result<Plan> {
    let (device, mut tiers) = (steps.device, request.tiers.iter().copied());
    let mut planner =
        Planner { steps, dispatches: Dispatches::default(), query: None, draws: 0, batches: 0, work: 0 };
    let (mut open, mut passes) = (None, request.restart.unwrap_or(0)..);
    let begins = |index: &usize| matches!(recording.commands[*index], Command::BeginRendering(_));
    let first = request.restart.and_then(|pass| (0..recording.commands.len()).filter(begins).nth(pass));
    for (index, command) in recording.commands.iter().enumerate().skip(first.unwrap_or(0)) {
        match (command, &mut open) {
            (Command::BeginRendering(targets), _) => {
                let probe = request.probe.filter(|probe| probe.watches(targets));
                let tier = tiers.next().unwrap_or(Tier::Final);
                planner.steps.shape = shape_of(device, targets, tier, Request { probe, ..request });
                let commands = &recording.commands[index + 1..];
                let end = commands.iter().position(|command| matches!(command, Command::EndRendering));
                let commands = &commands[..end.unwrap_or(0)];
                let can_move_up = tier != Tier::Final && device.chosen_path() == RenderPath::Auto;
                let can_restart =
                    can_move_up && planner.query.is_none() && can_begin_again(targets, commands);
                planner.steps.restart = passes.next().filter(|_| can_restart);
                open = Some(planner.begin_pass(targets, commands, probe)?);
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
            (Command::Dispatch(dispatch), _) => planner.add_dispatch(dispatch)?,
            (Command::BeginQuery(pool, query), pass) => planner.begin_query(pass.as_mut(), pool, *query)?,
            (Command::EndQuery, _) => planner.query = None,
            _ => {}
        }
    }
    planner.steps.finish(planner.batches)
}

fn shape_of(device: &Device, targets: &Targets, tier: Tier, request: Request<'_>) -> Shape {
    let is_general = tier != Tier::Final || request.probe.is_some();
    let shape = Shape::of(
        device,
        if is_general { RenderPath::General } else { device.chosen_path() },
        targets.samples,
    );
    let has_room = ScratchSizes::limits(device).shaded > 0;
    // Without fast paths, the one kernel is the reference for the stages too.
    let suits_stages = has_room && request.probe.is_none() && device.options().fast_paths;
    let in_rounds = request.may_wait && (suits_stages || shape.path != RenderPath::General);
    Shape { interprets: tier == Tier::Interpreted, in_rounds, ..shape }
}

/// Whether a pass leaves the same bytes if it is begun again after any part of it has run.
fn can_begin_again(targets: &Targets, commands: &[Command]) -> bool {
    let load = targets.depth.as_ref().map(|depth| depth.load);
    let keeps_depth = targets.has_depth() && load.is_some_and(|load| load.depth.cleared().is_none());
    let keeps_stencil = targets.has_stencil() && load.is_some_and(|load| load.stencil.cleared().is_none());
    let leaves_a_trace = |command: &Command| match command {
        Command::Draw(draw) => {
            let mut shaders = [&draw.program.vertex].into_iter().chain(&draw.program.fragment);
            shaders.any(|shader| shader.interface().writes_memory)
                || (keeps_depth && draw.state.depth_write_enable)
                || (keeps_stencil && draw.state.stencil_test_enable)
        }
        other => matches!(other, Command::Transfer(_)),
    };
    targets.colors.iter().all(|color| color.load.cleared().is_some()) && !commands.iter().any(leaves_a_trace)
}

struct Planner<'a> {
    steps: Steps<'a>,
    dispatches: Dispatches,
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
    /// The queries that the batch adds to, by the buffers of their pools.
    batch_queries: HashMap<&'a wgpu::Buffer, HashSet<u32>>,
}

impl<'a> OpenPass<'a> {
    fn note_query(&mut self, query: Option<(&'a QueryPool, u32)>) {
        if let Some((pool, query)) = query {
            self.batch_queries.entry(pool.buffer().raw()).or_default().insert(query);
        }
    }

    fn counts_into(&self, pool: &QueryPool, query: u32) -> bool {
        self.batch_queries.get(pool.buffer().raw()).is_some_and(|queries| queries.contains(&query))
    }
}

impl<'a> Planner<'a> {
    /// `commands` are those within the pass.
    fn begin_pass(
        &mut self,
        targets: &'a Targets,
        commands: &[Command],
        probe: Option<&'a Probe>,
    ) -> Result<OpenPass<'a>> {
        let (device, shape) = (self.steps.device, self.steps.shape);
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
        let pass = Pass { targets, depth, probe };
        let band_rows = targets.images().map(Image::band_rows).min().unwrap_or(1 << 31);
        let capacity =
            Capacity::new(shape, targets.extent, band_rows, ScratchSizes::limits(device), device.options())?;
        let draws = commands
            .iter()
            .filter_map(|command| if let Command::Draw(draw) = command { Some(&**draw) } else { None });
        let works = self.choose_pixel_passes(pass, &capacity, commands);
        let inlining = if capacity.batch.block_bytes > 0 {
            Inlining::choose(device, &shape, draws.zip(works.iter().map(|work| work.pixel_pass)))
        } else {
            Inlining::default()
        };
        Ok(OpenPass {
            preparer: Preparer::new(pass, inlining),
            works: works.into_iter(),
            pass: PassPlan { pass, capacity, cleared },
            batch: Batch::default(),
            batch_queries: HashMap::new(),
        })
    }

    fn choose_pixel_passes(
        &self,
        pass: Pass<'_>,
        capacity: &Capacity,
        commands: &[Command],
    ) -> Vec<FragmentWork> {
        let shape = self.steps.shape;
        let (mut works, mut in_query) = (Vec::new(), self.query.is_some());
        for command in commands {
            match command {
                Command::BeginQuery(..) => in_query = true,
                Command::EndQuery => in_query = false,
                Command::Draw(draw) => {
                    works.push(match FragmentWork::fastest(draw, pass.targets, in_query) {
                        work if shape.path == RenderPath::General => {
                            work.general(shape.in_stages() && fits_stages(self.steps.device, draw))
                        }
                        work if !capacity.has_winners => work.ordered(),
                        work => work,
                    })
                }
                _ => {}
            }
        }
        join_short_runs(&mut works);
        if shape.is_gpu() {
            works.iter_mut().for_each(|work| *work = work.in_tiles());
        } else if shape.suits_subgroups(self.steps.device) {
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
        if let Some(open) = open.filter(|open| open.counts_into(pool, query)) {
            self.flush(open)?;
        }
        let range = Range::of(pool.buffer().raw(), u64::from(query) * 8, 8);
        self.steps.push(Step::Zero { stage: Stage::Transfer, range });
        self.steps.note_buffer_write(pool.buffer());
        self.query = Some((pool, query));
        Ok(())
    }

    fn add_draw(&mut self, open: &mut OpenPass<'a>, draw: &Draw) -> Result<()> {
        let work = open.works.next().expect("a pixel pass was chosen for each draw of the pass");
        let prepared = open.preparer.prepare(&mut self.steps, draw, work, self.draws, self.query)?;
        self.draws += 1;
        let counts = match &draw.kind {
            DrawKind::Direct(counts) => counts,
            DrawKind::Indirect { buffer, count, stride } => {
                return (0..*count).step_by(BATCH_DRAWS as usize).try_for_each(|first| {
                    let buffer = BufferSlice {
                        offset: buffer.offset + u64::from(first) * u64::from(*stride),
                        ..buffer.clone()
                    };
                    let count = BATCH_DRAWS.min(count - first);
                    self.add_indirect(open, &prepared, Arguments { buffer, first, count, stride: *stride })
                });
            }
        };
        let (mut done, slots) = (0, prepared.entries[0].assembly.slots_per_instance * counts.instance_count);
        if open.batch.round_slots.is_some() && slots > 0 {
            if slots <= FEW_SLOTS && open.batch.takes_whole(&prepared, 1, slots, &open.pass.capacity.batch) {
                self.add_whole(open, &prepared, None, slots);
                return Ok(());
            }
            self.flush(open)?;
        }
        while done < slots {
            let taken = open
                .batch
                .room_for(&prepared, Some(done), &open.pass.capacity.batch, &self.steps.shape)
                .min(slots - done);
            if taken == 0 {
                self.flush(open)?;
                continue;
            }
            open.batch.add(&prepared, done, taken);
            open.note_query(self.query);
            done += taken;
        }
        Ok(())
    }

    fn add_indirect(
        &mut self,
        open: &mut OpenPass<'a>,
        draw: &PreparedDraw,
        arguments: Arguments,
    ) -> Result<()> {
        let slots_per_primitive = slots_per_primitive(draw.entries[0].assembly.polygon_mode);
        let slot_limit = self.steps.device.options().max_indirect_primitives * slots_per_primitive;
        // A batch reads all of its arguments before it draws.
        let may_write_arguments =
            open.batch.writes_memory || open.batch_queries.contains_key(arguments.buffer.buffer.raw());
        if may_write_arguments
            || !open.batch.takes_whole(draw, arguments.count, slot_limit, &open.pass.capacity.batch)
        {
            self.flush(open)?;
        }
        self.add_whole(open, draw, Some(arguments), slot_limit);
        Ok(())
    }

    fn add_whole(
        &self,
        open: &mut OpenPass<'a>,
        draw: &PreparedDraw,
        arguments: Option<Arguments>,
        slots: u32,
    ) {
        let room = Batch::default().room_for(draw, None, &open.pass.capacity.batch, &self.steps.shape);
        open.batch.add_whole(draw, arguments, slots, room);
        open.note_query(self.query);
    }

    fn flush(&mut self, open: &mut OpenPass<'a>) -> Result<()> {
        let mut batch = std::mem::take(&mut open.batch);
        open.batch_queries.clear();
        if batch.total_slots == 0 {
            return Ok(());
        }
        let table = BatchTable::new(&self.steps, &mut batch)?;
        self.batches += 1;
        if batch.round_slots.is_none() {
            add_batch(&mut self.steps, &mut open.pass, &batch, &table, None)?;
        } else if add_indirect_batch(&mut self.steps, &mut open.pass, &batch, &table)? {
            self.work = 0;
            return Ok(());
        }
        let [width, height] = open.pass.pass.targets.extent;
        self.count_work(u64::from(width * height), 8 * u64::from(batch.slots()));
        Ok(())
    }

    fn add_dispatch(&mut self, dispatch: &Dispatch) -> Result<()> {
        self.dispatches.add(&mut self.steps, dispatch)?;
        let counts = if let GroupCounts::Direct(counts) = dispatch.counts { counts } else { [1; 3] };
        let sides = counts.into_iter().chain(dispatch.shader.interface().workgroup_size);
        self.count_work(sides.map(u64::from).product(), 0);
        Ok(())
    }

    /// An invocation of a compute shader counts as a pixel.
    fn count_work(&mut self, pixels: u64, more: u64) {
        // Even the least batch costs its dispatches.
        self.work += pixels.max(SUBMISSION_WORK / 256) + more;
        if self.work >= SUBMISSION_WORK {
            self.steps.push(Step::Cut);
            self.work = 0;
        }
    }
}
