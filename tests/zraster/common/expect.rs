//! Expected values, worked out from Vulkan's rules, and ways to hold a target against them.

use std::fmt::Debug;

use zraster::{BlendFactor, BlendOp, CommandEncoder, CompareOp, Error, Format, RenderingInfo, StencilOp};

use super::Target;

pub const DEPTH_FORMATS: [Format; 5] = [
    Format::D16Unorm,
    Format::X8D24Unorm,
    Format::D32Sfloat,
    Format::D24UnormS8Uint,
    Format::D32SfloatS8Uint,
];

pub const COMPARE_OPS: [CompareOp; 8] = {
    use CompareOp::*;
    [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always]
};

pub const STENCIL_OPS: [StencilOp; 8] = {
    use StencilOp::*;
    [Keep, Zero, Replace, IncrementAndClamp, DecrementAndClamp, Invert, IncrementAndWrap, DecrementAndWrap]
};

#[rustfmt::skip]
pub const BLEND_FACTORS: [BlendFactor; 15] = {
    use BlendFactor::*;
    [
        Zero, One, SrcColor, OneMinusSrcColor, DstColor, OneMinusDstColor, SrcAlpha, OneMinusSrcAlpha,
        DstAlpha, OneMinusDstAlpha, ConstantColor, OneMinusConstantColor, ConstantAlpha,
        OneMinusConstantAlpha, SrcAlphaSaturate,
    ]
};

pub const BLEND_OPS: [BlendOp; 5] =
    [BlendOp::Add, BlendOp::Subtract, BlendOp::ReverseSubtract, BlendOp::Min, BlendOp::Max];

/// In [`Target::assert_columns`], a column that is not drawn.
pub const GAP: f32 = f32::NAN;

pub fn passes<T: PartialOrd>(op: CompareOp, new: T, stored: T) -> bool {
    match op {
        CompareOp::Never => false,
        CompareOp::Less => new < stored,
        CompareOp::Equal => new == stored,
        CompareOp::LessOrEqual => new <= stored,
        CompareOp::Greater => new > stored,
        CompareOp::NotEqual => new != stored,
        CompareOp::GreaterOrEqual => new >= stored,
        CompareOp::Always => true,
    }
}

pub fn after_stencil_op(op: StencilOp, stored: u8, reference: u8) -> u8 {
    match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => 0,
        StencilOp::Replace => reference,
        StencilOp::IncrementAndClamp => stored.saturating_add(1),
        StencilOp::DecrementAndClamp => stored.saturating_sub(1),
        StencilOp::Invert => !stored,
        StencilOp::IncrementAndWrap => stored.wrapping_add(1),
        StencilOp::DecrementAndWrap => stored.wrapping_sub(1),
    }
}

/// The code that stands for 1 in a unorm depth format.
pub fn unorm_max(format: Format) -> Option<f64> {
    match format {
        Format::D16Unorm => Some(65_535.0),
        Format::X8D24Unorm | Format::D24UnormS8Uint => Some(16_777_215.0),
        _ => None,
    }
}

/// The exact value that `format` holds once `depth` is stored in it.
pub fn quantized(format: Format, depth: f32) -> f64 {
    let depth = f64::from(depth);
    unorm_max(format).map_or(depth, |max| (depth.clamp(0.0, 1.0) * max).round() / max)
}

/// What a stored depth is compared with. For D24, Khronos's reference renderer and lavapipe round an f32 product.
pub fn effective_bound(format: Format, bound: f32) -> f64 {
    match unorm_max(format).filter(|max| *max > 65535.0) {
        Some(max) => f64::from((bound * max as f32).round_ties_even()) / max,
        None => bound.into(),
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64, case: impl Debug) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance} in {case:?}");
}

/// Expects the rule `VUID-{id}` to be broken.
#[track_caller]
pub fn assert_breaks<T: Debug>(result: Result<T, Error>, id: &str) {
    let error = result.expect_err(id);
    assert_eq!(error.vuid(), Some(&*format!("VUID-{id}")), "{error}");
}

impl Target {
    /// 8x8 and RGBA8, with any depth format.
    pub fn with_depth(format: Format) -> Self {
        Self::new(super::device(), [8, 8], Format::R8G8B8A8Unorm, format)
    }

    /// RGBA8 and D32F, at any extent.
    pub fn sized(width: u32, height: u32) -> Self {
        Self::new(super::device(), [width, height], Format::R8G8B8A8Unorm, Format::D32Sfloat)
    }

    /// RGBA32F and D32F, to read back what a shader saw.
    pub fn float(width: u32, height: u32) -> Self {
        Self::new(super::device(), [width, height], Format::R32G32B32A32Sfloat, Format::D32Sfloat)
    }

    /// Four samples a pixel.
    pub fn multisampled([width, height]: [u32; 2], color: Format, depth: Format) -> Self {
        let device = super::device().clone();
        let [color, depth] = [color, depth].map(|format| {
            device.create_multisampled_image(format, width, height, zraster::SampleCount::Four).unwrap()
        });
        Self { device, color, depth, clear_depth: 1.0 }
    }

    pub fn cleared_to(self, clear_depth: f32) -> Self {
        Self { clear_depth, ..self }
    }

    pub fn with_options(self, options: zraster::Options) -> Self {
        Self { device: self.device.with_options(options), ..self }
    }

    pub fn unrestricted(self) -> Self {
        self.with_options(zraster::Options::new().depth_range_unrestricted(true))
    }

    /// As [`Self::render`], with attachments of the caller's choice.
    pub fn render_to(&self, info: &RenderingInfo, commands: impl FnOnce(&mut CommandEncoder)) -> &Self {
        let mut cmd = self.device.begin_commands();
        cmd.begin_rendering(info).unwrap();
        super::bind_defaults(&mut cmd);
        commands(&mut cmd);
        cmd.end_rendering().unwrap();
        super::submit(&self.device, &cmd.end().unwrap());
        self
    }

    pub fn color_only(&self) -> RenderingInfo {
        RenderingInfo::new().clear_color(&self.color, [0.0; 4])
    }

    pub fn depth_only(&self) -> RenderingInfo {
        RenderingInfo::new().clear_depth_stencil(&self.depth, self.clear_depth, 0)
    }

    /// The stored words of colour, and of depth and stencil.
    pub fn words(&self) -> [Vec<u32>; 2] {
        [&self.color, &self.depth].map(|image| image.read().unwrap().words().to_vec())
    }

    /// Each sample's stored depth, with no rounding to `f32`.
    pub fn exact_depths(&self) -> Vec<f64> {
        let max = unorm_max(self.depth.format());
        let decode = |word| max.map_or(f32::from_bits(word).into(), |max| f64::from(word) / max);
        self.depth.read().unwrap().raw_depth().unwrap().into_iter().map(decode).collect()
    }

    pub fn stencils(&self) -> Vec<u8> {
        self.depth.read().unwrap().stencil().unwrap()
    }

    pub fn float_colors(&self) -> Vec<[f32; 4]> {
        self.color.read().unwrap().to_rgba32f().unwrap().pixels().map(|pixel| pixel.0).collect()
    }

    /// A string a row: `.` where nothing is drawn, or else the colour's initial.
    pub fn picture(&self) -> Vec<String> {
        let letter = |color: &[u8; 4]| match color {
            [0, 0, 0, 0] => '.',
            [255, 0, 0, 255] => 'R',
            [0, 255, 0, 255] => 'G',
            [0, 0, 255, 255] => 'B',
            [255, 255, 0, 255] => 'Y',
            [255, 0, 255, 255] => 'M',
            _ => '?',
        };
        let width = self.color.extent()[0] as usize;
        self.colors().chunks(width).map(|row| row.iter().map(letter).collect()).collect()
    }

    /// Expects every row of [`Self::picture`] to be `row`.
    #[track_caller]
    pub fn assert_rows(&self, row: &str) -> &Self {
        assert_eq!(self.picture(), vec![row; self.color.extent()[1] as usize]);
        self
    }

    /// Expects each column to be drawn at exactly its depth, or to be left as it was cleared.
    #[track_caller]
    pub fn assert_columns(&self, columns: [f32; 8]) -> &Self {
        let format = self.depth.format();
        let expected = columns.map(|depth| {
            (!depth.is_nan(), quantized(format, if depth.is_nan() { self.clear_depth } else { depth }))
        });
        let drawn = self.colors().into_iter().map(|color| color != [0; 4]);
        let actual: Vec<_> = drawn.zip(self.exact_depths()).collect();
        for (y, row) in actual.chunks(8).enumerate() {
            assert_eq!(row, expected, "(drawn, depth) in row {y} of {format:?}");
        }
        self
    }
}
