//! Copies between images and wgpu textures: those that shaders sample, and the caller's own.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::copy::Elements;
use super::rows::{Rows, Surface};
use crate::command::Sampled;
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::{TransferParams, binding};
use crate::engine::steps::{CopiedSlice, CopyStep, Resource, STAGING_BYTES, Step, Steps, TextureCopy};
use crate::error::Result;
use crate::lock::lock;
use crate::resource::{Image, SampledCopy, Swizzle, texture_descriptor};
use crate::state::Format;

impl Steps<'_> {
    /// A view of `dimension` that holds what `sampled` shows once the steps so far have run.
    pub fn sampled_view(
        &mut self,
        sampled: &Sampled,
        dimension: wgpu::TextureViewDimension,
    ) -> Result<wgpu::TextureView> {
        let image = match sampled {
            Sampled::Texture(texture) => return texture.view_as(dimension),
            Sampled::Image(image) => image,
        };
        let copy = sampled_copy(image, dimension)?;
        self.images.sample(image, &copy).iter().try_for_each(|stale| self.copy_slice(stale))?;
        Ok(copy.view.clone())
    }

    pub fn copy_slice(&mut self, CopiedSlice { slice, copy, level, layer, .. }: &CopiedSlice) -> Result<()> {
        let slice = &self.decompressed(slice)?;
        let (format, swizzle) = (slice.sampled_format(), slice.view().swizzle);
        let place = (copy.view.texture(), *level, *layer);
        if swizzle == Swizzle::RGBA && slice.layout() == format.layout() {
            whole_word_copies(slice, place).for_each(|copy| self.copy_into_panels(slice, copy));
            return Ok(());
        }
        let key = TransferKey::Convert { from: slice.layout(), swizzle, to: format };
        let params = TransferParams { width: samples_in_row(slice).div_ceil(4), ..Default::default() };
        self.through_staging(slice, format, place, |steps, rows, staged, copy| {
            let [rows, staged] = [rows, staged].map(|rows| Rows { length: rows.pitch, ..rows.clone() });
            steps.run_kernel(key.clone(), Some(&rows), &staged, None, params)?;
            steps.copy_into_panels(slice, copy);
            Ok(())
        })
    }

    /// Cuts a copy of whole rows where they are longer than the texture's: see `SamplingTraits::panels`.
    fn copy_into_panels(&mut self, slice: &Image, whole: TextureCopy) {
        let (panel_width, texel_bytes) = (whole.texture.width(), slice.sampled_format().texel_bytes());
        for (panel, first) in (0..).zip((0..whole.size.width).step_by(panel_width as usize)) {
            let mut copy = whole.clone();
            copy.layout.offset += u64::from(first * texel_bytes);
            copy.origin.y += panel * slice.extent()[1];
            copy.size.width = panel_width.min(whole.size.width - first);
            self.push(Step::Copy(CopyStep::IntoTexture(copy)));
        }
    }

    /// `texture` has the image's extent, and texels of the same size.
    pub fn copy_color_to_texture(&mut self, image: &Image, texture: &wgpu::Texture) -> Result<()> {
        let (place, packed) = ((texture, 0, 0), Elements::packed(image.format().texel_bytes()));
        if packed == Elements::stored(image) {
            whole_word_copies(image, place)
                .for_each(|copy| self.push(Step::Copy(CopyStep::IntoTexture(copy))));
            return Ok(());
        }
        self.through_staging(image, image.format(), place, |steps, rows, staged, copy| {
            steps.copy_rows((rows, Elements::stored(image)), (staged, packed))?;
            steps.push(Step::Copy(CopyStep::IntoTexture(copy)));
            Ok(())
        })
    }

    pub fn copy_color_from_texture(&mut self, image: &Image, texture: &wgpu::Texture) -> Result<()> {
        let (place, packed) = ((texture, 0, 0), Elements::packed(image.format().texel_bytes()));
        self.images.write(image);
        if packed == Elements::stored(image) {
            whole_word_copies(image, place)
                .for_each(|copy| self.push(Step::Copy(CopyStep::OutOfTexture(copy))));
            return Ok(());
        }
        self.through_staging(image, image.format(), place, |steps, rows, staged, copy| {
            steps.push(Step::Copy(CopyStep::OutOfTexture(copy)));
            steps.copy_rows((staged, packed), (rows, Elements::stored(image)))
        })
    }

    pub fn copy_depth_from_texture(&mut self, image: &Image, view: &wgpu::TextureView) -> Result<()> {
        self.images.write(image);
        image.bands().try_for_each(|band| {
            let params =
                TransferParams { width: image.extent()[0], first_row: band.first_row, ..Default::default() };
            let (key, rows) = (
                TransferKey::DepthFromTexture(image.format()),
                Surface::of_slice(image).rows_from(band.first_row),
            );
            self.run_kernel(
                key,
                None,
                &rows,
                Some((binding::DEPTH_TEXTURE, Resource::View(view.clone()))),
                params,
            )
        })
    }

    /// Calls `add` for strips of a slice, each with room in the staging buffer for the same rows in `format`,
    /// and with the copy between those and the texture.
    fn through_staging(
        &mut self,
        slice: &Image,
        format: Format,
        place: Place<'_>,
        mut add: impl FnMut(&mut Self, &Rows, &Rows, TextureCopy) -> Result<()>,
    ) -> Result<()> {
        let length = u64::from(samples_in_row(slice) * format.texel_bytes());
        let pitch = length.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT.into());
        let (buffer, surface, mut row) = (self.store.staging(self.device)?, Surface::of_slice(slice), 0);
        while row < surface.count() {
            let rows = surface.rows_from(row).take((STAGING_BYTES / pitch) as u32);
            let staged = Rows { buffer: buffer.clone(), offset: 0, pitch, length, count: rows.count };
            add(self, &rows, &staged, texture_copy(slice, &staged, place, row))?;
            row += rows.count;
        }
        Ok(())
    }
}

/// A texture, a mip level of it, and a layer or depth.
type Place<'a> = (&'a wgpu::Texture, u32, u32);

fn samples_in_row(slice: &Image) -> u32 {
    slice.extent()[0] * slice.samples() as u32
}

/// One for each band, for a texture whose texels are the words that the image stores.
fn whole_word_copies(slice: &Image, place: Place<'_>) -> impl Iterator<Item = TextureCopy> {
    slice.bands().map(move |band| {
        let rows = Surface::of_slice(slice).rows_from(band.first_row);
        texture_copy(slice, &rows, place, band.first_row)
    })
}

fn texture_copy(slice: &Image, rows: &Rows, (texture, mip_level, z): Place<'_>, y: u32) -> TextureCopy {
    let bytes_per_row = Some(rows.pitch as u32);
    TextureCopy {
        buffer: rows.buffer.clone(),
        layout: wgpu::TexelCopyBufferLayout { offset: rows.offset, bytes_per_row, rows_per_image: None },
        texture: texture.clone(),
        mip_level,
        origin: wgpu::Origin3d { x: 0, y, z },
        size: wgpu::Extent3d { width: samples_in_row(slice), height: rows.count, depth_or_array_layers: 1 },
    }
}

fn sampled_copy(image: &Image, dimension: wgpu::TextureViewDimension) -> Result<Arc<SampledCopy>> {
    let (device, key) = (image.device(), (image.view().clone(), dimension));
    let mut copies = lock(image.sampled_copies());
    if let Some(copy) = copies.get(&key) {
        return Ok(copy.clone());
    }
    let traits = image.sampling_traits();
    traits.check_limits(device.limits())?;
    let view = device.scoped(|| {
        let texture =
            device.wgpu_device().create_texture(&texture_descriptor(image.label(), &traits, dimension));
        Ok(texture
            .create_view(&wgpu::TextureViewDescriptor { dimension: Some(dimension), ..Default::default() }))
    })?;
    // No slice ever reaches this version.
    let versions = image.slices().map(|_| AtomicU64::new(u64::MAX)).collect();
    Ok(copies.entry(key).or_insert(Arc::new(SampledCopy { view, versions })).clone())
}
