//! The steps of a plan: dispatches and copies, with scratch memory named but not yet chosen.

use std::sync::Arc;

use super::kernel::Kernel;
use super::kernel_key::KernelKey;
use super::layout::binding;
use super::scratch::ScratchSizes;
use super::shape::Shape;
use super::statistics::Stage;
use crate::device::Device;
use crate::error::Result;

#[derive(Debug)]
pub(super) enum Step {
    Dispatch {
        stage: Stage,
        kernel: Arc<Kernel>,
        resources: [Vec<(u32, Resource)>; 2],
        workgroups: [u32; 2],
    },
    Zero {
        stage: Stage,
        range: Range,
    },
    /// Copies as many bytes as `to` has.
    Copy {
        from: Range,
        to: Range,
    },
    CopyToTexture {
        from: wgpu::Buffer,
        pitch: u32,
        to: wgpu::Texture,
        first_row: u32,
        rows: u32,
    },
    /// A new submission may start here: scratch memory holds nothing that is still needed.
    Cut,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Memory {
    Tiles,
    Buffer(wgpu::Buffer),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Range {
    pub memory: Memory,
    pub offset: u64,
    /// `None` reaches to the end.
    pub size: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Resource {
    Range(Range),
    /// The scratch textures.
    Vertices,
    Primitives,
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl Range {
    pub fn of(buffer: &wgpu::Buffer, offset: u64, size: u64) -> Self {
        Self { memory: Memory::Buffer(buffer.clone()), offset, size: Some(size) }
    }
}

impl From<Memory> for Resource {
    fn from(memory: Memory) -> Self {
        Self::Range(Range { memory, offset: 0, size: None })
    }
}

impl From<&wgpu::Buffer> for Resource {
    fn from(buffer: &wgpu::Buffer) -> Self {
        Memory::Buffer(buffer.clone()).into()
    }
}

impl From<wgpu::BufferBinding<'_>> for Resource {
    fn from(wgpu::BufferBinding { buffer, offset, size }: wgpu::BufferBinding<'_>) -> Self {
        Self::Range(Range { memory: Memory::Buffer(buffer.clone()), offset, size: size.map(u64::from) })
    }
}

/// A kernel, and resources that it may use: ours in group 0, and the user's in group 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Call {
    pub kernel: Arc<Kernel>,
    pub resources: [Vec<(u32, Resource)>; 2],
}

impl Call {
    pub fn with(mut self, binding: u32, resource: impl Into<Resource>) -> Self {
        self.resources[0].push((binding, resource.into()));
        self
    }
}

/// Collects steps, and packs their parameters into uniform buffers.
pub(super) struct Steps<'a> {
    pub device: &'a Device,
    /// Of the pass that is being planned.
    pub shape: Shape,
    steps: Vec<Step>,
    /// The buffer that is being filled, and its bytes so far.
    params: Option<(wgpu::Buffer, Vec<u8>)>,
    /// What the steps need.
    pub scratch: ScratchSizes,
}

impl<'a> Steps<'a> {
    pub fn new(device: &'a Device) -> Self {
        Self {
            device,
            shape: Shape::of(device, 0),
            steps: Vec::new(),
            params: None,
            scratch: ScratchSizes::default(),
        }
    }

    pub fn call(&self, key: KernelKey) -> Result<Call> {
        Ok(Call { kernel: self.device.kernel(key, self.shape)?, resources: Default::default() })
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    pub fn need_scratch(&mut self, sizes: ScratchSizes) {
        self.scratch = self.scratch.max(sizes);
    }

    pub fn dispatch(
        &mut self,
        stage: Stage,
        call: Call,
        params: &impl bytemuck::Pod,
        workgroups: [u32; 2],
    ) -> Result<()> {
        let Call { kernel, mut resources } = call
            .with(binding::PARAMS, Resource::Range(self.store_params(bytemuck::bytes_of(params))?))
            .with(binding::TILES, Memory::Tiles)
            .with(binding::SRGB_TABLE, &self.device.constants()?.srgb_table);
        resources[0].extend(binding::VERTICES.map(|binding| (binding, Resource::Vertices)));
        resources[0].extend(binding::PRIMITIVES.map(|binding| (binding, Resource::Primitives)));
        for (resources, (_, used)) in resources.iter_mut().zip(&kernel.groups) {
            resources.retain(|(binding, _)| used.contains(binding));
        }
        self.push(Step::Dispatch { stage, kernel, resources, workgroups });
        Ok(())
    }

    fn store_params(&mut self, params: &[u8]) -> Result<Range> {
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
        let range = Range::of(&buffer, bytes.len() as u64, params.len() as u64);
        bytes.extend_from_slice(params);
        bytes.resize(bytes.len().next_multiple_of(alignment), 0);
        self.params = Some((buffer, bytes));
        Ok(range)
    }

    fn upload(&self, params: Option<(wgpu::Buffer, Vec<u8>)>) -> Result<()> {
        params.map_or(Ok(()), |(buffer, bytes)| self.device.upload(&buffer, 0, &bytes))
    }

    pub fn finish(mut self) -> Result<Vec<Step>> {
        let params = self.params.take();
        self.upload(params)?;
        Ok(self.steps)
    }
}
