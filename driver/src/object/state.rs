//! The graphics state in Vulkan's own values, as a pipeline holds it and as a command buffer tracks it.
//!
//! zraster is driven with shader objects, for which every state is dynamic. A value is converted only when a
//! draw heeds it, because Vulkan lets one that is ignored hold anything.

use std::sync::Arc;

use ash::vk::{self, DynamicState as D};
use zraster::{
    ColorComponents, CommandEncoder, DepthBias, DepthClampRange, StencilFace, StencilOps, VertexBinding,
};

use crate::error::{Error, Result};
use crate::{clamp_control, values};

pub const VIEWPORTS: usize = 16;
pub const COLOR_ATTACHMENTS: usize = 8;
pub const VERTEX_BINDINGS: usize = 16;

/// The operations on a failure, on a pass and on a depth failure, and the comparison.
pub type FaceOps = ([vk::StencilOp; 3], vk::CompareOp);

macro_rules! states {
    ($($field:ident: $type:ty = [$($dynamic:expr),*];)+) => {
        /// Faces are `[front, back]`.
        #[derive(Clone, Default)]
        pub struct State {
            $(pub $field: $type,)+
        }

        impl State {
            /// Takes the values that a pipeline does not leave to the command buffer.
            pub fn bind(&mut self, pipeline: &Self, dynamic: &[D]) {
                $(if !(false $(|| dynamic.contains(&$dynamic))*) {
                    self.$field.clone_from(&pipeline.$field);
                })+
            }

            pub fn can_be_dynamic(state: D) -> bool {
                [$($($dynamic,)*)+].contains(&state)
            }
        }
    };
}

// Each field, with the dynamic states that take it from the pipeline.
states! {
    attributes: Arc<[vk::VertexInputAttributeDescription]> = [D::VERTEX_INPUT_EXT];
    input_rates: [vk::VertexInputRate; VERTEX_BINDINGS] = [D::VERTEX_INPUT_EXT];
    strides: [u32; VERTEX_BINDINGS] = [D::VERTEX_INPUT_EXT, D::VERTEX_INPUT_BINDING_STRIDE];
    topology: vk::PrimitiveTopology = [D::PRIMITIVE_TOPOLOGY];
    primitive_restart: bool = [D::PRIMITIVE_RESTART_ENABLE];
    provoking_vertex: vk::ProvokingVertexModeEXT = [D::PROVOKING_VERTEX_MODE_EXT];
    viewports: [vk::Viewport; VIEWPORTS] = [D::VIEWPORT, D::VIEWPORT_WITH_COUNT];
    viewport_count: usize = [D::VIEWPORT_WITH_COUNT];
    scissors: [vk::Rect2D; VIEWPORTS] = [D::SCISSOR, D::SCISSOR_WITH_COUNT];
    scissor_count: usize = [D::SCISSOR_WITH_COUNT];
    rasterizer_discard: bool = [D::RASTERIZER_DISCARD_ENABLE];
    polygon_mode: vk::PolygonMode = [D::POLYGON_MODE_EXT];
    cull_mode: vk::CullModeFlags = [D::CULL_MODE];
    front_face: vk::FrontFace = [D::FRONT_FACE];
    line_width: f32 = [D::LINE_WIDTH];
    depth_clamp: bool = [D::DEPTH_CLAMP_ENABLE_EXT];
    depth_clip: Option<bool> = [D::DEPTH_CLIP_ENABLE_EXT];
    negative_one_to_one: bool = [D::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT];
    depth_clamp_range: DepthClampRange = [clamp_control::DYNAMIC_RANGE];
    depth_bias_enable: bool = [D::DEPTH_BIAS_ENABLE];
    depth_bias: DepthBias = [D::DEPTH_BIAS];
    depth_bias_unit: (vk::DepthBiasRepresentationEXT, bool) = [D::DEPTH_BIAS];
    depth_bounds_test: bool = [D::DEPTH_BOUNDS_TEST_ENABLE];
    depth_bounds: [f32; 2] = [D::DEPTH_BOUNDS];
    depth_test: bool = [D::DEPTH_TEST_ENABLE];
    depth_write: bool = [D::DEPTH_WRITE_ENABLE];
    depth_compare_op: vk::CompareOp = [D::DEPTH_COMPARE_OP];
    stencil_test: bool = [D::STENCIL_TEST_ENABLE];
    stencil_ops: [FaceOps; 2] = [D::STENCIL_OP];
    stencil_compare_mask: [u32; 2] = [D::STENCIL_COMPARE_MASK];
    stencil_write_mask: [u32; 2] = [D::STENCIL_WRITE_MASK];
    stencil_reference: [u32; 2] = [D::STENCIL_REFERENCE];
    samples: vk::SampleCountFlags = [D::RASTERIZATION_SAMPLES_EXT];
    sample_mask: u32 = [D::SAMPLE_MASK_EXT];
    alpha_to_coverage: bool = [D::ALPHA_TO_COVERAGE_ENABLE_EXT];
    min_sample_shading: Option<f32> = [];
    logic_op_enable: bool = [D::LOGIC_OP_ENABLE_EXT];
    logic_op: vk::LogicOp = [D::LOGIC_OP_EXT];
    blend_enable: [bool; COLOR_ATTACHMENTS] = [D::COLOR_BLEND_ENABLE_EXT];
    blend_equation: [vk::ColorBlendEquationEXT; COLOR_ATTACHMENTS] = [D::COLOR_BLEND_EQUATION_EXT];
    write_mask: [vk::ColorComponentFlags; COLOR_ATTACHMENTS] = [D::COLOR_WRITE_MASK_EXT];
    blend_constants: [f32; 4] = [D::BLEND_CONSTANTS];
}

impl State {
    /// Gives an encoder all that a draw to so many colour attachments heeds. The rest keeps earlier values.
    pub fn apply(&self, encoder: &mut CommandEncoder, colors: usize) -> Result {
        encoder.set_vertex_input(&self.vertex_input()?)?;
        encoder.set_primitive_topology(values::topology(self.topology)?);
        encoder.set_primitive_restart_enable(self.primitive_restart);
        encoder.set_rasterizer_discard_enable(self.rasterizer_discard);
        if self.rasterizer_discard {
            return Ok(());
        }
        self.apply_rasterization(encoder)?;
        self.apply_depth(encoder)?;
        self.apply_stencil(encoder)?;
        self.apply_color(encoder, colors)
    }

    fn vertex_input(&self) -> Result<Vec<VertexBinding>> {
        let count = self.attributes.iter().map(|attribute| attribute.binding as usize + 1).max().unwrap_or(0);
        if count > VERTEX_BINDINGS {
            return Err(Error::invalid(format_args!("a vertex binding must be below {VERTEX_BINDINGS}")));
        }
        let binding = |index: usize| {
            let empty = match self.input_rates[index] {
                vk::VertexInputRate::INSTANCE => VertexBinding::per_instance(self.strides[index]),
                _ => VertexBinding::per_vertex(self.strides[index]),
            };
            let mut attributes =
                self.attributes.iter().filter(|attribute| attribute.binding as usize == index);
            attributes.try_fold(empty, |binding, attribute| {
                Ok(binding.attribute(
                    attribute.location,
                    values::vertex_format(attribute.format)?,
                    attribute.offset,
                ))
            })
        };
        (0..count).map(binding).collect()
    }

    fn apply_rasterization(&self, encoder: &mut CommandEncoder) -> Result {
        encoder.set_viewports(&self.viewports.map(values::viewport)[..self.viewport_count.min(VIEWPORTS)])?;
        encoder.set_scissors(&self.scissors.map(values::rect)[..self.scissor_count.min(VIEWPORTS)])?;
        encoder.set_provoking_vertex_mode(values::provoking_vertex(self.provoking_vertex)?);
        encoder.set_polygon_mode(values::polygon_mode(self.polygon_mode)?);
        encoder.set_cull_mode(values::cull_mode(self.cull_mode)?);
        encoder.set_front_face(values::front_face(self.front_face)?);
        encoder.set_line_width(self.line_width.max(1.0))?;
        encoder.set_sample_mask(self.sample_mask);
        encoder.set_alpha_to_coverage_enable(self.alpha_to_coverage);
        encoder.set_sample_shading_enable(self.min_sample_shading.is_some());
        Ok(encoder.set_min_sample_shading(self.min_sample_shading.unwrap_or(1.0))?)
    }

    fn apply_depth(&self, encoder: &mut CommandEncoder) -> Result {
        encoder.set_depth_clamp_enable(self.depth_clamp);
        encoder.set_depth_clip_enable(self.depth_clip.unwrap_or(!self.depth_clamp));
        encoder.set_depth_clip_negative_one_to_one(self.negative_one_to_one);
        if self.depth_clamp {
            encoder.set_depth_clamp_range(self.depth_clamp_range)?;
        }
        encoder.set_depth_bias_enable(self.depth_bias_enable);
        if self.depth_bias_enable {
            let (representation, exact) = self.depth_bias_unit;
            encoder.set_depth_bias2(self.depth_bias, values::bias_representation(representation)?, exact)?;
        }
        encoder.set_depth_bounds_test_enable(self.depth_bounds_test);
        if self.depth_bounds_test {
            encoder.set_depth_bounds(self.depth_bounds[0], self.depth_bounds[1])?;
        }
        encoder.set_depth_test_enable(self.depth_test);
        if self.depth_test {
            encoder.set_depth_write_enable(self.depth_write);
            encoder.set_depth_compare_op(values::compare_op(self.depth_compare_op)?);
        }
        Ok(())
    }

    fn apply_stencil(&self, encoder: &mut CommandEncoder) -> Result {
        encoder.set_stencil_test_enable(self.stencil_test);
        if !self.stencil_test {
            return Ok(());
        }
        for (index, face) in [StencilFace::Front, StencilFace::Back].into_iter().enumerate() {
            let ([fail, pass, depth_fail], compare) = self.stencil_ops[index];
            let ops = StencilOps {
                fail_op: values::stencil_op(fail)?,
                pass_op: values::stencil_op(pass)?,
                depth_fail_op: values::stencil_op(depth_fail)?,
                compare_op: values::compare_op(compare)?,
            };
            encoder.set_stencil_op(face, ops);
            encoder.set_stencil_compare_mask(face, self.stencil_compare_mask[index]);
            encoder.set_stencil_write_mask(face, self.stencil_write_mask[index]);
            encoder.set_stencil_reference(face, self.stencil_reference[index]);
        }
        Ok(())
    }

    fn apply_color(&self, encoder: &mut CommandEncoder, colors: usize) -> Result {
        encoder.set_logic_op_enable(self.logic_op_enable);
        if self.logic_op_enable {
            encoder.set_logic_op(values::logic_op(self.logic_op)?);
        }
        for (location, index) in (0..).zip(0..colors.min(COLOR_ATTACHMENTS)) {
            let mask = ColorComponents::from_bits_truncate(self.write_mask[index].as_raw());
            encoder.set_color_write_mask(location, mask)?;
            encoder.set_color_blend_enable(location, self.blend_enable[index])?;
            if self.blend_enable[index] {
                encoder.set_color_blend_equation(
                    location,
                    values::blend_equation(self.blend_equation[index])?,
                )?;
                encoder.set_blend_constants(self.blend_constants)?;
            }
        }
        Ok(())
    }
}

/// Stores `values` from `first` on. Those past the end break a limit, and are dropped.
pub fn store<T>(slots: &mut [T], first: u32, values: impl IntoIterator<Item = T>) {
    slots.iter_mut().skip(first as usize).zip(values).for_each(|(slot, value)| *slot = value);
}
