//! The valid-usage rules for the buffers, images and samplers that the shaders of a draw or a dispatch use.

mod attachments;
mod images;

pub(super) use self::attachments::check_against_targets;
use self::images::check_declaration;
use super::bindings::{BoundShaders, Descriptor};
use crate::device::Device;
use crate::error::{Error, Result, invalid_argument, require, within_limit};
use crate::resource::BufferSlice;
use crate::shader::{Resource, ResourceKind, Shader};

/// The rules that do not depend on the pass. `first_push_word` is the lowest word of push constants that is set.
pub(super) fn check(bound: BoundShaders, device: &Device, first_push_word: u32) -> Result<()> {
    for shader in bound.shaders() {
        let size = shader.interface().push_constant_size;
        // Padding between members need not be set, so a block is refused only if none of it is set.
        require!(
            size == 0 || first_push_word < size.div_ceil(4),
            "VUID-vkCmdDraw-None-08601",
            "{} reads {size} bytes of push constants, and none is set; call push_constants",
            shader.name()
        );
        check_shader(bound, device, shader)?;
    }
    Ok(())
}

fn check_shader(bound: BoundShaders, device: &Device, shader: &Shader) -> Result<()> {
    let interface = shader.interface();
    for (index, resource) in interface.resources.iter().enumerate() {
        match bound.bindings.descriptor(resource)? {
            Descriptor::Buffer(slice) => {
                check_block(device, resource, slice)?;
                images::check_texel_buffer(bound.bindings, resource)?;
            }
            Descriptor::Texture(sampled) => images::check_image(resource, sampled)?,
            Descriptor::Sampler(sampler) => images::check_sampler(interface, resource, sampler)?,
        }
        if !interface.unreached_images.contains(&index) && !is_set_aside(bound, resource) {
            check_declaration(bound.bindings, resource)?;
        }
    }
    let accesses = interface.reachable_accesses.iter();
    accesses
        .filter(|access| !is_set_aside(bound, &interface.resources[access.image]))
        .try_for_each(|access| images::check_access(bound.bindings, interface, access))
}

/// The resources of the shaders, without the images that only unreachable code uses.
fn reachable_resources(bound: BoundShaders<'_>) -> impl Iterator<Item = &Resource> {
    bound.shaders().map(Shader::interface).flat_map(|interface| {
        let numbered = interface.resources.iter().enumerate();
        numbered
            .filter(|(index, _)| !interface.unreached_images.contains(index))
            .map(|(_, resource)| resource)
    })
}

/// Whether what is bound is meant for another declaration of the same descriptor. Vulkan lets shaders declare one
/// with several types, and asks a match only of those through which they really read.
fn is_set_aside(bound: BoundShaders, resource: &Resource) -> bool {
    let key = |one: &Resource| (one.set, one.binding, one.element, std::mem::discriminant(&one.kind));
    let mut declarations = reachable_resources(bound);
    !bound.bindings.fits(resource)
        && declarations.any(|other| key(other) == key(resource) && bound.bindings.fits(other))
}

/// A block may be longer than its range, as with `robustBufferAccess`: see `engine/draw/descriptors/buffers.rs`.
fn check_block(device: &Device, resource: &Resource, slice: &BufferSlice) -> Result<()> {
    let (Resource { name, padded_size, .. }, limits, size) = (resource, device.limits(), slice.size());
    let passes_the_end = slice.offset + padded_size > slice.buffer.raw().size();
    let (least, alignment, vuid, usage) = match resource.kind {
        ResourceKind::UniformBuffer { .. } => {
            let most = limits.max_uniform_buffer_binding_size;
            within_limit("a uniform block's size", size.min(*padded_size), most)?;
            within_limit("a uniform block's size", *padded_size, limits.max_storage_buffer_binding_size)?;
            let mut usage = wgpu::BufferUsages::UNIFORM;
            usage.set(wgpu::BufferUsages::COPY_SRC, passes_the_end || *padded_size > most);
            let vuid = "VUID-VkWriteDescriptorSet-descriptorType-00327";
            (1, limits.min_uniform_buffer_offset_alignment, vuid, usage)
        }
        ResourceKind::StorageBuffer { min_size, .. } => {
            within_limit("a storage binding's size", size, limits.max_storage_buffer_binding_size)?;
            // wgpu binds no less than the block's type. From SPIR-V that is an array of words, of any length.
            let least = min_size.min(*padded_size);
            let vuid = "VUID-VkWriteDescriptorSet-descriptorType-00328";
            (least, limits.min_storage_buffer_offset_alignment, vuid, wgpu::BufferUsages::STORAGE)
        }
        _ => return Ok(()),
    };
    require!(
        slice.offset.is_multiple_of(alignment.into()),
        vuid,
        "the buffer for `{name}` is bound at offset {}; it must be a multiple of {alignment}",
        slice.offset
    );
    if size < least {
        return Err(invalid_argument!("`{name}` needs {least} bytes, but {size} are bound"));
    }
    // Our own buffers are allocated in whole 16 bytes, so this is for imported ones, or a wider alignment.
    if passes_the_end && usage == wgpu::BufferUsages::STORAGE {
        return Err(Error::Unsupported(format!(
            "a buffer that ends within the padding of `{name}`; give it {padded_size} bytes from the offset on"
        )));
    }
    slice.buffer.require_usage(usage)
}
