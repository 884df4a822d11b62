//! Which kernels take a draw's fragments. The choice follows from state and shader alone.

use crate::command::{Draw, Targets};
use crate::shader::{BuiltIns, Interface, ResourceKind, Shader};
use crate::state::{BlendFactor, BlendOp, ColorBlendEquation, Format, SampleCount};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum FragmentPath {
    /// The last fragment to pass decides a pixel, so it alone is shaded: visibility.wgsl, then
    /// shade.wgsl if the draw writes colour.
    Visibility { writes_color: bool },
    /// ordered_blocks.wgsl.
    OrderedBlocks(Blending),
    /// ordered_samples.wgsl, the general path.
    OrderedSamples,
}

/// How much of blending a kernel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Blending {
    /// Every output replaces what is stored.
    None,
    /// Every output is blended by one of the usual equations: see blend.wgsl.
    BySourceAlpha,
    Any,
}

impl FragmentPath {
    /// The fastest path that gives the same result as the general one.
    pub fn fastest(draw: &Draw, targets: &Targets, in_query: bool) -> Self {
        let none = Interface::default();
        let shader = draw.program.fragment.as_ref().map_or(&none, Shader::interface);
        let state = &draw.state;
        let stencil = state.stencil_test_enable && targets.depth_format().is_some_and(Format::has_stencil);
        let shader_comes_first =
            !shader.early_fragment_tests && (shader.writes_memory || replaces_depth(shader));
        if stencil || shader_comes_first || targets.samples != SampleCount::One {
            return Self::OrderedSamples;
        }

        let (mut any_written, mut all_replaced, mut blending) = (false, true, None);
        for (index, color) in targets.colors.iter().enumerate() {
            let channels = (1 << color.image.format().channels()) - 1;
            let has_output = shader.outputs.iter().any(|output| output.location as usize == index);
            let written = if has_output { state.color_write_mask[index].bits() & channels } else { 0 };
            let replaced = written == channels && !state.color_blend_enable[index];
            any_written |= written != 0;
            all_replaced &= replaced;
            let own = match state.color_blend_equation[index] {
                _ if !has_output => continue,
                _ if replaced => Blending::None,
                equation if written == channels && adds_by_source_alpha(&equation) => Blending::BySourceAlpha,
                _ => Blending::Any,
            };
            blending = Some(if blending.is_none_or(|others| others == own) { own } else { Blending::Any });
        }
        if in_query || drops_samples(shader) || shader.writes_memory || (any_written && !all_replaced) {
            Self::OrderedBlocks(blending.unwrap_or(Blending::None))
        } else {
            Self::Visibility { writes_color: any_written }
        }
    }

    pub fn is_visibility(self) -> bool {
        matches!(self, Self::Visibility { .. })
    }

    /// The most loop rounds that one primitive can cost a block's invocation, with some room for a
    /// shader's own. A CPU driver counts a round for all the invocations that it runs side by side.
    pub fn loop_rounds(self, shader: Option<&Interface>, block_pixels: u32, samples: SampleCount) -> u32 {
        const WALKING_THE_LIST: u32 = 10;
        const EXTRA_EDGES: u32 = 13;
        if self.is_visibility() {
            return WALKING_THE_LIST + EXTRA_EDGES;
        }
        let runs = shader.map_or(1, |shader| 1 + shader.derivative_slots.min(8));
        let per_run = if shader.is_some_and(|shader| shader.has_loops) { 32 } else { 2 };
        // Explaining a pixel works coverage out three times.
        WALKING_THE_LIST + 3 * (EXTRA_EDGES + 1) * samples as u32 + block_pixels * (1 + runs * per_run)
    }
}

fn adds_by_source_alpha(equation: &ColorBlendEquation) -> bool {
    use BlendFactor::{One, OneMinusSrcAlpha, SrcAlpha, Zero};
    [equation.color_blend_op, equation.alpha_blend_op] == [BlendOp::Add; 2]
        && equation.factors().iter().all(|factor| matches!(factor, Zero | One | SrcAlpha | OneMinusSrcAlpha))
}

/// Whether four runs of a shader can be compiled as one piece of code: see shade_pixels.wgsl. Running it
/// twice on a pixel must leave no trace, and the four copies must compile quickly.
pub(super) fn shades_together(shader: &Interface, outputs: usize, blending: Blending) -> bool {
    const SHORT: u32 = 400;
    // A comparison becomes branches of ours.
    let compares = shader.resources.iter().any(|resource| resource.kind == ResourceKind::ComparisonSampler);
    let straight = !(shader.has_loops || shader.has_branches || compares);
    let short = shader.operations <= SHORT && outputs == 1 && blending != Blending::Any;
    straight && short && !shader.writes_memory && !drops_samples(shader)
}

pub(super) fn replaces_depth(shader: &Interface) -> bool {
    shader.built_ins.contains(BuiltIns::FRAG_DEPTH) && !shader.early_fragment_tests
}

pub(super) fn drops_samples(shader: &Interface) -> bool {
    shader.discards || shader.built_ins.contains(BuiltIns::SAMPLE_MASK_OUT)
}
