//! The dispatches of an indirect batch whose sizes follow from its draws' counts: see
//! wgsl/passes/indirect/place_draws.wgsl.

use std::collections::HashMap;

use crate::device::Device;
use crate::engine::kernel::layout::{DISPATCH_SIZE_BYTES, Span};
use crate::engine::steps::{Memory, Workgroups, allocate_dispatch_sizes};
use crate::error::Result;
use crate::resource::Buffer;

pub(super) struct Spans {
    pub buffer: Buffer,
    /// What the device works out from them.
    pub sizes: wgpu::Buffer,
    /// By the words of each.
    numbers: HashMap<[u32; 4], u64>,
}

impl Spans {
    /// With room for `count`. Those that are not used size a dispatch that nothing makes.
    pub fn new(device: &Device, count: u32) -> Result<Self> {
        let buffer =
            device.create_buffer(&vec![Span { workgroup_size: 1, ..Span::default() }; count as usize])?;
        Ok(Self { buffer, sizes: allocate_dispatch_sizes(device, count)?, numbers: HashMap::new() })
    }

    pub fn workgroups_for(&mut self, span: Span) -> Workgroups {
        let next = self.numbers.len() as u64;
        let number = *self.numbers.entry(bytemuck::cast(span)).or_insert(next);
        Workgroups::Indirect(Memory::Buffer(self.sizes.clone()), number * DISPATCH_SIZE_BYTES)
    }

    pub fn upload(self) -> Result<()> {
        let mut spans = Vec::from_iter(self.numbers);
        spans.sort_by_key(|(_, number)| *number);
        self.buffer.write(0, &Vec::from_iter(spans.into_iter().map(|(words, _)| words)))
    }
}
