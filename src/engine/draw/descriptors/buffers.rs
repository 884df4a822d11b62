//! The descriptors that a kernel binds as buffers: blocks, texel buffers and storage images.

use std::collections::hash_map::{Entry, HashMap};

use crate::command::{Bindings, Descriptor, Sampled};
use crate::device::Device;
use crate::engine::draw::inputs::words_of;
use crate::engine::kernel::key::{AccessKey, StoredKey};
use crate::engine::kernel::layout::{ImageFacts, UVec4};
use crate::engine::steps::{CopyStep, Range, Resource, Step, Steps};
use crate::error::Result;
use crate::resource::{BufferInfo, BufferSlice, Image};
use crate::shader::{self, Memory, ResourceKind, Shader};
use crate::state::Format;

/// Where each resource is read from, and whether the shader writes to a vertex or index buffer of its kernel.
///
/// Vulkan lets one range of a buffer be read while another is written. wgpu tracks whole buffers, so it allows
/// that only if every binding of the buffer is writable.
pub(super) fn choose_memory(
    device: &Device,
    bindings: &Bindings,
    shader: &Shader,
    bound: &[Descriptor],
    as_data: &[Memory],
) -> (Vec<Memory>, bool) {
    let buffer_of = |index: usize| match bound[index] {
        Descriptor::Buffer(slice) => Some(slice.buffer.raw()),
        _ => None,
    };
    let written: Vec<_> =
        (0..bound.len()).filter(|&index| shader.interface().writes(index)).filter_map(buffer_of).collect();
    // No block of a shader that writes is data.
    let memory = (0..bound.len()).map(|index| match buffer_of(index) {
        Some(buffer) if written.contains(&buffer) => Memory::Writable,
        Some(_) if is_oversized(device, &shader.interface().resources[index]) => Memory::Writable,
        _ => as_data.get(index).copied().unwrap_or_default(),
    });
    let indices = bindings.index_buffer.iter().map(|indices| &indices.slice);
    let mut inputs = bindings.vertex_buffers.iter().flatten().chain(indices);
    let writes_input = shader.ir_stage() == naga::ShaderStage::Vertex
        && inputs.any(|slice| written.contains(&slice.buffer.raw()));
    (memory.collect(), writes_input)
}

/// The key of an access to `declared`, if that is a texel buffer or a storage image.
pub(super) fn stored_key(
    bindings: &Bindings,
    declared: &shader::Resource,
    memory: Memory,
) -> Option<AccessKey> {
    let (format, writable) = match (&declared.kind, bindings.descriptor(declared).ok()?) {
        (ResourceKind::TexelBuffer { .. }, _) => {
            (bindings.texel_format(declared)?, memory == Memory::Writable)
        }
        // Another part of the image, in the same buffer, may be written.
        (ResourceKind::StorageImage { .. }, Descriptor::Texture(Sampled::Image(image))) => {
            (image.format(), true)
        }
        _ => return None,
    };
    Some(AccessKey::Stored(StoredKey { format, writable }))
}

/// A uniform or storage block. The binding has at least the size of the block's type, even if that takes in bytes
/// after the range. `robustBufferAccess` allows a shader to read those.
fn block(slice: &BufferSlice, declared: &shader::Resource) -> Resource {
    let size = match declared.kind {
        ResourceKind::UniformBuffer { .. } => declared.padded_size,
        _ => declared.padded_size.max(slice.size() & !3),
    };
    Resource::Range(Range::of(slice.buffer.raw(), slice.offset, size))
}

/// Whether a uniform block is too long for a uniform binding, though its range is not.
fn is_oversized(device: &Device, declared: &shader::Resource) -> bool {
    matches!(declared.kind, ResourceKind::UniformBuffer { .. })
        && declared.padded_size > device.limits().max_uniform_buffer_binding_size
}

/// Copies of the uniform blocks that cannot be bound where they lie, by buffer, offset and size. Zeros follow the
/// buffer's end.
#[derive(Default)]
pub(super) struct BlockCopies(HashMap<(wgpu::Buffer, u64, u64), wgpu::Buffer>);

impl BlockCopies {
    /// [`block`], or a copy of it.
    pub fn block(
        &mut self,
        steps: &mut Steps<'_>,
        slice: &BufferSlice,
        declared: &shader::Resource,
    ) -> Result<Resource> {
        let (buffer, size) = (slice.buffer.raw(), declared.padded_size.next_multiple_of(4));
        let room = buffer.size() - slice.offset;
        if declared.padded_size <= room && !is_oversized(steps.device, declared) {
            return Ok(block(slice, declared));
        }
        let copy = match self.0.entry((buffer.clone(), slice.offset, size)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let copy = steps.device.create_buffer_with(&BufferInfo::new(size))?.raw().clone();
                let from = Range::of(buffer, slice.offset, size.min(room));
                steps.push(Step::Copy(CopyStep::Buffer { from, to: Range::of(&copy, 0, size.min(room)) }));
                place.insert(copy)
            }
        };
        Ok(Resource::Range(Range::of(copy, 0, size)))
    }
}

/// Also says in `facts` where the texels lie.
pub(super) fn texel_buffer(
    device: &Device,
    slice: &BufferSlice,
    format: Format,
    facts: &mut ImageFacts,
) -> Result<Resource> {
    let (words, first_byte) = words_of(device, slice, "a texel buffer's size")?;
    let count = slice.size() / u64::from(format.texel_bytes());
    *facts = ImageFacts { size: UVec4([count as u32, 1, 1, 1]), first_byte, ..*facts };
    Ok(words)
}

/// Also says in `facts` where the texels lie.
pub(super) fn storage_image(image: &Image, facts: &mut ImageFacts) -> Result<Resource> {
    let layout = image.storage_layout()?;
    let [width, height, slices] = layout.extent;
    let (row_bytes, slice_bytes) = (4 * layout.row_words, layout.slice_words.wrapping_mul(4));
    *facts = ImageFacts { size: UVec4([width, height, slices, 1]), row_bytes, slice_bytes, ..*facts };
    Ok(layout.binding.into())
}
