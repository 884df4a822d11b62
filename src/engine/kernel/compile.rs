//! From a key to a compute pipeline.

use std::borrow::Cow;

use super::bind_layout::{check_binding_counts, layout_entries};
use super::interpreter;
use super::key::KernelKey;
use super::layout::{BIND_GROUPS, binding};
use super::shape::Shape;
use super::texels::texture_of_texels;
use crate::device::Device;
use crate::error::{Error, Result, catch_panic};
use crate::shader::{ShaderError, check_for_adapter, put_textures_in_arrays, share_samples};

#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub pipeline: wgpu::ComputePipeline,
    /// Each group's layout, with the bindings that the kernel uses.
    pub groups: [(wgpu::BindGroupLayout, Vec<u32>); BIND_GROUPS],
    /// What the pipeline runs, if it is the interpreter.
    pub program: Option<wgpu::TextureView>,
}

/// The kernel's IR, with the user's shader linked in and all that is unused gone.
pub(super) fn build_module(key: &KernelKey, shape: &Shape) -> Result<naga::Module> {
    let mut module = key.source(shape).compose()?.parse()?;
    if let Some(user) = key.user_shader() {
        module = if shape.reproducible {
            super::reproducible::link(user, module, shape)
        } else {
            user.link(module, shape)
        }?;
    } else if shape.reproducible {
        module = super::reproducible::rewrite(key.file(shape), &module)?;
    }
    if let Some(user) = key.user_shader() {
        put_textures_in_arrays(&mut module, &user.shader, &user.memory)?;
        if shape.prefers_short_code() {
            share_samples(&mut module);
        }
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

/// [`build_module`], with a panic of naga's as an error.
fn module_of(key: &KernelKey, shape: &Shape) -> Result<naga::Module> {
    catch_panic(|| build_module(key, shape)).map_err(|message| match key.user_shader() {
        Some(user) => ShaderError::Compiler { name: user.shader.name().to_owned(), message }.into(),
        None => Error::Internal(format!("{}: {message}", key.file(shape))),
    })?
}

/// What the interpreter runs in place of the kernel.
pub(super) fn compile_program(device: &Device, key: &KernelKey, shape: &Shape) -> Result<wgpu::TextureView> {
    texture_of_texels(device, interpreter::translate(key.file(shape), &module_of(key, shape)?)?)
}

/// Our front ends have accepted any shader within `module`, so if wgpu finds it invalid, the fault is ours.
fn shader_module(device: &Device, name: &str, module: naga::Module) -> Result<wgpu::ShaderModule> {
    let (label, source) = (Some(name), wgpu::ShaderSource::Naga(Cow::Owned(module)));
    let create =
        || Ok(device.wgpu_device().create_shader_module(wgpu::ShaderModuleDescriptor { label, source }));
    device.scoped(create).map_err(|error| match error {
        Error::Wgpu(message) => Error::Internal(message),
        other => other,
    })
}

pub(super) fn compile(device: &Device, key: &KernelKey, shape: &Shape) -> Result<Compiled> {
    let module = module_of(key, shape)?;
    if let Some(user) = key.user_shader() {
        let adapter = device.adapter_info();
        check_for_adapter(&user.shader, &module, &adapter.name, adapter.backend == wgpu::Backend::Gl)?;
    }
    let entries = layout_entries(&module, key.user_shader());
    check_binding_counts(entries.iter().flatten(), device.limits())?;
    let module = &shader_module(device, key.file(shape), module)?;
    let (label, wgpu) = (Some(key.file(shape)), device.wgpu_device());
    device.scoped(|| {
        let groups: [(wgpu::BindGroupLayout, Vec<u32>); BIND_GROUPS] = entries.map(|entries| {
            let layout =
                wgpu.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
            (layout, entries.iter().map(|entry| entry.binding).collect())
        });
        let bind_group_layouts =
            &groups.each_ref().map(|(layout, used)| (!used.is_empty()).then_some(layout));
        let layout = wgpu.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts,
            immediate_size: 0,
        });
        let pipeline = wgpu.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module,
            entry_point: None,
            // Our own kernels write their workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: matches!(key, KernelKey::Compute(_)),
                ..Default::default()
            },
            cache: None,
        });
        Ok(Compiled { pipeline, groups, program: None })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_invalid_kernel_is_our_fault_and_no_failure_of_the_device() {
        let module = naga::front::wgsl::parse_str("@compute @workgroup_size(0) fn main() {}").unwrap();
        let error = shader_module(&Device::new().unwrap(), "passes/example", module).unwrap_err();
        assert!(matches!(error, Error::Internal(_)) && !error.is_device_failure());
        assert!(error.to_string().contains("passes/example"), "{error}");
    }
}
