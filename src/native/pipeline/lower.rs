//! From zraster's state to values that this driver takes, with the same meaning, or else an error.

use ash::vk::{self, FormatFeatureFlags};

use super::requirements;
use crate::command::{Program, Targets};
use crate::limits::LINE_WIDTHS;
use crate::native::error::Result;
use crate::native::setup::adapter::Features;
use crate::native::setup::context::Context;
use crate::native::setup::physical::Physical;
use crate::native::values;
use crate::state::{
    ColorComponents, DepthBiasUnit, DepthBounds, DepthClampRange, DynamicState, GraphicsState, PolygonMode,
    Rect2D, VertexBinding, Viewport,
};

/// A shift of every viewport, in pixels.
pub(crate) type Nudge = [f32; 2];

pub(crate) fn lower(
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
    // Restart with a list needs an extension. Only a draw without indices gets here, and there it has no effect.
    state.primitive_restart_enable &= !state.primitive_topology.is_list();
    lower_rasterization(physical, targets, state)?;
    requirements::check(physical, program, state)
}

/// Which states are dynamic in the driver's pipeline, given those that the user `asked` for.
pub(crate) fn dynamic_states(
    physical: &Physical,
    asked: DynamicState,
    state: &mut GraphicsState,
) -> DynamicState {
    // Drivers disagree on what dynamic clamp does to static clip, so both are dynamic or neither is.
    let pair = DynamicState::DEPTH_CLAMP_ENABLE | DynamicState::DEPTH_CLIP_ENABLE;
    let mut dynamic = asked & physical.adapter.dynamic_states;
    if state.depth_bias_unit != DepthBiasUnit::default() {
        dynamic -= DynamicState::DEPTH_BIAS;
    }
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
        let overlap = |start: i32, length: u32, area_start: i32, area_length: u32| {
            let area_end = area_start + area_length as i32;
            let [start, end] =
                [start, start.saturating_add_unsigned(length)].map(|at| at.clamp(area_start, area_end));
            (start, (end - start) as u32)
        };
        let (x, width) = overlap(given.x, given.width, targets.area.x, targets.area.width);
        let (y, height) = overlap(given.y, given.height, targets.area.y, targets.area.height);
        Rect2D { x, y, width, height }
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
    if format.is_some_and(|format| format.is_depth()) && !targets.has_depth() {
        (state.depth_test_enable, state.depth_bounds_test_enable) = (false, false);
    }
    if format.is_some_and(|format| format.has_stencil()) && !targets.has_stencil() {
        state.stencil_test_enable = false;
    }
    if !physical.has(Features::DEPTH_CLAMP_CONTROL)
        && let DepthClampRange::UserDefined { min, max } = std::mem::take(&mut state.depth_clamp_range)
    {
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
    if !state.depth_bias_enable || state.depth_bias.constant_factor == 0.0 {
        state.depth_bias_unit = DepthBiasUnit::default();
    }
    Ok(())
}

/// Resets the line and multisample state that has no effect, so that it asks nothing of the driver.
fn lower_rasterization(physical: &Physical, targets: &Targets, state: &mut GraphicsState) -> Result<()> {
    let [least, most] = LINE_WIDTHS;
    let width =
        if state.rasterized_as() == PolygonMode::Line { state.line_width.clamp(least, most) } else { 1.0 };
    state.line_width = width;
    let fits = width == 1.0
        || (physical.chain.core.wide_lines == vk::TRUE && width <= physical.limits.line_width_range[1]);
    physical.require(fits, format_args!("lines of width {width} (wideLines)"))?;
    // A driver may shade as few samples as it is asked to. zraster shades one or all.
    (state.sample_shading_enable, state.min_sample_shading) = (state.shades_samples(targets.samples), 1.0);
    Ok(())
}

fn lower_colors(
    physical: &Physical,
    program: &Program,
    targets: &Targets,
    state: &mut GraphicsState,
) -> Result<()> {
    let outputs = program.fragment.iter().flat_map(|shader| &shader.interface().outputs);
    for color in &targets.colors {
        let index = color.location;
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
    for (index, equation) in state.color_blend_equation.iter_mut().enumerate() {
        let is_used = targets.color_at(index).is_some() && state.color_blend_enable[index];
        if !is_used && equation.reads_second_source() {
            *equation = Default::default();
        }
    }
    let blend = |at: usize| {
        (state.color_blend_enable[at], state.color_blend_equation[at], state.color_write_mask[at])
    };
    physical.require(
        physical.has(Features::INDEPENDENT_BLEND)
            || (1..targets.color_count()).all(|at| blend(at) == blend(0)),
        "a blend state for each attachment (independentBlend)",
    )
}
