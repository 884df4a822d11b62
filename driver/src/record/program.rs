//! A command buffer that is ready to run.

use std::collections::BTreeMap;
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
    /// The mirrors that the work uses, by their addresses, and whether it may write them.
    mirrors: BTreeMap<usize, (Arc<Mirror>, bool)>,
    pub commands: Option<zraster::CommandBuffer>,
    pub dispatch: Option<Action>,
    /// The pools of the queries that count in this step.
    pub pools: Vec<Arc<QueryPool>>,
    pub afterwards: Vec<Action>,
}

impl Step {
    pub fn uses_buffer(&mut self, range: &BufferRange, writes: bool) -> zraster::BufferSlice {
        self.uses(&range.buffer.mirror, writes);
        range.slice()
    }

    pub fn uses_image(&mut self, image: &Image, writes: bool) {
        image.mirror.iter().for_each(|mirror| self.uses(mirror, writes));
    }

    fn uses(&mut self, mirror: &Arc<Mirror>, writes: bool) {
        self.mirrors.entry(Arc::as_ptr(mirror).addr()).or_insert_with(|| (mirror.clone(), false)).1 |= writes;
    }

    pub fn writes_aliased_memory(&self) -> bool {
        self.written().any(Mirror::is_aliased)
    }

    fn written(&self) -> impl Iterator<Item = &Mirror> {
        self.mirrors.values().filter(|(_, written)| *written).map(|(mirror, _)| &**mirror)
    }
}

impl Program {
    pub fn run(&self) -> Result {
        for step in &self.steps {
            step.mirrors.values().try_for_each(|(mirror, _)| mirror.upload())?;
            step.commands.iter().try_for_each(|commands| self.device.submit(commands))?;
            step.dispatch.iter().try_for_each(|dispatch| dispatch())?;
            step.written().try_for_each(Mirror::download)?;
            step.pools.iter().try_for_each(|pool| pool.fetch())?;
            step.afterwards.iter().try_for_each(|action| action())?;
        }
        Ok(())
    }
}
