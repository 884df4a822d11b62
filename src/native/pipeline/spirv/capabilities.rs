//! Refuses a module that declares a capability or an extension which the driver lacks.

use ash::{ext, vk};
use spirv::{Capability, Op};

use crate::native::error::Result;
use crate::native::setup::features::offers;
use crate::native::setup::physical::Physical;
use crate::shader::spirv_words::{all, string};

pub(super) fn check(physical: &Physical, words: &[u32]) -> Result<()> {
    for capability in all(words, Op::Capability).filter_map(|operands| Capability::from_u32(operands[0])) {
        physical.require(has(physical, capability), format_args!("the SPIR-V capability {capability:?}"))?;
    }
    let is_early_and_late = |name: &[u32]| string(name).0 == "SPV_AMD_shader_early_and_late_fragment_tests";
    physical.require(
        physical.chain.early_and_late_tests.shader_early_and_late_fragment_tests == vk::TRUE
            || !all(words, Op::Extension).any(is_early_and_late),
        "VK_AMD_shader_early_and_late_fragment_tests",
    )
}

/// Only the optional capabilities that zraster accepts are listed. Vulkan 1.3 has the rest of those.
fn has(physical: &Physical, capability: Capability) -> bool {
    use Capability as C;
    let (core, v11, v12) = (&physical.chain.core, &physical.chain.v11, &physical.chain.v12);
    let feature = match capability {
        C::ShaderViewportIndexLayerEXT => {
            return offers(&physical.extensions, ext::shader_viewport_index_layer::NAME);
        }
        C::ClipDistance => core.shader_clip_distance,
        C::CullDistance => core.shader_cull_distance,
        C::DrawParameters => v11.shader_draw_parameters,
        C::Float16 => v12.shader_float16,
        C::Float64 => core.shader_float64,
        C::Geometry => core.geometry_shader,
        C::ImageCubeArray | C::SampledCubeArray => core.image_cube_array,
        C::ImageGatherExtended => core.shader_image_gather_extended,
        C::Int8 => v12.shader_int8,
        C::Int16 => core.shader_int16,
        C::Int64 => core.shader_int64,
        C::InterpolationFunction | C::SampleRateShading => core.sample_rate_shading,
        C::MinLod => core.shader_resource_min_lod,
        C::MultiView => vk::FALSE,
        C::MultiViewport => core.multi_viewport,
        C::RuntimeDescriptorArray => v12.runtime_descriptor_array,
        C::ShaderLayer => v12.shader_output_layer,
        C::ShaderViewportIndex => v12.shader_output_viewport_index,
        C::Tessellation => core.tessellation_shader,
        _ => vk::TRUE,
    };
    feature == vk::TRUE
}
