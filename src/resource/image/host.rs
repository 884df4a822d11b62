//! Reading and writing an image's texels from the host.

use super::handle::Image;
use super::storage::Band;
use crate::device::Pending;
use crate::error::{Error, Result, invalid_argument};
use crate::resource::pixels::Pixels;
use crate::resource::texel;

impl Image {
    /// Reads a view of one level and one layer, once all submitted work is done. The pixels have all aspects
    /// of the format.
    pub fn read(&self) -> Result<Pixels> {
        self.enqueue_read()?.wait()
    }

    /// [`Self::read`], without blocking.
    pub async fn read_async(&self) -> Result<Pixels> {
        self.enqueue_read()?.wait_async().await
    }

    /// Queues a read of the pixels as the work submitted so far will leave them, and returns at once. So the next
    /// frame can draw to the same image before this one has come back.
    pub fn enqueue_read(&self) -> Result<Pending<Pixels>> {
        self.require_one_slice("read")?;
        let (format, extent, samples) = (self.format(), self.extent(), self.samples());
        self.read_words(move |words| Pixels::from_words(format, extent, samples, words))
    }

    /// Replaces the contents of a view of one level and one layer, in all aspects, for later submissions.
    pub fn write(&self, pixels: &Pixels) -> Result<()> {
        self.require_one_slice("write")?;
        let ours = (self.format(), self.extent(), self.samples());
        let theirs = (pixels.format(), pixels.extent(), pixels.samples());
        if ours != theirs {
            return Err(invalid_argument!("pixels of {theirs:?} do not fit an image of {ours:?}"));
        }
        self.write_words(pixels.words())
    }

    /// Reads a view of one aspect as [`Self::write_texels`] takes it, once all submitted work is done.
    pub fn read_texels(&self) -> Result<Vec<u8>> {
        let (texel_bytes, words) = (self.texel_bytes()?, self.format().words() as usize);
        let first_word = if self.format().is_color() { 0 } else { self.layout().offsets[0] as usize / 32 };
        let mut texels = Vec::new();
        for (_, _, slice) in self.slices() {
            for sample in slice.read_words(Ok)?.wait()?.chunks_exact(words) {
                texels.extend_from_slice(&bytemuck::cast_slice(&sample[first_word..])[..texel_bytes]);
            }
        }
        Ok(texels)
    }

    /// Replaces the contents of a view of one aspect, for later submissions. `texels` holds the mip levels
    /// from the largest on, each with all its layers, in [`Format::texel_bytes`](crate::Format::texel_bytes)
    /// for each sample, or each compressed block, and with no padding.
    pub fn write_texels<T: bytemuck::NoUninit>(&self, texels: &[T]) -> Result<()> {
        let (format, layout, texel_bytes) = (self.format(), self.layout(), self.texel_bytes()?);
        let samples_of =
            |slice: &Self| (slice.row_words() / format.words() * slice.block_counts()[1]) as usize;
        let mut bytes: &[u8] = bytemuck::cast_slice(texels);
        let needed: usize = self.slices().map(|(_, _, slice)| samples_of(&slice) * texel_bytes).sum();
        if bytes.len() != needed {
            let (image, given) = (self.named("the image"), bytes.len());
            return Err(invalid_argument!("{image} needs {needed} bytes, not {given}"));
        }
        for (_, _, slice) in self.slices() {
            let mut words = if self.aspects() == format.aspects() {
                vec![0; samples_of(&slice) * format.words() as usize]
            } else {
                slice.read_words(Ok)?.wait()?
            };
            let (own, rest) = bytes.split_at(samples_of(&slice) * texel_bytes);
            for (sample, texel) in
                words.chunks_exact_mut(format.words() as usize).zip(own.chunks(texel_bytes))
            {
                texel::store_bytes(format, &layout, texel, sample);
            }
            slice.write_words(&words)?;
            bytes = rest;
        }
        Ok(())
    }

    fn texel_bytes(&self) -> Result<usize> {
        if self.aspects().iter().count() > 1 {
            return Err(invalid_argument!(
                "depth and stencil texels are read and written apart; choose one with Image::aspect"
            ));
        }
        Ok(self.format().aspect_bytes(self.aspects()) as usize)
    }

    fn require_one_slice(&self, call: &str) -> Result<()> {
        match (self.level_count(), self.layer_count()) {
            _ if self.format().is_compressed() => Err(invalid_argument!(
                "{} is {:?}, which has blocks and no pixels; call {call}_texels, or blit it to another format",
                self.named("the image"),
                self.format()
            )),
            (1, 1) => Ok(()),
            (levels, layers) => Err(invalid_argument!(
                "{} has {levels} mip levels and {layers} layers; choose one of each with `level` and `layer`, \
                 or call {call}_texels",
                self.named("the image")
            )),
        }
    }

    /// Gives `finish` the first slice, without padding.
    pub(crate) fn read_words<T>(
        &self,
        finish: impl FnOnce(Vec<u32>) -> Result<T> + Send + Sync + 'static,
    ) -> Result<Pending<T>> {
        let (row_words, pitch, height) =
            (self.row_words() as usize, self.pitch_words() * 4, self.block_counts()[1] as usize);
        let ranges = self
            .bands()
            .map(|Band { buffer, offset, rows, .. }| (buffer, offset..offset + u64::from(rows * pitch)));
        self.device().read_back(&Vec::from_iter(ranges), move |bands| {
            let mut words: Vec<u32> = Vec::new();
            words.try_reserve_exact(row_words * height).map_err(|_| Error::OutOfMemory)?;
            for row in bands.iter().flat_map(|band| band.chunks_exact(pitch as usize)) {
                words.extend_from_slice(bytemuck::cast_slice(&row[..row_words * 4]));
            }
            finish(words)
        })
    }

    fn write_words(&self, words: &[u32]) -> Result<()> {
        let mut rows = words.chunks_exact(self.row_words() as usize);
        let uploaded = self.bands().try_for_each(|band| {
            let mut padded = vec![0_u32; (band.rows * self.pitch_words()) as usize];
            for (to, from) in padded.chunks_exact_mut(self.pitch_words() as usize).zip(&mut rows) {
                to[..from.len()].copy_from_slice(from);
            }
            self.device().upload(band.buffer, band.offset, bytemuck::cast_slice(&padded))
        });
        self.count_write();
        uploaded
    }
}
