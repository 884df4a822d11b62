//! An image's contents, on the host.

use std::fmt;

use image::{ImageBuffer, Rgba, Rgba32FImage, RgbaImage};

use super::extent::check_extent;
use super::texel;
use crate::error::{Result, invalid_argument};
use crate::state::{Encoding, Format, SampleCount};

/// The contents of an [`Image`](crate::Image): rows from the top, and a pixel's samples side by side.
#[derive(Clone, PartialEq, Eq)]
pub struct Pixels {
    format: Format,
    extent: [u32; 2],
    samples: SampleCount,
    words: Vec<u32>,
}

impl Pixels {
    /// Takes stored words, laid out as [`Self::words`] returns them.
    pub fn from_words(
        format: Format,
        extent: [u32; 2],
        samples: SampleCount,
        words: Vec<u32>,
    ) -> Result<Self> {
        check_extent(extent[0], extent[1])?;
        if format.is_compressed() {
            return Err(invalid_argument!("{format:?} has blocks and no pixels"));
        }
        let needed = (extent[0] * extent[1]) as usize * samples as usize * format.words() as usize;
        if words.len() != needed {
            let given = words.len();
            return Err(invalid_argument!("{extent:?} of {format:?} needs {needed} words, not {given}"));
        }
        Ok(Self { format, extent, samples, words })
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The width and height in pixels.
    pub fn extent(&self) -> [u32; 2] {
        self.extent
    }

    /// The samples in a pixel.
    pub fn samples(&self) -> SampleCount {
        self.samples
    }

    /// The stored words. Colour is packed as Vulkan packs it, and a texel of one or two bytes lies in the low
    /// bits of a word of its own. Depth takes a word, as a unorm integer or a float's bits. Stencil takes the
    /// word after that, even in a format without depth.
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// Each sample's depth, as a unorm integer or a float's bits.
    pub fn raw_depth(&self) -> Result<Vec<u32>> {
        self.require(self.format.is_depth(), "depth")?;
        Ok(self.each_sample().map(|sample| sample[0]).collect())
    }

    /// Each sample's depth.
    pub fn depth(&self) -> Result<Vec<f32>> {
        Ok(self.raw_depth()?.into_iter().map(|word| texel::decode_depth(self.format, word)).collect())
    }

    /// Each sample's stencil value.
    pub fn stencil(&self) -> Result<Vec<u8>> {
        self.require(self.format.has_stencil(), "stencil")?;
        Ok(self.each_sample().map(|sample| sample[1] as u8).collect())
    }

    /// Each sample's red, green, blue and alpha in an integer format. Cast them to `i32` if it is signed.
    pub fn integers(&self) -> Result<Vec<[u32; 4]>> {
        self.require(self.format.is_color() && self.format.is_integer(), "integer colour")?;
        let layout = self.format.layout();
        Ok(self.each_sample().map(|sample| texel::decode_texel(&layout, sample)).collect())
    }

    /// The colours, with the stored codes of an 8-bit format, or else clamped to [0, 1] and rounded.
    pub fn to_rgba8(&self) -> Result<RgbaImage> {
        let layout = self.format.layout();
        if layout.encoding == Encoding::Unorm && layout.widths == [8; 4] {
            return self.to_image(|words| texel::channel_codes(&layout, words).map(|code| code as u8));
        }
        self.to_image(|words| {
            texel::decode_color(self.format, words).map(|value| texel::to_unorm(value.into(), 8) as u8)
        })
    }

    /// The colours, as linear floats.
    pub fn to_rgba32f(&self) -> Result<Rgba32FImage> {
        self.to_image(|words| texel::decode_color(self.format, words))
    }

    fn to_image<T>(&self, decode: impl Fn(&[u32]) -> [T; 4]) -> Result<ImageBuffer<Rgba<T>, Vec<T>>>
    where
        T: image::Primitive,
        Rgba<T>: image::Pixel<Subpixel = T>,
    {
        self.require(self.format.is_color(), "colour")?;
        if self.samples != SampleCount::One {
            return Err(invalid_argument!(
                "a multisampled image has several colours a pixel; read its resolve image"
            ));
        }
        let ([width, height], words) = (self.extent, self.format.words());
        Ok(ImageBuffer::from_fn(width, height, |x, y| {
            Rgba(decode(&self.words[((y * width + x) * words) as usize..]))
        }))
    }

    fn each_sample(&self) -> impl Iterator<Item = &[u32]> {
        self.words.chunks_exact(self.format.words() as usize)
    }

    fn require(&self, present: bool, aspect: &str) -> Result<()> {
        if present { Ok(()) } else { Err(invalid_argument!("{:?} holds no {aspect}", self.format)) }
    }
}

impl fmt::Debug for Pixels {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Pixels");
        fields.field("format", &self.format).field("extent", &self.extent).field("samples", &self.samples);
        fields.finish_non_exhaustive()
    }
}
