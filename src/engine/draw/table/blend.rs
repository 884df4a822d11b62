//! The part of an entry that says how a fragment's colours are combined with the stored ones.

use super::bits::digits;
use crate::engine::kernel::layout::Blend;
use crate::state::{BlendFactor, GraphicsState};

pub(super) fn blend(state: &GraphicsState) -> Blend {
    let attachment = |index: usize| {
        let equation = state.color_blend_equation[index];
        let [src_color, dst_color, src_alpha, dst_alpha] =
            equation.factors().map(|factor| factor.of_first_source() as u32);
        digits(&[
            src_color,
            dst_color,
            equation.color_blend_op as u32,
            src_alpha,
            dst_alpha,
            equation.alpha_blend_op as u32,
            state.color_write_mask[index].bits() & 0xf,
            state.blends(index).into(),
        ])
    };
    let [src_color, dst_color, src_alpha, dst_alpha] =
        state.color_blend_equation[0].factors().map(BlendFactor::reads_second_source).map(u32::from);
    Blend {
        constants: state.blend_constants,
        attachments: std::array::from_fn(attachment),
        logic_op: state.logic_op as u32,
        second_source: digits(&[src_color, dst_color, 0, src_alpha, dst_alpha]),
        padding: [0; 2],
    }
}
