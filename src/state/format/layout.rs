//! Where a format keeps each channel, and what the channel's bits mean.

/// How the bits of a channel become a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    /// Also stands for Vulkan's `UFLOAT`: a float of fewer than 16 bits has no sign.
    Sfloat = 0,
    Unorm = 1,
    Snorm = 2,
    Uint = 3,
    Sint = 4,
}

/// The channels of one texel, in the order red, green, blue, alpha. Depth or stencil alone counts as red.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TexelLayout {
    pub encoding: Encoding,
    /// The lowest bit of each channel, counted through the texel's little-endian words.
    pub offsets: [u32; 4],
    /// In bits. A channel that the format lacks has none.
    pub widths: [u32; 4],
    /// The bits of a whole texel, with any that belong to no channel.
    pub bits: u32,
    /// Whether the texel is one integer, rather than an array of channels.
    pub packed: bool,
    pub srgb: bool,
}

impl TexelLayout {
    /// Channels that follow each other in memory, as in `"B8G8R8A8"`.
    pub(super) const fn array(channels: &str, encoding: Encoding) -> Self {
        let mut layout =
            Self { encoding, offsets: [0; 4], widths: [0; 4], bits: 0, packed: false, srgb: false };
        let (text, mut at) = (channels.as_bytes(), 0);
        while at < text.len() {
            let (letter, mut width) = (text[at], 0);
            at += 1;
            while at < text.len() && text[at].is_ascii_digit() {
                width = 10 * width + (text[at] - b'0') as u32;
                at += 1;
            }
            let channel = match letter {
                b'R' => Some(0),
                b'G' => Some(1),
                b'B' => Some(2),
                b'A' => Some(3),
                _ => None,
            };
            if let Some(channel) = channel {
                (layout.offsets[channel], layout.widths[channel]) = (layout.bits, width);
            }
            layout.bits += width;
        }
        layout
    }

    /// Channels of one integer, from its highest bits down, as in `"A2B10G10R10"`.
    pub(super) const fn packed(channels: &str, encoding: Encoding) -> Self {
        let (mut layout, mut channel) = (Self { packed: true, ..Self::array(channels, encoding) }, 0);
        while channel < 4 {
            if layout.widths[channel] > 0 {
                layout.offsets[channel] = layout.bits - layout.offsets[channel] - layout.widths[channel];
            }
            channel += 1;
        }
        layout
    }

    pub(super) const fn srgb(self) -> Self {
        Self { srgb: true, ..self }
    }

    /// The 32-bit words that an image spends on a texel. A narrow texel lies in the low bits of its own.
    pub fn words(&self) -> u32 {
        self.bits.div_ceil(32)
    }

    pub fn channels(&self) -> u32 {
        self.widths.iter().filter(|width| **width > 0).count() as u32
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.encoding, Encoding::Uint | Encoding::Sint)
    }

    /// Whether the channels are 9-bit mantissas under one exponent, which lies in the top five bits.
    pub fn shares_exponent(&self) -> bool {
        self.encoding == Encoding::Sfloat && self.widths[0] == 9
    }
}
