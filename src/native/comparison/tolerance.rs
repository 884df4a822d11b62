//! How far two samples may lie apart, and the numbers that they are compared as.

use crate::resource::{Pixels, texel};
use crate::state::{Encoding, Format};

/// How far two values may lie apart. Stencil and integer colour must always be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Tolerance {
    color: f32,
    depth: f32,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { color: 1.0 / 255.0, depth: 1e-5 }
    }
}

impl Tolerance {
    /// One code in 255 for colour, and 1e-5 for depth, which is what Vulkan asks of its arithmetic.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the tolerance of a colour channel, as stored: sRGB is not decoded. Above 1, it is relative. A channel
    /// that is coarser than 8-bit unorm may always be off by one step.
    pub fn color(self, color: f32) -> Self {
        Self { color, ..self }
    }

    /// Sets the tolerance of depth. Above 1, it is relative. A unorm format gets one step more, because
    /// Vulkan may round either way.
    pub fn depth(self, depth: f32) -> Self {
        Self { depth, ..self }
    }

    pub(super) fn of_channels(self, format: Format) -> Channels {
        // Lets a tolerance of whole codes hold, however its fraction was rounded.
        let color = f64::from(self.color) * (1.0 + 1e-6);
        let step = |bits: u32| 1.001 / texel::unorm_scale(bits);
        if format.is_depth() {
            return [f64::from(self.depth) + format.unorm_depth_bits().map_or(0.0, step), 0.0, 0.0, 0.0];
        }
        let layout = format.layout();
        layout.widths.map(|width| match (layout.encoding, width) {
            (Encoding::Uint | Encoding::Sint, _) => 0.0,
            (Encoding::Unorm, 1..8) => color.max(step(width)),
            (Encoding::Snorm, 2..=8) => color.max(step(width - 1)),
            // Five bits of a small float are its exponent.
            (Encoding::Sfloat, 10 | 11) => color.max(step(width - 5)),
            _ => color,
        })
    }
}

/// A sample's channels: RGBA, or depth and stencil.
pub(super) type Channels = [f64; 4];

pub(super) fn channels(pixels: &Pixels, sample: usize) -> Channels {
    let (format, layout) = (pixels.format(), pixels.format().layout());
    let words = &pixels.words()[sample * format.words() as usize..];
    let (codes, read) = (texel::channel_codes(&layout, words), texel::decode_texel(&layout, words));
    let mut channels = std::array::from_fn(|channel| match layout.encoding {
        _ if layout.widths[channel] == 0 => 0.0,
        Encoding::Unorm => f64::from(codes[channel]) / texel::unorm_scale(layout.widths[channel]),
        Encoding::Uint => read[channel].into(),
        Encoding::Sint => read[channel].cast_signed().into(),
        Encoding::Snorm | Encoding::Sfloat => f32::from_bits(read[channel]).into(),
    });
    if format.is_depth() && format.has_stencil() {
        channels[1] = (words[1] & 0xff).into();
    }
    channels
}
