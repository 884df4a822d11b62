//! Reads typed elements out of buffers, checking every range.

use std::cell::{Cell, OnceCell};
use std::path::Path;

use super::container;
use super::document::{Accessor, Document, lookup};
use crate::scene::error::{Cause, Error, invalid};

#[derive(Clone, Copy)]
struct Component {
    size: usize,
    /// What a normalized 1.0 is stored as.
    one: f64,
    /// f64 holds every component type exactly.
    read: fn(&[u8]) -> f64,
}

impl Component {
    fn new(code: u32) -> Result<Self, Cause> {
        macro_rules! of {
            ($type:ty, $one:expr) => {
                Self {
                    size: size_of::<$type>(),
                    one: $one.into(),
                    read: |bytes| <$type>::from_le_bytes(std::array::from_fn(|index| bytes[index])).into(),
                }
            };
        }
        Ok(match code {
            5120 => of!(i8, i8::MAX),
            5121 => of!(u8, u8::MAX),
            5122 => of!(i16, i16::MAX),
            5123 => of!(u16, u16::MAX),
            5125 => of!(u32, u32::MAX),
            5126 => of!(f32, 1),
            _ => invalid!("{code} is not a componentType"),
        })
    }

    fn for_indices(code: u32) -> Result<Self, Cause> {
        if !matches!(code, 5121 | 5123 | 5125) {
            invalid!("indices must be unsigned integers, but their componentType is {code}");
        }
        Self::new(code)
    }
}

/// A document's buffers. Each is loaded on first use, so one that holds only images may be missing.
pub(super) struct Accessors<'a> {
    document: &'a Document,
    file: &'a Path,
    buffers: Vec<OnceCell<Vec<u8>>>,
    bytes_loaded: Cell<usize>,
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, file: &'a Path, glb_chunk: Option<Vec<u8>>) -> Self {
        let mut buffers = vec![OnceCell::new(); document.buffers.len()];
        if let (Some(chunk), Some(None)) = (glb_chunk, document.buffers.first().map(|buffer| &buffer.uri)) {
            buffers[0] = chunk.into();
        }
        Self { document, file, buffers, bytes_loaded: Cell::new(0) }
    }

    /// The number of elements in an accessor. Callers compare it with a limit before they read.
    pub fn count(&self, index: usize) -> Result<u64, Cause> {
        Ok(lookup(&self.document.accessors, "accessors", index)?.count.into())
    }

    /// Whether an accessor has any data behind it, and is not merely zeros.
    pub fn is_stored(&self, index: usize) -> bool {
        let accessor = self.document.accessors.get(index);
        accessor.is_some_and(|accessor| accessor.buffer_view.is_some() || accessor.sparse.is_some())
    }

    /// Reads `count` vectors of 3 or 4 components, or matrices of 16.
    pub fn floats<const N: usize>(&self, index: usize, count: u64) -> Result<Vec<[f32; N]>, Cause> {
        self.with(index, &if N == 16 { "MAT4".to_owned() } else { format!("VEC{N}") }, |accessor| {
            if u64::from(accessor.count) != count {
                invalid!("it has {} elements, but {count} are needed", accessor.count);
            }
            let component = Component::new(accessor.component_type)?;
            let scale =
                |value: f64| if accessor.normalized { (value / component.one).max(-1.0) } else { value };
            self.read(accessor, component, |values| values.map(|value| scale(value) as f32))
        })
    }

    pub fn indices(&self, index: usize) -> Result<Vec<u32>, Cause> {
        self.with(index, "SCALAR", |accessor| {
            self.read(accessor, Component::for_indices(accessor.component_type)?, |[index]| index as u32)
        })
    }

    /// Checks an accessor's type, and gives any error in reading it the accessor's own place.
    fn with<T>(
        &self,
        index: usize,
        shape: &str,
        read: impl FnOnce(&Accessor) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let accessor = lookup(&self.document.accessors, "accessors", index)?;
        let result = if accessor.shape.eq_ignore_ascii_case(shape) {
            read(accessor)
        } else {
            Err(Cause::Invalid(format!("its type must be {shape}, but is {}", accessor.shape)))
        };
        result.map_err(|cause| Error::new(self.file, cause).at(format!("accessors[{index}]")).into())
    }

    fn read<T: Clone, const N: usize>(
        &self,
        accessor: &Accessor,
        component: Component,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>, Cause> {
        let mut elements = match accessor.buffer_view {
            Some(view) => {
                self.elements(view, accessor.byte_offset, accessor.count, component)?.map(&convert).collect()
            }
            None => vec![convert([0.0; N]); accessor.count as usize],
        };
        let Some(sparse) = &accessor.sparse else { return Ok(elements) };
        if sparse.count > accessor.count {
            invalid!("sparse.count is {}, more than the {} elements", sparse.count, accessor.count);
        }
        let (indices, values) = (&sparse.indices, &sparse.values);
        let index_type = Component::for_indices(indices.component_type)?;
        let indices = self.elements(indices.buffer_view, indices.byte_offset, sparse.count, index_type)?;
        let values = self.elements(values.buffer_view, values.byte_offset, sparse.count, component)?;
        for ([index], value) in indices.zip(values) {
            match elements.get_mut(index as usize) {
                Some(element) => *element = convert(value),
                None => invalid!("sparse index {index} is past the {} elements", accessor.count),
            }
        }
        Ok(elements)
    }

    fn elements<const N: usize>(
        &self,
        view_index: usize,
        offset: usize,
        count: u32,
        component: Component,
    ) -> Result<impl Iterator<Item = [f64; N]>, Cause> {
        let view = lookup(&self.document.buffer_views, "bufferViews", view_index)?;
        let buffer = self.buffer(view.buffer)?;
        let Some(bytes) = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length)) else {
            invalid!("bufferViews[{view_index}] reaches past the {} bytes of its buffer", buffer.len())
        };
        let size = N * component.size;
        let stride = view.byte_stride.filter(|&stride| stride != 0).map_or(size, usize::from);
        if stride < size {
            invalid!("bufferViews[{view_index}] has a byteStride of {stride}, but an element takes {size}");
        }
        let end = count
            .checked_sub(1)
            .map_or(0, |last| offset as u64 + u64::from(last) * stride as u64 + size as u64);
        if end > bytes.len() as u64 {
            invalid!("{count} elements end at byte {end}, but bufferViews[{view_index}] has {}", bytes.len());
        }
        Ok((0..count as usize).map(move |element| {
            std::array::from_fn(|axis| {
                (component.read)(&bytes[offset + element * stride + axis * component.size..])
            })
        }))
    }

    fn buffer(&self, index: usize) -> Result<&[u8], Cause> {
        let cell = lookup(&self.buffers, "buffers", index)?;
        if let Some(bytes) = cell.get() {
            return Ok(bytes);
        }
        let Some(uri) = &self.document.buffers[index].uri else { invalid!("buffers[{index}] has no uri") };
        let bytes = container::fetch(uri, self.file, self.bytes_loaded.get())?;
        self.bytes_loaded.set(self.bytes_loaded.get() + bytes.len());
        Ok(cell.get_or_init(|| bytes))
    }
}
