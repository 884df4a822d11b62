//! `VkBuffer` and `VkBufferView`.

use std::ops::Range;
use std::sync::Arc;

use super::mirror::{Mirror, Target};
use crate::error::{Error, Result};
use crate::inner::HostBuffer;

pub struct Buffer {
    /// It may be a few bytes longer.
    pub raw: zraster::Buffer,
    pub size: u64,
    pub mirror: Arc<Mirror>,
}

impl Buffer {
    pub fn new(device: &zraster::Device, size: u64) -> Result<Self> {
        let (raw, target) = match HostBuffer::new(device.wgpu_device(), size)? {
            Some(buffer) => (device.import_buffer(&buffer.raw)?, Target::InPlace(buffer)),
            None => {
                let raw = device.create_buffer_with(&zraster::BufferInfo::new(size))?;
                (raw.clone(), Target::Buffer(raw))
            }
        };
        Ok(Self { raw, size, mirror: Mirror::new(device, target, size) })
    }

    /// As much of the range as the buffer has, so `VK_WHOLE_SIZE` needs no case of its own.
    pub fn range(self: &Arc<Self>, offset: u64, size: u64) -> BufferRange {
        BufferRange { buffer: self.clone(), offset, size: size.min(self.size.saturating_sub(offset)) }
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

    pub fn bytes(&self) -> Range<usize> {
        self.offset as usize..(self.offset + self.size) as usize
    }

    pub fn write_on_host(&self, offset: usize, bytes: &[u8]) -> Result {
        let (memory, start) = self.buffer.mirror.place()?;
        if (offset + bytes.len()) as u64 > self.size {
            return Err(Error::invalid("a command reaches past the end of its buffer"));
        }
        memory.write(start + self.offset as usize + offset, bytes);
        Ok(())
    }
}

pub struct BufferView {
    pub range: BufferRange,
    pub format: zraster::Format,
}
