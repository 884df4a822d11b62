//! Chooses how each texture is read: by the adapter where WebGPU can do it, and otherwise by our own sampler.

use crate::command::{Descriptor, Sampled};
use crate::device::Device;
use crate::engine::kernel::key::{AccessKey, Codes, SamplerKey, TextureKey};
use crate::engine::kernel::layout::{ImageFacts, UVec4};
use crate::resource::{SamplingTraits, Swizzle};
use crate::shader::{ImageAccess, Interface, NumericType, Operations, ResourceKind, TextureDimension};
use crate::state::{Encoding, Filter, Sampler, SamplerAddressMode};

/// The key of an access to a texture. `bound` has an item for each of the shader's resources.
pub(super) fn choose(
    shader: &Interface,
    access: &ImageAccess,
    bound: &[Descriptor],
    device: &Device,
) -> AccessKey {
    let (reproducible, on_opengl) =
        (device.options().reproducible, device.adapter_info().backend == wgpu::Backend::Gl);
    let Some(read) = Read::of(shader, access, bound) else {
        return AccessKey::Adapter { uses_lod: false, filterable: false };
    };
    // An adapter may answer a load outside the image with a texel of its edge.
    let is_kept_from_adapter = |read: &Read| {
        !read.suits_adapter() || (device.options().robust_image_access && read.sampler.is_none())
    };
    let fellows = || shader.image_accesses.iter().filter(|other| other.image == access.image);
    let is_ours = |other| Read::of(shader, other, bound).is_some_and(|read| is_kept_from_adapter(&read));
    // We read a cube as an array and the adapter as a cube, and one binding cannot be both.
    let is_our_cube = read.dimension.is_cube() && fellows().any(is_ours);
    // OpenGL pairs a texture with one sampler, and our own routines may need that one.
    let has_two_samplers = on_opengl
        && (fellows().any(is_ours) || fellows().filter(|other| other.sampler.is_some()).count() > 1);
    if reproducible || is_kept_from_adapter(&read) || is_our_cube || has_two_samplers {
        return AccessKey::Texture(read.texture_key(reproducible, on_opengl));
    }
    let uses_lod = read.sampler.is_some_and(|sampler| read.uses_lod(sampler));
    AccessKey::Adapter { uses_lod, filterable: read.traits.filterable && read.sampler.is_some() }
}

/// An access to a texture, with what is bound for it.
struct Read<'a> {
    dimension: TextureDimension,
    traits: SamplingTraits,
    sampler: Option<&'a Sampler>,
    /// Whether the shader declares the sampler as one that compares.
    compares: bool,
    operations: Operations,
}

impl<'a> Read<'a> {
    fn of(shader: &Interface, access: &ImageAccess, bound: &[Descriptor<'a>]) -> Option<Self> {
        let (&ResourceKind::Texture { dimension, .. }, Descriptor::Texture(sampled)) =
            (&shader.resources[access.image].kind, bound[access.image])
        else {
            return None;
        };
        let compares = access
            .sampler
            .is_some_and(|index| shader.resources[index].kind == ResourceKind::ComparisonSampler);
        let sampler = sampler_of(access, bound);
        Some(Self { dimension, traits: sampled.traits(), sampler, compares, operations: access.operations })
    }

    fn suits_adapter(&self) -> bool {
        use SamplerAddressMode::{ClampToBorder, MirrorClampToEdge};
        let webgpu_has_it = |sampler: &Sampler| {
            let modes = self.address_modes(sampler);
            !(modes.contains(&ClampToBorder)
                || modes.contains(&MirrorClampToEdge)
                || sampler.unnormalized_coordinates)
                && sampler.mip_lod_bias == 0.0
                && !self.is_anisotropic(sampler)
                && self.traits.kind == NumericType::Float
                && (self.traits.filterable || !sampler.filters())
        };
        // Our depth images are float textures, which WebGPU will not pair with a comparison sampler.
        !self.compares
            && !self.operations.intersects(Operations::QUERY_LOD | Operations::QUERY_LEVELS)
            && self.dimension.axes() > 1
            && self.traits.samples == 1
            && self.sampler.is_none_or(webgpu_has_it)
    }

    /// The modes that matter. A cube has none, because its faces meet.
    fn address_modes(&self, sampler: &Sampler) -> [SamplerAddressMode; 3] {
        let axes = if self.dimension.is_cube() { 0 } else { self.dimension.axes() as usize };
        std::array::from_fn(|axis| {
            if axis < axes { sampler.address_modes[axis] } else { SamplerAddressMode::ClampToEdge }
        })
    }

    fn is_anisotropic(&self, sampler: &Sampler) -> bool {
        sampler.max_anisotropy > 1.0 && self.traits.kind == NumericType::Float
    }

    /// The filters that a magnified and a minified image get, once the level of detail has been clamped.
    fn filters(&self, sampler: &Sampler) -> [Filter; 2] {
        let (magnifies, minifies) = (sampler.min_lod <= 0.0, sampler.max_lod > 0.0);
        let Sampler { mag_filter, min_filter, .. } = *sampler;
        [if magnifies { mag_filter } else { min_filter }, if minifies { min_filter } else { mag_filter }]
    }

    /// Whether the level of detail can change the result. If not, a sample needs no derivatives.
    fn uses_lod(&self, sampler: &Sampler) -> bool {
        let [finest, coarsest] = [sampler.min_lod, sampler.max_lod].map(|lod| {
            let level = lod.clamp(0.0, (self.traits.levels - 1) as f32);
            if sampler.mipmap_mode == Filter::Linear { level } else { (level + 0.5).ceil() - 1.0 }
        });
        let [magnified, minified] = self.filters(sampler);
        self.operations.contains(Operations::FILTER)
            && (finest != coarsest || magnified != minified || self.is_anisotropic(sampler))
    }

    /// True of the usual shadow map.
    fn can_gather(&self, sampler: &Sampler) -> bool {
        use SamplerAddressMode::{ClampToBorder, ClampToEdge};
        use wgpu::TextureFormat::{R16Float, R32Float};
        matches!(self.dimension, TextureDimension::D2 | TextureDimension::D2Array)
            && matches!(self.traits.texture_format, R16Float | R32Float)
            && self.traits.levels == 1
            && self.address_modes(sampler).iter().all(|mode| matches!(mode, ClampToEdge | ClampToBorder))
    }

    fn texture_key(&self, reproducible: bool, on_opengl: bool) -> TextureKey {
        use wgpu::TextureFormat::{R16Float, Rg11b10Ufloat, Rg16Float, Rgba16Float};
        let sampler = self.sampler.map(|sampler| {
            let [mag_filter, min_filter] = self.filters(sampler);
            SamplerKey {
                uses_lod: self.uses_lod(sampler),
                mag_filter,
                min_filter,
                mipmap_mode: (self.traits.levels > 1).then_some(sampler.mipmap_mode),
                address_modes: self.address_modes(sampler),
                // An adapter's sampler may flush denormals.
                gathers: !reproducible && self.can_gather(sampler),
                anisotropic: self.is_anisotropic(sampler),
                unnormalized: sampler.unnormalized_coordinates,
                compare_op: sampler.compare_op.filter(|_| self.compares),
                clamps_reference: self.traits.unorm_depth && self.compares,
            }
        });
        let (format, codes) = (self.traits.texture_format, codes_of(self.traits.texture_format));
        let is_half = matches!(format, R16Float | Rg16Float | Rgba16Float);
        let is_narrow = codes.is_some() || format == Rg11b10Ufloat;
        let tames_floats = reproducible && !self.compares && (is_half || is_narrow && sampler.is_some());
        let loads_by_sampler = on_opengl && self.traits.levels > 1 && self.traits.kind == NumericType::Float;
        let SamplingTraits { samples, panels, .. } = self.traits;
        TextureKey { samples, panels, codes, sampler, tames_floats, loads_by_sampler }
    }
}

fn sampler_of<'a>(access: &ImageAccess, bound: &[Descriptor<'a>]) -> Option<&'a Sampler> {
    if let Descriptor::Sampler(sampler) = bound[access.sampler?] { Some(sampler) } else { None }
}

/// Compressed formats decode to values between the codes, and are left as the adapter gives them.
fn codes_of(format: wgpu::TextureFormat) -> Option<Codes> {
    use wgpu::TextureFormat::*;
    Some(match format {
        R8Unorm | Rg8Unorm | Rgba8Unorm | Bgra8Unorm => Codes::Linear(255, 255),
        R8Snorm | Rg8Snorm | Rgba8Snorm => Codes::Linear(127, 127),
        R16Unorm | Rg16Unorm | Rgba16Unorm => Codes::Linear(65535, 65535),
        R16Snorm | Rg16Snorm | Rgba16Snorm => Codes::Linear(32767, 32767),
        Rgb10a2Unorm => Codes::Linear(1023, 3),
        Rgba8UnormSrgb | Bgra8UnormSrgb => Codes::Srgb8,
        _ => return None,
    })
}

/// The numbers that our own sampler needs for an access to a texture.
pub(super) fn facts(access: &ImageAccess, bound: &[Descriptor]) -> ImageFacts {
    let Descriptor::Texture(sampled) = bound[access.image] else { return ImageFacts::default() };
    let traits = sampled.traits();
    let [width, height, slices] = traits.extent;
    let facts = ImageFacts { size: UVec4([width, height, slices, traits.levels]), ..Default::default() };
    let Some(sampler) = sampler_of(access, bound) else { return facts };
    ImageFacts {
        border: UVec4(border_texel(sampled, sampler)),
        min_lod: moderate(sampler.min_lod),
        max_lod: moderate(sampler.max_lod),
        texel_width: 1.0 / width as f32,
        texel_height: 1.0 / height as f32,
        lod_bias: moderate(sampler.mip_lod_bias),
        max_anisotropy: sampler.max_anisotropy,
        ..facts
    }
}

/// A level of detail that is neither infinite nor denormal, and selects the same texels.
fn moderate(lod: f32) -> f32 {
    if lod == 0.0 { 0.0 } else { lod.abs().clamp(f32::EPSILON, 1024.0).copysign(lod) }
}

/// The border stands for a texel of the image's format, so it has only that format's channels, and is swizzled.
fn border_texel(sampled: &Sampled, sampler: &Sampler) -> [u32; 4] {
    let (traits, ones) = (sampled.traits(), sampler.border_color.ones());
    let swizzle = if let Sampled::Image(image) = sampled { image.view().swizzle } else { Swizzle::RGBA };
    let one = if traits.kind == NumericType::Float { 1.0_f32.to_bits() } else { 1 };
    let color = match sampler.custom_border {
        Some(bits) => bits.map(|bits| within_format(bits, &traits)),
        None => ones.map(|is_one| if is_one { one } else { 0 }),
    };
    swizzle.map(|source| match Swizzle::RGBA.iter().position(|channel| *channel == source) {
        Some(channel) if channel < traits.channels as usize => color[channel],
        _ if matches!(source, Swizzle::A | Swizzle::One) => one,
        _ => 0,
    })
}

/// A channel of a custom border, as a value that a texel could hold. Adapters disagree on NaNs and denormals.
fn within_format(bits: u32, traits: &SamplingTraits) -> u32 {
    let (least, most) = match traits.format.map(|format| format.layout().encoding) {
        _ if traits.kind != NumericType::Float => return bits,
        Some(Encoding::Unorm) => (0.0, 1.0),
        Some(Encoding::Snorm) => (-1.0, 1.0),
        _ => (f32::MIN, f32::MAX),
    };
    let value = f32::from_bits(bits).clamp(least, most);
    if value.is_normal() { value.to_bits() } else { 0 }
}

/// The adapter's sampler, for one that suits it.
pub(super) fn descriptor(sampler: &Sampler) -> wgpu::SamplerDescriptor<'static> {
    let filter =
        |filter| if filter == Filter::Linear { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
    let [address_mode_u, address_mode_v, address_mode_w] = sampler.address_modes.map(|mode| match mode {
        SamplerAddressMode::Repeat => wgpu::AddressMode::Repeat,
        SamplerAddressMode::MirroredRepeat => wgpu::AddressMode::MirrorRepeat,
        // The other modes come here only for an axis that the texture lacks.
        _ => wgpu::AddressMode::ClampToEdge,
    });
    wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        mag_filter: filter(sampler.mag_filter),
        min_filter: filter(sampler.min_filter),
        mipmap_filter: match sampler.mipmap_mode {
            Filter::Nearest => wgpu::MipmapFilterMode::Nearest,
            Filter::Linear => wgpu::MipmapFilterMode::Linear,
        },
        // WebGPU has no negative bounds, and every level of detail up to 0 gives the same result.
        lod_min_clamp: sampler.min_lod.max(0.0),
        lod_max_clamp: sampler.max_lod.max(0.0),
        ..Default::default()
    }
}
