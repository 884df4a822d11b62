//! Buffers, and ranges within them.

use std::ops::{Bound, RangeBounds};

use crate::device::Device;
use crate::error::{Error, Result, within_limit};

/// Vertices, indices, uniforms, storage or indirect arguments. Clones share one buffer.
#[doc(alias = "VkBuffer")]
#[derive(Clone, Debug)]
pub struct Buffer {
    device: Device,
    buffer: wgpu::Buffer,
    /// The wgpu buffer may be longer: it has whole words, and is never empty.
    size: u64,
}

/// A range of a buffer's bytes, from [`Buffer::slice`]. The command that takes it checks the range.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferSlice {
    pub(crate) buffer: Buffer,
    pub(crate) offset: u64,
    pub(crate) end: u64,
}

impl Device {
    /// Creates a buffer that holds `contents`, for any use.
    #[doc(alias = "vkCreateBuffer")]
    pub fn create_buffer<T: bytemuck::NoUninit>(&self, contents: &[T]) -> Result<Buffer> {
        use wgpu::BufferUsages as Usage;
        let bytes: &[u8] = bytemuck::cast_slice(contents);
        let size = bytes.len() as u64;
        within_limit("a buffer's size in bytes", size, self.limits().max_buffer_size & !3)?;
        let usage = Usage::STORAGE | Usage::UNIFORM | Usage::COPY_SRC | Usage::COPY_DST;
        let buffer = self.allocate("buffer", size.max(1).next_multiple_of(4), usage)?;
        self.upload(&buffer, 0, bytes)?;
        Ok(Buffer { device: self.clone(), buffer, size })
    }

    /// Uses a buffer of this device's wgpu device, with no copy. It needs `STORAGE` usage for anything
    /// but uniforms, which need `UNIFORM`.
    pub fn import_buffer(&self, buffer: &wgpu::Buffer) -> Result<Buffer> {
        if buffer.size() == 0 || !buffer.size().is_multiple_of(4) {
            let size = buffer.size();
            return Err(Error::InvalidArgument(format!(
                "an imported buffer has {size} bytes; it needs whole words"
            )));
        }
        Ok(Buffer { device: self.clone(), buffer: buffer.clone(), size: buffer.size() })
    }
}

impl Buffer {
    /// The length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// A range of bytes, to bind.
    pub fn slice(&self, bytes: impl RangeBounds<u64>) -> BufferSlice {
        let offset = match bytes.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match bytes.end_bound() {
            Bound::Included(end) => end.saturating_add(1),
            Bound::Excluded(end) => *end,
            Bound::Unbounded => self.size,
        };
        BufferSlice { buffer: self.clone(), offset, end }
    }

    /// Replaces bytes from `offset` on, for later submissions. The range must start on a multiple of 4,
    /// and end on one or at the buffer's end.
    #[doc(alias = "vkCmdUpdateBuffer")]
    pub fn write<T: bytemuck::NoUninit>(&self, offset: u64, contents: &[T]) -> Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(contents);
        let (end, size) = (offset.saturating_add(bytes.len() as u64), self.size);
        if end > size || !offset.is_multiple_of(4) || !(end.is_multiple_of(4) || end == size) {
            return Err(Error::InvalidArgument(format!(
                "bytes {offset}..{end} are not whole words within a buffer of {size}"
            )));
        }
        self.require_usage(wgpu::BufferUsages::COPY_DST)?;
        self.device.upload(&self.buffer, offset, bytes)
    }

    /// Reads the whole buffer, once all submitted work is done.
    pub fn read<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        pollster::block_on(self.read_async())
    }

    /// [`Self::read`], without blocking.
    pub async fn read_async<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        let (size, element) = (self.size, size_of::<T>() as u64);
        if element == 0 || !size.is_multiple_of(element) {
            return Err(Error::InvalidArgument(format!(
                "{size} bytes cannot be read as elements of {element}"
            )));
        }
        self.require_usage(wgpu::BufferUsages::COPY_SRC)?;
        let bytes = self.device.read_back(&self.buffer, self.buffer.size()).await?;
        Ok(bytemuck::pod_collect_to_vec(&bytes[..size as usize]))
    }

    /// The wgpu buffer underneath.
    pub fn wgpu_buffer(&self) -> &wgpu::Buffer {
        &self.buffer
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    pub(crate) fn require_usage(&self, usage: wgpu::BufferUsages) -> Result<()> {
        if self.buffer.usage().contains(usage) {
            return Ok(());
        }
        Err(Error::InvalidArgument(format!(
            "the imported buffer was not created with {usage:?}, which this needs"
        )))
    }
}

impl PartialEq for Buffer {
    fn eq(&self, other: &Self) -> bool {
        self.buffer == other.buffer
    }
}

impl BufferSlice {
    /// Valid once a command has checked the range.
    pub(crate) fn size(&self) -> u64 {
        self.end - self.offset
    }
}

impl From<&Buffer> for BufferSlice {
    fn from(buffer: &Buffer) -> Self {
        buffer.slice(..)
    }
}
