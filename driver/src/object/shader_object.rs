//! `VkShaderEXT`. A draw with shader objects has a pipeline in which every state is dynamic.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use ash::vk::DynamicState as D;
use zraster::{DynamicState as S, PipelineInfo, Shader, bytemuck};

use super::partial_state::{ListSource, StaticParts};
use super::pipeline::GraphicsPipeline;
use super::shader::{EntryPoint, ShaderModule, StageShader};
use crate::error::Result;
use crate::physical::enabled::Enabled;

pub struct ShaderObject {
    pub shader: StageShader,
    /// The SPIR-V with its constants specialized, and then a checksum.
    pub binary: Vec<u8>,
}

impl ShaderObject {
    pub fn new(spirv: &[u8], entry: &EntryPoint) -> Result<Self> {
        let module = ShaderModule::new(&bytemuck::pod_collect_to_vec(spirv))?;
        let mut binary: Vec<u8> = bytemuck::pod_collect_to_vec(&module.specialized(entry));
        binary.extend(checksum(&binary));
        Ok(Self { shader: module.shader(entry)?, binary })
    }

    /// The SPIR-V in a binary, unless this build of the driver did not make it.
    pub fn spirv_of(binary: &[u8]) -> Option<&[u8]> {
        binary.split_last_chunk().filter(|(spirv, sum)| checksum(spirv) == **sum).map(|(spirv, _)| spirv)
    }
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish().to_le_bytes()
}

pub fn pipeline(
    device: &zraster::Device,
    enabled: &Enabled,
    vertex: &Shader,
    fragment: Option<&Shader>,
) -> Result<GraphicsPipeline> {
    // Vulkan has no setters for sample shading, and asks for the front face only where it culls or tests stencil.
    let mut optional =
        enabled.states_without_feature() | S::SAMPLE_SHADING_ENABLE | S::MIN_SAMPLE_SHADING | S::FRONT_FACE;
    if fragment.is_none() {
        optional |= S::COLOR_BLEND_ENABLE
            | S::COLOR_BLEND_EQUATION
            | S::COLOR_WRITE_MASK
            | S::BLEND_CONSTANTS
            | S::LOGIC_OP_ENABLE
            | S::LOGIC_OP;
    }
    let info = PipelineInfo::new(vertex, fragment).strict().dynamic(!optional).dynamic_if_set(optional);
    let lists = ListSource::DynamicWithCount;
    Ok(GraphicsPipeline {
        raw: device.create_pipeline(&info)?,
        state: Arc::new(StaticParts { viewports: lists, scissors: lists, ..StaticParts::default() }),
        dynamic: vec![D::VERTEX_INPUT_EXT, D::PRIMITIVE_TOPOLOGY],
        may_be_bound: Ok(()),
    })
}
