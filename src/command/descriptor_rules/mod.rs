//! The valid-usage rules for the buffers, images and samplers that a draw's shaders use.

mod images;

use super::bindings::{Descriptor, Sampled};
use super::recording::Draw;
use super::rendering::Targets;
use crate::device::Device;
use crate::error::{Error, Result, require, within_limit};
use crate::resource::{BufferSlice, Image};
use crate::shader::{Resource, ResourceKind, Shader};
use crate::state::{ImageAspects, StencilOp, StencilOps};

/// The rules that do not depend on the pass.
pub(super) fn check(draw: &Draw, device: &Device, shader: &Shader) -> Result<()> {
    let interface = shader.interface();
    for resource in &interface.resources {
        match draw.bindings.descriptor(resource)? {
            Descriptor::Buffer(slice) => {
                check_block(device, resource, slice)?;
                images::check_texel_buffer(&draw.bindings, resource)?;
            }
            Descriptor::Texture(sampled) => images::check_image(resource, sampled)?,
            Descriptor::Sampler(sampler) => images::check_sampler(interface, resource, sampler)?,
        }
    }
    interface
        .image_accesses
        .iter()
        .try_for_each(|access| images::check_access(&draw.bindings, interface, access))
}

/// The rules that depend on the pass.
pub(super) fn check_against_targets(draw: &Draw, targets: &Targets) -> Result<()> {
    for resource in draw.program.shaders().flat_map(|shader| &shader.interface().resources) {
        if matches!(resource.kind, ResourceKind::Texture { input_attachment: Some(_), .. }) {
            continue;
        }
        if let Descriptor::Texture(Sampled::Image(bound)) = draw.bindings.descriptor(resource)? {
            require!(
                !targets
                    .images()
                    .any(|image| image.overlaps(bound) && !is_only_tested(draw, targets, image, bound)),
                "VUID-vkCmdDraw-None-12338",
                "the image bound for `{}` is also an attachment that this draw can write; sample it in a later pass",
                resource.name
            );
        }
    }
    Ok(())
}

/// Whether `attachment` is the depth attachment, and the draw leaves alone the aspect that `sampled` shows.
fn is_only_tested(draw: &Draw, targets: &Targets, attachment: &Image, sampled: &Image) -> bool {
    let state = &draw.state;
    let writes = if sampled.aspects().contains(ImageAspects::DEPTH) {
        state.depth_test_enable && state.depth_write_enable
    } else {
        let changes = |(ops, mask): (&StencilOps, u32)| {
            mask != 0 && [ops.fail_op, ops.pass_op, ops.depth_fail_op] != [StencilOp::Keep; 3]
        };
        state.stencil_test_enable && state.stencil_op.iter().zip(state.stencil_write_mask).any(changes)
    };
    !writes && targets.depth.as_ref().is_some_and(|depth| depth.image == *attachment)
}

fn check_block(device: &Device, resource: &Resource, slice: &BufferSlice) -> Result<()> {
    let (Resource { name, padded_size, .. }, limits) = (resource, device.limits());
    let (min_size, alignment, vuid, usage) = match resource.kind {
        ResourceKind::UniformBuffer { min_size } => {
            within_limit("a uniform block's size", *padded_size, limits.max_uniform_buffer_binding_size)?;
            let vuid = "VUID-VkWriteDescriptorSet-descriptorType-00327";
            (min_size, limits.min_uniform_buffer_offset_alignment, vuid, wgpu::BufferUsages::UNIFORM)
        }
        ResourceKind::StorageBuffer { min_size, .. } => {
            within_limit("a storage binding's size", slice.size(), limits.max_storage_buffer_binding_size)?;
            let vuid = "VUID-VkWriteDescriptorSet-descriptorType-00328";
            (min_size, limits.min_storage_buffer_offset_alignment, vuid, wgpu::BufferUsages::STORAGE)
        }
        _ => return Ok(()),
    };
    require!(
        slice.offset.is_multiple_of(alignment.into()),
        vuid,
        "the buffer for `{name}` is bound at offset {}; it must be a multiple of {alignment}",
        slice.offset
    );
    if slice.size() < min_size {
        let size = slice.size();
        return Err(Error::InvalidArgument(format!("`{name}` needs {min_size} bytes, but {size} are bound")));
    }
    // Our own buffers are allocated in whole 16 bytes, so this is for imported ones, or a wider alignment.
    if slice.offset + padded_size > slice.buffer.raw().size() {
        return Err(Error::Unsupported(format!(
            "a buffer that ends within the padding of `{name}`; give it {padded_size} bytes from the offset on"
        )));
    }
    slice.buffer.require_usage(usage)
}
