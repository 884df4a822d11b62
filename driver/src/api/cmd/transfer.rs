//! Copies, blits, resolves and clears outside a pass.
//!
//! The second version of a command has the same regions behind a header. It is handed to the first version one
//! region at a time, from the field after the header on.

use ash::vk;
use zraster::BufferTexels;

use super::Commands;
use crate::api::export::commands;
use crate::api::handle::Handle;
use crate::api::pointers::{clear_value, slice};
use crate::object::buffer::Buffer;
use crate::object::image::ImageObject;
use crate::values::{self, ours};

type Layout = vk::ImageLayout;

unsafe fn copy_buffer(
    commands: Commands,
    from: &Handle<Buffer>,
    to: &Handle<Buffer>,
    count: u32,
    regions: *const vk::BufferCopy,
) {
    for region in slice(regions, count) {
        let (from, to) =
            (from.range(region.src_offset, region.size), to.range(region.dst_offset, region.size));
        commands.record(move |recorder| {
            let (from, to) = (recorder.reads(&from), recorder.writes(&to));
            Ok(recorder.encoder().copy_buffer(from, to)?)
        });
    }
}

fn fill_buffer(commands: Commands, buffer: &Handle<Buffer>, offset: u64, size: u64, word: u32) {
    let mut range = buffer.range(offset, size);
    // The whole size stands for the whole words that are left, which may be none.
    if size == vk::WHOLE_SIZE && range.size > 0 {
        range.size &= !3;
        if range.size == 0 {
            return;
        }
    }
    commands.record(move |recorder| {
        let to = recorder.writes(&range);
        Ok(recorder.encoder().fill_buffer(to, word)?)
    });
}

unsafe fn update_buffer(
    commands: Commands,
    buffer: &Handle<Buffer>,
    offset: u64,
    size: u64,
    bytes: *const u8,
) {
    let (range, bytes) = (buffer.range(offset, size), slice(bytes, size as u32).to_vec());
    commands.record(move |recorder| {
        let to = recorder.writes(&range);
        Ok(recorder.encoder().update_buffer(to, &bytes)?)
    });
}

/// The top and the bottom of a region.
fn edges(offset: vk::Offset3D, extent: vk::Extent3D) -> [i32; 2] {
    [offset.y, offset.y.saturating_add_unsigned(extent.height)]
}

/// The bytes of the buffer up to the end of a copy's last row. Stencil counts as wide as its format's depth.
fn reach(region: &vk::BufferImageCopy, image: &zraster::Image) -> u64 {
    let (extent, layers) = (region.image_extent, region.image_subresource.layer_count);
    let slices = extent.depth.max(layers.min(image.layer_count()));
    let blocks = |width, height| image.format().blocks_in([width, height, 1]).map(u64::from);
    let [row, rows, _] =
        blocks(region.buffer_row_length.max(extent.width), region.buffer_image_height.max(extent.height));
    let [_, last_rows, _] = blocks(extent.width, extent.height);
    let all_rows = rows.saturating_mul(slices.saturating_sub(1).into()).saturating_add(last_rows);
    all_rows.saturating_mul(row * u64::from(image.format().texel_bytes()))
}

fn copy_texels(
    commands: Commands,
    buffer: &Handle<Buffer>,
    image: &Handle<ImageObject>,
    region: vk::BufferImageCopy,
    to_image: bool,
) {
    let (buffer, image) = (buffer.share(), image.near_rows(edges(region.image_offset, region.image_extent)));
    commands.record(move |recorder| {
        let part = image.region(region.image_subresource, region.image_offset, region.image_extent)?;
        let range = buffer.range(region.buffer_offset, reach(&region, &image.raw));
        let bytes = if to_image { recorder.reads(&range) } else { recorder.writes(&range) };
        let texels = BufferTexels::new(bytes)
            .row_length(region.buffer_row_length)
            .image_height(region.buffer_image_height);
        if to_image {
            Ok(recorder.writes_image(&image).copy_buffer_to_image(texels, part)?)
        } else {
            Ok(recorder.reads_image(&image).encoder().copy_image_to_buffer(part, texels)?)
        }
    });
}

unsafe fn copy_buffer_to_image(
    commands: Commands,
    buffer: &Handle<Buffer>,
    image: &Handle<ImageObject>,
    _: Layout,
    count: u32,
    regions: *const vk::BufferImageCopy,
) {
    slice(regions, count).iter().for_each(|region| copy_texels(commands, buffer, image, *region, true));
}

unsafe fn copy_image_to_buffer(
    commands: Commands,
    image: &Handle<ImageObject>,
    _: Layout,
    buffer: &Handle<Buffer>,
    count: u32,
    regions: *const vk::BufferImageCopy,
) {
    slice(regions, count).iter().for_each(|region| copy_texels(commands, buffer, image, *region, false));
}

/// `VkImageResolve` has the layout of `VkImageCopy`.
unsafe fn copy_image<const RESOLVE: bool>(
    commands: Commands,
    from: &Handle<ImageObject>,
    _: Layout,
    to: &Handle<ImageObject>,
    _: Layout,
    count: u32,
    regions: *const vk::ImageCopy,
) {
    for &region in slice(regions, count) {
        let from = from.near_rows(edges(region.src_offset, region.extent));
        let to = to.near_rows(edges(region.dst_offset, region.extent));
        commands.record(move |recorder| {
            let source = from.region(region.src_subresource, region.src_offset, region.extent)?;
            let target = to.region_for_copy_from(from.raw.format(), &region)?;
            let encoder = recorder.reads_image(&from).writes_image(&to);
            if RESOLVE {
                Ok(encoder.resolve_image(source, target)?)
            } else {
                Ok(encoder.copy_image(source, target)?)
            }
        });
    }
}

unsafe fn blit_image(
    commands: Commands,
    from: &Handle<ImageObject>,
    _: Layout,
    to: &Handle<ImageObject>,
    _: Layout,
    count: u32,
    regions: *const vk::ImageBlit,
    filter: vk::Filter,
) {
    for &region in slice(regions, count) {
        let from = from.near_rows(region.src_offsets.map(|corner| corner.y));
        let to = to.near_rows(region.dst_offsets.map(|corner| corner.y));
        commands.record(move |recorder| {
            let source = from.region_between(region.src_subresource, region.src_offsets)?;
            let target = to.region_between(region.dst_subresource, region.dst_offsets)?;
            Ok(recorder.reads_image(&from).writes_image(&to).blit_image(
                source,
                target,
                ours!(Filter, filter)?,
            )?)
        });
    }
}

/// `value` points to one member of the union, of which a range reads only what its aspects use.
unsafe fn clear_image(
    commands: Commands,
    image: &Handle<ImageObject>,
    _: Layout,
    value: *const vk::ClearValue,
    count: u32,
    ranges: *const vk::ImageSubresourceRange,
) {
    for &range in slice(ranges, count) {
        let (image, value) = (image.share(), clear_value(value, values::aspects(range.aspect_mask)));
        commands.record(move |recorder| {
            let (part, encoder) = (image.subresources(range)?, recorder.writes_image(&image));
            if part.format().is_color() {
                Ok(encoder.clear_color_image(&part, value.color(part.format()))?)
            } else {
                Ok(encoder.clear_depth_stencil_image(&part, value.depth(), value.stencil())?)
            }
        });
    }
}

unsafe fn handle<'a, T>(handle: impl vk::Handle) -> &'a Handle<T> {
    &*(handle.as_raw() as *const Handle<T>)
}

/// Each region of a command's second version, as one of its first.
unsafe fn without_headers<Second, First>(
    regions: *const Second,
    count: u32,
) -> impl Iterator<Item = *const First> {
    (0..count as usize).map(move |index| regions.add(index).byte_add(size_of::<vk::BaseInStructure>()).cast())
}

unsafe fn copy_buffer2(commands: Commands, info: &vk::CopyBufferInfo2) {
    for region in without_headers(info.p_regions, info.region_count) {
        copy_buffer(commands, handle(info.src_buffer), handle(info.dst_buffer), 1, region);
    }
}

unsafe fn copy_buffer_to_image2(commands: Commands, info: &vk::CopyBufferToImageInfo2) {
    for region in without_headers(info.p_regions, info.region_count) {
        copy_texels(commands, handle(info.src_buffer), handle(info.dst_image), *region, true);
    }
}

unsafe fn copy_image_to_buffer2(commands: Commands, info: &vk::CopyImageToBufferInfo2) {
    for region in without_headers(info.p_regions, info.region_count) {
        copy_texels(commands, handle(info.dst_buffer), handle(info.src_image), *region, false);
    }
}

/// `VkResolveImageInfo2` has the layout of `VkCopyImageInfo2`.
unsafe fn copy_image2<const RESOLVE: bool>(commands: Commands, info: &vk::CopyImageInfo2) {
    let (from, to, layout) = (handle(info.src_image), handle(info.dst_image), Layout::GENERAL);
    for region in without_headers(info.p_regions, info.region_count) {
        copy_image::<RESOLVE>(commands, from, layout, to, layout, 1, region);
    }
}

unsafe fn blit_image2(commands: Commands, info: &vk::BlitImageInfo2) {
    let (from, to, layout) = (handle(info.src_image), handle(info.dst_image), Layout::GENERAL);
    for region in without_headers(info.p_regions, info.region_count) {
        blit_image(commands, from, layout, to, layout, 1, region, info.filter);
    }
}

commands! {
    PFN_vkCmdCopyBuffer/5 => copy_buffer,
    PFN_vkCmdCopyBuffer2/2 => copy_buffer2,
    PFN_vkCmdFillBuffer/5 => fill_buffer,
    PFN_vkCmdUpdateBuffer/5 => update_buffer,
    PFN_vkCmdCopyBufferToImage/6 => copy_buffer_to_image,
    PFN_vkCmdCopyBufferToImage2/2 => copy_buffer_to_image2,
    PFN_vkCmdCopyImageToBuffer/6 => copy_image_to_buffer,
    PFN_vkCmdCopyImageToBuffer2/2 => copy_image_to_buffer2,
    PFN_vkCmdCopyImage/7 => copy_image::<false>,
    PFN_vkCmdCopyImage2/2 => copy_image2::<false>,
    PFN_vkCmdResolveImage/7 => copy_image::<true>,
    PFN_vkCmdResolveImage2/2 => copy_image2::<true>,
    PFN_vkCmdBlitImage/8 => blit_image,
    PFN_vkCmdBlitImage2/2 => blit_image2,
    PFN_vkCmdClearColorImage/6 => clear_image,
    PFN_vkCmdClearDepthStencilImage/6 => clear_image,
}
