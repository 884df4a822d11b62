//! Which kernels take a draw's fragments. The choice follows from its state and shader, and from those of the
//! draws around it.

use crate::command::{Descriptor, Draw, Targets};
use crate::device::Device;
use crate::engine::kernel::Shape;
use crate::engine::kernel::key::{Blending, OutputKey, PixelPass, drops_samples, replaces_depth};
use crate::shader::{BuiltIns, Derivatives, Interface, Shader};
use crate::state::{BlendFactor, BlendOp, ColorBlendEquation, CompareOp, SampleCount};

/// What a draw does with its fragments.
#[derive(Clone, Copy)]
pub(crate) struct FragmentWork {
    pub pixel_pass: PixelPass,
    blending: Blending,
    pub writes_color: bool,
    /// False if nothing that the shader does could be seen.
    pub runs_shader: bool,
    pub shades_samples: bool,
    suits_subgroups: bool,
    suits_stages: bool,
}

impl FragmentWork {
    /// With the CPU path's fastest pass that gives the same result as the general one.
    pub fn fastest(draw: &Draw, targets: &Targets, in_query: bool) -> Self {
        let none = Interface::default();
        let shader = draw.program.fragment.as_ref().map_or(&none, Shader::interface);
        let (writes_color, all_replaced, blending) = color_writes(draw, shader, targets);
        let drops = drops_samples(shader, OutputKey::of(&draw.state));
        let runs_shader = writes_color || drops || shader.writes_memory || replaces_depth(shader);
        let per_sample =
            draw.state.shades_samples(targets.samples) || shader.built_ins.intersects(BuiltIns::SAMPLE_RATE);
        let shades_samples = runs_shader && per_sample && targets.samples != SampleCount::One;
        let shader_comes_first =
            !shader.early_fragment_tests && (shader.writes_memory || replaces_depth(shader));
        let pixel_pass = if shader_comes_first || shades_samples {
            PixelPass::OrderedFragments(blending)
        } else if in_query || drops || shader.writes_memory || (writes_color && !all_replaced) {
            PixelPass::OrderedBlocks(blending)
        } else {
            PixelPass::Visibility { writes_color }
        };
        // These tests are there to reject most blocks, which the pass over blocks does before it loads a primitive.
        // A stencil test may also pass nearly all, and that pass would then be slow to take derivatives.
        let masks_by_stencil = compares_stencil(draw, targets) && shader.derivative_sites == 0;
        let skips_blocks = (draw.state.depth_bounds_test_enable || masks_by_stencil) && !shader_comes_first;
        // Each of a quad's four lanes would run all four of its pixels.
        let may_run_in_step = shader.derivatives(std::iter::repeat(true)) == Derivatives::InStep;
        let suits_subgroups = runs_shader && !(may_run_in_step || skips_blocks);
        // The stages test after they shade, and have room for one colour of each attachment.
        let suits_stages = !(shader.writes_memory
            || shader.early_fragment_tests
            || shades_samples
            || draw.state.dual_source_blend());
        Self {
            pixel_pass,
            blending,
            writes_color,
            runs_shader,
            shades_samples,
            suits_subgroups,
            suits_stages,
        }
    }

    /// The same work on the general path, with nothing left out.
    pub fn general(self, in_stages: bool) -> Self {
        let pixel_pass =
            if in_stages && self.suits_stages { PixelPass::GeneralInStages } else { PixelPass::General };
        Self { pixel_pass, writes_color: true, runs_shader: true, ..self }
    }

    /// The same work with the lanes of a subgroup sharing a block, if it draws in order and its pixels fit
    /// their registers. See ordered_subgroups.wgsl.
    pub fn in_subgroups(self, targets: &Targets) -> Self {
        const MOST_WORDS: u32 = 12;
        let words: u32 = targets.colors.iter().map(|color| color.image.format().words()).sum();
        let fits = !self.pixel_pass.is_visibility()
            && self.suits_subgroups
            && (words <= MOST_WORDS || !self.writes_color);
        Self {
            pixel_pass: if fits { PixelPass::OrderedSubgroups(self.blending) } else { self.pixel_pass },
            ..self
        }
    }

    /// The same work on the GPU path, which has one pass for all that is drawn in order.
    pub fn in_tiles(self) -> Self {
        let pixel_pass = if self.pixel_pass.is_visibility() {
            self.pixel_pass
        } else {
            PixelPass::OrderedTiles(self.blending)
        };
        Self { pixel_pass, ..self }
    }

    /// The same work in a pass that draws in order.
    pub fn ordered(self) -> Self {
        let pixel_pass = if self.pixel_pass.is_visibility() {
            PixelPass::OrderedBlocks(self.blending)
        } else {
            self.pixel_pass
        };
        Self { pixel_pass, ..self }
    }
}

/// The stage that shades binds the four storage textures that WebGPU promises. Our own sampler needs a fifth for sRGB.
pub(crate) fn fits_stages(device: &Device, draw: &Draw) -> bool {
    let mut resources = draw.program.fragment.iter().flat_map(|shader| &shader.interface().resources);
    let has_srgb_codes = |format: wgpu::TextureFormat| format != format.remove_srgb_suffix();
    let is_srgb = |resource| matches!(draw.bindings.descriptor(resource), Ok(Descriptor::Texture(sampled)) if has_srgb_codes(sampled.traits().texture_format));
    device.limits().max_storage_textures_per_shader_stage > 4 || !resources.any(is_srgb)
}

/// Whether any channel is written, whether every attachment is replaced whole, and the blending that is needed.
fn color_writes(draw: &Draw, shader: &Interface, targets: &Targets) -> (bool, bool, Blending) {
    let state = &draw.state;
    let (mut any_written, mut all_replaced, mut blending) = (false, true, None);
    for color in &targets.colors {
        let index = color.location;
        let channels = (1 << color.image.format().channels()) - 1;
        let has_output = shader.outputs.iter().any(|output| output.location as usize == index);
        let written = if has_output { state.color_write_mask[index].bits() & channels } else { 0 };
        let plain = written == channels && !state.logic_op_enable;
        let replaced = plain && !state.blends(index);
        any_written |= written != 0;
        all_replaced &= replaced;
        let own = match state.color_blend_equation[index] {
            _ if !has_output => continue,
            _ if replaced => Blending::None,
            equation if plain && adds_by_source_alpha(&equation) => Blending::BySourceAlpha,
            _ => Blending::Any,
        };
        blending = Some(if blending.is_none_or(|others| others == own) { own } else { Blending::Any });
    }
    (any_written, all_replaced, blending.filter(|_| any_written).unwrap_or(Blending::None))
}

fn compares_stencil(draw: &Draw, targets: &Targets) -> bool {
    let can_fail = draw.state.stencil_op.iter().any(|ops| ops.compare_op != CompareOp::Always);
    can_fail && draw.state.stencil_test_enable && targets.has_stencil()
}

fn adds_by_source_alpha(equation: &ColorBlendEquation) -> bool {
    use BlendFactor::{One, OneMinusSrcAlpha, SrcAlpha, Zero};
    [equation.color_blend_op, equation.alpha_blend_op] == [BlendOp::Add; 2]
        && equation.factors().iter().all(|factor| matches!(factor, Zero | One | SrcAlpha | OneMinusSrcAlpha))
}

/// Each run of opaque draws costs half a dozen dispatches, and so does going back to ordered draws after it.
/// Where a pass keeps changing between the two kinds, its short opaque runs are cheaper to draw in order.
pub(crate) fn join_short_runs(works: &mut [FragmentWork]) {
    const FEW_RUNS: usize = 8;
    const SHORT_RUN: usize = 8;
    let alike =
        |a: &FragmentWork, b: &FragmentWork| a.pixel_pass.is_visibility() == b.pixel_pass.is_visibility();
    if works.chunk_by(alike).count() > FEW_RUNS {
        for work in works.chunk_by_mut(alike).skip(1).filter(|run| run.len() <= SHORT_RUN).flatten() {
            *work = work.ordered();
        }
    }
}

impl PixelPass {
    pub fn is_visibility(self) -> bool {
        matches!(self, Self::Visibility { .. })
    }

    /// The most loop rounds that one primitive can cost a block's invocation, with some room for a
    /// shader's own. A CPU driver counts a round for all the invocations that it runs side by side.
    pub fn loop_rounds(self, shader: Option<&Interface>, shape: &Shape) -> u32 {
        const WALKING_THE_LIST: u32 = 10;
        const EXTRA_EDGES: u32 = 13;
        if self.is_visibility() {
            return WALKING_THE_LIST + EXTRA_EDGES + shape.samples - 1;
        }
        let runs = shader.map_or(1, |shader| 1 + u32::from(shader.derivative_sites > 0));
        let per_run = if shader.is_some_and(|shader| shader.has_loops) { 32 } else { 2 };
        if matches!(self, Self::General | Self::GeneralInStages) {
            // Coverage is worked out for each pixel of a quad, and three times to explain a pixel.
            let (coverage, outputs) =
                (7 * (EXTRA_EDGES + 4), shader.map_or(0, |shader| shader.outputs.len() as u32));
            return WALKING_THE_LIST + shape.samples * (coverage + 6 + 5 * outputs + runs * per_run);
        }
        WALKING_THE_LIST + EXTRA_EDGES + 1 + shape.block_samples() * (1 + runs * per_run)
    }
}
