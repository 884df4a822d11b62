//! An image to paint and write on.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use zraster::image::{Rgba, RgbaImage};

const BACKGROUND: Rgba<u8> = Rgba([18, 20, 26, 255]);

#[derive(Clone, Copy)]
pub enum Text {
    Heading,
    Plain,
}

impl Text {
    fn style(self) -> (FontWeight, RasterHeight, [u8; 3]) {
        match self {
            Self::Heading => (FontWeight::Bold, RasterHeight::Size20, [255, 255, 255]),
            Self::Plain => (FontWeight::Regular, RasterHeight::Size16, [205, 211, 222]),
        }
    }

    pub fn width(self, text: &str) -> u32 {
        let (weight, height, _) = self.style();
        (get_raster_width(weight, height) * text.chars().count()) as u32
    }
}

/// An opaque image. Whatever is painted beyond its edges is dropped.
pub struct Canvas(RgbaImage);

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        Self(RgbaImage::from_pixel(width, height, BACKGROUND))
    }

    /// Covers a rectangle with `color`, whose arguments count from the rectangle's corner. Alpha blends.
    pub fn paint(
        &mut self,
        [left, top]: [u32; 2],
        [width, height]: [u32; 2],
        color: impl Fn(u32, u32) -> Rgba<u8>,
    ) {
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let Some(pixel) = self.0.get_pixel_mut_checked(left + x, top + y) else { continue };
            let Rgba([r, g, b, alpha]) = color(x, y);
            for (old, new) in pixel.0.iter_mut().zip([r, g, b]) {
                *old = ((u16::from(new) * u16::from(alpha) + u16::from(*old) * u16::from(255 - alpha)) / 255)
                    as u8;
            }
        }
    }

    /// Writes one line of ASCII from its top left corner.
    pub fn text(&mut self, [left, top]: [u32; 2], kind: Text, text: &str) {
        let (weight, height, [r, g, b]) = kind.style();
        for (column, letter) in (0..).zip(text.chars()) {
            let Some(glyph) = get_raster(letter, weight, height) else { continue };
            let size = [glyph.width() as u32, glyph.height() as u32];
            self.paint([left + column * size[0], top], size, |x, y| {
                Rgba([r, g, b, glyph.pixels()[(y * size[0] + x) as usize]])
            });
        }
    }

    /// A line of a legend: a square of `color`, and what it means.
    pub fn key(&mut self, [left, top]: [u32; 2], [r, g, b]: [u8; 3], text: &str) {
        self.paint([left, top], [16, 16], |_, _| Rgba([110, 116, 128, 255]));
        self.paint([left + 1, top + 1], [14, 14], |_, _| Rgba([r, g, b, 255]));
        self.text([left + 24, top + 1], Text::Plain, text);
    }

    pub fn into_image(self) -> RgbaImage {
        self.0
    }
}
