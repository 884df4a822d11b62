//! Single texels to and from their stored words, on the host: for clear values, uploads and readback.
//!
//! wgsl/color/format.wgsl does the same on the device. Nothing here calls the system's maths library,
//! whose last bits differ from one machine to the next.

use std::array;

use half::f16;

use crate::state::{Encoding, Format, TexelLayout};

/// Rounds to nearest, halves up, as the kernels do. The product is exact in f64.
pub(crate) fn to_unorm(value: f64, bits: u32) -> u32 {
    (value.clamp(0.0, 1.0) * unorm_scale(bits) + 0.5) as u32
}

pub(crate) fn unorm_scale(bits: u32) -> f64 {
    f64::from(low_bits(bits))
}

pub(crate) fn srgb_to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::pow((encoded + 0.055) / 1.055, 2.4) }
}

/// The least linear value that is stored as the sRGB code `code`, from 1 up.
pub(crate) fn srgb_threshold(code: u32) -> f32 {
    srgb_to_linear((f64::from(code) - 0.5) / 255.0) as f32
}

pub(crate) fn encode_depth(format: Format, depth: f32) -> u32 {
    match format.unorm_depth_bits() {
        Some(bits) => to_unorm(depth.into(), bits),
        // Adding zero turns -0 into 0, so that equal depths are equal words.
        None => (depth + 0.0).to_bits(),
    }
}

pub(crate) fn decode_depth(format: Format, word: u32) -> f32 {
    format
        .unorm_depth_bits()
        .map_or(f32::from_bits(word), |bits| (f64::from(word) / unorm_scale(bits)) as f32)
}

/// Linear RGBA from the words of one sample of a colour format. Integers become the nearest floats.
pub(crate) fn decode_color(format: Format, words: &[u32]) -> [f32; 4] {
    let layout = format.layout();
    decode_texel(&layout, words).map(|bits| match layout.encoding {
        Encoding::Uint => bits as f32,
        Encoding::Sint => bits as i32 as f32,
        _ => f32::from_bits(bits),
    })
}

/// `values` are the bits of floats, or integers for an integer format. Each is clamped to its channel's range.
pub(crate) fn encode_texel(layout: &TexelLayout, values: [u32; 4]) -> [u32; 4] {
    if layout.shares_exponent() {
        return [encode_shared_exponent(values.map(f32::from_bits)), 0, 0, 0];
    }
    let mut words = [0; 4];
    for (channel, bits) in values.into_iter().enumerate().take(layout.channels() as usize) {
        let (offset, width) = (layout.offsets[channel], layout.widths[channel]);
        let (value, most_signed) = (f32::from_bits(bits), low_bits(width - 1) as i32);
        let code = match layout.encoding {
            Encoding::Unorm if layout.srgb && channel < 3 => {
                (1..=255).take_while(|code| value >= srgb_threshold(*code)).count() as u32
            }
            Encoding::Unorm => to_unorm(value.into(), width),
            Encoding::Snorm if value < 0.0 => to_unorm((-value).into(), width - 1).wrapping_neg(),
            Encoding::Snorm => to_unorm(value.into(), width - 1),
            Encoding::Uint => bits.min(low_bits(width)),
            Encoding::Sint => (bits as i32).clamp(-most_signed - 1, most_signed) as u32,
            Encoding::Sfloat if width == 32 => bits,
            Encoding::Sfloat if width == 16 => f16::from_f32(value).to_bits().into(),
            Encoding::Sfloat => encode_unsigned_float(value, width - 5),
        };
        words[offset as usize / 32] |= (code & low_bits(width)) << (offset % 32);
    }
    words
}

/// What a shader reads from a texel: the bits of floats, or integers. Missing channels are (0, 0, 0, 1).
pub(crate) fn decode_texel(layout: &TexelLayout, words: &[u32]) -> [u32; 4] {
    let one = if layout.is_integer() { 1 } else { 1_f32.to_bits() };
    let codes = channel_codes(layout, words);
    array::from_fn(|channel| {
        let (code, width) = (codes[channel], layout.widths[channel]);
        if width == 0 {
            return if channel == 3 { one } else { 0 };
        }
        let signed = ((code << (32 - width)) as i32) >> (32 - width);
        let value = match layout.encoding {
            Encoding::Uint => return code,
            Encoding::Sint => return signed as u32,
            Encoding::Sfloat if width == 32 => return code,
            Encoding::Sfloat if layout.shares_exponent() => {
                libm::ldexp(code.into(), (words[0] >> 27) as i32 - 24)
            }
            Encoding::Sfloat if width == 16 => f16::from_bits(code as u16).to_f64(),
            // The unsigned floats are half floats with fewer bits of mantissa.
            Encoding::Sfloat => f16::from_bits((code << (15 - width)) as u16).to_f64(),
            Encoding::Unorm if layout.srgb && channel < 3 => srgb_to_linear(f64::from(code) / 255.0),
            Encoding::Unorm => f64::from(code) / unorm_scale(width),
            Encoding::Snorm => (f64::from(signed) / unorm_scale(width - 1)).max(-1.0),
        };
        (value as f32).to_bits()
    })
}

/// The stored bits of each channel.
pub(crate) fn channel_codes(layout: &TexelLayout, words: &[u32]) -> [u32; 4] {
    array::from_fn(|channel| {
        let offset = layout.offsets[channel];
        (words[offset as usize / 32] >> (offset % 32)) & low_bits(layout.widths[channel])
    })
}

/// Puts a texel that a buffer holds, of one aspect, into the words of a stored sample.
pub(super) fn store_bytes(format: Format, layout: &TexelLayout, bytes: &[u8], words: &mut [u32]) {
    let word_of = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte));
    if format.is_color() {
        words.iter_mut().zip(bytes.chunks(4)).for_each(|(word, bytes)| *word = word_of(bytes));
    } else {
        words[layout.offsets[0] as usize / 32] = word_of(bytes) & low_bits(layout.widths[0]);
    }
}

pub(crate) fn low_bits(count: u32) -> u32 {
    ((1_u64 << count) - 1) as u32
}

/// Rounds to nearest even. As in Vulkan, negative values become zero and large finite ones the largest.
fn encode_unsigned_float(value: f32, mantissa_bits: u32) -> u32 {
    let infinity = 31 << mantissa_bits;
    if value.is_nan() {
        return infinity | 1 << (mantissa_bits - 1);
    }
    if value <= 0.0 || value.is_infinite() {
        return if value > 0.0 { infinity } else { 0 };
    }
    let exponent = libm::ilogbf(value).max(-14);
    let steps = libm::ldexp(value.into(), mantissa_bits as i32 - exponent).round_ties_even() as u32;
    // The leading one of `steps` adds one to the exponent field.
    ((((exponent + 14) as u32) << mantissa_bits) + steps).min(infinity - 1)
}

/// Vulkan's "RGB to Shared Exponent Conversion".
fn encode_shared_exponent([red, green, blue, _]: [f32; 4]) -> u32 {
    let channels =
        [red, green, blue].map(|value| if value > 0.0 { f64::from(value.min(65408.0)) } else { 0.0 });
    let largest = channels.into_iter().fold(0.0, f64::max);
    let mantissa = |value: f64, exponent: i32| (libm::ldexp(value, 24 - exponent) + 0.5) as u32;
    let least = libm::ilogb(largest).max(-16) + 16;
    let exponent = least + i32::from(mantissa(largest, least) == 512);
    let [red, green, blue] = channels.map(|value| mantissa(value, exponent));
    (exponent as u32) << 27 | blue << 18 | green << 9 | red
}
