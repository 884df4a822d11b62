//! The rule against reading an image that the draw also writes as an attachment.

use crate::command::bindings::{Descriptor, Sampled};
use crate::command::recording::Draw;
use crate::command::rendering::Targets;
use crate::error::{Result, require};
use crate::resource::Image;
use crate::shader::ResourceKind;
use crate::state::{ImageAspects, StencilOp, StencilOps};

/// Which levels and layers a shader reads is not known, so a view is refused only if it has no others.
pub(in crate::command) fn check_against_targets(draw: &Draw, targets: &Targets) -> Result<()> {
    for resource in super::reachable_resources(draw.bound_shaders()) {
        let Descriptor::Texture(Sampled::Image(bound)) = draw.bindings.descriptor(resource)? else {
            continue;
        };
        let levels = match resource.kind {
            ResourceKind::Texture { input_attachment: Some(_), .. } => continue,
            ResourceKind::StorageImage { .. } => 1,
            _ => bound.level_count(),
        };
        // Of depth with stencil, a shader sees the depth.
        let aspect = bound.aspects().iter().next().unwrap_or(bound.aspects());
        let mut slices = bound.slices().take_while(|(level, ..)| *level < levels);
        require!(
            !slices.all(|(.., slice)| writes(draw, targets, &slice, aspect)),
            "VUID-vkCmdDraw-None-12338",
            "the image bound for `{}` is also an attachment that this draw can write; sample it in a later pass",
            resource.name
        );
    }
    Ok(())
}

/// Whether the draw, or the resolve after it, can write one aspect of a slice.
fn writes(draw: &Draw, targets: &Targets, slice: &Image, aspect: ImageAspects) -> bool {
    let state = &draw.state;
    let holds = |image: &Image| {
        image.overlaps(slice)
            && image.aspects().contains(aspect)
            && slice.view().slices.start - image.view().slices.start < targets.layers
    };
    let writes_color = |location: usize| {
        let mut outputs = draw.program.fragment.iter().flat_map(|shader| &shader.interface().outputs);
        !state.color_write_mask[location].is_empty()
            && outputs.any(|output| output.location as usize == location)
    };
    let writes_depth_or_stencil = if aspect == ImageAspects::DEPTH {
        state.depth_test_enable && state.depth_write_enable
    } else {
        let changes = |(ops, mask): (&StencilOps, u32)| {
            mask != 0 && [ops.fail_op, ops.pass_op, ops.depth_fail_op] != [StencilOp::Keep; 3]
        };
        state.stencil_test_enable && state.stencil_op.iter().zip(state.stencil_write_mask).any(changes)
    };
    let draws_to_it = targets.colors.iter().any(|color| holds(&color.image) && writes_color(color.location))
        || targets.depth.as_ref().is_some_and(|depth| holds(&depth.image) && writes_depth_or_stencil);
    (draws_to_it && !state.rasterizer_discard_enable)
        || targets.attachments().any(|(_, resolve)| resolve.is_some_and(holds))
}
