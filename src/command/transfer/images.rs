//! The commands that copy, blit and resolve images.

use wgpu::BufferUsages as Usage;

use super::rules::{require_apart, require_one_extent, require_texels, require_whole_blocks};
use crate::command::encoder::{CommandEncoder, Primary};
use crate::command::transfer_info::{BufferTexels, ImageRegion, Transfer};
use crate::error::{Result, require};
use crate::resource::{Image, ImageViewType};
use crate::state::{Filter, FormatFeatures, SampleCount};

impl CommandEncoder<Primary> {
    /// Copies texels bit for bit between regions of one extent and sample count. Colour formats need only
    /// have the same size, and a compressed block counts as one texel. Depth and stencil need the same format and aspects.
    #[doc(alias = "vkCmdCopyImage")]
    pub fn copy_image(&mut self, from: impl Into<ImageRegion>, to: impl Into<ImageRegion>) -> Result<()> {
        self.transfer("VUID-vkCmdCopyImage-renderpass", |this| {
            let (from, to): (ImageRegion, ImageRegion) = (from.into(), to.into());
            this.check_region(&from, "the source", "VUID-vkCmdCopyImage-srcOffset-00144")?;
            this.check_region(&to, "the destination", "VUID-vkCmdCopyImage-dstOffset-00150")?;
            require_one_extent(&[&from, &to])?;
            require_texels(&to, IMAGE_EXTENT)?;
            require_whole_blocks(&from, "VUID-vkCmdCopyImage-srcImage-01728")?;
            require_whole_blocks(&to, "VUID-vkCmdCopyImage-dstImage-01732")?;
            let [a, b] = [&from, &to].map(|region| region.image.format());
            require!(
                a == b || (a.is_color() && b.is_color() && a.texel_bytes() == b.texel_bytes()),
                "VUID-vkCmdCopyImage-srcImage-01548",
                "{a:?} cannot be copied to {b:?}; blit_image converts between formats"
            );
            require_same_aspects(&from.image, &to.image, "VUID-vkCmdCopyImage-srcImage-01551")?;
            require!(
                from.image.samples() == to.image.samples(),
                "VUID-vkCmdCopyImage-srcImage-00136",
                "the images have different sample counts; use resolve_image"
            );
            require_apart(&from, &to, "VUID-vkCmdCopyImage-pRegions-00124")?;
            Ok(Transfer::CopyImage { from, to })
        })
    }

    /// Copies texels from a buffer into one aspect of a single-sampled image.
    #[doc(alias = "vkCmdCopyBufferToImage")]
    pub fn copy_buffer_to_image(
        &mut self,
        from: impl Into<BufferTexels>,
        to: impl Into<ImageRegion>,
    ) -> Result<()> {
        self.transfer("VUID-vkCmdCopyBufferToImage-renderpass", |this| {
            let (from, to) = (from.into(), to.into());
            this.check_texels(&from, &to, &TO_IMAGE)?;
            Ok(Transfer::CopyBufferToImage { from, to })
        })
    }

    /// Copies one aspect of a single-sampled image into a buffer. Padding in the buffer is left as it is.
    #[doc(alias = "vkCmdCopyImageToBuffer")]
    pub fn copy_image_to_buffer(
        &mut self,
        from: impl Into<ImageRegion>,
        to: impl Into<BufferTexels>,
    ) -> Result<()> {
        self.transfer("VUID-vkCmdCopyImageToBuffer-renderpass", |this| {
            let (from, to) = (from.into(), to.into());
            this.check_texels(&to, &from, &TO_BUFFER)?;
            Ok(Transfer::CopyImageToBuffer { from, to })
        })
    }

    /// Copies between single-sampled images, scaling and [mirroring](Image::region_between) the region and
    /// converting its format. Linear filtering happens in linear light, and clamps at the image's edge.
    /// If `to` is empty, nothing is written.
    ///
    /// This fills an image's mip levels from its first:
    ///
    /// ```no_run
    /// # fn fill(commands: &mut zraster::CommandEncoder, image: &zraster::Image) -> zraster::Result<()> {
    /// for level in 1..image.level_count() {
    ///     commands.blit_image(&image.level(level - 1)?, &image.level(level)?, zraster::Filter::Linear)?;
    /// }
    /// # Ok(()) }
    /// ```
    #[doc(alias = "vkCmdBlitImage")]
    pub fn blit_image(
        &mut self,
        from: impl Into<ImageRegion>,
        to: impl Into<ImageRegion>,
        filter: Filter,
    ) -> Result<()> {
        self.transfer("VUID-vkCmdBlitImage-renderpass", |this| {
            let (from, to): (ImageRegion, ImageRegion) = (from.into(), to.into());
            this.check_region(&from, "the source", "VUID-vkCmdBlitImage-srcOffset-00243")?;
            this.check_region(&to, "the destination", "VUID-vkCmdBlitImage-dstOffset-00248")?;
            require_one_sample(&from.image, "VUID-vkCmdBlitImage-srcImage-00233")?;
            require_one_sample(&to.image, "VUID-vkCmdBlitImage-dstImage-00234")?;
            check_blit_formats(&from.image, &to.image, filter)?;
            let is_3d = [&from, &to].iter().any(|region| region.image.view_type() == ImageViewType::D3);
            require!(
                is_3d || (from.extent[2] == to.extent[2] && from.mirrored[2] == to.mirrored[2]),
                "VUID-VkImageBlit-layerCount-08800",
                "{} layers are blitted to {}; only a 3D image's depth can be scaled or mirrored",
                from.extent[2],
                to.extent[2]
            );
            require_apart(&from, &to, "VUID-vkCmdBlitImage-pRegions-00217")?;
            Ok(Transfer::BlitImage { from, to, filter })
        })
    }

    /// Resolves a region of a multisampled image, as the end of a pass would: to the average of each pixel's
    /// samples, or to sample 0 for integers, depth and stencil.
    #[doc(alias = "vkCmdResolveImage")]
    pub fn resolve_image(&mut self, from: impl Into<ImageRegion>, to: impl Into<ImageRegion>) -> Result<()> {
        self.transfer("VUID-vkCmdResolveImage-renderpass", |this| {
            let (from, to): (ImageRegion, ImageRegion) = (from.into(), to.into());
            this.check_region(&from, "the source", "VUID-vkCmdResolveImage-srcOffset-00269")?;
            this.check_region(&to, "the destination", "VUID-vkCmdResolveImage-dstOffset-00274")?;
            require_one_extent(&[&from, &to])?;
            require!(
                from.image.samples() != SampleCount::One,
                "VUID-vkCmdResolveImage-srcImage-00257",
                "the source has one sample a pixel; use copy_image"
            );
            require_one_sample(&to.image, "VUID-vkCmdResolveImage-dstImage-00259")?;
            let [a, b] = [&from, &to].map(|region| region.image.format());
            require!(
                a == b,
                "VUID-vkCmdResolveImage-srcImage-01386",
                "{a:?} cannot resolve to {b:?}; the formats must be equal"
            );
            require_same_aspects(&from.image, &to.image, "VUID-VkImageResolve-aspectMask-10981")?;
            Ok(Transfer::ResolveImage { from, to })
        })
    }

    fn check_texels(&self, texels: &BufferTexels, region: &ImageRegion, rules: &BufferRules) -> Result<()> {
        let (image, [width, height, _]) = (&region.image, region.extent);
        let slice = self.transfer_slice(texels.slice.clone(), rules.usage, rules.within_buffer)?;
        self.check_region(region, "the image", rules.within_image)?;
        require_one_extent(&[region])?;
        require_texels(region, BUFFER_IMAGE_EXTENT)?;
        require_whole_blocks(region, rules.whole_blocks)?;
        require_one_sample(image, rules.one_sample)?;
        require!(
            image.aspects().iter().count() == 1,
            "VUID-VkBufferImageCopy-aspectMask-09103",
            "depth and stencil are copied apart; choose one with Image::aspect"
        );
        let BufferTexels { row_length, image_height, .. } = *texels;
        require!(
            row_length == 0 || row_length >= width,
            "VUID-VkBufferImageCopy-bufferRowLength-09101",
            "the buffer's rows have {row_length} texels, fewer than the region's {width}"
        );
        require!(
            image_height == 0 || image_height >= height,
            "VUID-VkBufferImageCopy-bufferImageHeight-09102",
            "the buffer's layers have {image_height} rows, fewer than the region's {height}"
        );
        let pitches = texels.pitches(region);
        let (alignment, vuid) =
            if image.format().is_color() { (pitches[0], rules.texel_offset) } else { (4, rules.word_offset) };
        require!(
            slice.offset.is_multiple_of(alignment),
            vuid,
            "the buffer's offset is {}; for {:?} it must be a multiple of {alignment}",
            slice.offset,
            image.format()
        );
        let blocks = image.format().blocks_in(region.extent);
        let to_last = |axis: usize| pitches[axis].saturating_mul((blocks[axis] - 1).into());
        let needed = (0..3).map(to_last).fold(pitches[0], u64::saturating_add);
        require!(
            needed <= slice.size(),
            rules.within_buffer,
            "the texels reach over {needed} bytes, but {} of {} are given",
            slice.size(),
            slice.buffer.named()
        );
        Ok(())
    }
}

const IMAGE_EXTENT: [&str; 3] =
    ["VUID-VkImageCopy-extent-06668", "VUID-VkImageCopy-extent-06669", "VUID-VkImageCopy-extent-06670"];
const BUFFER_IMAGE_EXTENT: [&str; 3] = [
    "VUID-VkBufferImageCopy-imageExtent-06659",
    "VUID-VkBufferImageCopy-imageExtent-06660",
    "VUID-VkBufferImageCopy-imageExtent-06661",
];

/// The two copies between a buffer and an image have the same rules, under different ids.
struct BufferRules {
    usage: Usage,
    within_buffer: &'static str,
    within_image: &'static str,
    one_sample: &'static str,
    whole_blocks: &'static str,
    texel_offset: &'static str,
    word_offset: &'static str,
}

const TO_IMAGE: BufferRules = BufferRules {
    usage: Usage::COPY_SRC,
    within_buffer: "VUID-vkCmdCopyBufferToImage-pRegions-00171",
    within_image: "VUID-vkCmdCopyBufferToImage-imageSubresource-07971",
    one_sample: "VUID-vkCmdCopyBufferToImage-dstImage-07973",
    whole_blocks: "VUID-vkCmdCopyBufferToImage-dstImage-00207",
    texel_offset: "VUID-vkCmdCopyBufferToImage-dstImage-07975",
    word_offset: "VUID-vkCmdCopyBufferToImage-dstImage-07978",
};

const TO_BUFFER: BufferRules = BufferRules {
    usage: Usage::COPY_DST,
    within_buffer: "VUID-vkCmdCopyImageToBuffer-pRegions-00183",
    within_image: "VUID-vkCmdCopyImageToBuffer-imageSubresource-07971",
    one_sample: "VUID-vkCmdCopyImageToBuffer-srcImage-07973",
    whole_blocks: "VUID-vkCmdCopyImageToBuffer-srcImage-00207",
    texel_offset: "VUID-vkCmdCopyImageToBuffer-srcImage-07975",
    word_offset: "VUID-vkCmdCopyImageToBuffer-srcImage-07978",
};

fn check_blit_formats(from: &Image, to: &Image, filter: Filter) -> Result<()> {
    let (a, b) = (from.format(), to.format());
    require!(
        b.features().contains(FormatFeatures::BLIT_DST),
        "VUID-vkCmdBlitImage-dstImage-02000",
        "{b:?} cannot be the destination of a blit"
    );
    require!(
        a == b || (a.is_color() && b.is_color()),
        "VUID-vkCmdBlitImage-srcImage-00231",
        "{a:?} cannot be blitted to {b:?}; depth and stencil need one format"
    );
    require_same_aspects(from, to, "VUID-VkImageBlit-aspectMask-00238")?;
    let signed = a.is_signed_integer() || b.is_signed_integer();
    require!(
        a.numeric_type() == b.numeric_type(),
        if signed { "VUID-vkCmdBlitImage-srcImage-00229" } else { "VUID-vkCmdBlitImage-srcImage-00230" },
        "{a:?} cannot be blitted to {b:?}; integers convert only to integers of the same signedness"
    );
    require!(
        filter == Filter::Nearest || (a.is_color() && !a.is_integer()),
        if a.is_color() { "VUID-vkCmdBlitImage-filter-02001" } else { "VUID-vkCmdBlitImage-srcImage-00232" },
        "{a:?} cannot be filtered in a blit; use Filter::Nearest"
    );
    Ok(())
}

fn require_one_sample(image: &Image, vuid: &'static str) -> Result<()> {
    require!(
        image.samples() == SampleCount::One,
        vuid,
        "{} has {} samples a pixel; it needs one",
        image.named("an image"),
        image.samples() as u32
    );
    Ok(())
}

fn require_same_aspects(from: &Image, to: &Image, vuid: &'static str) -> Result<()> {
    let (a, b) = (from.aspects(), to.aspects());
    require!(a == b, vuid, "the source is viewed with {a:?}, and the destination with {b:?}");
    Ok(())
}
