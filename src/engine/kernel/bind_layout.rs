//! The bind group layouts of a kernel, from the resources that its module declares.

use super::key::UserShader;
use super::layout::BIND_GROUPS;
use crate::error::{Result, within_limit};

pub(super) fn layout_entries(
    module: &naga::Module,
    user: Option<&UserShader>,
) -> [Vec<wgpu::BindGroupLayoutEntry>; BIND_GROUPS] {
    let mut groups: [Vec<_>; BIND_GROUPS] = Default::default();
    for (_, global) in module.global_variables.iter() {
        let Some(naga::ResourceBinding { group, binding }) = global.binding else { continue };
        let ty = match (global.space, user) {
            (naga::AddressSpace::Uniform, _) => buffer_type(wgpu::BufferBindingType::Uniform),
            (naga::AddressSpace::Storage { access }, _) => buffer_type(wgpu::BufferBindingType::Storage {
                read_only: access == naga::StorageAccess::LOAD,
            }),
            (_, Some(user)) if group != 0 => user.binding_type(binding as usize),
            _ => own_texture_type(&module.types[global.ty].inner),
        };
        let visibility = wgpu::ShaderStages::COMPUTE;
        let count = match module.types[global.ty].inner {
            naga::TypeInner::BindingArray { size: naga::ArraySize::Constant(count), .. } => Some(count),
            _ => None,
        };
        groups[group as usize].push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count });
    }
    groups
}

fn buffer_type(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

/// Our own kernels only load from their textures and store to them, and all are 2D.
fn own_texture_type(ty: &naga::TypeInner) -> wgpu::BindingType {
    use wgpu::StorageTextureAccess::{ReadOnly, WriteOnly};
    use wgpu::TextureFormat::{R32Float, Rgba32Uint};
    let view_dimension = wgpu::TextureViewDimension::D2;
    if let naga::TypeInner::Image { class: naga::ImageClass::Storage { format, access }, .. } = *ty {
        let access = if access == naga::StorageAccess::LOAD { ReadOnly } else { WriteOnly };
        let format = if format == naga::StorageFormat::R32Float { R32Float } else { Rgba32Uint };
        return wgpu::BindingType::StorageTexture { access, format, view_dimension };
    }
    let sample_type = wgpu::TextureSampleType::Float { filterable: false };
    wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

pub(super) fn check_binding_counts<'a>(
    entries: impl Iterator<Item = &'a wgpu::BindGroupLayoutEntry> + Clone,
    limits: &wgpu::Limits,
) -> Result<()> {
    use wgpu::BindingType::{Buffer, Sampler, Texture};
    use wgpu::BufferBindingType::{Storage, Uniform};
    let count = |is_kind: fn(&wgpu::BindingType) -> bool| {
        entries.clone().filter(|entry| is_kind(&entry.ty)).count() as u64
    };
    within_limit(
        "the number of storage buffers that a stage needs (zraster's own, the attachments or \
         vertex buffers, and the shader's)",
        count(|ty| matches!(ty, Buffer { ty: Storage { .. }, .. })),
        limits.max_storage_buffers_per_shader_stage,
    )?;
    within_limit(
        "the number of uniform buffers that a stage needs (zraster's own and the shader's)",
        count(|ty| matches!(ty, Buffer { ty: Uniform, .. })),
        limits.max_uniform_buffers_per_shader_stage,
    )?;
    let (textures, samplers) =
        (count(|ty| matches!(ty, Texture { .. })), count(|ty| matches!(ty, Sampler(_))));
    within_limit(
        "the number of textures in a shader",
        textures,
        limits.max_sampled_textures_per_shader_stage,
    )?;
    within_limit("the number of samplers in a shader", samplers, limits.max_samplers_per_shader_stage)
}
