//! Collects steps into a plan.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use encase::internal::WriteInto;
use encase::{ShaderType, UniformBuffer};

use super::image_uses::ImageUses;
use super::resource::{Memory, Range, Resource};
use super::scratch::ScratchSizes;
use super::stage::Stage;
use super::step::{Call, Step, Workgroups};
use super::store::Store;
use crate::device::Device;
use crate::engine::kernel::layout::{BIND_GROUPS, binding};
use crate::engine::kernel::{Compiled, Kernel, KernelKey, Shape};
use crate::error::{Error, Result};
use crate::resource::{Buffer, Version};
use crate::state::SampleCount;

/// The pipeline of a dispatch, and those of its bind groups that it uses.
pub(crate) type Bound = (Arc<Compiled>, [Option<wgpu::BindGroup>; BIND_GROUPS]);

/// For each of some steps, if it is a dispatch.
pub(crate) type Groups = Arc<[Option<Bound>]>;

pub(crate) type KeptGroups = Mutex<Option<Groups>>;

/// A command buffer, ready to be encoded any number of times.
#[derive(Debug)]
pub(crate) struct Plan {
    pub steps: Vec<Step>,
    pub scratch: ScratchSizes,
    pub batches: u32,
    /// Whether it has a [`Step::UntilDrawn`].
    pub has_rounds: bool,
    /// The bind groups that a submission has made for it.
    pub groups: Arc<KeptGroups>,
    pub images: ImageUses,
    /// The buffers that it may write, by their ids.
    pub written_buffers: HashMap<u64, Arc<Version>>,
}

impl Plan {
    /// That of each dispatch.
    pub fn kernels(&self) -> impl Iterator<Item = &Arc<Kernel>> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Dispatch { kernel, .. } = step { Some(kernel) } else { None })
    }
}

/// Collects steps, and packs their parameters into uniform buffers.
pub(crate) struct Steps<'a> {
    pub device: &'a Device,
    pub store: &'a Store,
    /// Of the pass that is being planned.
    pub shape: Shape,
    /// For its [`Step::UntilDrawn`].
    pub restart: Option<usize>,
    steps: Vec<Step>,
    /// The buffer that is being filled, and its bytes so far.
    params: Option<(wgpu::Buffer, Vec<u8>)>,
    /// What the steps need.
    pub scratch: ScratchSizes,
    pub images: ImageUses,
    written_buffers: HashMap<u64, Arc<Version>>,
    /// Where in the gathered buffer the next batch's uniform blocks go, if they fit.
    pub next_blocks: u64,
    /// Of the patterns that fills have uploaded, which the plan keeps.
    pub seed_bytes: u64,
}

impl<'a> Steps<'a> {
    pub fn new(device: &'a Device, store: &'a Store) -> Self {
        Self {
            device,
            store,
            shape: Shape::of(device, device.chosen_path(), SampleCount::One),
            restart: None,
            steps: Vec::new(),
            params: None,
            scratch: ScratchSizes::default(),
            images: ImageUses::default(),
            written_buffers: HashMap::new(),
            next_blocks: 0,
            seed_bytes: 0,
        }
    }

    pub fn call(&self, key: KernelKey) -> Call {
        Call { kernel: self.store.kernels.get(key, self.shape), resources: Default::default() }
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// Makes a round of the steps from `first` on.
    pub fn repeat_until_drawn(&mut self, first: usize) {
        self.push(Step::UntilDrawn { steps: self.count() - first, restart: self.restart });
    }

    /// Tells the plan that it writes to `buffer`, so that no copy of that is trusted.
    pub fn note_buffer_write(&mut self, buffer: &Buffer) {
        self.written_buffers.insert(buffer.version().id, buffer.version().clone());
    }

    pub fn need_scratch(&mut self, sizes: ScratchSizes) {
        self.scratch = self.scratch.max(sizes);
    }

    pub fn dispatch(
        &mut self,
        stage: Stage,
        call: Call,
        params: &(impl ShaderType + WriteInto),
        workgroups: Workgroups,
    ) -> Result<()> {
        let Call { kernel, mut resources } = call
            .with(binding::PARAMS, Resource::Range(self.store_params(params)?))
            .with(binding::SCRATCH, Memory::Scratch)
            .with(binding::DISPATCH_SIZES, Memory::DispatchSizes);
        let mut textures = [Resource::Vertices, Resource::Primitives];
        // See wgsl/interpreter/memory.wgsl.
        if kernel.shape.interprets && !matches!(kernel.key, KernelKey::Setup(_)) {
            textures.reverse();
            resources[0].push((binding::INDICES, Memory::Placeholder.into()));
        }
        for (bindings, texture) in [binding::VERTICES, binding::PRIMITIVES].into_iter().zip(textures) {
            resources[0].extend(bindings.map(|binding| (binding, texture.clone())));
        }
        if self.shape.in_stages() {
            resources[0].extend(binding::SHADED.map(|binding| (binding, Resource::Shaded)));
        }
        self.push(Step::Dispatch { stage, kernel, resources, workgroups });
        Ok(())
    }

    /// Puts a value where a kernel can bind it as a uniform block.
    pub fn store_params(&mut self, value: &(impl ShaderType + WriteInto)) -> Result<Range> {
        let mut params = UniformBuffer::new(Vec::<u8>::new());
        params.write(value).map_err(|_| Error::OutOfMemory)?;
        let params = &params.into_inner();
        let limits = self.device.limits();
        let alignment = limits
            .min_uniform_buffer_offset_alignment
            .max(limits.min_storage_buffer_offset_alignment) as usize;
        let (buffer, mut bytes) = match self.params.take() {
            Some((buffer, bytes)) if (bytes.len() + params.len()) as u64 <= buffer.size() => (buffer, bytes),
            full => {
                let size = full.as_ref().map_or(8 << 10, |(buffer, _)| (2 * buffer.size()).min(1 << 20));
                self.upload(full)?;
                let usage =
                    wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
                (self.device.allocate("parameters", size, usage)?, Vec::new())
            }
        };
        let range = Range::of(&buffer, bytes.len() as u64, params.len().next_multiple_of(16) as u64);
        bytes.extend_from_slice(params);
        bytes.resize(bytes.len().next_multiple_of(alignment), 0);
        self.params = Some((buffer, bytes));
        Ok(range)
    }

    fn upload(&self, params: Option<(wgpu::Buffer, Vec<u8>)>) -> Result<()> {
        params.map_or(Ok(()), |(buffer, bytes)| self.device.upload(&buffer, 0, &bytes))
    }

    pub fn finish(mut self, batches: u32) -> Result<Plan> {
        let params = self.params.take();
        self.upload(params)?;
        Ok(Plan {
            has_rounds: self.steps.iter().any(|step| matches!(step, Step::UntilDrawn { .. })),
            steps: self.steps,
            scratch: self.scratch,
            batches,
            groups: Arc::default(),
            images: self.images,
            written_buffers: self.written_buffers,
        })
    }
}
