//! The driver's buffers and images, back on the host and in zraster's layout.

use std::sync::Arc;

use ash::vk::{self, DescriptorType, ImageLayout as Layout};

use super::descriptors::{self, Bound};
use crate::native::error::Result;
use crate::native::pipeline::layout::{self, Slot};
use crate::native::pipeline::spirv;
use crate::native::resources::buffer::Staging;
use crate::native::resources::image::{DeviceImage, Region};
use crate::native::resources::mirror::{Plane, planes};
use crate::native::setup::arena::Arena;
use crate::native::setup::context::Context;
use crate::resource::{Image, ImageViewType, Pixels, Swizzle, View, texel};
use crate::state::{Encoding, ImageAspects, SampleCount};

/// Vulkan cannot copy from a multisampled image, so a shader fetches each sample.
const FETCH_SAMPLES: &str = "
@group(0) @binding(0) var source: texture_multisampled_2d<Texel>;
@group(0) @binding(1) var<storage, read_write> samples: array<vec4<Texel>>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(source);
    if any(id.xy >= size) { return; }
    samples[(id.y * size.x + id.x) * textureNumSamples(source) + id.z] = textureLoad(source, id.xy, i32(id.z));
}";

pub(crate) fn read_buffer(context: &Arc<Context>, buffer: vk::Buffer, size: usize) -> Result<Vec<u8>> {
    read(context, size, |_, commands, staging| {
        let region = vk::BufferCopy::default().size(size.max(1) as u64);
        // SAFETY: neither buffer is shorter than this.
        unsafe { context.raw.cmd_copy_buffer(commands, buffer, staging.raw, &[region]) };
        Ok(())
    })
}

/// `view` is one layer of one level of the image that `image` is the copy of.
pub(super) fn read_image(context: &Arc<Context>, image: &DeviceImage, view: &Image) -> Result<Pixels> {
    let (format, [width, height]) = (view.format(), view.extent());
    if format.is_compressed() {
        return Err(crate::Error::Unsupported(format!("reading an image of {format:?} as pixels")).into());
    }
    let count = (width * height) as usize * view.samples() as usize;
    let stride = format.words() as usize * size_of::<u32>();
    let mut words = vec![0_u32; count * format.words() as usize];
    for Plane { aspect, start, size } in planes(format) {
        let (plane, plane_stride) = if view.samples() == SampleCount::One {
            let (level, layer) = (view.view().levels.start, view.view().slices.start);
            let region = image.region(aspect, level, [0, 0, layer], [width, height, 1]);
            (copy_plane(context, image, &region, count * size)?, size)
        } else {
            (fetch_plane(context, image, view, aspect, count)?, size_of::<[u32; 4]>())
        };
        let stored: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
        if plane_stride == size && size == stride {
            stored.copy_from_slice(&plane);
            continue;
        }
        for (to, from) in stored.chunks_exact_mut(stride).zip(plane.chunks_exact(plane_stride)) {
            to[start..][..size].copy_from_slice(&from[..size]);
        }
    }
    if format.unorm_depth_bits() == Some(24) {
        // The top byte of a copy is undefined.
        words.iter_mut().for_each(|word| *word &= 0xff_ffff);
    }
    Ok(Pixels::from_words(format, [width, height], view.samples(), words)?)
}

/// The bytes that the recorded commands put in a staging buffer.
fn read(
    context: &Arc<Context>,
    size: usize,
    record: impl FnOnce(&mut Arena, vk::CommandBuffer, &Staging) -> Result<()>,
) -> Result<Vec<u8>> {
    let (mut arena, staging) = Arena::run(context, |arena, commands| {
        let staging = arena.staging(size)?;
        record(arena, commands, &staging)?;
        Ok(staging)
    })?;
    staging.access(&mut arena, |bytes| bytes.to_vec())
}

fn copy_plane(context: &Arc<Context>, image: &DeviceImage, region: &Region, size: usize) -> Result<Vec<u8>> {
    read(context, size, |_, commands, staging| {
        let (layout, regions) = (Layout::TRANSFER_SRC_OPTIMAL, [region.packed()]);
        image.transition(context, commands, [image.layout, layout]);
        // SAFETY: the image is in that layout, and the buffer has room for the region.
        unsafe { context.raw.cmd_copy_image_to_buffer(commands, image.raw, layout, staging.raw, &regions) };
        image.transition(context, commands, [layout, image.layout]);
        Ok(())
    })
}

/// Four words a sample, which begin with its stored bits.
fn fetch_plane(
    context: &Arc<Context>,
    image: &DeviceImage,
    view: &Image,
    aspect: ImageAspects,
    count: usize,
) -> Result<Vec<u8>> {
    let (texels, size) = (view.format().aspect_layout(aspect), count * size_of::<[u32; 4]>());
    let fits = size <= context.physical.limits.max_storage_buffer_range as usize;
    context.physical.require(fits, "a larger storage buffer to read these samples; read a resolve image")?;
    let scalar = match texels.encoding {
        Encoding::Uint => "u32",
        Encoding::Sint => "i32",
        _ => "f32",
    };
    let source = format!("alias Texel = {scalar};{FETCH_SAMPLES}");
    let mut bytes = read(context, size, |arena, commands, staging| {
        let layout = Layout::SHADER_READ_ONLY_OPTIMAL;
        let plain = View {
            view_type: ImageViewType::D2,
            aspects: aspect,
            swizzle: Swizzle::RGBA,
            ..view.view().clone()
        };
        let fetched = vk::DescriptorImageInfo::default().image_view(arena.view(
            image,
            &plain,
            vk::ImageUsageFlags::SAMPLED,
        )?);
        let buffer = vk::DescriptorBufferInfo::default().buffer(staging.raw).range(vk::WHOLE_SIZE);
        let bound = [vec![Bound::Image(fetched.image_layout(layout))], vec![Bound::Buffer(buffer)]];
        image.transition(context, commands, [image.layout, layout]);
        dispatch_fetch(arena, commands, &source, &bound, image)?;
        image.transition(context, commands, [layout, image.layout]);
        Ok(())
    })?;
    for sample in bytes.chunks_exact_mut(size_of::<[u32; 4]>()) {
        let (bits, format): ([u32; 4], _) = (bytemuck::pod_read_unaligned(sample), view.format());
        let words = match aspect {
            ImageAspects::DEPTH => [texel::encode_depth(format, f32::from_bits(bits[0])); 4],
            ImageAspects::STENCIL => bits,
            _ => texel::encode_texel(&texels, bits),
        };
        sample.copy_from_slice(bytemuck::cast_slice(&words));
    }
    Ok(bytes)
}

fn dispatch_fetch(
    arena: &mut Arena,
    commands: vk::CommandBuffer,
    source: &str,
    bound: &[Vec<Bound>],
    image: &DeviceImage,
) -> Result<()> {
    let stages = vk::ShaderStageFlags::COMPUTE;
    let slots = (0..).zip([DescriptorType::SAMPLED_IMAGE, DescriptorType::STORAGE_BUFFER]);
    let slots = slots.map(|(binding, kind)| Slot { set: 0, binding, kind, stages, resources: Vec::new() });
    let layout = layout::Layout::new(arena, slots.collect())?;
    let sets = descriptors::write_sets(arena, &layout, bound)?;
    let module = arena.shader_module(&spirv::from_wgsl(source)?)?;
    let stage = vk::PipelineShaderStageCreateInfo::default().stage(stages).module(module).name(c"main");
    let infos = [vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout.raw)];
    let ([width, height, _], point) = (image.info.extent, vk::PipelineBindPoint::COMPUTE);
    // SAFETY: the layout and the sets are the shader's, and it stays within the image.
    unsafe {
        let pipeline = arena.own(|device| {
            let made = device.create_compute_pipelines(vk::PipelineCache::null(), &infos, None);
            made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code)
        })?;
        let device = &arena.context.raw;
        device.cmd_bind_pipeline(commands, point, pipeline);
        device.cmd_bind_descriptor_sets(commands, point, layout.raw, 0, &sets, &[]);
        device.cmd_dispatch(commands, width.div_ceil(8), height.div_ceil(8), image.info.samples as u32);
    }
    Ok(())
}
