//! Rust values in buffers, laid out by `encase` as WGSL lays them out.

use encase::internal::{CreateFrom, WriteInto};
use encase::{ShaderType, StorageBuffer};

use super::buffer::Buffer;
use crate::error::{Error, Result, invalid_argument};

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
pub(super) fn uniform_bytes<T: ShaderType + WriteInto + ?Sized>(value: &T) -> Result<Vec<u8>> {
    // `encase` reports an unfit type only by panicking.
    crate::error::catch_panic(T::assert_uniform_compat).map_err(|text| {
        invalid_argument!(
            "`{}` cannot be a uniform block: {text}; pad it to 16 bytes, or use a storage buffer",
            std::any::type_name::<T>(),
        )
    })?;
    storage_bytes(value)
}

fn layout_error<T: ?Sized>(source: encase::internal::Error) -> Error {
    let encase::internal::Error::BufferTooSmall { expected: needed, found: available } = source;
    Error::Layout { type_name: std::any::type_name::<T>(), needed, available, source }
}
