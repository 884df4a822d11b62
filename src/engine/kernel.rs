//! Compiles kernels, and keeps them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::kernel_key::{KernelKey, UserShader};
use super::layout::binding;
use super::lock;
use super::shape::Shape;
use crate::device::Device;
use crate::error::{Error, Result, within_limit};
use crate::resource::view_dimension;
use crate::shader::{self, NumericType, ResourceKind};

#[derive(Debug)]
pub(super) struct Kernel {
    pub pipeline: wgpu::ComputePipeline,
    pub shape: Shape,
    /// Ours, and then the user's: each group's layout, with the bindings that the kernel uses.
    pub groups: [(wgpu::BindGroupLayout, Vec<u32>); 2],
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        self.pipeline == other.pipeline
    }
}

/// A program that makes shaders without end must not fill memory with their kernels.
const CACHED_KERNELS: usize = 1024;

#[derive(Default)]
pub(super) struct Cache {
    /// Each with the time of its last use.
    kernels: HashMap<(KernelKey, Shape), (Arc<Kernel>, u64)>,
    clock: u64,
    compiled: usize,
}

impl Device {
    /// How many compute kernels this device has compiled so far.
    pub fn kernel_count(&self) -> usize {
        lock(&self.engine().kernels).compiled
    }

    pub(super) fn kernel(&self, key: KernelKey, shape: Shape) -> Result<Arc<Kernel>> {
        // Held while compiling, so that threads which need one kernel compile it once.
        let cache = &mut *lock(&self.engine().kernels);
        cache.clock += 1;
        let shape = key.own_shape(shape);
        let key = (key, shape);
        if let Some((kernel, last_use)) = cache.kernels.get_mut(&key) {
            *last_use = cache.clock;
            return Ok(kernel.clone());
        }
        let kernel = Arc::new(compile(self, &key.0, &shape)?);
        if cache.kernels.len() >= CACHED_KERNELS {
            let oldest = cache.kernels.values().map(|(_, last_use)| *last_use).min();
            cache.kernels.retain(|_, (_, last_use)| Some(*last_use) != oldest);
        }
        cache.compiled += 1;
        cache.kernels.insert(key, (kernel.clone(), cache.clock));
        Ok(kernel)
    }
}

/// The kernel's IR, with the user's shader linked in and all that is unused gone.
pub(super) fn build_module(key: &KernelKey, shape: &Shape) -> Result<naga::Module> {
    let wgsl = key.source(shape).wgsl();
    let mut module =
        naga::front::wgsl::parse_str(&wgsl).map_err(|error| Error::Wgpu(error.emit_to_string(&wgsl)))?;
    if let Some(user) = key.user_shader() {
        module = shader::link(module, &user.shader)?;
    }
    if shape.old_llvmpipe {
        // It would compile a kernel again at every dispatch, to fold in the uniforms that it branches on.
        let params = naga::ResourceBinding { group: 0, binding: binding::PARAMS };
        for (_, global) in
            module.global_variables.iter_mut().filter(|(_, global)| global.binding == Some(params))
        {
            global.space = naga::AddressSpace::Storage { access: naga::StorageAccess::LOAD };
        }
    }
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    Ok(module)
}

fn compile(device: &Device, key: &KernelKey, shape: &Shape) -> Result<Kernel> {
    let module = build_module(key, shape)?;
    let entries = layout_entries(&module, key.user_shader());
    check_binding_counts(entries.iter().flatten(), device.limits())?;
    let label = Some(key.file());
    let wgpu = device.wgpu_device();
    device.scoped(|| {
        let groups = entries.map(|entries| {
            let layout =
                wgpu.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
            (layout, entries.iter().map(|entry| entry.binding).collect())
        });
        let bind_group_layouts = &[Some(&groups[0].0), Some(&groups[1].0)];
        let layout = wgpu.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts,
            immediate_size: 0,
        });
        let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
        let pipeline = wgpu.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module: &wgpu.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        Ok(Kernel { pipeline, shape: *shape, groups })
    })
}

fn layout_entries(module: &naga::Module, user: Option<&UserShader>) -> [Vec<wgpu::BindGroupLayoutEntry>; 2] {
    let mut groups = [Vec::new(), Vec::new()];
    for (_, global) in module.global_variables.iter() {
        let Some(naga::ResourceBinding { group, binding }) = global.binding else { continue };
        let ty = match (global.space, user) {
            (naga::AddressSpace::Uniform, _) => buffer_type(wgpu::BufferBindingType::Uniform),
            (naga::AddressSpace::Storage { access }, _) => buffer_type(wgpu::BufferBindingType::Storage {
                read_only: access == naga::StorageAccess::LOAD,
            }),
            (_, Some(user)) if group == 1 => user_handle_type(user, binding as usize),
            _ => own_texture_type(&module.types[global.ty].inner),
        };
        let visibility = wgpu::ShaderStages::COMPUTE;
        groups[group as usize].push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
    }
    groups
}

fn buffer_type(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

fn user_handle_type(user: &UserShader, resource: usize) -> wgpu::BindingType {
    let filterable = user.filterable[resource];
    match user.shader.interface().resources[resource].kind {
        ResourceKind::Texture { dimension, kind, .. } => {
            let sample_type = match kind {
                NumericType::Float => wgpu::TextureSampleType::Float { filterable },
                NumericType::Sint => wgpu::TextureSampleType::Sint,
                NumericType::Uint => wgpu::TextureSampleType::Uint,
            };
            wgpu::BindingType::Texture {
                sample_type,
                view_dimension: view_dimension(dimension),
                multisampled: false,
            }
        }
        _ if filterable => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        _ => wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering),
    }
}

/// Our own kernels bind textures of quads, and depth as floats.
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

fn check_binding_counts<'a>(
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
