//! The one table of formats. [`Format`], [`VertexFormat`], the host's conversions and the kernels' all
//! follow from it.
//!
//! A row has Vulkan's name and number, `vertex` if an attribute can have the format, and its layout.

use super::layout::Encoding::{self, Sfloat, Sint, Snorm, Uint, Unorm};
use super::layout::TexelLayout;

/// The layout of each aspect that a format has, as an image stores it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aspects {
    pub color: Option<TexelLayout>,
    pub depth: Option<TexelLayout>,
    pub stencil: Option<TexelLayout>,
    /// If it is present, `color` gives the channels as they are decoded.
    pub compression: Option<Compression>,
}

/// One of the BC encodings, whose blocks are 4x4 texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compression {
    /// From 1 to 7.
    pub number: u32,
    pub is_signed: bool,
}

const fn array(channels: &str, encoding: Encoding) -> TexelLayout {
    TexelLayout::array(channels, encoding)
}

const fn packed(channels: &str, encoding: Encoding) -> TexelLayout {
    TexelLayout::packed(channels, encoding)
}

const fn color(layout: TexelLayout) -> Aspects {
    Aspects { color: Some(layout), depth: None, stencil: None, compression: None }
}

const fn bc(number: u32, layout: TexelLayout) -> Aspects {
    let is_signed = matches!(layout.encoding, Snorm);
    Aspects { compression: Some(Compression { number, is_signed }), ..color(layout) }
}

const fn bc6h(is_signed: bool) -> Aspects {
    Aspects {
        compression: Some(Compression { number: 6, is_signed }),
        ..color(array("R16G16B16X16", Sfloat))
    }
}

const fn depth(layout: TexelLayout) -> Aspects {
    Aspects { color: None, depth: Some(layout), stencil: None, compression: None }
}

/// Stencil always lies in a sample's second word, so that the kernels need one layout for it.
const STENCIL: Aspects =
    Aspects { color: None, depth: None, stencil: Some(array("X32R8X24", Uint)), compression: None };

const fn depth_stencil(layout: TexelLayout) -> Aspects {
    Aspects { depth: Some(TexelLayout { bits: 64, ..layout }), ..STENCIL }
}

/// Expands to `$value`. Naming the `vertex` mark lets `formats!` repeat for only the rows that have it.
macro_rules! marked {
    (vertex, $value:expr) => {
        $value
    };
}

macro_rules! formats {
    ($($name:ident = $number:literal $($vertex:ident)?: $aspects:expr,)+) => {
        /// `VkFormat`, for images, textures and texel buffers. The names lack Vulkan's `_PACK` and `_BLOCK` suffixes.
        /// [`Format::features`] says what each can be used for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "the names are Vulkan's")]
        #[non_exhaustive]
        pub enum Format {
            $($name = $number,)+
        }

        /// `VkFormat`, for vertex attributes. Components that a format lacks read as (0, 0, 0, 1).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum VertexFormat {
            $($(
                #[doc = concat!("[`Format::", stringify!($name), "`] as a ", stringify!($vertex), " attribute.")]
                $name = $number,
            )?)+
        }

        impl Format {
            /// Every format, in the order of Vulkan's numbers.
            pub const ALL: &[Self] = &[$(Self::$name,)+];

            /// This format for a vertex attribute, if one can have it.
            pub fn vertex_format(self) -> Option<VertexFormat> {
                match self {
                    $($(Self::$name => Some(marked!($vertex, VertexFormat::$name)),)?)+
                    _ => None,
                }
            }

            pub(super) fn row(self) -> &'static Aspects {
                match self {
                    $(Self::$name => &const { $aspects },)+
                }
            }
        }

        impl From<VertexFormat> for Format {
            fn from(format: VertexFormat) -> Self {
                match format {
                    $($(VertexFormat::$name => marked!($vertex, Self::$name),)?)+
                }
            }
        }
    };
}

formats! {
    R4G4B4A4Unorm = 2: color(packed("R4G4B4A4", Unorm)),
    B4G4R4A4Unorm = 3: color(packed("B4G4R4A4", Unorm)),
    R5G6B5Unorm = 4: color(packed("R5G6B5", Unorm)),
    B5G6R5Unorm = 5: color(packed("B5G6R5", Unorm)),
    R5G5B5A1Unorm = 6: color(packed("R5G5B5A1", Unorm)),
    B5G5R5A1Unorm = 7: color(packed("B5G5R5A1", Unorm)),
    A1R5G5B5Unorm = 8: color(packed("A1R5G5B5", Unorm)),
    R8Unorm = 9 vertex: color(array("R8", Unorm)),
    R8Snorm = 10 vertex: color(array("R8", Snorm)),
    R8Uint = 13 vertex: color(array("R8", Uint)),
    R8Sint = 14 vertex: color(array("R8", Sint)),
    R8G8Unorm = 16 vertex: color(array("R8G8", Unorm)),
    R8G8Snorm = 17 vertex: color(array("R8G8", Snorm)),
    R8G8Uint = 20 vertex: color(array("R8G8", Uint)),
    R8G8Sint = 21 vertex: color(array("R8G8", Sint)),
    R8G8B8Unorm = 23 vertex: color(array("R8G8B8", Unorm)),
    R8G8B8Snorm = 24 vertex: color(array("R8G8B8", Snorm)),
    R8G8B8Uint = 27 vertex: color(array("R8G8B8", Uint)),
    R8G8B8Sint = 28 vertex: color(array("R8G8B8", Sint)),
    R8G8B8A8Unorm = 37 vertex: color(array("R8G8B8A8", Unorm)),
    R8G8B8A8Snorm = 38 vertex: color(array("R8G8B8A8", Snorm)),
    R8G8B8A8Uint = 41 vertex: color(array("R8G8B8A8", Uint)),
    R8G8B8A8Sint = 42 vertex: color(array("R8G8B8A8", Sint)),
    R8G8B8A8Srgb = 43: color(array("R8G8B8A8", Unorm).srgb()),
    B8G8R8A8Unorm = 44 vertex: color(array("B8G8R8A8", Unorm)),
    B8G8R8A8Snorm = 45 vertex: color(array("B8G8R8A8", Snorm)),
    B8G8R8A8Srgb = 50: color(array("B8G8R8A8", Unorm).srgb()),
    A8B8G8R8Unorm = 51 vertex: color(packed("A8B8G8R8", Unorm)),
    A8B8G8R8Snorm = 52 vertex: color(packed("A8B8G8R8", Snorm)),
    A8B8G8R8Uint = 55 vertex: color(packed("A8B8G8R8", Uint)),
    A8B8G8R8Sint = 56 vertex: color(packed("A8B8G8R8", Sint)),
    A8B8G8R8Srgb = 57: color(packed("A8B8G8R8", Unorm).srgb()),
    A2R10G10B10Unorm = 58 vertex: color(packed("A2R10G10B10", Unorm)),
    A2R10G10B10Snorm = 59 vertex: color(packed("A2R10G10B10", Snorm)),
    A2R10G10B10Uint = 62 vertex: color(packed("A2R10G10B10", Uint)),
    A2B10G10R10Unorm = 64 vertex: color(packed("A2B10G10R10", Unorm)),
    A2B10G10R10Snorm = 65 vertex: color(packed("A2B10G10R10", Snorm)),
    A2B10G10R10Uint = 68 vertex: color(packed("A2B10G10R10", Uint)),
    R16Unorm = 70 vertex: color(array("R16", Unorm)),
    R16Snorm = 71 vertex: color(array("R16", Snorm)),
    R16Uint = 74 vertex: color(array("R16", Uint)),
    R16Sint = 75 vertex: color(array("R16", Sint)),
    R16Sfloat = 76 vertex: color(array("R16", Sfloat)),
    R16G16Unorm = 77 vertex: color(array("R16G16", Unorm)),
    R16G16Snorm = 78 vertex: color(array("R16G16", Snorm)),
    R16G16Uint = 81 vertex: color(array("R16G16", Uint)),
    R16G16Sint = 82 vertex: color(array("R16G16", Sint)),
    R16G16Sfloat = 83 vertex: color(array("R16G16", Sfloat)),
    R16G16B16Unorm = 84 vertex: color(array("R16G16B16", Unorm)),
    R16G16B16Snorm = 85 vertex: color(array("R16G16B16", Snorm)),
    R16G16B16Uint = 88 vertex: color(array("R16G16B16", Uint)),
    R16G16B16Sint = 89 vertex: color(array("R16G16B16", Sint)),
    R16G16B16Sfloat = 90 vertex: color(array("R16G16B16", Sfloat)),
    R16G16B16A16Unorm = 91 vertex: color(array("R16G16B16A16", Unorm)),
    R16G16B16A16Snorm = 92 vertex: color(array("R16G16B16A16", Snorm)),
    R16G16B16A16Uint = 95 vertex: color(array("R16G16B16A16", Uint)),
    R16G16B16A16Sint = 96 vertex: color(array("R16G16B16A16", Sint)),
    R16G16B16A16Sfloat = 97 vertex: color(array("R16G16B16A16", Sfloat)),
    R32Uint = 98 vertex: color(array("R32", Uint)),
    R32Sint = 99 vertex: color(array("R32", Sint)),
    R32Sfloat = 100 vertex: color(array("R32", Sfloat)),
    R32G32Uint = 101 vertex: color(array("R32G32", Uint)),
    R32G32Sint = 102 vertex: color(array("R32G32", Sint)),
    R32G32Sfloat = 103 vertex: color(array("R32G32", Sfloat)),
    R32G32B32Uint = 104 vertex: color(array("R32G32B32", Uint)),
    R32G32B32Sint = 105 vertex: color(array("R32G32B32", Sint)),
    R32G32B32Sfloat = 106 vertex: color(array("R32G32B32", Sfloat)),
    R32G32B32A32Uint = 107 vertex: color(array("R32G32B32A32", Uint)),
    R32G32B32A32Sint = 108 vertex: color(array("R32G32B32A32", Sint)),
    R32G32B32A32Sfloat = 109 vertex: color(array("R32G32B32A32", Sfloat)),
    B10G11R11Ufloat = 122 vertex: color(packed("B10G11R11", Sfloat)),
    E5B9G9R9Ufloat = 123: color(packed("E5B9G9R9", Sfloat)),
    D16Unorm = 124: depth(array("R16", Unorm)),
    X8D24Unorm = 125: depth(packed("X8R24", Unorm)),
    D32Sfloat = 126: depth(array("R32", Sfloat)),
    S8Uint = 127: STENCIL,
    D16UnormS8Uint = 128: depth_stencil(array("R16", Unorm)),
    D24UnormS8Uint = 129: depth_stencil(array("R24", Unorm)),
    D32SfloatS8Uint = 130: depth_stencil(array("R32", Sfloat)),
    Bc1RgbUnorm = 131: bc(1, array("R8G8B8X8", Unorm)),
    Bc1RgbSrgb = 132: bc(1, array("R8G8B8X8", Unorm).srgb()),
    Bc1RgbaUnorm = 133: bc(1, array("R8G8B8A8", Unorm)),
    Bc1RgbaSrgb = 134: bc(1, array("R8G8B8A8", Unorm).srgb()),
    Bc2Unorm = 135: bc(2, array("R8G8B8A8", Unorm)),
    Bc2Srgb = 136: bc(2, array("R8G8B8A8", Unorm).srgb()),
    Bc3Unorm = 137: bc(3, array("R8G8B8A8", Unorm)),
    Bc3Srgb = 138: bc(3, array("R8G8B8A8", Unorm).srgb()),
    Bc4Unorm = 139: bc(4, array("R8X24", Unorm)),
    Bc4Snorm = 140: bc(4, array("R8X24", Snorm)),
    Bc5Unorm = 141: bc(5, array("R8G8X16", Unorm)),
    Bc5Snorm = 142: bc(5, array("R8G8X16", Snorm)),
    Bc6hUfloat = 143: bc6h(false),
    Bc6hSfloat = 144: bc6h(true),
    Bc7Unorm = 145: bc(7, array("R8G8B8A8", Unorm)),
    Bc7Srgb = 146: bc(7, array("R8G8B8A8", Unorm).srgb()),
}
