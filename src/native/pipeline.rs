//! The driver's pipelines. Each holds the static state, and the dynamic state that the driver lacks.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk;

use super::adapter::{Features, Physical};
use super::arena::Arena;
use super::context::Context;
use super::error::Result;
use super::layout::{self, Layout};
use super::{dynamic_state, spirv, values};
use crate::command::{Program, Targets};
use crate::shader::Shader;
use crate::state::{DynamicState, Format, GraphicsState, PolygonMode, PrimitiveTopology, SampleCount};

/// All that a pipeline depends on, apart from its shaders.
#[derive(Clone, PartialEq)]
pub(super) struct Key {
    pub dynamic: DynamicState,
    /// The dynamic states have their defaults.
    state: GraphicsState,
    points: bool,
    bresenham: bool,
    colors: Vec<Format>,
    depth: Option<Format>,
    samples: SampleCount,
}

impl Key {
    pub fn new(
        physical: &Physical,
        targets: &Targets,
        dynamic: DynamicState,
        lowered: &GraphicsState,
    ) -> Self {
        use DynamicState as S;
        let mut state = GraphicsState::default();
        state.copy_from(lowered, !dynamic);
        let corners = lowered.primitive_topology.corners();
        if dynamic.contains(S::PRIMITIVE_TOPOLOGY) {
            // It may vary only within its class.
            use PrimitiveTopology::{LineStrip, PointList, TriangleStrip};
            state.primitive_topology = [PointList, LineStrip, TriangleStrip][corners as usize - 1];
        }
        let drawn_as = |mode| corners == 3 && lowered.polygon_mode == mode;
        Self {
            dynamic,
            state,
            points: corners == 1 || drawn_as(PolygonMode::Point),
            // A Bresenham line covers all of a pixel's samples, which zraster's lines do not.
            bresenham: (corners == 2 || drawn_as(PolygonMode::Line))
                && targets.samples == SampleCount::One
                && physical.has(Features::BRESENHAM_LINES),
            colors: targets.colors.iter().map(|color| color.image.format()).collect(),
            depth: targets.depth_format(),
            samples: targets.samples,
        }
    }
}

/// Keeps every pipeline, so that later replays compile nothing.
pub(super) struct Pipelines {
    programs: HashMap<(u64, Option<u64>), Variants>,
    arena: Arena,
}

struct Variants {
    layout: Arc<Layout>,
    pipelines: Vec<(Key, vk::Pipeline)>,
}

impl Pipelines {
    pub fn new(context: &Arc<Context>) -> Self {
        Self { programs: HashMap::new(), arena: Arena::new(context) }
    }

    pub fn context(&self) -> &Arc<Context> {
        &self.arena.context
    }

    pub fn get(&mut self, program: &Program, key: &Key) -> Result<(vk::Pipeline, Arc<Layout>)> {
        use std::collections::hash_map::Entry;
        let variants =
            match self.programs.entry((program.vertex.id(), program.fragment.as_ref().map(Shader::id))) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let slots = layout::slots(program, &self.arena.context.physical)?;
                    let layout = Arc::new(Layout::new(&mut self.arena, slots)?);
                    new.insert(Variants { layout, pipelines: Vec::new() })
                }
            };
        if let Some((_, pipeline)) = variants.pipelines.iter().find(|(known, _)| known == key) {
            return Ok((*pipeline, variants.layout.clone()));
        }
        let pipeline = compile(&mut self.arena, program, key, variants.layout.raw)?;
        variants.pipelines.push((key.clone(), pipeline));
        Ok((pipeline, variants.layout.clone()))
    }
}

fn compile(
    arena: &mut Arena,
    program: &Program,
    key: &Key,
    layout: vk::PipelineLayout,
) -> Result<vk::Pipeline> {
    let viewport_index = program.vertex.interface().viewport_index_location;
    let codes: Vec<_> = program
        .shaders()
        .map(|shader| spirv::translate(shader, key.points, viewport_index))
        .collect::<Result<_>>()?;
    let constants: Vec<_> = codes.iter().map(|code| specialization(&code.specialization)).collect();
    let constants: Vec<_> = constants
        .iter()
        .map(|(entries, data)| vk::SpecializationInfo::default().map_entries(entries).data(data))
        .collect();
    let mut modules = Arena::new(&arena.context);
    let mut stages = Vec::new();
    for ((shader, code), constants) in program.shaders().zip(&codes).zip(&constants) {
        stages.push(
            vk::PipelineShaderStageCreateInfo::default()
                .stage(layout::stage(shader))
                .module(modules.shader_module(&code.words)?)
                .name(&code.entry_point)
                .specialization_info(constants),
        );
    }
    create(arena, key, vk::GraphicsPipelineCreateInfo::default().stages(&stages).layout(layout))
}

fn specialization(constants: &[(u32, u32)]) -> (Vec<vk::SpecializationMapEntry>, Vec<u8>) {
    let entry = |(index, &(constant_id, _)): (u32, &(u32, u32))| vk::SpecializationMapEntry {
        constant_id,
        offset: index * 4,
        size: 4,
    };
    let data = constants.iter().flat_map(|(_, bits)| bits.to_ne_bytes());
    ((0..).zip(constants).map(entry).collect(), data.collect())
}

/// Adds the fixed-function state to `info`.
fn create(arena: &mut Arena, key: &Key, info: vk::GraphicsPipelineCreateInfo) -> Result<vk::Pipeline> {
    let state = &key.state;
    let (bindings, attributes) = values::vertex_input(&state.vertex_input);
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(vk::PrimitiveTopology::from_raw(state.primitive_topology as i32))
        .primitive_restart_enable(state.primitive_restart_enable);

    let viewports = values::viewports(&state.viewports);
    let scissors: Vec<_> = state.scissors.iter().map(values::rect).collect();
    let mut clip_control =
        vk::PipelineViewportDepthClipControlCreateInfoEXT::default().negative_one_to_one(true);
    let mut viewport =
        vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
    if state.depth_clip_negative_one_to_one {
        viewport = viewport.push_next(&mut clip_control);
    }

    let mut clip =
        vk::PipelineRasterizationDepthClipStateCreateInfoEXT::default().depth_clip_enable(state.depth_clip());
    let mut lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(vk::LineRasterizationModeEXT::BRESENHAM);
    let mut rasterization = rasterization(state);
    if state.depth_clip_enable.is_some() {
        rasterization = rasterization.push_next(&mut clip);
    }
    if key.bresenham {
        rasterization = rasterization.push_next(&mut lines);
    }
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(key.samples as u32));
    let depth_stencil = depth_stencil(state);

    let blends: Vec<_> = (0..key.colors.len()).map(|index| values::blend_attachment(state, index)).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default()
        .attachments(&blends)
        .blend_constants(state.blend_constants);
    let dynamic_states = dynamic_state::declare(key.dynamic);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic_states);
    let colors: Vec<_> = key.colors.iter().copied().map(values::format).collect();
    let stencil = key.depth.filter(|format| format.has_stencil());
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&colors)
        .depth_attachment_format(key.depth.map_or(vk::Format::UNDEFINED, values::format))
        .stencil_attachment_format(stencil.map_or(vk::Format::UNDEFINED, values::format));

    let info = info
        .vertex_input_state(&vertex_input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .push_next(&mut rendering);
    arena.own(|device| {
        // SAFETY: `lower` has checked the state and the shaders against the driver's features.
        let made = unsafe { device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code)
    })
}

fn rasterization<'a>(state: &GraphicsState) -> vk::PipelineRasterizationStateCreateInfo<'a> {
    vk::PipelineRasterizationStateCreateInfo::default()
        .depth_clamp_enable(state.depth_clamp_enable)
        .polygon_mode(vk::PolygonMode::from_raw(state.polygon_mode as i32))
        .cull_mode(vk::CullModeFlags::from_raw(state.cull_mode as u32))
        .front_face(vk::FrontFace::from_raw(state.front_face as i32))
        .depth_bias_enable(state.depth_bias_enable)
        .depth_bias_constant_factor(state.depth_bias.constant_factor)
        .depth_bias_clamp(state.depth_bias.clamp)
        .depth_bias_slope_factor(state.depth_bias.slope_factor)
        .line_width(1.0)
}

fn depth_stencil(state: &GraphicsState) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(state.depth_test_enable)
        .depth_write_enable(state.depth_write_enable)
        .depth_compare_op(vk::CompareOp::from_raw(state.depth_compare_op as i32))
        .depth_bounds_test_enable(state.depth_bounds_test_enable)
        .min_depth_bounds(state.depth_bounds.min)
        .max_depth_bounds(state.depth_bounds.max)
        .stencil_test_enable(state.stencil_test_enable)
        .front(values::stencil_face(state, 0))
        .back(values::stencil_face(state, 1))
}
