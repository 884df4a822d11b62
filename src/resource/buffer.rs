//! Buffers, and ranges within them.

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use super::version::Version;
use crate::device::{Device, Pending};
use crate::error::{Result, invalid_argument, within_limit};

/// A wgpu buffer is a multiple of this long, so that a binding can be widened to a block's padded size.
const GRANULE: u64 = 16;

/// Vertices, indices, uniforms, storage or indirect arguments. Clones share one buffer.
///
/// ```
/// use zraster::{BufferInfo, Device};
///
/// let device = Device::new()?;
/// let counts = device.create_buffer_with(&BufferInfo::new(12).label("counts"))?;
/// counts.write(4, &[7_u32])?;
/// assert_eq!(counts.read::<u32>()?, [0, 7, 0]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[doc(alias = "VkBuffer")]
#[derive(Clone, Debug)]
pub struct Buffer {
    device: Device,
    buffer: wgpu::Buffer,
    /// The wgpu buffer may be longer, and is never empty.
    size: u64,
    label: Option<Arc<str>>,
    version: Arc<Version>,
}

/// `VkBufferCreateInfo`: the size and name of a buffer, for [`Device::create_buffer_with`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct BufferInfo {
    size: u64,
    label: Option<Arc<str>>,
}

impl BufferInfo {
    /// A buffer of `size` bytes.
    pub fn new(size: u64) -> Self {
        Self { size, label: None }
    }

    /// Names the buffer in error messages and graphics debuggers.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into().into()), ..self }
    }
}

/// A range of a buffer's bytes, from [`Buffer::slice`]. The command that takes it checks the range.
#[derive(Clone, Debug, PartialEq)]
pub struct BufferSlice {
    pub(crate) buffer: Buffer,
    pub(crate) offset: u64,
    pub(crate) end: u64,
}

impl Buffer {
    pub(super) fn new(device: &Device, info: &BufferInfo) -> Result<Self> {
        use wgpu::BufferUsages as Usage;
        let (BufferInfo { size, label }, most) = (info.clone(), device.limits().max_buffer_size & !3);
        within_limit("a buffer's size in bytes", size, most)?;
        let usage = Usage::STORAGE | Usage::UNIFORM | Usage::COPY_SRC | Usage::COPY_DST;
        let padded = size.max(1).next_multiple_of(GRANULE).min(most);
        let buffer = device.allocate(label.as_deref().unwrap_or("buffer"), padded, usage)?;
        Ok(Self { device: device.clone(), buffer, size, label, version: Version::new().into() })
    }

    pub(super) fn import(device: &Device, buffer: &wgpu::Buffer) -> Result<Self> {
        if buffer.size() == 0 || !buffer.size().is_multiple_of(4) {
            let size = buffer.size();
            return Err(invalid_argument!("an imported buffer has {size} bytes; it needs whole words"));
        }
        let version = Arc::new(Version::new());
        version.stop_tracking();
        Ok(Self { device: device.clone(), buffer: buffer.clone(), size: buffer.size(), label: None, version })
    }

    /// The length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The name that the buffer was created with.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// A range of bytes, to bind or copy.
    #[must_use]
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
    pub fn write<T: bytemuck::NoUninit>(&self, offset: u64, contents: &[T]) -> Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(contents);
        let (end, size) = (offset.saturating_add(bytes.len() as u64), self.size);
        if end > size || !offset.is_multiple_of(4) || !(end.is_multiple_of(4) || end == size) {
            return Err(invalid_argument!(
                "bytes {offset}..{end} are not whole words within {} of {size}",
                self.named()
            ));
        }
        self.require_usage(wgpu::BufferUsages::COPY_DST)?;
        let uploaded = self.device.upload(&self.buffer, offset, bytes);
        self.version.count_write();
        uploaded
    }

    /// Reads the whole buffer, once all submitted work is done.
    pub fn read<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        self.enqueue_read()?.wait()
    }

    /// [`Self::read`], without blocking.
    pub async fn read_async<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        self.enqueue_read()?.wait_async().await
    }

    /// Queues a read of the whole buffer, as the work submitted so far will leave it, and returns at once.
    pub fn enqueue_read<T: bytemuck::Pod>(&self) -> Result<Pending<Vec<T>>> {
        let (size, element) = (self.size, size_of::<T>() as u64);
        if element == 0 || !size.is_multiple_of(element) {
            return Err(invalid_argument!("{size} bytes cannot be read as elements of {element}"));
        }
        self.require_usage(wgpu::BufferUsages::COPY_SRC)?;
        self.device.read_values(&self.buffer, 0..size)
    }

    /// The wgpu buffer underneath.
    ///
    /// zraster cannot see what is written through it. So from then on, each submission that works from a copy of
    /// this buffer makes that copy again.
    pub fn wgpu_buffer(&self) -> &wgpu::Buffer {
        self.version.stop_tracking();
        &self.buffer
    }

    /// The wgpu buffer, for code that counts its own writes in [`Self::version`].
    pub(crate) fn raw(&self) -> &wgpu::Buffer {
        &self.buffer
    }

    pub(crate) fn version(&self) -> &Arc<Version> {
        &self.version
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    /// How an error message refers to the buffer.
    pub(crate) fn named(&self) -> String {
        self.label().map_or_else(|| "a buffer".to_owned(), |label| format!("the buffer `{label}`"))
    }

    pub(crate) fn require_usage(&self, usage: wgpu::BufferUsages) -> Result<()> {
        if self.buffer.usage().contains(usage) {
            return Ok(());
        }
        Err(invalid_argument!("the imported buffer was not created with {usage:?}, which this needs"))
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
