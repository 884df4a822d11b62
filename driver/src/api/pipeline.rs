//! Shader modules, pipelines and pipeline caches.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;
use zraster::{PipelineInfo, ShaderStage};

use super::device::Device;
use super::export::{commands, nothing, report};
use super::graphics_state;
use super::handle::{Handle, Out, Unused, destroy, object};
use super::pointers::slice;
use crate::error::{Error, Result};
use crate::object::compute::ComputePipeline;
use crate::object::descriptor::PipelineLayout;
use crate::object::pipeline::{GraphicsPipeline, Pipeline, PipelineCache};
use crate::object::shader::{EntryPoint, ShaderModule};
use crate::physical::properties::UUID;

unsafe fn create_shader_module(
    _: Unused,
    info: &vk::ShaderModuleCreateInfo,
    _: Unused,
    out: Out<ShaderModule>,
) -> Result {
    // Programs often pass an array of bytes, which may not be aligned.
    let bytes = slice(info.p_code.cast::<u8>(), info.code_size as u32);
    ShaderModule::new(&zraster::bytemuck::pod_collect_to_vec(bytes)).map(|module| out.create(module))
}

unsafe fn stage(info: &vk::PipelineShaderStageCreateInfo) -> Result<(Arc<ShaderModule>, EntryPoint)> {
    let mut constants = BTreeMap::new();
    if let Some(given) = info.p_specialization_info.as_ref() {
        let data = slice(given.p_data.cast::<u8>(), given.data_size as u32);
        for entry in slice(given.p_map_entries, given.map_entry_count) {
            let mut value = [0; 8];
            let bytes = data.iter().skip(entry.offset as usize).take(entry.size);
            value.iter_mut().zip(bytes).for_each(|(byte, given)| *byte = *given);
            constants.insert(entry.constant_id, zraster::bytemuck::cast(value));
        }
    }
    let name = CStr::from_ptr(info.p_name).to_string_lossy().into_owned();
    Ok((object(info.module)?, EntryPoint { name, constants }))
}

unsafe fn graphics_pipeline(device: &Device, info: &vk::GraphicsPipelineCreateInfo) -> Result<Pipeline> {
    let (mut vertex, mut fragment) = (None, None);
    for info in slice(info.p_stages, info.stage_count) {
        let (slot, kind) = match info.stage {
            vk::ShaderStageFlags::VERTEX => (&mut vertex, ShaderStage::Vertex),
            vk::ShaderStageFlags::FRAGMENT => (&mut fragment, ShaderStage::Fragment),
            other => return Err(Error::unsupported(format_args!("the shader stage {other:?}"))),
        };
        let (module, entry) = stage(info)?;
        *slot = Some(module.shader(kind, entry)?);
    }
    let vertex = vertex.ok_or_else(|| Error::unsupported("a pipeline without a vertex shader"))?;
    let (described, state) =
        graphics_state::read(info, &device.enabled, PipelineInfo::new(&vertex, fragment.as_ref()))?;
    let raw = device.raw.create_pipeline(&described)?;
    let dynamic = graphics_state::declared(info).to_vec();
    // The pipeline is still made, so that the program also hears which features its setters lack.
    let may_be_bound = graphics_state::check_features(&device.enabled, &dynamic)
        .inspect_err(|error| report("vkCreateGraphicsPipelines", error));
    let state = Arc::new(state);
    Ok(Pipeline::Graphics(GraphicsPipeline { raw, state, dynamic, may_be_bound }))
}

unsafe fn compute_pipeline(info: &vk::ComputePipelineCreateInfo) -> Result<Pipeline> {
    let (module, entry) = stage(&info.stage)?;
    let push_constant_bytes = object::<PipelineLayout, _>(info.layout)?.push_constant_bytes;
    let pipeline = ComputePipeline::new(module.specialized(&entry), entry.name, push_constant_bytes)?;
    Ok(Pipeline::Compute(Arc::new(pipeline)))
}

unsafe fn create_graphics_pipelines(
    device: &Handle<Device>,
    _cache: Unused,
    count: u32,
    infos: *const vk::GraphicsPipelineCreateInfo,
    _: Unused,
    out: Out<Pipeline>,
) -> Result {
    out.create_each(slice(infos, count).iter().map(|info| graphics_pipeline(device, info)))
}

unsafe fn create_compute_pipelines(
    _: Unused,
    _cache: Unused,
    count: u32,
    infos: *const vk::ComputePipelineCreateInfo,
    _: Unused,
    out: Out<Pipeline>,
) -> Result {
    out.create_each(slice(infos, count).iter().map(|info| compute_pipeline(info)))
}

unsafe fn create_cache(_: Unused, _: Unused, _: Unused, out: Out<PipelineCache>) {
    out.create(PipelineCache);
}

/// Only the header: its size, its version, the vendor, the device and the UUID.
unsafe fn get_cache_data(_: Unused, _cache: Unused, size: *mut usize, out: *mut u8) -> vk::Result {
    let header = [zraster::bytemuck::bytes_of(&[32_u32, 1, 0, 0]), &UUID].concat();
    if !out.is_null() {
        if *size < header.len() {
            *size = 0;
            return vk::Result::INCOMPLETE;
        }
        out.copy_from_nonoverlapping(header.as_ptr(), header.len());
    }
    *size = header.len();
    vk::Result::SUCCESS
}

commands! {
    PFN_vkCreateShaderModule/4 => create_shader_module,
    PFN_vkDestroyShaderModule/2 => destroy::<ShaderModule>,
    PFN_vkCreateGraphicsPipelines/6 => create_graphics_pipelines,
    PFN_vkCreateComputePipelines/6 => create_compute_pipelines,
    PFN_vkDestroyPipeline/2 => destroy::<Pipeline>,
    PFN_vkCreatePipelineCache/4 => create_cache,
    PFN_vkDestroyPipelineCache/2 => destroy::<PipelineCache>,
    PFN_vkGetPipelineCacheData/4 => get_cache_data,
    PFN_vkMergePipelineCaches/1 => nothing,
}
