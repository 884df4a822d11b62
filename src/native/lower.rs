//! From zraster's state to values that this driver takes, with the same meaning, or else an error.

use ash::vk::{self, FormatFeatureFlags};

use super::adapter::{Features, Physical};
use super::context::Context;
use super::error::Result;
use super::values;
use crate::command::{Program, Targets};
use crate::shader::BuiltIns;
use crate::state::{
    ColorComponents, DepthBounds, DepthClampRange, DynamicState, GraphicsState, PolygonMode, Rect2D,
    VertexBinding, Viewport,
};

/// A shift of every viewport, in pixels.
pub(super) type Nudge = [f32; 2];

pub(super) fn lower(
    context: &Context,
    program: &Program,
    targets: &Targets,
    nudge: Nudge,
    state: &mut GraphicsState,
) -> Result<()> {
    let physical = &context.physical;
    lower_viewports(physical, program, targets, nudge, state)?;
    lower_vertex_input(physical, program, state)?;
    lower_depth(context, targets, state)?;
    lower_colors(physical, program, targets, state)?;
    // Only a draw without indices gets here with both, and nothing restarts it.
    state.primitive_restart_enable &= !state.primitive_topology.is_list();
    check_features(physical, program, state)
}

/// Which states are dynamic in the driver's pipeline, given those that the user `asked` for.
pub(super) fn dynamic_states(
    physical: &Physical,
    asked: DynamicState,
    state: &mut GraphicsState,
) -> DynamicState {
    // Drivers disagree on what dynamic clamp does to static clip, so both are dynamic or neither is.
    let pair = DynamicState::DEPTH_CLAMP_ENABLE | DynamicState::DEPTH_CLIP_ENABLE;
    let dynamic = asked & physical.adapter.dynamic_states;
    if dynamic.intersects(pair) && physical.adapter.dynamic_states.contains(pair) {
        state.depth_clip_enable = Some(state.depth_clip());
        return dynamic | pair;
    }
    dynamic - pair
}

fn lower_viewports(
    physical: &Physical,
    program: &Program,
    targets: &Targets,
    [dx, dy]: Nudge,
    state: &mut GraphicsState,
) -> Result<()> {
    let [width, height] = targets.extent;
    let whole = [Viewport::new(width, height)];
    let given: &[Viewport] = if state.viewports.is_empty() { &whole } else { &state.viewports };
    let count = if program.vertex.interface().viewport_index_location.is_some() { given.len() } else { 1 };
    state.viewports = given[..count].iter().map(|v| Viewport { x: v.x + dx, y: v.y + dy, ..*v }).collect();
    // Vulkan leaves it to the user to keep a scissor within the render area.
    let scissor = |index: usize| {
        let given = state.scissors.get(index).copied().unwrap_or(Rect2D::new(width, height));
        let (x, y) = (given.x.min(width as i32), given.y.min(height as i32));
        Rect2D { x, y, width: given.width.min(width - x as u32), height: given.height.min(height - y as u32) }
    };
    state.scissors = (0..count).map(scissor).collect();

    let [most_wide, most_high] = physical.limits.max_viewport_dimensions.map(|side| side as f32);
    let [low, high] = physical.limits.viewport_bounds_range;
    state.viewports.iter().try_for_each(|viewport| {
        let Viewport { x, y, width, height, .. } = *viewport;
        let in_bounds = [x, x + width, y, y + height].iter().all(|edge| (low..=high).contains(edge));
        let fits = in_bounds && width <= most_wide && height.abs() <= most_high;
        physical.require(fits, format_args!("a viewport of {width} by {height} at ({x}, {y})"))
    })
}

/// Drops the attributes that the shader does not read, since those need no buffer.
fn lower_vertex_input(physical: &Physical, program: &Program, state: &mut GraphicsState) -> Result<()> {
    let inputs = &program.vertex.interface().inputs;
    let mut bindings: Vec<VertexBinding> = state.vertex_input.to_vec();
    for binding in &mut bindings {
        binding
            .attributes
            .retain(|attribute| inputs.iter().any(|input| input.location == attribute.location));
        for format in binding.attributes.iter().map(|attribute| attribute.format) {
            let features = physical.format_features(vk::Format::from_raw(format as i32));
            let fetches = features.contains(FormatFeatureFlags::VERTEX_BUFFER);
            physical.require(fetches, format_args!("the vertex format {format:?}"))?;
        }
    }
    state.vertex_input = bindings.into();
    Ok(())
}

fn lower_depth(context: &Context, targets: &Targets, state: &mut GraphicsState) -> Result<()> {
    let physical = &context.physical;
    let format = targets.depth_format();
    if let DepthClampRange::UserDefined { min, max } = std::mem::take(&mut state.depth_clamp_range) {
        let is_range_of =
            |v: &Viewport| (min, max) == (v.min_depth.min(v.max_depth), v.min_depth.max(v.max_depth));
        let clamps = state.depth_clamp_enable && state.depth_test_enable && format.is_some();
        physical.require(
            !clamps || state.viewports.iter().all(is_range_of),
            "a user-defined depth clamp range (VK_EXT_depth_clamp_control)",
        )?;
    }
    if !physical.has(Features::DEPTH_BOUNDS) {
        let DepthBounds { min, max } = state.depth_bounds;
        let passes_all = !context.depth_range_unrestricted && min <= 0.0 && max >= 1.0;
        state.depth_bounds_test_enable &= format.is_some() && !passes_all;
    }
    if !physical.has(Features::DEPTH_CLIP_ENABLE) && state.depth_clip() != state.depth_clamp_enable {
        state.depth_clip_enable = None;
    }
    if !state.depth_bias_enable && !physical.has(Features::DEPTH_BIAS_CLAMP) {
        state.depth_bias.clamp = 0.0;
    }
    Ok(())
}

fn lower_colors(
    physical: &Physical,
    program: &Program,
    targets: &Targets,
    state: &mut GraphicsState,
) -> Result<()> {
    let outputs = program.fragment.iter().flat_map(|shader| &shader.interface().outputs);
    for (index, color) in targets.colors.iter().enumerate() {
        // Without an output, zraster leaves an attachment alone, and Vulkan leaves it undefined.
        if !outputs.clone().any(|output| output.location as usize == index) {
            state.color_write_mask[index] = ColorComponents::empty();
            state.color_blend_enable[index] = false;
        }
        if state.color_blend_enable[index] {
            let format = color.image.format();
            let features = physical.format_features(values::format(format));
            let blends = features.contains(FormatFeatureFlags::COLOR_ATTACHMENT_BLEND);
            physical.require(blends, format_args!("blending in {format:?}"))?;
        }
    }
    let blend = |at: usize| {
        (state.color_blend_enable[at], state.color_blend_equation[at], state.color_write_mask[at])
    };
    physical.require(
        physical.has(Features::INDEPENDENT_BLEND)
            || (1..targets.colors.len()).all(|at| blend(at) == blend(0)),
        "a blend state for each attachment (independentBlend)",
    )
}

fn check_features(physical: &Physical, program: &Program, state: &GraphicsState) -> Result<()> {
    use Features as F;
    let vertex = program.vertex.interface();
    let interfaces = || program.shaders().map(|shader| shader.interface());
    let reads_primitive_index = interfaces().any(|i| i.built_ins.contains(BuiltIns::PRIMITIVE_INDEX));
    [
        (state.depth_clamp_enable, F::DEPTH_CLAMP, "depth clamp (depthClamp)"),
        (state.depth_clip_enable.is_some(), F::DEPTH_CLIP_ENABLE, "depth clip (VK_EXT_depth_clip_enable)"),
        (
            state.depth_clip_negative_one_to_one,
            F::DEPTH_CLIP_CONTROL,
            "a near plane at z = -w (VK_EXT_depth_clip_control)",
        ),
        (state.depth_bounds_test_enable, F::DEPTH_BOUNDS, "the depth bounds test (depthBounds)"),
        (state.depth_bias.clamp != 0.0, F::DEPTH_BIAS_CLAMP, "a depth bias clamp (depthBiasClamp)"),
        (state.polygon_mode != PolygonMode::Fill, F::POLYGON_MODE, "a polygon mode (fillModeNonSolid)"),
        (
            vertex.viewport_index_location.is_some(),
            F::VIEWPORT_INDEX,
            "a viewport index (multiViewport and VK_EXT_shader_viewport_index_layer)",
        ),
        (vertex.clip_distances > 0, F::CLIP_DISTANCE, "clip distances (shaderClipDistance)"),
        (reads_primitive_index, F::PRIMITIVE_INDEX, "the primitive index (geometryShader)"),
        (interfaces().any(|i| i.writes_memory), F::SHADER_STORES, "stores from a shader"),
    ]
    .into_iter()
    .try_for_each(|(used, feature, needs)| physical.require(!used || physical.has(feature), needs))
}
