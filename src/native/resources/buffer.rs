//! The driver's buffers.

use ash::vk::{self, BufferUsageFlags as Usage, MemoryPropertyFlags as Memory};

use crate::native::error::{OrError, Result};
use crate::native::setup::arena::Arena;
use crate::native::setup::memory::{Holds, Place};

/// A buffer that the host can see. It is valid for as long as its arena.
pub(crate) struct Staging {
    pub raw: vk::Buffer,
    place: Place,
    size: usize,
}

impl Staging {
    /// `arena` is the one that made it. Borrowing it mutably keeps a block from being mapped twice.
    pub fn access<T>(&self, arena: &mut Arena, access: impl FnOnce(&mut [u8]) -> T) -> Result<T> {
        let (device, Place { memory, offset }) = (&arena.context.raw, self.place);
        // SAFETY: the memory is coherent, has `size` bytes from `offset` on, and is in use by no submission.
        unsafe {
            let start = device.map_memory(memory, offset, vk::WHOLE_SIZE, Default::default()).or_error()?;
            let value = access(std::slice::from_raw_parts_mut(start.cast(), self.size));
            device.unmap_memory(memory);
            Ok(value)
        }
    }
}

impl Arena {
    /// A buffer on the device, for any use.
    pub fn buffer(&mut self, size: usize) -> Result<vk::Buffer> {
        Ok(self.buffer_in(size, Memory::DEVICE_LOCAL)?.0)
    }

    pub fn staging(&mut self, size: usize) -> Result<Staging> {
        let (raw, place) = self.buffer_in(size, Memory::HOST_VISIBLE | Memory::HOST_COHERENT)?;
        Ok(Staging { raw, place, size })
    }

    pub fn staged(&mut self, contents: &[u8]) -> Result<vk::Buffer> {
        let staging = self.staging(contents.len())?;
        staging.access(self, |bytes| bytes.copy_from_slice(contents))?;
        Ok(staging.raw)
    }

    fn buffer_in(&mut self, size: usize, wanted: Memory) -> Result<(vk::Buffer, Place)> {
        let draws = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::INDIRECT_BUFFER;
        let shaders = Usage::UNIFORM_BUFFER
            | Usage::STORAGE_BUFFER
            | Usage::UNIFORM_TEXEL_BUFFER
            | Usage::STORAGE_TEXEL_BUFFER;
        let copies = Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default().size(size.max(1) as u64).usage(draws | shaders | copies);
        // SAFETY: the place is unused, and meets the buffer's requirements.
        unsafe {
            let buffer = self.own(|device| device.create_buffer(&info, None))?;
            let needs = self.context.raw.get_buffer_memory_requirements(buffer);
            let place = self.allocate(&needs, wanted, Holds::Buffers)?;
            self.context.raw.bind_buffer_memory(buffer, place.memory, place.offset).or_error()?;
            Ok((buffer, place))
        }
    }
}
