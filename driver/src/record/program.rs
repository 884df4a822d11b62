//! A command buffer that is ready to run.

use std::collections::BTreeMap;
use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::object::buffer::BufferRange;
use crate::object::image::Image;
use crate::object::mirror::Mirror;
use crate::object::query::QueryPool;

type Action = Box<dyn Fn() -> Result + Send + Sync>;

pub struct Program {
    pub(super) device: zraster::Device,
    pub(super) steps: Vec<Step>,
}

/// Work for the inner device, with what the host does before and after it.
#[derive(Default)]
pub(super) struct Step {
    /// What the work uses of each mirror, by the mirror's address.
    mirrors: BTreeMap<usize, Uses>,
    writes_aliased_memory: bool,
    pub commands: Option<zraster::CommandBuffer>,
    /// The pools of the queries that count in this step.
    pub pools: Vec<Arc<QueryPool>>,
    pub afterwards: Vec<Action>,
}

#[derive(Clone)]
struct Uses {
    mirror: Arc<Mirror>,
    /// The bytes that are read or written, and those of them that may be written.
    all: Vec<Range<usize>>,
    written: Vec<Range<usize>>,
}

impl Step {
    pub fn uses_buffer(&mut self, range: &BufferRange, writes: bool) -> zraster::BufferSlice {
        self.uses(&range.buffer.mirror, range.bytes(), writes);
        range.slice()
    }

    pub fn uses_image(&mut self, image: &Image, writes: bool) {
        image.mirror.iter().for_each(|mirror| self.uses(mirror, image.bytes.clone(), writes));
    }

    fn uses(&mut self, mirror: &Arc<Mirror>, bytes: Range<usize>, writes: bool) {
        let unused = || Uses { mirror: mirror.clone(), all: Vec::new(), written: Vec::new() };
        let uses = self.mirrors.entry(Arc::as_ptr(mirror).addr()).or_insert_with(unused);
        uses.all.push(bytes.clone());
        if writes {
            uses.written.push(bytes);
            self.writes_aliased_memory |= mirror.is_aliased();
        }
    }

    pub fn writes_aliased_memory(&self) -> bool {
        self.writes_aliased_memory
    }

    /// Whether memory must hold what this step has written before the next can run.
    fn is_awaited(&self) -> bool {
        self.writes_aliased_memory || !self.afterwards.is_empty()
    }
}

impl Program {
    pub fn run(&self) -> Result {
        self.steps.split_inclusive(Step::is_awaited).try_for_each(|steps| self.run_together(steps))
    }

    /// The steps share one upload and one download, so that several cost no more copying than one.
    fn run_together(&self, steps: &[Step]) -> Result {
        let mut mirrors = BTreeMap::<usize, Uses>::new();
        for (address, uses) in steps.iter().flat_map(|step| &step.mirrors) {
            let add = |known: &mut Uses| {
                known.all.extend_from_slice(&uses.all);
                known.written.extend_from_slice(&uses.written);
            };
            mirrors.entry(*address).and_modify(add).or_insert_with(|| uses.clone());
        }
        mirrors.values_mut().try_for_each(|uses| uses.mirror.upload(take(&mut uses.all)))?;
        for step in steps {
            step.commands.iter().try_for_each(|commands| self.device.submit(commands))?;
            step.pools.iter().try_for_each(|pool| pool.fetch())?;
        }
        mirrors.into_values().try_for_each(|uses| uses.mirror.download(uses.written))?;
        steps.iter().flat_map(|step| &step.afterwards).try_for_each(|action| action())
    }
}
