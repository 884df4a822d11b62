//! The [`Image`] handle: creating one, and what it says about its part of the storage.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::info::{ImageInfo, ImageViewType, Swizzle, View};
use super::storage::{BUFFER_BYTES, Band, Level, SampledCopies, Storage};
use crate::device::Device;
use crate::error::{Error, Result};
use crate::state::{Format, ImageAspects, SampleCount, TexelLayout};

/// An image that passes draw to and shaders read, or a view of part of one. It is all zeros at first.
///
/// Clones and views share the texels. Two handles are equal if they are the same view of the same image.
///
/// ```
/// use zraster::{Device, Format, ImageInfo, RenderingInfo};
///
/// let device = Device::new()?;
/// let sky = device.create_image_with(&ImageInfo::new(Format::R8G8B8A8Unorm, 4, 4).cube().mip_levels(2))?;
/// let face = sky.level(1)?.layer(3)?;
/// assert_eq!(face.extent(), [2, 2]);
///
/// let mut commands = device.begin_commands();
/// commands.begin_rendering(&RenderingInfo::new().clear_color(&face, [1.0, 0.0, 0.0, 1.0]))?;
/// commands.end_rendering()?;
/// device.submit(&commands.end()?)?;
/// assert_eq!(face.read()?.to_rgba8()?[(0, 0)].0, [255, 0, 0, 255]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[doc(alias = "VkImage", alias = "VkImageView")]
#[derive(Clone, Debug)]
pub struct Image {
    storage: Arc<Storage>,
    pub(super) view: View,
}

/// Tells one slice from every other slice of every image that is alive.
pub(crate) type SliceId = (usize, u32, u32);

/// Where a shader finds the texels of a storage image.
pub(crate) struct StorageLayout<'a> {
    pub binding: wgpu::BufferBinding<'a>,
    pub row_words: u32,
    pub slice_words: u32,
    pub extent: [u32; 3],
}

impl Image {
    pub(in crate::resource) fn new(device: &Device, info: &ImageInfo) -> Result<Self> {
        Ok(Self::whole_of(Arc::new(Storage::new(device, info)?)))
    }

    fn whole_of(storage: Arc<Storage>) -> Self {
        let ImageInfo { format, view_type, extent, .. } = storage.info;
        let (levels, slices) = (0..storage.info.level_count(), 0..extent[2]);
        let view =
            View { view_type, format, aspects: format.aspects(), swizzle: Swizzle::RGBA, levels, slices };
        Self { storage, view }
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.view.format
    }

    /// The width and height of the view's first mip level, in pixels.
    pub fn extent(&self) -> [u32; 2] {
        let [width, height, _] = self.first_level().extent;
        [width, height]
    }

    /// The samples in a pixel.
    pub fn samples(&self) -> SampleCount {
        self.storage.info.samples
    }

    /// The number of mip levels in the view.
    pub fn level_count(&self) -> u32 {
        self.view.levels.len() as u32
    }

    /// The number of layers in the view, with six for each cube. Of a 3D view, the depth of its first level.
    pub fn layer_count(&self) -> u32 {
        self.view.slices.len() as u32
    }

    /// How a shader addresses the view.
    pub fn view_type(&self) -> ImageViewType {
        self.view.view_type
    }

    /// The aspects in the view.
    pub fn aspects(&self) -> ImageAspects {
        self.view.aspects
    }

    /// The name that the image was created with.
    pub fn label(&self) -> Option<&str> {
        self.storage.info.label.as_deref()
    }

    /// How an error message refers to the image, in the role of `what`.
    pub(crate) fn named(&self, what: &str) -> String {
        self.label().map_or_else(|| what.to_owned(), |label| format!("{what} `{label}`"))
    }

    pub(crate) fn device(&self) -> &Device {
        &self.storage.device
    }

    /// The shape of the whole image.
    pub(crate) fn info(&self) -> &ImageInfo {
        &self.storage.info
    }

    pub(crate) fn view(&self) -> &View {
        &self.view
    }

    /// The handle that the image was created as.
    #[cfg_attr(not(feature = "native"), allow(dead_code, reason = "only the native back end needs it"))]
    pub(crate) fn whole(&self) -> Self {
        Self::whole_of(self.storage.clone())
    }

    /// The layout of the view's first aspect.
    pub(crate) fn layout(&self) -> TexelLayout {
        self.view.format.aspect_layout(self.view.aspects)
    }

    /// Whether the two views have an aspect of a slice in common.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let meet = |a: &Range<u32>, b: &Range<u32>| a.start < b.end && b.start < a.end;
        Arc::ptr_eq(&self.storage, &other.storage)
            && self.view.aspects.intersects(other.view.aspects)
            && meet(&self.view.levels, &other.view.levels)
            && meet(&self.view.slices, &other.view.slices)
    }

    /// Each slice as a view of its own, with its level and its place in that level within this view.
    pub(crate) fn slices(&self) -> impl Iterator<Item = (u32, u32, Self)> + '_ {
        self.view.levels.clone().zip(0..).flat_map(move |(level, level_in_view)| {
            let slices = self.slices_at(level);
            slices.zip(0..).map(move |(slice, index)| (level_in_view, index, self.only(level, slice)))
        })
    }

    /// One slice of the view's first level, which must have it.
    pub(crate) fn slice(&self, index: u32) -> Self {
        self.only(self.view.levels.start, self.view.slices.start + index)
    }

    fn only(&self, level: u32, slice: u32) -> Self {
        let view_type =
            if self.view_type().dimensions() == 1 { ImageViewType::D1 } else { ImageViewType::D2 };
        self.with(View { view_type, levels: level..level + 1, slices: slice..slice + 1, ..self.view })
    }

    pub(super) fn slices_at(&self, level: u32) -> Range<u32> {
        match self.view.view_type {
            ImageViewType::D3 => 0..self.storage.levels[level as usize].extent[2],
            _ => self.view.slices.clone(),
        }
    }

    pub(super) fn with(&self, view: View) -> Self {
        Self { storage: self.storage.clone(), view }
    }

    pub(super) fn first_level(&self) -> &Level {
        &self.storage.levels[self.view.levels.start as usize]
    }
}

/// The memory of the view's first slice.
impl Image {
    /// From one row to the next. A multiple of 64.
    pub(crate) fn pitch_words(&self) -> u32 {
        self.first_level().pitch / 4
    }

    /// The texel blocks across and down.
    pub(crate) fn block_counts(&self) -> [u32; 2] {
        let [across, down, _] = self.format().blocks_in(self.first_level().extent);
        [across, down]
    }

    /// The words of a row, without its padding.
    pub(crate) fn row_words(&self) -> u32 {
        self.block_counts()[0] * self.samples() as u32 * self.format().words()
    }

    /// A power of two. A run of rows that is aligned to it lies in one buffer.
    pub(crate) fn band_rows(&self) -> u32 {
        self.first_level().band_rows
    }

    /// The rows from `first_row` to the end of their band.
    pub(crate) fn band_from(&self, first_row: u32) -> Band<'_> {
        self.first_level().band(self.view.slices.start, first_row)
    }

    pub(crate) fn bands(&self) -> impl Iterator<Item = Band<'_>> {
        (0..self.block_counts()[1])
            .step_by(self.band_rows() as usize)
            .map(|first_row| self.band_from(first_row))
    }

    /// From one layer to the next within a buffer.
    pub(crate) fn layer_rows(&self) -> u32 {
        self.first_level().padded_rows
    }

    /// How many layers lie in the buffer of the first, from that one on.
    pub(crate) fn layers_in_buffer(&self) -> u32 {
        self.first_level().slices_in_buffer(self.view.slices.start)
    }

    /// [`Self::band_from`], for a kernel to bind. More than one layer must be [`Self::layers_in_buffer`].
    pub(crate) fn rows_from(&self, first_row: u32, layers: u32) -> wgpu::BufferBinding<'_> {
        let Band { buffer, offset, size, .. } = self.band_from(first_row);
        let size = size + u64::from(layers - 1) * self.first_level().slice_pitch();
        wgpu::BufferBinding { buffer, offset, size: wgpu::BufferSize::new(size) }
    }

    /// All slices of the view's first level, as one binding.
    pub(crate) fn storage_layout(&self) -> Result<StorageLayout<'_>> {
        let (level, [width, height]) = (self.first_level(), self.extent());
        let (first, last) = (self.band_from(0), level.band(self.view.slices.end - 1, height - 1));
        if first.buffer != last.buffer {
            return Err(Error::Unsupported(format!(
                "{} does not lie within one storage binding, which holds {} MiB with rows padded to 256 bytes; \
                 use an image with fewer layers, or a smaller level",
                self.named("the storage image"),
                BUFFER_BYTES >> 20
            )));
        }
        let size = wgpu::BufferSize::new(last.offset + last.size - first.offset);
        Ok(StorageLayout {
            binding: wgpu::BufferBinding { buffer: first.buffer, offset: first.offset, size },
            row_words: self.pitch_words(),
            slice_words: (level.slice_pitch() / 4) as u32,
            extent: [width, height, self.layer_count()],
        })
    }
}

/// What tells the engine that its copy of the image is out of date.
impl Image {
    pub(crate) fn slice_id(&self) -> SliceId {
        (Arc::as_ptr(&self.storage) as usize, self.view.levels.start, self.view.slices.start)
    }

    /// A number that changes whenever the first slice may have, or `None` if that cannot be known.
    pub(crate) fn version(&self) -> Option<u64> {
        let tracked = !self.storage.untracked.load(Ordering::Acquire);
        tracked.then(|| self.first_level().version(self.view.slices.start))
    }

    /// Call it once a write to the first slice is in the queue.
    pub(crate) fn count_write(&self) {
        self.first_level().count_write(self.view.slices.start);
    }

    /// From now on, the image may change at any time.
    pub(crate) fn stop_tracking(&self) {
        self.storage.untracked.store(true, Ordering::Release);
    }

    pub(crate) fn sampled_copies(&self) -> &SampledCopies {
        &self.storage.copies
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.storage, &other.storage) && self.view == other.view
    }
}
