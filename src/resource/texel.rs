//! Single values to and from their stored words, on the host: for clear values and readback.

use half::f16;

use crate::state::Format;

/// Rounds to nearest, halves up, as the kernels do. The product is exact in f64.
pub(crate) fn to_unorm(value: f64, bits: u32) -> u32 {
    (value.clamp(0.0, 1.0) * unorm_scale(bits) + 0.5) as u32
}

pub(crate) fn unorm_scale(bits: u32) -> f64 {
    f64::from((1_u32 << bits) - 1)
}

pub(crate) fn srgb_to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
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

/// The words of linear RGBA in a float or unorm format. Those past the format's own are not used.
pub(crate) fn encode_color(format: Format, rgba: [f32; 4]) -> [u32; 4] {
    match format {
        Format::R32Sfloat | Format::R32G32B32A32Sfloat => rgba.map(f32::to_bits),
        Format::R16G16B16A16Sfloat => {
            let [r, g, b, a] = rgba.map(|value| u32::from(f16::from_f32(value).to_bits()));
            [r | g << 16, b | a << 16, 0, 0]
        }
        _ => {
            let mut codes = rgba.map(|value| to_unorm(value.into(), 8) as u8);
            if format.is_srgb() {
                for (code, value) in codes.iter_mut().zip(&rgba[..3]) {
                    *code = (1..=255).filter(|code| *value >= srgb_threshold(*code)).count() as u8;
                }
            }
            [u32::from_le_bytes(swap_if_bgra(format, codes)), 0, 0, 0]
        }
    }
}

/// Linear RGBA from the words of one sample of a colour format.
pub(crate) fn decode_color(format: Format, words: &[u32]) -> [f32; 4] {
    match format {
        Format::R32Uint => [words[0] as f32, 0.0, 0.0, 1.0],
        Format::R32Sfloat => [f32::from_bits(words[0]), 0.0, 0.0, 1.0],
        Format::R32G32B32A32Sfloat => std::array::from_fn(|channel| f32::from_bits(words[channel])),
        Format::R16G16B16A16Sfloat => std::array::from_fn(|channel| {
            f16::from_bits((words[channel / 2] >> (channel % 2 * 16)) as u16).to_f32()
        }),
        _ => {
            let codes = swap_if_bgra(format, words[0].to_le_bytes());
            std::array::from_fn(|channel| {
                let value = f64::from(codes[channel]) / 255.0;
                (if format.is_srgb() && channel < 3 { srgb_to_linear(value) } else { value }) as f32
            })
        }
    }
}

pub(super) fn swap_if_bgra(format: Format, [a, g, b, alpha]: [u8; 4]) -> [u8; 4] {
    if format.is_bgra() { [b, g, a, alpha] } else { [a, g, b, alpha] }
}
