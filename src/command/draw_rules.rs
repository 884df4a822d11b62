//! The valid-usage rules that hold a draw's shaders against its bindings and attachments.

use super::{Descriptor, Draw, DrawKind, Sampled, Targets};
use crate::device::Device;
use crate::error::{Error, Result, invalid_usage, require, within_limit};
use crate::limits;
use crate::resource::BufferSlice;
use crate::shader::{NumericType, Resource, ResourceKind, Shader, TextureDimension};
use crate::state::{Encoding, Format, SampleCount, VertexBinding};

/// The rules that do not depend on the pass.
pub(super) fn check(draw: &Draw, device: &Device, push_words_set: u32) -> Result<()> {
    check_assembly(draw)?;
    check_vertex_input(draw)?;
    let (viewports, scissors) = (draw.state.viewports.len().max(1), draw.state.scissors.len());
    require!(
        scissors == 0 || scissors == viewports,
        "VUID-vkCmdDraw-viewportCount-03419",
        "there are {viewports} viewports and {scissors} scissors; the counts must be equal"
    );
    for shader in draw.program.shaders() {
        let size = shader.interface().push_constant_size;
        // Padding between members need not be set, so only a total lack can be told from the size.
        require!(
            size == 0 || push_words_set.trailing_zeros() < size.div_ceil(4),
            "VUID-vkCmdDraw-None-08601",
            "{} reads {size} bytes of push constants, and none is set; call push_constants",
            shader.name()
        );
        for resource in &shader.interface().resources {
            check_descriptor(draw, device, shader, resource)?;
        }
    }
    Ok(())
}

fn check_assembly(draw: &Draw) -> Result<()> {
    let topology = draw.state.primitive_topology;
    require!(
        !draw.indexed || draw.bindings.index_buffer.is_some(),
        "VUID-vkCmdDrawIndexed-None-07312",
        "no index buffer is bound; call bind_index_buffer first"
    );
    require!(
        !(draw.restarts() && topology.is_list()),
        "VUID-vkCmdDraw-None-09637",
        "primitive restart is on with {topology:?}; it is for strips and fans"
    );
    let DrawKind::Direct(counts) = draw.kind else { return Ok(()) };
    let primitives =
        u64::from(topology.primitive_count(counts.element_count)) * u64::from(counts.instance_count);
    within_limit("the number of primitives in a draw", primitives, limits::PRIMITIVES_PER_DRAW)
}

fn check_vertex_input(draw: &Draw) -> Result<()> {
    let shader = &draw.program.vertex;
    for input in &shader.interface().inputs {
        let location = input.location;
        let Some((binding, attribute)) = VertexBinding::find(&draw.state.vertex_input, location) else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-Input-07939",
                format!("{} reads location {location}, which the vertex input lacks", shader.name()),
            ));
        };
        let format = attribute.format;
        let kind = match format.layout().2 {
            Encoding::Uint => NumericType::Uint,
            Encoding::Sint => NumericType::Sint,
            Encoding::Sfloat | Encoding::Unorm | Encoding::Snorm => NumericType::Float,
        };
        require!(
            kind == input.kind,
            "VUID-vkCmdDraw-Input-08734",
            "{} reads location {location} as {:?}, but its format is {format:?}",
            shader.name(),
            input.kind
        );
        let Some(slice) = &draw.bindings.vertex_buffers[binding] else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-None-04007",
                format!("vertex binding {binding} has no buffer; call bind_vertex_buffer"),
            ));
        };
        let (start, stride) =
            (slice.offset + u64::from(attribute.offset), draw.state.vertex_input[binding].stride);
        require!(
            (start | u64::from(stride)).is_multiple_of(format.alignment().into()),
            "VUID-vkCmdDraw-format-10390",
            "location {location} starts at byte {start}, with stride {stride}; {format:?} needs multiples of {}",
            format.alignment()
        );
    }
    Ok(())
}

fn check_descriptor(draw: &Draw, device: &Device, shader: &Shader, resource: &Resource) -> Result<()> {
    let name = &resource.name;
    let limits = device.limits();
    match (&resource.kind, draw.bindings.descriptor(resource)?) {
        (&ResourceKind::UniformBuffer { min_size }, Descriptor::Buffer(slice)) => {
            within_limit("a uniform block's size", min_size, limits.max_uniform_buffer_binding_size)?;
            let alignment = limits.min_uniform_buffer_offset_alignment;
            check_buffer(name, slice, min_size, alignment, "VUID-VkWriteDescriptorSet-descriptorType-00327")?;
            slice.buffer.require_usage(wgpu::BufferUsages::UNIFORM)
        }
        (&ResourceKind::StorageBuffer { min_size, .. }, Descriptor::Buffer(slice)) => {
            within_limit("a storage binding's size", slice.size(), limits.max_storage_buffer_binding_size)?;
            let alignment = limits.min_storage_buffer_offset_alignment;
            check_buffer(name, slice, min_size, alignment, "VUID-VkWriteDescriptorSet-descriptorType-00328")?;
            slice.buffer.require_usage(wgpu::BufferUsages::STORAGE)
        }
        (ResourceKind::Texture { dimension, kind, samplers, depth }, Descriptor::Texture(sampled)) => {
            let filterable = check_texture(name, sampled, *dimension, *kind)? && !depth;
            for sampler in samplers.iter().map(|index| &shader.interface().resources[*index]) {
                let Descriptor::Sampler(bound) = draw.bindings.descriptor(sampler)? else { continue };
                require!(
                    filterable || !bound.filters(),
                    "VUID-vkCmdDraw-magFilter-04553",
                    "`{}` filters linearly, which the format of `{name}` does not allow; use Filter::Nearest",
                    sampler.name
                );
            }
            Ok(())
        }
        (kind, Descriptor::Sampler(sampler)) => {
            let compares = matches!(kind, ResourceKind::ComparisonSampler);
            if compares == sampler.compare_op.is_some() {
                return Ok(());
            }
            let need = if compares { "needs a" } else { "must have no" };
            Err(Error::InvalidArgument(format!("the sampler bound for `{name}` {need} compare_op")))
        }
        // `descriptor` looks among the bindings of the resource's own kind.
        _ => Ok(()),
    }
}

fn check_buffer(
    name: &str,
    slice: &BufferSlice,
    min_size: u64,
    alignment: u32,
    vuid: &'static str,
) -> Result<()> {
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
    Ok(())
}

/// Returns whether the texture can be filtered.
fn check_texture(
    name: &str,
    sampled: &Sampled,
    dimension: TextureDimension,
    kind: NumericType,
) -> Result<bool> {
    if let Sampled::Image(image) = sampled
        && image.samples() != SampleCount::One
    {
        return Err(Error::Unsupported(format!(
            "`{name}` is a multisampled image; sample its resolve image"
        )));
    }
    let traits = sampled.traits();
    require!(
        traits.dimension == dimension,
        "VUID-vkCmdDraw-viewType-07752",
        "`{name}` is declared as {dimension:?}, but the bound texture is {:?}",
        traits.dimension
    );
    require!(
        traits.kind == kind,
        "VUID-vkCmdDraw-format-07753",
        "`{name}` is read as {kind:?}, but the bound texture holds {:?}",
        traits.kind
    );
    Ok(traits.filterable)
}

/// The rules that depend on the pass. A secondary buffer meets them when it is executed.
pub(super) fn check_against_targets(draw: &Draw, targets: &Targets) -> Result<()> {
    draw.defined.check_attachments(&draw.state, targets.colors.len())?;
    for resource in draw.program.shaders().flat_map(|shader| &shader.interface().resources) {
        if let Descriptor::Texture(Sampled::Image(sampled)) = draw.bindings.descriptor(resource)? {
            require!(
                targets.images().all(|image| image != sampled),
                "VUID-vkCmdDraw-None-12338",
                "the image bound for `{}` is also an attachment of this pass; sample it in a later pass",
                resource.name
            );
        }
    }
    let Some(shader) = &draw.program.fragment else { return Ok(()) };
    for output in &shader.interface().outputs {
        let index = output.location as usize;
        let Some(format) = targets.colors.get(index).map(|color| color.image.format()) else { continue };
        let integer = format == Format::R32Uint;
        require!(
            !(integer && draw.state.color_blend_enable[index]),
            "VUID-vkCmdDraw-blendEnable-04727",
            "blending is on for colour attachment {index}, but {format:?} cannot be blended"
        );
        let kind = if integer { NumericType::Uint } else { NumericType::Float };
        let written = draw.state.color_write_mask[index].bits() & ((1 << format.channels()) - 1);
        if written != 0 && (output.kind != kind || written >> output.components != 0) {
            return Err(Error::InvalidArgument(format!(
                "{} writes {} x {:?} at location {index}, but that attachment is {format:?}; \
                 change the output, or mask the channels that it lacks",
                shader.name(),
                output.components,
                output.kind
            )));
        }
    }
    Ok(())
}
