//! Decodes compressed images, for what samples them or blits from them.

use super::rows::{Rows, Surface};
use crate::engine::kernel::key::TransferKey;
use crate::engine::kernel::layout::TransferParams;
use crate::engine::steps::Steps;
use crate::error::Result;
use crate::resource::{Image, ImageInfo};

impl Steps<'_> {
    /// An image that holds what one slice shows once the steps so far have run. That is the slice itself unless it
    /// is compressed.
    pub(super) fn decompressed(&mut self, slice: &Image) -> Result<Image> {
        let (format, [width, height]) = (slice.format(), slice.extent());
        let Some(compression) = format.compression() else { return Ok(slice.clone()) };
        let decoded = self.device.create_image_with(&ImageInfo::new(format.decoded(), width, height))?;
        let key = TransferKey::Decompress { compression, has_alpha: format.channels() == 4 };
        let params = TransferParams {
            width: slice.block_counts()[0],
            row_length: decoded.pitch_words(),
            ..Default::default()
        };
        let [_, block_height] = format.block_extent();
        for band in decoded.bands() {
            let count = band.rows.div_ceil(block_height);
            let blocks = Surface::of_slice(slice).rows_from(band.first_row / block_height).take(count);
            // Each row is as many of the image's as a block is high. Its padding has room for the last.
            let pitch = u64::from(4 * decoded.pitch_words() * block_height);
            let texels =
                Rows { buffer: band.buffer.clone(), offset: band.offset, pitch, length: pitch, count };
            self.run_kernel(key.clone(), Some(&blocks), &texels, None, params)?;
        }
        decoded.swizzle(slice.view().swizzle)
    }
}
