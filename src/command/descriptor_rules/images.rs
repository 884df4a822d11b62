//! The rules for images, texel buffers and samplers.

use crate::command::bindings::{Bindings, Descriptor, Sampled};
use crate::error::{Error, Result, invalid_argument, require};
use crate::resource::{SamplingTraits, Swizzle};
use crate::shader::{
    ImageAccess, Interface, NumericType, Operations, Resource, ResourceKind, TextureDimension,
};
use crate::state::{Format, FormatFeatures, Sampler};

pub(super) fn check_image(resource: &Resource, sampled: &Sampled) -> Result<()> {
    let (name, ResourceKind::StorageImage { .. }) = (&resource.name, &resource.kind) else { return Ok(()) };
    let Sampled::Image(image) = sampled else {
        return Err(invalid_argument!("`{name}` is a storage image; bind an Image, not a Texture"));
    };
    require_feature(name, image.format(), FormatFeatures::STORAGE_IMAGE)?;
    require!(
        image.view().swizzle == Swizzle::RGBA,
        "VUID-VkWriteDescriptorSet-descriptorType-00336",
        "`{name}` is a storage image, which must have no swizzle"
    );
    Ok(())
}

impl Bindings {
    /// Whether what is bound has the type that a resource declares. If a draw was accepted even so, its shader is
    /// taken not to read through that declaration.
    pub fn fits(&self, resource: &Resource) -> bool {
        check_declaration(self, resource).is_ok()
    }
}

/// Checks that an image or a texel buffer has the type that `resource` declares.
pub(super) fn check_declaration(bindings: &Bindings, resource: &Resource) -> Result<()> {
    match (&resource.kind, bindings.descriptor(resource)?) {
        (_, Descriptor::Texture(sampled)) => check_image_type(resource, &sampled.traits()),
        (&ResourceKind::TexelBuffer { kind, .. }, _) => bindings
            .texel_format(resource)
            .map_or(Ok(()), |format| require_kind(&resource.name, kind, format.numeric_type())),
        _ => Ok(()),
    }
}

fn check_image_type(resource: &Resource, traits: &SamplingTraits) -> Result<()> {
    let name = &resource.name;
    let is = |dimension: TextureDimension| traits.view_type as u32 == dimension as u32;
    let (dimension, kind, multisampled, also_fits) = match resource.kind {
        ResourceKind::Texture { dimension, kind, multisampled, input_attachment, .. } => {
            (dimension, kind, multisampled, input_attachment.is_some() && !is(TextureDimension::D3))
        }
        ResourceKind::StorageImage { dimension, kind } => {
            let is_cube = is(TextureDimension::Cube) || is(TextureDimension::CubeArray);
            (dimension, kind, false, dimension == TextureDimension::D2Array && is_cube)
        }
        _ => return Ok(()),
    };
    require!(
        is(dimension) || also_fits,
        "VUID-vkCmdDraw-viewType-07752",
        "`{name}` is declared as {dimension:?}, but the bound texture is {:?}",
        traits.view_type
    );
    require!(
        multisampled || traits.samples == 1,
        "VUID-RuntimeSpirv-samples-08725",
        "the image bound for `{name}` is multisampled; declare it so, or sample its resolve image"
    );
    require!(
        !multisampled || traits.samples > 1,
        "VUID-RuntimeSpirv-samples-08726",
        "`{name}` is declared as multisampled, but the bound image has one sample a pixel"
    );
    require_kind(name, kind, traits.kind)
}

pub(super) fn check_texel_buffer(bindings: &Bindings, resource: &Resource) -> Result<()> {
    match (&resource.kind, bindings.texel_format(resource)) {
        (ResourceKind::TexelBuffer { storage: true, .. }, Some(format)) => {
            require_feature(&resource.name, format, FormatFeatures::STORAGE_TEXEL_BUFFER)
        }
        _ => Ok(()),
    }
}

fn require_feature(name: &str, format: Format, feature: FormatFeatures) -> Result<()> {
    if format.features().contains(feature) {
        return Ok(());
    }
    Err(Error::Unsupported(format!("{format:?} for `{name}`, which needs a format with {feature:?}")))
}

fn require_kind(name: &str, declared: NumericType, bound: NumericType) -> Result<()> {
    require!(
        declared == bound,
        "VUID-vkCmdDraw-format-07753",
        "`{name}` is read as {declared:?}, but the bound texture holds {bound:?}"
    );
    Ok(())
}

pub(super) fn check_sampler(shader: &Interface, resource: &Resource, sampler: &Sampler) -> Result<()> {
    // A sampler may be declared or used with and without a comparison, and is then listed twice. One use must fit.
    let key = |resource: &Resource| (resource.set, resource.binding, resource.element);
    let compares = resource.kind == ResourceKind::ComparisonSampler;
    let mut declarations = shader.resources.iter().filter(|other| key(other) == key(resource));
    let fitting =
        if sampler.compare_op.is_some() { ResourceKind::ComparisonSampler } else { ResourceKind::Sampler };
    let samples_with = |declaration: &Resource| {
        shader.reachable_accesses.iter().any(|access| {
            access.sampler.is_some_and(|index| shader.resources[index] == *declaration)
                && access.operations != Operations::QUERY_LOD
        })
    };
    let serves = |other: &Resource| other.kind == fitting && (!compares || samples_with(other));
    if !samples_with(resource) || declarations.any(serves) {
        return Ok(());
    }
    let need = if compares { "needs a" } else { "must have no" };
    Err(invalid_argument!("the sampler bound for `{}` {need} compare_op", resource.name))
}

/// The rules that depend on what the shader does with an image.
pub(super) fn check_access(bindings: &Bindings, shader: &Interface, access: &ImageAccess) -> Result<()> {
    let image = &shader.resources[access.image];
    let sampler = access.sampler.map(|index| bindings.descriptor(&shader.resources[index])).transpose()?;
    let (format, vuid) = match (bindings.descriptor(image)?, sampler) {
        (Descriptor::Texture(sampled), Some(Descriptor::Sampler(sampler))) => {
            return check_sampling(&image.name, &sampled.traits(), sampler, access.operations);
        }
        (Descriptor::Texture(Sampled::Image(image)), _) => {
            (Some(image.format()), "VUID-vkCmdDraw-None-02691")
        }
        (Descriptor::Buffer(_), _) => (bindings.texel_format(image), "VUID-vkCmdDraw-None-07888"),
        _ => return Ok(()),
    };
    require!(
        !access.operations.contains(Operations::ATOMIC)
            || matches!(format, Some(Format::R32Uint | Format::R32Sint)),
        vuid,
        "the shader uses `{}` atomically, so its format must be R32Uint or R32Sint",
        image.name
    );
    Ok(())
}

fn check_sampling(
    name: &str,
    traits: &SamplingTraits,
    sampler: &Sampler,
    operations: Operations,
) -> Result<()> {
    require!(
        traits.kind == NumericType::Float || !sampler.filters() || !operations.contains(Operations::FILTER),
        "VUID-vkCmdDraw-magFilter-04553",
        "`{name}` holds integers, which cannot be filtered linearly; use Filter::Nearest"
    );
    if !sampler.unnormalized_coordinates {
        return Ok(());
    }
    require!(
        traits.view_type as u32 <= TextureDimension::D2 as u32,
        "VUID-vkCmdDraw-None-08609",
        "`{name}` is {:?}; unnormalized coordinates are for 1D and 2D views",
        traits.view_type
    );
    require!(
        !operations.contains(Operations::IMPLICIT_LOD),
        "VUID-vkCmdDraw-None-08610",
        "`{name}` is sampled with unnormalized coordinates, which need an explicit level of detail"
    );
    require!(
        !operations.contains(Operations::OFFSET),
        "VUID-vkCmdDraw-None-08611",
        "`{name}` is sampled with unnormalized coordinates, which allow no offset"
    );
    Ok(())
}
