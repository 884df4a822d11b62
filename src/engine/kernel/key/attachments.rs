//! What a kernel knows of the attachments' formats.

use crate::compose::Source;
use crate::state::{Encoding, Format, TexelLayout};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DepthKind {
    pub format: Format,
    /// Whether a fragment's depth can be negative.
    pub negative: bool,
}

pub(super) fn declare_depth(source: &mut Source, depth: Option<DepthKind>) {
    let format = depth.map(|depth| depth.format);
    let unorm_bits = format.and_then(Format::unorm_depth_bits);
    source
        .flag("DEPTH", depth.is_some())
        .flag("STENCIL", format.is_some_and(Format::has_stencil))
        .flag("UNORM_DEPTH", unorm_bits.is_some())
        .flag("NEGATIVE_DEPTH", depth.is_some_and(|depth| depth.negative))
        .count("DEPTH_BITS", unorm_bits.unwrap_or(0))
        .count("DEPTH_WORDS", format.map_or(1, Format::words));
}

/// How the kernels convert a format's channels: see wgsl/color/format.wgsl.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unorm8 = 0,
    Normalized = 1,
    HalfFloat = 2,
    PackedFloat = 3,
    SharedExponent = 4,
    NarrowInteger = 5,
    Raw32 = 6,
}

impl Kind {
    /// The flag that puts each kind's code into a kernel.
    const FLAGGED: [(Self, &str); 6] = [
        (Self::Unorm8, "HAS_UNORM8"),
        (Self::Normalized, "HAS_NORMALIZED"),
        (Self::HalfFloat, "HAS_HALF_FLOAT"),
        (Self::PackedFloat, "HAS_PACKED_FLOAT"),
        (Self::SharedExponent, "HAS_SHARED_EXPONENT"),
        (Self::NarrowInteger, "HAS_NARROW_INTEGER"),
    ];

    fn of(layout: &TexelLayout) -> Self {
        match (layout.encoding, layout.widths[0]) {
            (_, 32) => Self::Raw32,
            (Encoding::Unorm, 8) => Self::Unorm8,
            (Encoding::Unorm | Encoding::Snorm, _) => Self::Normalized,
            (Encoding::Uint | Encoding::Sint, _) => Self::NarrowInteger,
            (Encoding::Sfloat, 16) => Self::HalfFloat,
            _ if layout.shares_exponent() => Self::SharedExponent,
            _ => Self::PackedFloat,
        }
    }
}

/// Puts the code for these formats into a kernel, in addition to what earlier calls put there.
pub(crate) fn declare_color_formats(source: &mut Source, formats: impl IntoIterator<Item = Format>) {
    declare_layouts(source, &Vec::from_iter(formats.into_iter().map(Format::layout)));
}

pub(super) fn declare_layouts(source: &mut Source, layouts: &[TexelLayout]) {
    source.flag_any("SRGB", layouts.iter().any(|layout| layout.srgb));
    for (kind, flag) in Kind::FLAGGED {
        source.flag_any(flag, layouts.iter().any(|layout| Kind::of(layout) == kind));
    }
}

/// A `ColorFormat`, in WGSL.
pub(crate) fn color_format(format: Format) -> String {
    texel_format(&format.layout())
}

pub(super) fn texel_format(layout: &TexelLayout) -> String {
    let signed = matches!(layout.encoding, Encoding::Snorm | Encoding::Sint);
    format!(
        "ColorFormat({}u, {}u, {}, {signed}, {}, {})",
        Kind::of(layout) as u32,
        layout.words(),
        layout.is_integer(),
        layout.srgb,
        channel_bits(layout)
    )
}

/// The offsets and widths of the channels, as two arguments in WGSL.
pub(super) fn channel_bits(layout: &TexelLayout) -> String {
    [layout.offsets, layout.widths].map(|[r, g, b, a]| format!("vec4({r}u, {g}u, {b}u, {a}u)")).join(", ")
}
