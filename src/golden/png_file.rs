//! Reads a PNG file in two steps, so that a caller can refuse it by its size: a few kilobytes can hold gigabytes
//! of pixels.

use std::io::{self, BufRead, Seek};

use image::codecs::png::PngDecoder;
use image::{DynamicImage, Limits, RgbaImage};

/// Reads the header alone, and goes back to the start.
pub(crate) fn extent(file: &mut (impl BufRead + Seek)) -> io::Result<[u32; 2]> {
    let extent = png::Decoder::new(&mut *file).read_header_info().map_err(io::Error::other)?.size();
    file.rewind()?;
    Ok(extent.into())
}

/// Allocates whatever the header asks for. Only the metadata and a row are held to the decoder's own limit.
pub(crate) fn decode(file: impl BufRead + Seek) -> io::Result<RgbaImage> {
    let decoded = PngDecoder::with_limits(file, Limits::default()).and_then(DynamicImage::from_decoder);
    Ok(decoded.map_err(io::Error::other)?.into_rgba8())
}
