//! Each valid-usage rule for images, views and transfer commands, triggered by its id.

use zraster::{
    Buffer, BufferTexels, ClearAttachment, ClearColor, ClearRect, CommandEncoder, Error, Filter, Format,
    Image, ImageAspects, ImageInfo, ImageViewType as Type, LoadOp, Rect2D, RenderingInfo, Result,
    SampleCount, Swizzle,
};

use super::{blank, create};
use crate::common::{Target, assert_breaks, device};

/// Expects each command to break its rule, and the command buffer to be refused after it.
macro_rules! breaks {
    ($begin:expr; $($id:literal: $command:ident($($argument:expr),*),)+) => {$(
        let mut cmd: CommandEncoder = $begin;
        assert_breaks(cmd.$command($($argument),*), $id);
        assert_breaks(cmd.end(), $id);
    )+};
}

fn bytes(count: usize) -> Buffer {
    device().create_buffer(&vec![0_u8; count]).unwrap()
}

fn rgba() -> Image {
    blank(Format::R8G8B8A8Unorm, 4, 4)
}

fn multisampled(format: Format) -> Image {
    create(ImageInfo::new(format, 4, 4).samples(SampleCount::Four))
}

fn aspect(image: &Image, aspect: ImageAspects) -> Image {
    image.aspect(aspect).unwrap()
}

#[test]
fn a_view_must_fit_its_image() {
    let array = create(ImageInfo::new(Format::R8Unorm, 4, 2).array_layers(6).mip_levels(2));
    let volume = create(ImageInfo::new_3d(Format::R8Unorm, 2, 2, 2).mip_levels(2));
    let five = array.layers(1..).unwrap();
    let many = ImageInfo::new(Format::R8Unorm, 4, 4).mip_levels(2).samples(SampleCount::Four);
    for (id, result) in [
        ("VkImageCreateInfo-samples-02257", device().create_image_with(&many)),
        ("VkImageViewCreateInfo-subresourceRange-01718", array.level(2)),
        ("VkImageViewCreateInfo-subresourceRange-01718", array.level(u32::MAX)),
        ("VkImageViewCreateInfo-subresourceRange-06725", five.layer(5)),
        ("VkImageViewCreateInfo-subresourceRange-06725", array.layers(2..2)),
        ("VkImageViewCreateInfo-subResourceRange-01021", array.view_as(Type::D3)),
        ("VkImageViewCreateInfo-image-04970", volume.layer(0)),
        ("VkImageViewCreateInfo-imageViewType-04973", array.view_as(Type::D2)),
        ("VkImageViewCreateInfo-viewType-02960", five.view_as(Type::Cube)),
        ("VkImageViewCreateInfo-viewType-02961", five.view_as(Type::CubeArray)),
        ("VkImageViewCreateInfo-image-01003", array.view_as(Type::Cube)),
        ("VkImageViewCreateInfo-subresourceRange-09594", array.aspect(ImageAspects::DEPTH)),
        ("VkImageViewCreateInfo-image-01761", array.reinterpret(Format::R16Unorm)),
    ] {
        assert_breaks(result, id);
    }
}

#[test]
fn what_vulkan_has_no_rule_for_is_refused_in_words() {
    let array = create(ImageInfo::new(Format::D24UnormS8Uint, 2, 2).array_layers(2));
    let record =
        |command: &dyn Fn(&mut CommandEncoder) -> Result<()>| command(&mut device().begin_commands());
    for (words, result) in [
        ("`layer`", array.read().map(drop)),
        ("Image::aspect", array.read_texels().map(drop)),
        ("needs 8 bytes, not 3", aspect(&array, ImageAspects::STENCIL).write_texels(&[0_u8; 3])),
        ("blit_image", record(&|cmd| cmd.copy_image(rgba().region([0; 3], [1; 3]), &rgba()))),
        ("blit_image", record(&|cmd| cmd.copy_image(rgba().region_between([4, 0, 0], [0, 4, 1]), &rgba()))),
        ("Sint", record(&|cmd| cmd.clear_color_image(&rgba(), ClearColor::Sint([0; 4])))),
    ] {
        assert!(matches!(&result, Err(Error::InvalidArgument(text)) if text.contains(words)), "{result:?}");
    }
    assert!(matches!(device().create_image(Format::R32G32B32Sfloat, 1, 1), Err(Error::Unsupported(_))));
    let huge = ImageInfo::new(Format::R32G32B32A32Uint, 8192, 8192).array_layers(2048);
    assert!(matches!(device().create_image_with(&huge), Err(Error::LimitExceeded { .. })));
}

#[test]
fn attachments_and_descriptors_must_be_views_that_suit_them() {
    let on = |image: &Image| RenderingInfo::new().color(image, LoadOp::Load);
    let (mips, swizzled) = (
        create(ImageInfo::new(Format::R8Unorm, 2, 2).mip_levels(2)),
        rgba().swizzle([Swizzle::R; 4]).unwrap(),
    );
    breaks! { device().begin_commands();
        "VkRenderingInfo-viewMask-06069": begin_rendering(&on(&rgba()).layers(0)),
        "VkRenderingInfo-viewMask-10859": begin_rendering(&on(&rgba()).layers(2)),
        "VkRenderingInfo-pNext-06077": begin_rendering(&on(&rgba()).render_area(Rect2D { x: -1, ..Rect2D::new(1, 1) })),
        "VkRenderingInfo-None-08994": begin_rendering(&on(&rgba()).render_area(Rect2D::new(0, 1))),
        "VkRenderingInfo-pNext-06079": begin_rendering(&on(&rgba()).render_area(Rect2D::new(5, 1))),
        "VkFramebufferCreateInfo-pAttachments-00883": begin_rendering(&on(&mips)),
        "VkRenderingInfo-colorAttachmentCount-09479": begin_rendering(&on(&swizzled)),
        "VkImageViewCreateInfo-usage-02275": bind_storage_image(0, 0, 0, &blank(Format::R8G8B8A8Srgb, 1, 1)),
        "VkWriteDescriptorSet-descriptorType-00336": bind_input_attachment(0, 0, 0, &swizzled),
        "VkBufferViewCreateInfo-offset-00931": bind_texel_buffer(0, 0, 0, bytes(4).slice(..8), Format::R8Unorm),
        "VkBufferViewCreateInfo-format-08778": bind_texel_buffer(0, 0, 0, &bytes(4), Format::D16Unorm),
        "VkBufferViewCreateInfo-buffer-02751": bind_texel_buffer(0, 0, 0, bytes(8).slice(1..), Format::R16Uint),
    }
}

#[test]
fn transfers_lie_outside_passes() {
    let (image, buffer) = (rgba(), bytes(64));
    breaks! { Target::small().begin();
        "vkCmdCopyBuffer-renderpass": copy_buffer(&buffer, &bytes(64)),
        "vkCmdFillBuffer-renderpass": fill_buffer(&buffer, 0),
        "vkCmdUpdateBuffer-renderpass": update_buffer(&buffer, &[0_u32]),
        "vkCmdCopyImage-renderpass": copy_image(&image, &rgba()),
        "vkCmdCopyBufferToImage-renderpass": copy_buffer_to_image(&buffer, &image),
        "vkCmdCopyImageToBuffer-renderpass": copy_image_to_buffer(&image, &buffer),
        "vkCmdBlitImage-renderpass": blit_image(&image, &rgba(), Filter::Nearest),
        "vkCmdResolveImage-renderpass": resolve_image(&multisampled(image.format()), &image),
        "vkCmdClearColorImage-renderpass": clear_color_image(&image, [0.0; 4]),
        "vkCmdClearDepthStencilImage-renderpass": clear_depth_image(&blank(Format::D16Unorm, 1, 1), 0.0),
    }
}

#[test]
fn clears_name_aspects_and_rectangles_that_exist() {
    let (depth, rect) =
        ([ClearAttachment::Depth(0.5)], |width, height| ClearRect::new(Rect2D::new(width, height)));
    breaks! { device().begin_commands();
        "vkCmdClearColorImage-image-00007": clear_color_image(&blank(Format::D16Unorm, 1, 1), [0.0; 4]),
        "vkCmdClearDepthStencilImage-image-00014": clear_depth_stencil_image(&rgba(), 0.0, 0),
        "VkClearDepthStencilValue-depth-00022": clear_depth_image(&blank(Format::D16Unorm, 1, 1), 1.5),
        "vkCmdClearAttachments-renderpass": clear_attachments(&depth, &[rect(1, 1)]),
    }
    let mut secondary = device().begin_secondary_commands();
    secondary.clear_attachments(&depth, &[rect(8, 9)]).unwrap();
    breaks! { Target::small().begin();
        "vkCmdClearAttachments-aspectMask-07271": clear_attachments(&[ClearAttachment::Color(1, [0.0; 4].into())], &[]),
        "vkCmdClearAttachments-rect-02682": clear_attachments(&depth, &[rect(0, 1)]),
        "vkCmdClearAttachments-rect-02683": clear_attachments(&depth, &[rect(1, 0)]),
        "vkCmdClearAttachments-pRects-00016": clear_attachments(&depth, &[rect(9, 1)]),
        "vkCmdClearAttachments-pRects-00016": execute_commands(&secondary.end().unwrap()),
        "vkCmdClearAttachments-layerCount-01934": clear_attachments(&depth, &[rect(1, 1).layers(0..0)]),
        "vkCmdClearAttachments-pRects-06937": clear_attachments(&depth, &[rect(1, 1).layers(0..2)]),
    }
}

#[test]
fn buffer_transfers_stay_within_their_buffers() {
    let (a, b) = (bytes(16), bytes(16));
    breaks! { device().begin_commands();
        "vkCmdCopyBuffer-size-00115": copy_buffer(a.slice(8..24), &b),
        "VkBufferCopy-size-01988": copy_buffer(a.slice(..0), &b),
        "vkCmdCopyBuffer-size-00116": copy_buffer(&a, b.slice(4..)),
        "vkCmdCopyBuffer-pRegions-00117": copy_buffer(a.slice(..8), a.slice(7..)),
        "vkCmdFillBuffer-size-00027": fill_buffer(a.slice(..20), 0),
        "vkCmdFillBuffer-dstOffset-00025": fill_buffer(a.slice(2..), 0),
        "vkCmdFillBuffer-size-00026": fill_buffer(a.slice(4..4), 0),
        "vkCmdFillBuffer-size-00028": fill_buffer(a.slice(..6), 0),
        "vkCmdUpdateBuffer-dataSize-00037": update_buffer(&a, &vec![0_u32; 16385]),
        "vkCmdUpdateBuffer-dataSize-00038": update_buffer(&a, &[0_u8; 3]),
        "vkCmdUpdateBuffer-dataSize-00033": update_buffer(&a, &[0_u32; 5]),
        "vkCmdUpdateBuffer-dstOffset-00036": update_buffer(a.slice(2..), &[0_u32]),
    }
}

/// A region of a 3D image with no depth.
fn flat_box() -> zraster::ImageRegion {
    create(ImageInfo::new_3d(Format::R8Unorm, 1, 1, 2)).region([0; 3], [1, 1, 0])
}

#[test]
fn copies_between_buffers_and_images_fit_both() {
    let (image, buffer, both) = (rgba(), bytes(128), blank(Format::D16UnormS8Uint, 4, 4));
    let (outside, samples) = (image.region([u32::MAX, 0, 0], [2, 1, 1]), multisampled(image.format()));
    let (stencil, texels) = (aspect(&both, ImageAspects::STENCIL), BufferTexels::new(&buffer));
    breaks! { device().begin_commands();
        "vkCmdCopyBufferToImage-pRegions-00171": copy_buffer_to_image(buffer.slice(..63), &image),
        "vkCmdCopyImageToBuffer-pRegions-00183": copy_image_to_buffer(&image, texels.clone().row_length(u32::MAX)),
        "vkCmdCopyBufferToImage-imageSubresource-07971": copy_buffer_to_image(&buffer, outside.clone()),
        "vkCmdCopyImageToBuffer-imageSubresource-07971": copy_image_to_buffer(outside, &buffer),
        "vkCmdCopyBufferToImage-dstImage-07973": copy_buffer_to_image(&buffer, &samples),
        "vkCmdCopyImageToBuffer-srcImage-07973": copy_image_to_buffer(&samples, &buffer),
        "vkCmdCopyBufferToImage-dstImage-07975": copy_buffer_to_image(buffer.slice(2..), &image),
        "vkCmdCopyImageToBuffer-srcImage-07975": copy_image_to_buffer(&image, buffer.slice(2..)),
        "vkCmdCopyBufferToImage-dstImage-07978": copy_buffer_to_image(buffer.slice(2..), &stencil),
        "vkCmdCopyImageToBuffer-srcImage-07978": copy_image_to_buffer(&stencil, buffer.slice(2..)),
        "VkBufferImageCopy-imageExtent-06659": copy_buffer_to_image(&buffer, image.region([0; 3], [0, 1, 1])),
        "VkBufferImageCopy-imageExtent-06660": copy_image_to_buffer(image.region([0; 3], [1, 0, 1]), &buffer),
        "VkBufferImageCopy-imageExtent-06661": copy_image_to_buffer(flat_box(), &buffer),
        "VkBufferImageCopy-aspectMask-09103": copy_image_to_buffer(&both, &buffer),
        "VkBufferImageCopy-bufferRowLength-09101": copy_buffer_to_image(texels.clone().row_length(3), &image),
        "VkBufferImageCopy-bufferImageHeight-09102": copy_buffer_to_image(texels.image_height(3), &image),
    }
}

#[test]
fn transfers_between_images_need_images_that_match() {
    let (a, b, square) = (rgba(), rgba(), |format| blank(format, 4, 4));
    let (outside, samples) = (b.region([1, 0, 0], [4, 4, 1]), multisampled(a.format()));
    let (both, both_samples) = (square(Format::D24UnormS8Uint), multisampled(Format::D24UnormS8Uint));
    let depth = aspect(&square(both.format()), ImageAspects::DEPTH);
    let [left, middle] = [0, 1].map(|x| a.region([x, 0, 0], [2, 2, 1]));
    let layers = create(ImageInfo::new(a.format(), 4, 4).array_layers(2));
    let (nearest, linear) = (Filter::Nearest, Filter::Linear);
    breaks! { device().begin_commands();
        "vkCmdCopyImage-srcOffset-00144": copy_image(outside.clone(), &a),
        "vkCmdCopyImage-dstOffset-00150": copy_image(&a, outside.clone()),
        "VkImageCopy-extent-06668": copy_image(a.region([0; 3], [0, 1, 1]), b.region([0; 3], [0, 1, 1])),
        "VkImageCopy-extent-06669": copy_image(a.region([0; 3], [1, 0, 1]), b.region([0; 3], [1, 0, 1])),
        "VkImageCopy-extent-06670": copy_image(flat_box(), flat_box()),
        "VkImageSubresourceLayers-layerCount-01700": blit_image(&a, b.region([0; 3], [1, 1, 0]), nearest),
        "vkCmdBlitImage-dstOffset-00248": blit_image(&a, b.region([5, 0, 0], [0, 1, 1]), nearest),
        "vkCmdCopyImage-srcImage-01548": copy_image(&a, &square(Format::D32Sfloat)),
        "vkCmdCopyImage-srcImage-01551": copy_image(&both, &depth),
        "vkCmdCopyImage-srcImage-00136": copy_image(&samples, &a),
        "vkCmdCopyImage-pRegions-00124": copy_image(left.clone(), middle.clone()),
        "vkCmdBlitImage-srcOffset-00243": blit_image(outside.clone(), &a, nearest),
        "vkCmdBlitImage-dstOffset-00248": blit_image(&a, outside.clone(), nearest),
        "vkCmdBlitImage-srcImage-00233": blit_image(&samples, &a, nearest),
        "vkCmdBlitImage-dstImage-00234": blit_image(&a, &samples, nearest),
        "VkImageBlit-layerCount-08800": blit_image(&a, &layers, nearest),
        "vkCmdBlitImage-pRegions-00217": blit_image(left, middle, nearest),
        "vkCmdBlitImage-dstImage-02000": blit_image(&a, &square(Format::E5B9G9R9Ufloat), nearest),
        "vkCmdBlitImage-srcImage-00231": blit_image(&both, &square(Format::D32SfloatS8Uint), nearest),
        "VkImageBlit-aspectMask-00238": blit_image(&both, &depth, nearest),
        "vkCmdBlitImage-srcImage-00229": blit_image(&square(Format::R8Sint), &square(Format::R8Uint), nearest),
        "vkCmdBlitImage-srcImage-00230": blit_image(&a, &square(Format::R8Uint), nearest),
        "vkCmdBlitImage-filter-02001": blit_image(&square(Format::R8Uint), &square(Format::R8Uint), linear),
        "vkCmdBlitImage-srcImage-00232": blit_image(&both, &square(both.format()), linear),
        "vkCmdResolveImage-srcOffset-00269": resolve_image(samples.region([0, 0, 1], [4, 4, 1]), &a),
        "vkCmdResolveImage-dstOffset-00274": resolve_image(&samples, outside),
        "vkCmdResolveImage-srcImage-00257": resolve_image(&a, &b),
        "vkCmdResolveImage-dstImage-00259": resolve_image(&samples, &multisampled(a.format())),
        "vkCmdResolveImage-srcImage-01386": resolve_image(&samples, &square(Format::R8G8B8A8Srgb)),
        "VkImageResolve-aspectMask-10981": resolve_image(&both_samples, &depth),
    }
}
