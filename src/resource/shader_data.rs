//! Rust values in buffers, laid out by `encase` as WGSL lays them out.

use encase::internal::{CreateFrom, WriteInto};
use encase::{ShaderType, StorageBuffer};

use super::buffer::{Buffer, BufferSlice};
use crate::device::Device;
use crate::error::{Error, Result};

/// GLSL rounds the size of a uniform block up to this.
const UNIFORM_GRANULE: usize = 16;

impl Device {
    /// Creates a buffer that holds `value` as a uniform block, with all the padding that it needs.
    ///
    /// ```
    /// use zraster::encase::ShaderType;
    ///
    /// #[derive(ShaderType)]
    /// struct Light {
    ///     power: f32,
    ///     direction: glam::Vec3,
    /// }
    ///
    /// let device = zraster::Device::new()?;
    /// let light = device.create_uniform_buffer(&Light { power: 2.0, direction: glam::Vec3::Y })?;
    /// assert_eq!(light.read::<f32>()?, [2.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    /// # Ok::<(), zraster::Error>(())
    /// ```
    ///
    /// A type that a uniform block cannot hold, such as an array of `f32`, gives an error that names the field.
    pub fn create_uniform_buffer<T: ShaderType + WriteInto + ?Sized>(&self, value: &T) -> Result<Buffer> {
        let mut bytes = uniform_bytes(value)?;
        bytes.resize(bytes.len().next_multiple_of(UNIFORM_GRANULE), 0);
        self.create_buffer(&bytes)
    }

    /// Creates one buffer that holds each of `values` as a uniform block, and returns the range to bind for
    /// each. This is the usual way to give every object its own uniforms.
    pub fn create_uniform_ranges<T: ShaderType + WriteInto>(&self, values: &[T]) -> Result<Vec<BufferSlice>> {
        // The largest alignment that a device may ask for, so that the offsets are the same everywhere.
        const ALIGNMENT: usize = 256;
        let (mut bytes, mut ranges) = (Vec::new(), Vec::new());
        for value in values {
            let start = bytes.len().next_multiple_of(ALIGNMENT);
            bytes.resize(start, 0);
            bytes.extend(uniform_bytes(value)?);
            bytes.resize(bytes.len().next_multiple_of(UNIFORM_GRANULE), 0);
            ranges.push(start as u64..bytes.len() as u64);
        }
        let buffer = self.create_buffer(&bytes)?;
        Ok(ranges.into_iter().map(|range| buffer.slice(range)).collect())
    }

    /// Creates a buffer that holds `value` as a storage block. It may be, or end in, a `Vec` or a slice.
    pub fn create_storage_buffer<T: ShaderType + WriteInto + ?Sized>(&self, value: &T) -> Result<Buffer> {
        self.create_buffer(&storage_bytes(value)?)
    }
}

impl Buffer {
    /// Writes `value` as a uniform block at `offset` bytes, for later submissions.
    pub fn write_uniform<T: ShaderType + WriteInto + ?Sized>(&self, offset: u64, value: &T) -> Result<()> {
        self.write(offset, &uniform_bytes(value)?)
    }

    /// Writes `value` as a storage block at `offset` bytes, for later submissions.
    pub fn write_storage<T: ShaderType + WriteInto + ?Sized>(&self, offset: u64, value: &T) -> Result<()> {
        self.write(offset, &storage_bytes(value)?)
    }

    /// Reads the buffer as a storage block, once all submitted work is done. A `Vec` at its end takes as many
    /// elements as the buffer has room for.
    pub fn read_storage<T: ShaderType + CreateFrom>(&self) -> Result<T> {
        StorageBuffer::new(self.read::<u8>()?).create().map_err(layout_error::<T>)
    }
}

/// The layout of storage blocks, which is also that of push constants.
pub(crate) fn storage_bytes<T: ShaderType + WriteInto + ?Sized>(value: &T) -> Result<Vec<u8>> {
    let mut bytes = StorageBuffer::new(Vec::new());
    bytes.write(value).map_err(layout_error::<T>)?;
    Ok(bytes.into_inner())
}

/// A uniform block has the same offsets, but not every type can be one.
fn uniform_bytes<T: ShaderType + WriteInto + ?Sized>(value: &T) -> Result<Vec<u8>> {
    // `encase` reports an unfit type only by panicking.
    crate::error::catch_panic(T::assert_uniform_compat).map_err(|text| {
        Error::InvalidArgument(format!(
            "`{}` cannot be a uniform block: {text}; pad it to 16 bytes, or use a storage buffer",
            std::any::type_name::<T>(),
        ))
    })?;
    storage_bytes(value)
}

fn layout_error<T: ?Sized>(source: encase::internal::Error) -> Error {
    let encase::internal::Error::BufferTooSmall { expected: needed, found: available } = source;
    Error::Layout { type_name: std::any::type_name::<T>(), needed, available, source }
}
