//! `VkBuffer` and `VkBufferView`.

use std::sync::Arc;

use super::mirror::{Mirror, Target};
use crate::error::{Error, Result};

pub struct Buffer {
    pub raw: zraster::Buffer,
    pub mirror: Arc<Mirror>,
}

impl Buffer {
    pub fn new(device: &zraster::Device, size: u64) -> Result<Self> {
        let raw = device.create_buffer_with(&zraster::BufferInfo::new(size))?;
        Ok(Self { mirror: Mirror::new(Target::Buffer(raw.clone()), size), raw })
    }

    /// As much of the range as the buffer has, so `VK_WHOLE_SIZE` needs no case of its own.
    pub fn range(self: &Arc<Self>, offset: u64, size: u64) -> BufferRange {
        BufferRange { buffer: self.clone(), offset, size: size.min(self.raw.size().saturating_sub(offset)) }
    }
}

#[derive(Clone)]
pub struct BufferRange {
    pub buffer: Arc<Buffer>,
    pub offset: u64,
    pub size: u64,
}

impl BufferRange {
    pub fn slice(&self) -> zraster::BufferSlice {
        self.buffer.raw.slice(self.offset..self.offset + self.size)
    }

    /// Reads from the range's memory, which holds the truth between the steps of a submission.
    pub fn read_on_host(&self, bytes: &mut [u8]) -> Result {
        let (memory, start) = self.buffer.mirror.place()?;
        memory.read(start + self.checked(0, bytes.len())?, bytes);
        Ok(())
    }

    pub fn write_on_host(&self, offset: usize, bytes: &[u8]) -> Result {
        let (memory, start) = self.buffer.mirror.place()?;
        memory.write(start + self.checked(offset, bytes.len())?, bytes);
        Ok(())
    }

    fn checked(&self, offset: usize, length: usize) -> Result<usize> {
        if (offset + length) as u64 > self.size {
            return Err(Error::invalid("a command reaches past the end of its buffer"));
        }
        Ok(self.offset as usize + offset)
    }
}

pub struct BufferView {
    pub range: BufferRange,
    pub format: zraster::Format,
}
