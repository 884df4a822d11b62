//! The valid-usage rules that compare a draw's shaders with its bindings and attachments.

use super::descriptor_rules;
use super::recording::{Draw, DrawKind};
use super::rendering::Targets;
use crate::device::Device;
use crate::error::{Error, Result, invalid_usage, require, within_limit};
use crate::limits;
use crate::shader::{BuiltIns, Shader, location};
use crate::state::{Format, GraphicsState, VertexBinding};

/// The rules that do not depend on the pass. `first_push_word` is the lowest word of push constants that is set.
pub(super) fn check(draw: &Draw, device: &Device, first_push_word: u32) -> Result<()> {
    check_assembly(draw)?;
    check_vertex_input(draw)?;
    let (viewports, scissors) = (draw.state.viewports.len().max(1), draw.state.scissors.len());
    require!(
        scissors == 0 || scissors == viewports,
        "VUID-vkCmdDraw-viewportCount-03419",
        "there are {viewports} viewports and {scissors} scissors; the counts must be equal"
    );
    descriptor_rules::check(draw.bound_shaders(), device, first_push_word)
}

fn check_assembly(draw: &Draw) -> Result<()> {
    let topology = draw.state.primitive_topology;
    require!(
        !draw.indexed || draw.bindings.index_buffer.is_some(),
        "VUID-vkCmdDrawIndexed-None-07312",
        "no index buffer is bound; call bind_index_buffer first"
    );
    let is_numbered = |shader: &Shader| shader.interface().built_ins.contains(BuiltIns::PRIMITIVE_INDEX);
    if draw.restarts() && topology.is_list() && draw.program.shaders().any(is_numbered) {
        return Err(Error::Unsupported(format!(
            "the primitive index in a {topology:?} with primitive restart"
        )));
    }
    let DrawKind::Direct(counts) = draw.kind else { return Ok(()) };
    let primitives = u64::from(topology.primitive_count(counts.element_count, draw.restarts()))
        * u64::from(counts.instance_count);
    within_limit("the number of primitives in a draw", primitives, limits::PRIMITIVES_PER_DRAW)
}

fn check_vertex_input(draw: &Draw) -> Result<()> {
    let shader = &draw.program.vertex;
    for input in &shader.interface().inputs {
        let location = input.location;
        let Some((binding, attribute)) = VertexBinding::find(&draw.state.vertex_input, location) else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-Input-07939",
                format!("{} reads location {location}, which the vertex input lacks", shader.name()),
            ));
        };
        let format = attribute.format;
        let kind = Format::from(format).numeric_type();
        require!(
            kind == input.kind,
            "VUID-vkCmdDraw-Input-08734",
            "{} reads location {location} as {:?}, but its format is {format:?}",
            shader.name(),
            input.kind
        );
        let Some(slice) = &draw.bindings.vertex_buffers[binding] else {
            return Err(invalid_usage(
                "VUID-vkCmdDraw-None-04007",
                format!("vertex binding {binding} has no buffer; call bind_vertex_buffer"),
            ));
        };
        let (start, stride) =
            (slice.offset + u64::from(attribute.offset), draw.state.vertex_input[binding].stride);
        require!(
            (start | u64::from(stride)).is_multiple_of(format.alignment().into()),
            "VUID-vkCmdDraw-format-10390",
            "location {location} starts at byte {start}, with stride {stride}; {format:?} needs multiples of {}",
            format.alignment()
        );
    }
    Ok(())
}

/// The rules that depend on the pass. A secondary buffer meets them when it is executed.
pub(super) fn check_against_targets(draw: &Draw, targets: &Targets) -> Result<()> {
    descriptor_rules::check_against_targets(draw, targets)?;
    if draw.state.rasterizer_discard_enable {
        return Ok(());
    }
    draw.defined.check_attachments(&draw.state, targets.color_count())?;
    let Some(shader) = &draw.program.fragment else { return Ok(()) };
    check_outputs(&draw.state, shader, targets)?;
    check_dual_source(&draw.state, shader, targets)
}

/// An output may have fewer components than its attachment. The others are then zero. If it has another numeric
/// type, Vulkan leaves only that attachment undefined, and here its bits are taken as the attachment's type.
fn check_outputs(state: &GraphicsState, shader: &Shader, targets: &Targets) -> Result<()> {
    let outputs = &shader.interface().outputs;
    require!(
        !state.alpha_to_coverage_enable
            || outputs.iter().any(|output| output.location == 0 && output.components == 4),
        "VUID-vkCmdDraw-alphaToCoverageEnable-08919",
        "alpha to coverage is on, but {} writes no alpha at location 0",
        shader.name()
    );
    for output in outputs {
        let index = output.location as usize;
        let Some(format) = targets.color_at(index).map(|color| color.image.format()) else { continue };
        require!(
            !(format.is_integer() && state.color_blend_enable[index]),
            "VUID-vkCmdDraw-blendEnable-04727",
            "blending is on for colour attachment {index}, but {format:?} cannot be blended"
        );
    }
    Ok(())
}

/// A second colour that the shader does not write is undefined, and no mistake.
fn check_dual_source(state: &GraphicsState, shader: &Shader, targets: &Targets) -> Result<()> {
    let dual_source =
        |index: usize| state.blends(index) && state.color_blend_equation[index].reads_second_source();
    if !(0..targets.color_count()).any(dual_source) {
        return Ok(());
    }
    let outputs = &shader.interface().outputs;
    require!(
        outputs.iter().all(|output| output.location == 0 || location::is_built_in(output.location)),
        "VUID-vkCmdDraw-maxFragmentDualSrcAttachments-09239",
        "dual-source blending is on, so {} may write only to location 0",
        shader.name()
    );
    Ok(())
}
