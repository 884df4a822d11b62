//! Shader modules, pipelines and pipeline caches.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

use ash::vk::{self, PipelineCreateFlags as Flags};
use zraster::PipelineInfo;

use super::device::Device;
use super::export::{commands, nothing, report};
use super::graphics_state;
use super::handle::{Handle, Out, Unused, destroy, object};
use super::pointers::{chained, give_bytes, slice};
use crate::error::{Error, Result};
use crate::object::pipeline::{GraphicsPipeline, Pipeline, PipelineCache};
use crate::object::shader::{EntryPoint, ShaderModule, StageShader};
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

pub unsafe fn entry_point(
    stage: vk::ShaderStageFlags,
    name: *const c_char,
    specialization: *const vk::SpecializationInfo,
) -> EntryPoint {
    let mut constants = BTreeMap::new();
    if let Some(given) = specialization.as_ref() {
        let data = slice(given.p_data.cast::<u8>(), given.data_size as u32);
        for entry in slice(given.p_map_entries, given.map_entry_count) {
            let mut value = [0; 8];
            let bytes = data.iter().skip(entry.offset as usize).take(entry.size);
            value.iter_mut().zip(bytes).for_each(|(byte, given)| *byte = *given);
            constants.insert(entry.constant_id, zraster::bytemuck::cast(value));
        }
    }
    EntryPoint { stage, name: CStr::from_ptr(name).to_string_lossy().into_owned(), constants }
}

/// To create a pipeline is to translate its shaders, so that is what counts as compiling it.
unsafe fn shader(info: &vk::PipelineShaderStageCreateInfo, flags: Flags) -> Result<StageShader> {
    let module = object::<ShaderModule, _>(info.module)?;
    let entry = entry_point(info.stage, info.p_name, info.p_specialization_info);
    if flags.contains(Flags::FAIL_ON_PIPELINE_COMPILE_REQUIRED) && !module.has_translated(&entry) {
        return Err(Error::status(vk::Result::PIPELINE_COMPILE_REQUIRED));
    }
    module.shader(&entry)
}

/// Empty flags tell the program that there is no feedback.
unsafe fn give_no_feedback(chain: *const c_void) {
    if let Some(info) = chained::<vk::PipelineCreationFeedbackCreateInfo>(chain) {
        info.p_pipeline_creation_feedback.write_bytes(0, 1);
        for stage in 0..info.pipeline_stage_creation_feedback_count as usize {
            info.p_pipeline_stage_creation_feedbacks.add(stage).write_bytes(0, 1);
        }
    }
}

unsafe fn graphics_pipeline(device: &Device, info: &vk::GraphicsPipelineCreateInfo) -> Result<Pipeline> {
    give_no_feedback(info.p_next);
    let (mut vertex, mut fragment) = (None, None);
    for stage in slice(info.p_stages, info.stage_count) {
        match shader(stage, info.flags)? {
            StageShader::Vertex(shader) => vertex = Some(shader),
            StageShader::Fragment(shader) => fragment = Some(shader),
            StageShader::Compute(_) => {
                let id = "VkGraphicsPipelineCreateInfo-pStages-06896";
                return Err(Error::breaks(id, "a graphics pipeline has a compute shader"));
            }
        }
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
    give_no_feedback(info.p_next);
    match shader(&info.stage, info.flags)? {
        StageShader::Compute(shader) => Ok(Pipeline::Compute(shader)),
        _ => Err(Error::breaks(
            "VkComputePipelineCreateInfo-stage-00701",
            "the stage is not the compute stage",
        )),
    }
}

unsafe fn create_graphics_pipelines(
    device: &Handle<Device>,
    _cache: Unused,
    count: u32,
    infos: *const vk::GraphicsPipelineCreateInfo,
    _: Unused,
    out: Out<Pipeline>,
) -> Result {
    let is_final =
        |info: &vk::GraphicsPipelineCreateInfo| info.flags.contains(Flags::EARLY_RETURN_ON_FAILURE);
    out.create_each(slice(infos, count), |info| graphics_pipeline(device, info), is_final)
}

unsafe fn create_compute_pipelines(
    _: Unused,
    _cache: Unused,
    count: u32,
    infos: *const vk::ComputePipelineCreateInfo,
    _: Unused,
    out: Out<Pipeline>,
) -> Result {
    let is_final = |info: &vk::ComputePipelineCreateInfo| info.flags.contains(Flags::EARLY_RETURN_ON_FAILURE);
    out.create_each(slice(infos, count), |info| compute_pipeline(info), is_final)
}

unsafe fn create_cache(_: Unused, _: Unused, _: Unused, out: Out<PipelineCache>) {
    out.create(PipelineCache);
}

/// Only the header: its size, its version, the vendor, the device and the UUID.
unsafe fn get_cache_data(_: Unused, _cache: Unused, size: *mut usize, out: *mut u8) -> vk::Result {
    give_bytes(&[zraster::bytemuck::bytes_of(&[32_u32, 1, 0, 0]), &UUID].concat(), size, out)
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
