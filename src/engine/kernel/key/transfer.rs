//! The keys of the kernels that clear, resolve and copy images.

use super::attachments::{DepthKind, declare_depth, declare_layouts, texel_format};
use crate::compose::Source;
use crate::resource::Swizzle;
use crate::state::{Compression, Format, ResolveMode, TexelLayout};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TransferKey {
    Clear,
    Copy,
    Resolve(Format),
    /// With a mode for the depth and one for the stencil.
    ResolveExtremes(Format, [ResolveMode; 2]),
    Blit {
        from: Format,
        to: Format,
        linear: bool,
        between_slices: bool,
    },
    /// From an aspect of an image to the texels of its sampled copy.
    Convert {
        from: TexelLayout,
        swizzle: [Swizzle; 4],
        to: Format,
    },
    DepthFromTexture(Format),
    Decompress {
        compression: Compression,
        has_alpha: bool,
    },
}

impl TransferKey {
    pub(super) fn file(&self) -> &'static str {
        match self {
            Self::Clear => "passes/transfer/clear",
            Self::Copy => "passes/transfer/copy",
            Self::Resolve(_) => "passes/transfer/resolve",
            Self::ResolveExtremes(..) => "passes/transfer/resolve_extremes",
            Self::Blit { .. } => "passes/transfer/blit",
            Self::Decompress { .. } => "passes/transfer/decompress",
            Self::Convert { .. } => "passes/transfer/convert",
            Self::DepthFromTexture(_) => "passes/transfer/depth_from_texture",
        }
    }

    pub(super) fn declare(&self, source: &mut Source) {
        match *self {
            Self::Clear | Self::Copy => {}
            Self::Resolve(format) => {
                declare_conversion(source, format.layout(), format.layout());
                source.flag("AVERAGE", format.is_color() && !format.is_integer());
            }
            Self::ResolveExtremes(format, modes) => {
                declare_conversion(source, format.layout(), format.layout());
                for (name, mode) in [("TAKES_LEAST", ResolveMode::Min), ("TAKES_GREATEST", ResolveMode::Max)]
                {
                    source.value(name, format_args!("vec2({}, {})", modes[0] == mode, modes[1] == mode));
                }
            }
            Self::Blit { from, to, linear, between_slices } => {
                declare_conversion(source, from.layout(), to.layout());
                source.flag("LINEAR_FILTER", linear).flag("BETWEEN_SLICES", between_slices);
                source.flag("CONVERTS", linear || from != to);
            }
            Self::Convert { from, swizzle, to } => {
                declare_conversion(source, from, to.layout());
                let [r, g, b, a] = swizzle.map(|from| from as u32);
                source.value("SWIZZLE", format_args!("vec4({r}u, {g}u, {b}u, {a}u)"));
            }
            Self::Decompress { compression, has_alpha } => {
                source
                    .count("BC_NUMBER", compression.number)
                    .flag("BC_IS_FLOAT", compression.number == 6)
                    .flag("BC_IS_SIGNED", compression.is_signed)
                    .flag("BC_HAS_ALPHA", has_alpha);
            }
            Self::DepthFromTexture(format) => {
                declare_depth(source, Some(DepthKind { format, negative: false }))
            }
        }
    }

    /// Keys that between them use all of these kernels' code.
    #[cfg(test)]
    pub fn examples() -> Vec<Self> {
        let blit = |from, to, linear| Self::Blit { from, to, linear, between_slices: linear };
        let convert = |from: Format, to| Self::Convert { from: from.layout(), swizzle: Swizzle::RGBA, to };
        let decompress = |number| Self::Decompress {
            compression: Compression { number, is_signed: true },
            has_alpha: true,
        };
        let others = [
            Self::Clear,
            Self::Copy,
            Self::Resolve(Format::R8G8B8A8Srgb),
            Self::Resolve(Format::D24UnormS8Uint),
            Self::ResolveExtremes(Format::D32SfloatS8Uint, [ResolveMode::Min, ResolveMode::Max]),
            blit(Format::E5B9G9R9Ufloat, Format::B10G11R11Ufloat, true),
            blit(Format::R16Sint, Format::R8G8Sint, false),
            blit(Format::D16Unorm, Format::D16Unorm, false),
            convert(Format::R5G6B5Unorm, Format::R16G16B16A16Sfloat),
            Self::DepthFromTexture(Format::D24UnormS8Uint),
        ];
        others.into_iter().chain((1..=7).map(decompress)).collect()
    }
}

fn declare_conversion(source: &mut Source, from: TexelLayout, to: TexelLayout) {
    declare_layouts(source, &[from, to]);
    source.value("SOURCE_FORMAT", texel_format(&from)).count("SOURCE_WORDS", from.words());
    source.value("DESTINATION_FORMAT", texel_format(&to)).count("DESTINATION_WORDS", to.words());
}
