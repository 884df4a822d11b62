//! The static state of the stages after the rasterizer.

use ash::ext;
use ash::vk::{self, DynamicState as D};
use zraster::{CompareOp, DynamicState as S, PipelineInfo, StencilFace, StencilOp};

use super::{Reader, hold, refuse_if_on};
use crate::api::pointers::slice;
use crate::error::Result;
use crate::physical::enabled::Feature as F;
use crate::values::{self, ours};

impl Reader<'_> {
    pub(super) unsafe fn multisample(
        &mut self,
        info: &vk::PipelineMultisampleStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        refuse_if_on("alpha to one", info.alpha_to_one_enable)?;
        if !self.declared.contains(&D::RASTERIZATION_SAMPLES_EXT) {
            self.parts.samples = Some(info.rasterization_samples);
        }
        hold! { self, pipeline,
            SAMPLE_MASK if !info.p_sample_mask.is_null() => sample_mask(*info.p_sample_mask);
            ALPHA_TO_COVERAGE_ENABLE => alpha_to_coverage_enable(info.alpha_to_coverage_enable != 0);
            SAMPLE_SHADING_ENABLE => sample_shading_enable(info.sample_shading_enable != 0);
            MIN_SAMPLE_SHADING if info.sample_shading_enable != 0 => min_sample_shading(info.min_sample_shading);
        }
        Ok(pipeline)
    }

    pub(super) fn depth(
        &mut self,
        info: &vk::PipelineDepthStencilStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        let tests = self.may_be_on(S::DEPTH_TEST_ENABLE, &info.depth_test_enable);
        let bounds = self.is_statically_on(S::DEPTH_BOUNDS_TEST_ENABLE, &info.depth_bounds_test_enable);
        let id = "VkPipelineDepthStencilStateCreateInfo-depthBoundsTestEnable-00598";
        self.enabled.require(&[(bounds, F::DepthBounds, id)])?;
        hold! { self, pipeline,
            DEPTH_TEST_ENABLE => depth_test_enable(tests);
            DEPTH_WRITE_ENABLE if tests => depth_write_enable(info.depth_write_enable != 0);
            DEPTH_COMPARE_OP if tests => depth_compare_op(ours!(CompareOp, info.depth_compare_op)?);
            DEPTH_BOUNDS_TEST_ENABLE => depth_bounds_test_enable(bounds);
        }
        if self.holds(S::DEPTH_BOUNDS)
            && self.may_be_on(S::DEPTH_BOUNDS_TEST_ENABLE, &info.depth_bounds_test_enable)
        {
            let (mut min, mut max) = (info.min_depth_bounds, info.max_depth_bounds);
            // Behind a dynamic switch the bounds may reach past [0, 1], where no depth is stored.
            let is_restricted = !self.enabled.extensions.contains(&ext::depth_range_unrestricted::NAME);
            if is_restricted && min <= 1.0 && max >= 0.0 && info.depth_bounds_test_enable == vk::FALSE {
                (min, max) = (min.max(0.0), max.min(1.0));
            }
            pipeline = pipeline.depth_bounds(min, max);
        }
        Ok(pipeline)
    }

    pub(super) fn stencil(
        &mut self,
        info: &vk::PipelineDepthStencilStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        let tests = self.may_be_on(S::STENCIL_TEST_ENABLE, &info.stencil_test_enable);
        hold! { self, pipeline, STENCIL_TEST_ENABLE => stencil_test_enable(tests); }
        let mut reads_reference = self.dynamic.contains(S::STENCIL_OP);
        for (face, state) in [(StencilFace::Front, &info.front), (StencilFace::Back, &info.back)] {
            if self.holds(S::STENCIL_OP) && tests {
                let ops = values::stencil_ops(
                    [state.fail_op, state.pass_op, state.depth_fail_op],
                    state.compare_op,
                )?;
                reads_reference |= !matches!(ops.compare_op, CompareOp::Always | CompareOp::Never)
                    || [ops.fail_op, ops.pass_op, ops.depth_fail_op].contains(&StencilOp::Replace);
                pipeline = pipeline.stencil_op(face, ops);
            }
            hold! { self, pipeline,
                STENCIL_COMPARE_MASK if tests => stencil_compare_mask(face, state.compare_mask);
                STENCIL_WRITE_MASK if tests => stencil_write_mask(face, state.write_mask);
                STENCIL_REFERENCE if tests => stencil_reference(face, state.reference);
            }
        }
        // State that cannot affect the result may stay undefined. wgpu relies on that for the reference.
        self.optional.set(S::STENCIL_REFERENCE, !reads_reference);
        Ok(pipeline)
    }

    pub(super) unsafe fn color_blend(
        &mut self,
        info: &vk::PipelineColorBlendStateCreateInfo,
        mut pipeline: PipelineInfo,
    ) -> Result<PipelineInfo> {
        let per_attachment = S::COLOR_BLEND_ENABLE | S::COLOR_BLEND_EQUATION | S::COLOR_WRITE_MASK;
        let all =
            if self.holds(per_attachment) { slice(info.p_attachments, info.attachment_count) } else { &[] };
        let mut any_blends = self.dynamic.contains(S::COLOR_BLEND_ENABLE);
        for (index, one) in (0..).zip(all) {
            let blends = self.may_be_on(S::COLOR_BLEND_ENABLE, &one.blend_enable);
            any_blends |= blends;
            hold! { self, pipeline,
                COLOR_WRITE_MASK => color_write_mask(index, values::color_components(one.color_write_mask));
                COLOR_BLEND_ENABLE => color_blend_enable(index, blends);
                COLOR_BLEND_EQUATION if blends => color_blend_equation(index, values::blend_equation(equation(one))?);
            }
        }
        let has_logic_op = self.may_be_on(S::LOGIC_OP_ENABLE, &info.logic_op_enable);
        hold! { self, pipeline,
            LOGIC_OP_ENABLE => logic_op_enable(has_logic_op);
            LOGIC_OP if has_logic_op => logic_op(ours!(LogicOp, info.logic_op)?);
            BLEND_CONSTANTS if any_blends => blend_constants(info.blend_constants.map(values::finite));
        }
        Ok(pipeline)
    }
}

fn equation(one: &vk::PipelineColorBlendAttachmentState) -> vk::ColorBlendEquationEXT {
    vk::ColorBlendEquationEXT {
        src_color_blend_factor: one.src_color_blend_factor,
        dst_color_blend_factor: one.dst_color_blend_factor,
        color_blend_op: one.color_blend_op,
        src_alpha_blend_factor: one.src_alpha_blend_factor,
        dst_alpha_blend_factor: one.dst_alpha_blend_factor,
        alpha_blend_op: one.alpha_blend_op,
    }
}
