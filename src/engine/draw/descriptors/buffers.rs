//! The descriptors that a kernel binds as buffers: blocks, texel buffers and storage images.

use crate::command::{Bindings, Descriptor, Draw, Sampled};
use crate::device::Device;
use crate::engine::draw::inputs::words_of;
use crate::engine::kernel::key::{AccessKey, StoredKey};
use crate::engine::kernel::layout::{ImageFacts, UVec4};
use crate::engine::steps::{Range, Resource};
use crate::error::Result;
use crate::resource::{BufferSlice, Image};
use crate::shader::{self, Memory, ResourceKind, Shader, ShaderStage};
use crate::state::Format;

/// Where each resource is read from, and whether the shader writes to a vertex or index buffer of its kernel.
///
/// Vulkan lets one range of a buffer be read while another is written. wgpu tracks whole buffers, so it allows
/// that only if every binding of the buffer is writable.
pub(super) fn choose_memory(
    draw: &Draw,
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
        _ => as_data.get(index).copied().unwrap_or_default(),
    });
    let indices = draw.bindings.index_buffer.iter().map(|indices| &indices.slice);
    let mut inputs = draw.bindings.vertex_buffers.iter().flatten().chain(indices);
    let writes_input =
        shader.stage() == ShaderStage::Vertex && inputs.any(|slice| written.contains(&slice.buffer.raw()));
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

/// A uniform or storage block. The binding also takes in the padding at the block's end, which is never read.
pub(super) fn block(slice: &BufferSlice, declared: &shader::Resource) -> Resource {
    let size = match declared.kind {
        ResourceKind::UniformBuffer { .. } => declared.padded_size,
        _ => declared.padded_size.max(slice.size() & !3),
    };
    Resource::Range(Range::of(slice.buffer.raw(), slice.offset, size))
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
