//! Views: handles to part of an image, or to the same texels read in another way.

use std::ops::{Bound, Range, RangeBounds};

use super::handle::Image;
use super::info::{ImageViewType, Swizzle, View};
use crate::error::{Error, Result, require};
use crate::state::{Format, ImageAspects};

/// Views cost nothing to make. Levels and layers count from the first of the view that is narrowed.
impl Image {
    /// A view of one mip level.
    #[doc(alias = "vkCreateImageView")]
    pub fn level(&self, level: u32) -> Result<Self> {
        self.levels(level..=level)
    }

    /// A view of a range of mip levels.
    pub fn levels(&self, levels: impl RangeBounds<u32>) -> Result<Self> {
        let vuid = "VUID-VkImageViewCreateInfo-subresourceRange-01718";
        let levels = self.narrowed(&self.view.levels, levels, "mip levels", vuid)?;
        Ok(self.with(View { slices: self.slices_at(levels.start), levels, ..self.view }))
    }

    /// A 2D view of one array layer or cube face, or of one depth of a 3D view that has one level. A layer of
    /// a 1D array is 1D.
    pub fn layer(&self, layer: u32) -> Result<Self> {
        let is_1d = self.view_type().dimensions() == 1;
        self.layers(layer..=layer)?.view_as(if is_1d { ImageViewType::D1 } else { ImageViewType::D2 })
    }

    /// An array view of a range of layers, or of depths of a 3D view that has one level.
    pub fn layers(&self, layers: impl RangeBounds<u32>) -> Result<Self> {
        let is_1d = self.view_type().dimensions() == 1;
        let array = self.view_as(if is_1d { ImageViewType::D1Array } else { ImageViewType::D2Array })?;
        let vuid = "VUID-VkImageViewCreateInfo-subresourceRange-06725";
        let slices = self.narrowed(&self.view.slices, layers, "layers", vuid)?;
        Ok(self.with(View { slices, ..array.view }))
    }

    /// The same levels and layers, for a shader that declares another type: six square layers as a cube, a
    /// cube as an array, or one layer as an array of one.
    pub fn view_as(&self, view_type: ImageViewType) -> Result<Self> {
        use ImageViewType::{Cube, CubeArray, D1, D2, D2Array, D3};
        let (image, layers, [width, height]) = (self.info().view_type, self.layer_count(), self.extent());
        let depths_as_layers = image == D3 && matches!(view_type, D2 | D2Array);
        require!(
            depths_as_layers || view_type.dimensions() == image.dimensions(),
            "VUID-VkImageViewCreateInfo-subResourceRange-01021",
            "{} is {image:?}, and cannot be viewed as {view_type:?}",
            self.named("the image")
        );
        require!(
            !depths_as_layers || self.level_count() == 1,
            "VUID-VkImageViewCreateInfo-image-04970",
            "a 3D image has other depths at each mip level; choose one with `level` first"
        );
        let (fits, vuid, needed) = match view_type {
            D1 | D2 => (layers == 1, "VUID-VkImageViewCreateInfo-imageViewType-04973", "one layer"),
            Cube => (layers == 6, "VUID-VkImageViewCreateInfo-viewType-02960", "six layers"),
            CubeArray => (layers % 6 == 0, "VUID-VkImageViewCreateInfo-viewType-02961", "six layers a cube"),
            D3 => (
                layers == self.first_level().extent[2],
                "VUID-VkImageViewCreateInfo-subResourceRange-01021",
                "every depth",
            ),
            _ => (true, "", ""),
        };
        require!(fits, vuid, "a {view_type:?} view needs {needed}, and this view has {layers} layers");
        require!(
            !matches!(view_type, Cube | CubeArray) || (width == height && self.samples() as u32 == 1),
            "VUID-VkImageViewCreateInfo-image-01003",
            "a cube's faces must be square, with one sample a pixel"
        );
        Ok(self.with(View { view_type, ..self.view.clone() }))
    }

    /// A view of the depth or the stencil alone. Shaders sample stencil through such a view, as unsigned
    /// integers; through a view of both aspects they see the depth.
    pub fn aspect(&self, aspects: ImageAspects) -> Result<Self> {
        require!(
            !aspects.is_empty() && self.aspects().contains(aspects),
            "VUID-VkImageViewCreateInfo-subresourceRange-09594",
            "{aspects:?} is asked of a view of {:?} that has {:?}",
            self.format(),
            self.aspects()
        );
        Ok(self.with(View { aspects, ..self.view.clone() }))
    }

    /// A view whose red, green, blue and alpha are sampled from the given channels of the format. It replaces
    /// an earlier swizzle. Attachments and storage images must have none, and transfer commands ignore it.
    pub fn swizzle(&self, swizzle: [Swizzle; 4]) -> Result<Self> {
        Ok(self.with(View { swizzle, ..self.view.clone() }))
    }

    /// A view that reads and writes the same bits as another colour format of the same size, such as the sRGB
    /// twin of a unorm format.
    pub fn reinterpret(&self, format: Format) -> Result<Self> {
        let own = self.format();
        let number = |format: Format| format.compression().map(|compression| compression.number);
        if number(format) != number(own) {
            return Err(Error::Unsupported(format!("a view of {own:?} as {format:?}; copy the image")));
        }
        require!(
            format == own
                || (format.is_color() && own.is_color() && format.texel_bytes() == own.texel_bytes()),
            "VUID-VkImageViewCreateInfo-image-01761",
            "{own:?} cannot be viewed as {format:?}; both must be colour formats of one size"
        );
        Ok(self.with(View { format, ..self.view.clone() }))
    }

    /// The part `asked` of `own`, in the image's numbers.
    fn narrowed(
        &self,
        own: &Range<u32>,
        asked: impl RangeBounds<u32>,
        what: &str,
        vuid: &'static str,
    ) -> Result<Range<u32>> {
        let count = own.len() as u64;
        let start = match asked.start_bound() {
            Bound::Included(start) => u64::from(*start),
            Bound::Excluded(start) => u64::from(*start) + 1,
            Bound::Unbounded => 0,
        };
        let end = match asked.end_bound() {
            Bound::Included(end) => u64::from(*end) + 1,
            Bound::Excluded(end) => u64::from(*end),
            Bound::Unbounded => count,
        };
        require!(
            start < end && end <= count,
            vuid,
            "{what} {start}..{end} are asked of {}, which has {count}",
            self.named("the image")
        );
        Ok(own.start + start as u32..own.start + end as u32)
    }
}
