//! What a format's bytes mean, worked out from its name by the rules of Vulkan's chapter on formats. It
//! shares nothing with the library's table.

use zraster::Format;

pub struct Model {
    pub format: Format,
    /// The end of the name, such as `Unorm`.
    pub numeric: String,
    /// The lowest bit and the width of red, green, blue, alpha and the shared exponent.
    fields: [Option<(u32, u32)>; 5],
    pub bytes: usize,
}

impl Model {
    pub fn of(format: Format) -> Self {
        let name = format!("{format:?}");
        let (layout, numeric) = name.split_at(name.rfind(|c: char| c.is_ascii_digit()).unwrap() + 1);
        let widths = layout.split(char::is_alphabetic).skip(1).map(|width| width.parse::<u32>().unwrap());
        let mut named: Vec<_> = layout.chars().filter(|c| c.is_alphabetic()).zip(widths).collect();
        // A packed format is named from its highest bits down.
        if layout.starts_with('A') || named.iter().any(|(_, width)| width % 8 != 0) {
            named.reverse();
        }
        let (mut fields, mut bit) = ([None; 5], 0);
        for (letter, width) in named {
            fields["RGBAE".find(letter).unwrap()] = Some((bit, width));
            bit += width;
        }
        Self { format, numeric: numeric.into(), fields, bytes: bit as usize / 8 }
    }

    fn code(&self, texel: &[u8], field: usize) -> Option<(u64, u32)> {
        let bits = texel.iter().rev().fold(0, |bits, byte| bits << 8 | u128::from(*byte));
        self.fields[field].map(|(offset, width)| ((bits >> offset) as u64 & ((1 << width) - 1), width))
    }

    /// The value of a code, before any sRGB curve.
    fn value(&self, code: u64, width: u32) -> f64 {
        let signed = ((code << (64 - width)) as i64 >> (64 - width)) as f64;
        let small_float = |code: u64, mantissa_bits: u32| {
            let fraction = (code & ((1 << mantissa_bits) - 1)) as f64 / f64::from(1 << mantissa_bits);
            match code >> mantissa_bits & 31 {
                0 => fraction / 16384.0,
                31 if fraction == 0.0 => f64::INFINITY,
                31 => f64::NAN,
                exponent => (1.0 + fraction) * 2_f64.powi(exponent as i32 - 15),
            }
        };
        match (self.numeric.as_str(), width) {
            ("Unorm" | "Srgb", _) => code as f64 / ((1_u64 << width) - 1) as f64,
            ("Snorm", _) => (signed / ((1_u64 << (width - 1)) - 1) as f64).max(-1.0),
            ("Uint", _) => code as f64,
            ("Sint", _) => signed,
            ("Sfloat", 32) => f32::from_bits(code as u32).into(),
            ("Sfloat", _) => small_float(code, 10) * if signed < 0.0 { -1.0 } else { 1.0 },
            _ => small_float(code, width - 5),
        }
    }

    /// What a shader reads.
    pub fn decode(&self, texel: &[u8]) -> [f64; 4] {
        std::array::from_fn(|channel| match (self.code(texel, channel), self.code(texel, 4)) {
            (None, _) => f64::from(channel == 3),
            (Some((mantissa, _)), Some((exponent, _))) => mantissa as f64 * 2_f64.powi(exponent as i32 - 24),
            (Some((code, width)), None) if self.numeric == "Srgb" && channel < 3 => {
                let encoded = self.value(code, width);
                if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
            }
            (Some((code, width)), None) => self.value(code, width),
        })
    }

    /// Expects that no code is nearer to each channel of `color` than the one in `texel`.
    #[track_caller]
    pub fn assert_nearest(&self, texel: &[u8], color: [f64; 4]) {
        for (channel, mut wanted) in color.into_iter().enumerate() {
            let Some((code, width)) = self.code(texel, channel) else { continue };
            if self.numeric == "Srgb" && channel < 3 {
                wanted =
                    if wanted <= 0.0031308 { wanted * 12.92 } else { 1.055 * wanted.powf(1.0 / 2.4) - 0.055 };
            }
            let mask = (1 << width) - 1;
            let error = |code: u64| (self.value(code & mask, width) - wanted).abs();
            // The neighbours, and the ends of the range with and without a sign.
            for other in [code + 1, code + mask, 0, mask, mask / 2, mask / 2 + 1] {
                let nearer = error(other) + 1e-9 < error(code) || error(code).is_nan();
                assert!(!nearer, "{:?} stores channel {channel} of {color:?} as {code}", self.format);
            }
        }
    }

    /// The format of 32-bit channels that a blit can convert this one to and from.
    pub fn widest(&self) -> Format {
        match self.numeric.as_str() {
            "Uint" => Format::R32G32B32A32Uint,
            "Sint" => Format::R32G32B32A32Sint,
            _ => Format::R32G32B32A32Sfloat,
        }
    }

    /// Reads the bits that a shader has for this format.
    pub fn numbers(&self, bits: [u32; 4]) -> [f64; 4] {
        Self::of(self.widest()).decode(bytemuck::cast_slice(&bits))
    }

    /// Expects `bits`, which a shader or a blit has read from `texel`, to be within a relative `tolerance`.
    #[track_caller]
    pub fn assert_reads(&self, texel: &[u8], bits: [u32; 4], tolerance: f64) {
        let (found, expected) = (self.numbers(bits), self.decode(texel));
        let agree = |(a, b): (&f64, f64)| {
            *a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= tolerance * b.abs()
        };
        assert!(
            found.iter().zip(expected).all(agree),
            "{:?}: {texel:?} is {expected:?}, not {found:?}",
            self.format
        );
    }

    /// Colours of this format's kind, of many sizes and with some out of range.
    pub fn colors(&self, count: usize) -> Vec<[u32; 4]> {
        let mut random = fastrand::Rng::with_seed(self.format as u64);
        let mut channel = || match self.numeric.as_str() {
            "Uint" => random.u32(..) >> random.u32(..32),
            "Sint" => (random.i32(..) >> random.u32(..32)) as u32,
            "Sfloat" | "Ufloat" => ((random.f32() - 0.25) * 2_f32.powi(random.i32(-24..=16))).to_bits(),
            _ => (random.f32() * 2.5 - 1.25).to_bits(),
        };
        (0..count).map(|_| [(); 4].map(|()| channel())).collect()
    }
}

/// One format of each layout and kind of conversion. Each costs a kernel, so the device converts only these.
pub const SAMPLE: [Format; 18] = {
    use Format::*;
    [
        R5G6B5Unorm,
        A1R5G5B5Unorm,
        B4G4R4A4Unorm,
        R8Unorm,
        R8G8Snorm,
        B8G8R8A8Srgb,
        A2B10G10R10Unorm,
        A2B10G10R10Snorm,
        R16G16B16A16Unorm,
        R16Sfloat,
        R32G32Sfloat,
        B10G11R11Ufloat,
        R8Uint,
        A2R10G10B10Uint,
        R16G16Uint,
        R8G8B8A8Sint,
        R16Sint,
        R32G32Sint,
    ]
};
