//! Hands setters to the driver, and knows which values it still holds.

use ash::vk;

use crate::native::setup::context::Context;
use crate::native::values;
use crate::state::{DynamicState, GraphicsState, ROWS, StateCommand, StencilFace};

/// States whose values depend on the pass or the shaders, so that they wait for a draw.
const DEFERRED: DynamicState = DynamicState::VIEWPORT
    .union(DynamicState::SCISSOR)
    .union(DynamicState::VERTEX_INPUT)
    .union(DynamicState::LINE_WIDTH);

/// The dynamic state of a Vulkan command buffer.
#[derive(Default)]
pub(crate) struct DriverState {
    values: GraphicsState,
    /// The states that hold a value for every face and attachment.
    defined: DynamicState,
}

impl DriverState {
    /// Passes a setter on at its own place in the stream, if the driver has it. Returns whether it did.
    pub fn forward(&mut self, context: &Context, commands: vk::CommandBuffer, setter: &StateCommand) -> bool {
        let forwards = (context.physical.adapter.dynamic_states - DEFERRED).contains(setter.state())
            && !matches!(setter, StateCommand::DepthClipEnable(None) | StateCommand::DepthBiasUnit(_));
        if forwards {
            self.set(context, commands, setter);
            // A setter has one part, or else all of them.
            if setter.parts().count() > 1 {
                self.defined |= setter.state();
            }
        }
        forwards
    }

    pub fn bind_pipeline(&mut self, dynamic: DynamicState) {
        self.defined &= dynamic;
    }

    /// Sets those of the `dynamic` states that were deferred, lowered to other values, or never set.
    pub fn complete(
        &mut self,
        context: &Context,
        commands: vk::CommandBuffer,
        dynamic: DynamicState,
        wanted: &GraphicsState,
    ) {
        for (setter, held) in wanted.commands().into_iter().zip(self.values.commands()) {
            let state = setter.state();
            if dynamic.contains(state) && (setter != held || !self.defined.contains(state)) {
                self.set(context, commands, &setter);
            }
        }
        self.defined |= dynamic;
    }

    fn set(&mut self, context: &Context, commands: vk::CommandBuffer, setter: &StateCommand) {
        setter.apply(&mut self.values);
        // SAFETY: the buffer is recording, and both callers keep to the adapter's `dynamic_states`.
        unsafe { record(context, commands, setter) };
    }
}

/// # Safety
/// `cmd` must be recording, and the driver must have the state as a dynamic one.
unsafe fn record(context: &Context, cmd: vk::CommandBuffer, setter: &StateCommand) {
    use StateCommand as Set;
    let Context { raw: core, dynamic3, .. } = context;
    let faces = |face: StencilFace| vk::StencilFaceFlags::from_raw(face as u32);
    // SAFETY: the caller's promise, and each value has passed its valid-usage rules.
    unsafe {
        match *setter {
            Set::Viewport(ref all) => core.cmd_set_viewport_with_count(cmd, &values::viewports(all)),
            Set::Scissor(ref all) => {
                core.cmd_set_scissor_with_count(cmd, &all.iter().map(values::rect).collect::<Vec<_>>());
            }
            Set::VertexInput(ref input) => {
                let (bindings, attributes) = values::vertex_input(input);
                let bindings: Vec<_> = bindings.into_iter().map(binding2).collect();
                let attributes: Vec<_> = attributes.into_iter().map(attribute2).collect();
                context.vertex_input.cmd_set_vertex_input(cmd, &bindings, &attributes);
            }
            Set::PrimitiveTopology(topology) => {
                core.cmd_set_primitive_topology(cmd, vk::PrimitiveTopology::from_raw(topology as i32));
            }
            Set::PrimitiveRestartEnable(on) => core.cmd_set_primitive_restart_enable(cmd, on),
            Set::PolygonMode(mode) => {
                dynamic3.cmd_set_polygon_mode(cmd, vk::PolygonMode::from_raw(mode as i32))
            }
            Set::CullMode(mode) => core.cmd_set_cull_mode(cmd, vk::CullModeFlags::from_raw(mode as u32)),
            Set::FrontFace(face) => core.cmd_set_front_face(cmd, vk::FrontFace::from_raw(face as i32)),
            Set::DepthClampEnable(on) => dynamic3.cmd_set_depth_clamp_enable(cmd, on),
            Set::DepthClipEnable(Some(on)) => dynamic3.cmd_set_depth_clip_enable(cmd, on),
            Set::DepthClipNegativeOneToOne(on) => dynamic3.cmd_set_depth_clip_negative_one_to_one(cmd, on),
            // These values are never dynamic in a driver's pipeline.
            Set::DepthClipEnable(None)
            | Set::DepthClampRange(_)
            | Set::DepthBiasUnit(_)
            | Set::LogicOp(_)
            | Set::SampleShadingEnable(_)
            | Set::MinSampleShading(_) => {}
            Set::DepthBiasEnable(on) => core.cmd_set_depth_bias_enable(cmd, on),
            Set::DepthBias(bias) => {
                core.cmd_set_depth_bias(cmd, bias.constant_factor, bias.clamp, bias.slope_factor);
            }
            Set::DepthBoundsTestEnable(on) => core.cmd_set_depth_bounds_test_enable(cmd, on),
            Set::DepthBounds(bounds) => core.cmd_set_depth_bounds(cmd, bounds.min, bounds.max),
            Set::DepthTestEnable(on) => core.cmd_set_depth_test_enable(cmd, on),
            Set::DepthWriteEnable(on) => core.cmd_set_depth_write_enable(cmd, on),
            Set::DepthCompareOp(op) => core.cmd_set_depth_compare_op(cmd, vk::CompareOp::from_raw(op as i32)),
            Set::StencilTestEnable(on) => core.cmd_set_stencil_test_enable(cmd, on),
            Set::BlendConstants(ref constants) => core.cmd_set_blend_constants(cmd, constants),
            Set::StencilOp(face, ops) => {
                let ops = values::stencil_ops(ops);
                core.cmd_set_stencil_op(
                    cmd,
                    faces(face),
                    ops.fail_op,
                    ops.pass_op,
                    ops.depth_fail_op,
                    ops.compare_op,
                );
            }
            Set::StencilCompareMask(face, mask) => core.cmd_set_stencil_compare_mask(cmd, faces(face), mask),
            Set::StencilWriteMask(face, mask) => core.cmd_set_stencil_write_mask(cmd, faces(face), mask),
            Set::StencilReference(face, value) => core.cmd_set_stencil_reference(cmd, faces(face), value),
            Set::ColorBlendEnable(index, on) => dynamic3.cmd_set_color_blend_enable(cmd, index, &[on.into()]),
            Set::ColorBlendEquation(index, equation) => {
                dynamic3.cmd_set_color_blend_equation(cmd, index, &[values::blend_equation(equation)]);
            }
            Set::ColorWriteMask(index, mask) => {
                dynamic3.cmd_set_color_write_mask(
                    cmd,
                    index,
                    &[vk::ColorComponentFlags::from_raw(mask.bits())],
                );
            }
            Set::LineWidth(width) => core.cmd_set_line_width(cmd, width),
            Set::ProvokingVertexMode(mode) => {
                dynamic3
                    .cmd_set_provoking_vertex_mode(cmd, vk::ProvokingVertexModeEXT::from_raw(mode as i32));
            }
            Set::RasterizerDiscardEnable(on) => core.cmd_set_rasterizer_discard_enable(cmd, on),
            Set::LogicOpEnable(on) => dynamic3.cmd_set_logic_op_enable(cmd, on),
            Set::AlphaToCoverageEnable(on) => dynamic3.cmd_set_alpha_to_coverage_enable(cmd, on),
            Set::SampleMask(mask) => {
                dynamic3.cmd_set_sample_mask(cmd, vk::SampleCountFlags::TYPE_32, &[mask])
            }
        }
    }
}

fn binding2(from: vk::VertexInputBindingDescription) -> vk::VertexInputBindingDescription2EXT<'static> {
    let vk::VertexInputBindingDescription { binding, stride, input_rate } = from;
    vk::VertexInputBindingDescription2EXT { binding, stride, input_rate, divisor: 1, ..Default::default() }
}

fn attribute2(from: vk::VertexInputAttributeDescription) -> vk::VertexInputAttributeDescription2EXT<'static> {
    let vk::VertexInputAttributeDescription { location, binding, format, offset } = from;
    vk::VertexInputAttributeDescription2EXT { location, binding, format, offset, ..Default::default() }
}

/// The states as a pipeline declares them.
pub(crate) fn declare(states: DynamicState) -> Vec<vk::DynamicState> {
    let declared = ROWS.iter().filter(|row| states.contains(row.state));
    declared.filter_map(|row| row.numbers.first().copied().map(vk::DynamicState::from_raw)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_in_the_table_has_its_flags_name_in_vulkan() {
        // ash does not know the clamp range yet.
        for row in ROWS.iter().filter(|row| row.state != DynamicState::DEPTH_CLAMP_RANGE) {
            let (name, _) = row.state.iter_names().next().unwrap();
            for (index, &number) in row.numbers.iter().enumerate() {
                let theirs = format!("{:?}", vk::DynamicState::from_raw(number));
                let suffix = theirs.strip_prefix(name).unwrap_or_else(|| panic!("{theirs} is not {name}"));
                assert!(["", "_EXT", "_WITH_COUNT", "_BINDING_STRIDE"].contains(&suffix), "{theirs}");
                assert!(
                    index > 0 || row.marks.contains(crate::state::Marks::EXT) == (suffix == "_EXT"),
                    "{theirs}"
                );
                assert_eq!(DynamicState::from_raw(number), Some(row.state));
            }
        }
    }
}
