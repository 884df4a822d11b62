//! How a kernel carries out one of a shader's image accesses, and the routines that follow from that.

use super::super::attachments::{color_format, declare_color_formats};
use crate::compose::Source;
use crate::engine::kernel::shape::Shape;
use crate::shader::{Interface, NumericType, Operations, ResourceKind, TextureDimension};
use crate::state::{CompareOp, Filter, Format, SamplerAddressMode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AccessKey {
    /// By the adapter's own instructions. `filterable` is what wgpu calls the texture.
    Adapter { uses_lod: bool, filterable: bool },
    /// By wgsl/sampling/sampled_image.wgsl.
    Texture(TextureKey),
    /// By wgsl/sampling/storage_image.wgsl.
    Stored(StoredKey),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureKey {
    pub samples: u32,
    /// See `SamplingTraits::panels`.
    pub panels: u32,
    /// `None` if every adapter loads a texel exactly.
    pub codes: Option<Codes>,
    pub sampler: Option<SamplerKey>,
    /// Whether the routines give the same bits for any arguments, with no help from the reproducible mode.
    pub tames_floats: bool,
    /// See `load_by_sampler` in wgsl/sampling/load_texel.wgsl.
    pub loads_by_sampler: bool,
}

/// The normalized codes that a texture's channels hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Codes {
    /// With the code that stands for 1, in the colour channels and in alpha.
    Linear(u16, u16),
    Srgb8,
}

/// A sampler, without its numbers and without what makes no difference to its texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerKey {
    pub uses_lod: bool,
    pub mag_filter: Filter,
    pub min_filter: Filter,
    /// `None` if there is one level.
    pub mipmap_mode: Option<Filter>,
    pub address_modes: [SamplerAddressMode; 3],
    /// Whether one gather can load the four texels of a linear filter.
    pub gathers: bool,
    pub anisotropic: bool,
    pub unnormalized: bool,
    pub compare_op: Option<CompareOp>,
    pub clamps_reference: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StoredKey {
    pub format: Format,
    pub writable: bool,
}

/// The bindings in group 1 of the image facts and of the sampler for gathers. They follow the shader's own.
pub(crate) fn shared_bindings(shader: &Interface) -> [u32; 2] {
    [0, 1].map(|offset| shader.resources.len() as u32 + offset)
}

impl AccessKey {
    pub fn is_adapters(&self) -> bool {
        matches!(self, Self::Adapter { .. })
    }

    /// Whether the level of detail can change the result.
    pub(super) fn uses_lod(&self) -> bool {
        match *self {
            Self::Adapter { uses_lod, .. } => uses_lod,
            Self::Texture(key) => key.sampler.is_some_and(|sampler| sampler.uses_lod),
            Self::Stored(_) => false,
        }
    }

    /// The routines for `shader.image_accesses[index]`, with the values of wgsl/config/image_access.wgsl.
    pub(super) fn routines(&self, shader: &Interface, index: usize, shape: &Shape) -> Option<Source> {
        let access = shader.image_accesses[index];
        let (dimension, kind, is_buffer) = match shader.resources[access.image].kind {
            ResourceKind::Texture { dimension, kind, .. }
            | ResourceKind::StorageImage { dimension, kind } => (dimension, kind, false),
            ResourceKind::TexelBuffer { kind, .. } => (TextureDimension::D1, kind, true),
            _ => return None,
        };
        let mut source = match self {
            Self::Adapter { .. } => return None,
            Self::Texture(key) => key.source(access.operations),
            Self::Stored(key) => key.source(access.operations, is_buffer),
        };
        shape.declare(&mut source);
        let [facts, gather_sampler] = shared_bindings(shader);
        source
            .keep("sampling/image_queries")
            .count("IMAGE_BINDING", access.image as u32)
            .count("IMAGE_FACTS_BINDING", facts)
            .count("GATHER_SAMPLER_BINDING", gather_sampler)
            .count("IMAGE_ACCESS", index as u32)
            .count("IMAGE_ACCESSES", shader.image_accesses.len() as u32)
            .count("IMAGE_AXES", dimension.axes())
            .flag("IS_VOLUME", dimension == TextureDimension::D3)
            .flag("IS_LAYERED", dimension.has_layers())
            .flag("IS_CUBE", dimension.is_cube())
            .flag("HOLDS_SINT", kind == NumericType::Sint)
            .flag("HOLDS_UINT", kind == NumericType::Uint);
        Some(source)
    }
}

impl TextureKey {
    fn source(&self, operations: Operations) -> Source {
        let (color, alpha) =
            if let Some(Codes::Linear(color, alpha)) = self.codes { (color, alpha) } else { (255, 255) };
        let mut source = Source::new("sampling/sampled_image");
        source
            .count("IMAGE_SAMPLES", self.samples)
            .count("IMAGE_PANELS", self.panels)
            .flag("HOLDS_CODES", self.codes.is_some())
            .flag("HOLDS_SRGB", self.codes == Some(Codes::Srgb8))
            .value("CODE_OF_ONE", format_args!("vec4(vec3({color}f), {alpha}f)"))
            .flag("LOADS_BY_SAMPLER", self.loads_by_sampler)
            .flag("TAMES_FLOATS", self.tames_floats)
            .flag("HAS_OFFSETS", operations.contains(Operations::OFFSET))
            .flag("HAS_SAMPLER", self.sampler.is_some());
        if let Some(sampler) = &self.sampler {
            sampler.declare(&mut source);
        }
        source
    }
}

impl SamplerKey {
    fn declare(&self, source: &mut Source) {
        use SamplerAddressMode::{ClampToBorder, MirroredRepeat, Repeat};
        let [u, v, w] = self.address_modes.map(|mode| mode as u32);
        source
            .flag("MAG_LINEAR", self.mag_filter == Filter::Linear)
            .flag("MIN_LINEAR", self.min_filter == Filter::Linear)
            .flag("HAS_MIPMAPS", self.mipmap_mode.is_some())
            .flag("MIPMAP_LINEAR", self.mipmap_mode == Some(Filter::Linear))
            .flag("GATHERS_TEXELS", self.gathers)
            .flag("ANISOTROPIC", self.anisotropic)
            .flag("UNNORMALIZED", self.unnormalized)
            .value("ADDRESS_MODES", format_args!("vec3({u}u, {v}u, {w}u)"))
            .flag("ANY_REPEAT", self.address_modes.iter().any(|mode| matches!(mode, Repeat | MirroredRepeat)))
            .flag("ANY_BORDER", self.address_modes.contains(&ClampToBorder))
            .flag("COMPARES_TEXELS", self.compare_op.is_some())
            .count("TEXEL_COMPARE_OP", self.compare_op.map_or(0, |op| op as u32))
            .flag("CLAMPS_REFERENCE", self.clamps_reference);
    }
}

impl StoredKey {
    fn source(&self, operations: Operations, is_buffer: bool) -> Source {
        let mut source = Source::new("sampling/storage_image");
        if operations.contains(Operations::ATOMIC) {
            source.keep("sampling/texel_atomics");
        }
        declare_color_formats(&mut source, [self.format]);
        source
            .count("IMAGE_SAMPLES", 1)
            .value("STORED_FORMAT", color_format(self.format))
            // An image pads each texel to whole words, and a buffer does not.
            .count(
                "TEXEL_STRIDE",
                if is_buffer { self.format.texel_bytes() } else { 4 * self.format.words() },
            )
            .flag("BOUND_WRITABLE", self.writable);
        source
    }
}
