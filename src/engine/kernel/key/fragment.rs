//! The key of a kernel that runs a fragment shader.

use super::attachments::{DepthKind, declare_depth};
use super::merge::MergeKey;
use super::output::{OutputKey, declare_outputs};
use super::shader::{UserShader, declare_shader};
use crate::compose::Source;
use crate::engine::kernel::shape::Shape;
use crate::shader::{BuiltIns, Interface, Interpolation, words};
use crate::state::Format;

/// Which kernels take a draw's fragments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PixelPass {
    /// The last fragment to pass decides a pixel, so it alone is shaded: visibility.wgsl, then
    /// shade.wgsl if the draw writes colour.
    Visibility { writes_color: bool },
    /// cpu/ordered_blocks.wgsl.
    OrderedBlocks(Blending),
    /// cpu/ordered_subgroups.wgsl, where the adapter has subgroups of eight.
    OrderedSubgroups(Blending),
    /// gpu/ordered.wgsl.
    OrderedTiles(Blending),
    /// cpu/ordered_fragments.wgsl, for what the CPU path's other passes cannot do.
    OrderedFragments(Blending),
    /// general/draw.wgsl.
    General,
    /// general/stages/. A key with this is that of the stage which shades.
    GeneralInStages,
}

/// How much of blending a kernel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blending {
    /// Every output replaces what is stored.
    None,
    /// Every output is blended by one of the usual equations: see blend.wgsl.
    BySourceAlpha,
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FragmentKey {
    pub pixel_pass: PixelPass,
    pub shader: Option<UserShader>,
    /// Where each of the shader's inputs begins in a shaded vertex.
    pub input_words: Vec<u32>,
    /// The format of the attachment at each location, if the draw writes colour at all.
    pub colors: Vec<Option<Format>>,
    pub depth: Option<DepthKind>,
    /// Whether the stencil test runs.
    pub stencil: bool,
    pub output: OutputKey,
    /// Whether the shader runs once for each sample.
    pub shades_samples: bool,
    pub query: bool,
    pub explain: bool,
}

impl FragmentKey {
    /// The keys of the stages that shade and merge these fragments. The first holds no format, so it serves all.
    pub fn into_stages(self) -> (Self, MergeKey) {
        let outputs = self.outputs().map(|(location, format, _)| (location, format)).collect();
        let merge =
            MergeKey { outputs, depth: self.depth, logic_op: self.output.logic_op, query: self.query };
        let shade = Self {
            colors: self.colors.iter().map(|format| format.and(Some(Format::R32G32B32A32Uint))).collect(),
            depth: None,
            stencil: false,
            output: OutputKey { logic_op: false, ..self.output },
            query: false,
            ..self
        };
        (shade, merge)
    }

    /// The attachments that the shader writes: the location and format of each, and the index of its output.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, Format, usize)> {
        let outputs = self.shader.iter().flat_map(|user| user.shader.interface().outputs.iter().enumerate());
        outputs.filter_map(|(index, output)| {
            let location = output.location as usize;
            Some((location, (*self.colors.get(location)?)?, index))
        })
    }

    pub(super) fn file(&self, shape: &Shape) -> &'static str {
        match self.pixel_pass {
            PixelPass::Visibility { .. } if shape.is_gpu() => "gpu/shade",
            PixelPass::OrderedTiles(_) => "gpu/ordered",
            PixelPass::Visibility { .. } => "cpu/shade",
            PixelPass::OrderedBlocks(_) => "cpu/ordered_blocks",
            PixelPass::OrderedSubgroups(_) => "cpu/ordered_subgroups",
            PixelPass::OrderedFragments(_) => "cpu/ordered_fragments",
            PixelPass::General => "general/draw",
            PixelPass::GeneralInStages => "general/stages/shade",
        }
    }

    pub(super) fn declare(&self, source: &mut Source, shape: &Shape) {
        let none = Interface::default();
        let shader = self.shader.as_ref().map_or(&none, |user| user.shader.interface());
        let tests_samples = matches!(
            self.pixel_pass,
            PixelPass::General | PixelPass::OrderedFragments(_) | PixelPass::OrderedSubgroups(_)
        );
        let blending = match self.pixel_pass {
            PixelPass::Visibility { .. } => Blending::None,
            PixelPass::OrderedBlocks(blending)
            | PixelPass::OrderedSubgroups(blending)
            | PixelPass::OrderedTiles(blending)
            | PixelPass::OrderedFragments(blending) => blending,
            PixelPass::General | PixelPass::GeneralInStages => Blending::Any,
        };
        let reads = |built_in| shader.built_ins.intersects(built_in);
        let drops_samples = drops_samples(shader, self.output);
        // The tests may also come first wherever nobody could tell.
        let order_shows = drops_samples || replaces_depth(shader) || shader.writes_memory;
        let at_centroid = shader.inputs.iter().any(|input| input.centroid) || reads(BuiltIns::INTERPOLATE_AT);
        let needs_coverage = reads(BuiltIns::SAMPLE_MASK_IN | BuiltIns::HELPER_INVOCATION)
            || (at_centroid && shape.samples > 1);
        // The samples of a pixel would each need their own blending.
        let together = shape.unrolls_shaders && (shape.samples == 1 || blending == Blending::None);
        let together = together
            && self
                .shader
                .as_ref()
                .is_some_and(|user| shades_together(user, self.outputs().count(), blending));
        self.output.declare(source, shader);
        let interpolates = shader.inputs.iter().any(|input| input.interpolation != Interpolation::Flat);
        declare_shader(source, self.shader.as_ref());
        declare_depth(source, self.depth);
        source
            .flag("STENCIL_TESTED", self.stencil)
            .flag("DROPS_SAMPLES", drops_samples)
            .flag("WRITES_MEMORY", shader.writes_memory)
            .flag("NEEDS_COVERAGE", needs_coverage)
            .flag("SHADES_SAMPLES", self.shades_samples)
            .flag("FRAGMENT_SHADER", self.shader.is_some())
            .flag("EARLY_TESTS", shader.early_fragment_tests || !order_shows)
            .flag("SHADES_TOGETHER", together)
            .flag("UNROLLS_STAMPS", self.unrolls_stamps())
            .flag("REPLACES_DEPTH", replaces_depth(shader))
            .flag("WRITES_SAMPLE_MASK", reads(BuiltIns::SAMPLE_MASK_OUT))
            .flag("INTERPOLATES", interpolates || reads(BuiltIns::POSITION) || self.explain)
            .flag("INTERPOLATES_AT", reads(BuiltIns::INTERPOLATE_AT))
            .flag("READS_POSITION", reads(BuiltIns::POSITION))
            .flag("NEEDS_DEPTH_PLANE", tests_samples || reads(BuiltIns::POSITION))
            .flag("BLENDS", blending != Blending::None)
            .flag("ANY_BLEND", blending == Blending::Any)
            .flag("QUERY", self.query)
            .flag("EXPLAIN", self.explain);
        self.declare_varyings(source, shader);
        declare_outputs(source, self.outputs());
    }

    /// Whether four copies of the shader and its outputs compile quickly: see cpu/subgroup/draw_half.wgsl.
    fn unrolls_stamps(&self) -> bool {
        const MOST_WORDS: u32 = 4;
        let words: u32 = self.outputs().map(|(_, format, _)| format.words()).sum();
        let is_long = |user: &UserShader| !is_short(user.shader.interface()) || user.filters_in_wgsl();
        words <= MOST_WORDS && !self.shader.as_ref().is_some_and(is_long)
    }

    fn declare_varyings(&self, source: &mut Source, shader: &Interface) {
        let (mut varyings, mut texels) = (Vec::new(), 1);
        for (index, (input, vertex_word)) in shader.inputs.iter().zip(&self.input_words).enumerate() {
            let interpolation = format!("{:?}", input.interpolation).to_uppercase();
            texels = texels.max((vertex_word + input.components).div_ceil(4));
            varyings.extend((0..input.components).map(|component| {
                let (to, from) = (words::input(index) + component, vertex_word + component);
                format!("Varying({to}u, {from}u, {interpolation}, {})", input.centroid)
            }));
        }
        let capacity = varyings.len().max(1) as u32;
        source
            .count("VERTEX_TEXELS", texels)
            .table("VARYINGS", "VARYING_COUNT", &varyings)
            .count("VARYING_CAPACITY", capacity)
            .count("ROUND_PRIMITIVES", round_primitives(self.shader.is_some().then_some(capacity)));
    }
}

/// What the visibility pass has in place of a fragment shader's traits.
pub(super) fn declare_no_shader(source: &mut Source) {
    source.flag("EARLY_TESTS", true).count("ROUND_PRIMITIVES", round_primitives(None));
    for flag in ["REPLACES_DEPTH", "WRITES_MEMORY"] {
        source.flag(flag, false);
    }
}

/// The primitives that a tile's workgroup stages at one time, with a shader that has so many components of input or
/// with none: see gpu/rounds.wgsl.
fn round_primitives(varyings: Option<u32>) -> u32 {
    /// A workgroup that takes more memory leaves a GPU too few others to hide its latency with. On Navi 21, this
    /// lets as many run as 96 registers do.
    const WANTED_BYTES: u32 = 6000;
    const FEWEST: u32 = 6;
    // Of `Staged` with its box, and of `Interpolants`, as a driver packs them.
    let bytes = 84 + varyings.map_or(0, |count| 88 + 12 * count);
    (WANTED_BYTES / bytes).clamp(FEWEST, Shape::GPU.workgroup_size)
}

/// Whether four runs of a shader can be compiled as one piece of code: see cpu/shade_pixels.wgsl. Running it
/// on a pixel that is not wanted must leave no trace, and the four copies must compile quickly.
fn shades_together(user: &UserShader, outputs: usize, blending: Blending) -> bool {
    let shader = user.shader.interface();
    let straight = !(shader.has_branches || user.filters_in_wgsl());
    straight && is_short(shader) && outputs == 1 && blending != Blending::Any && !shader.writes_memory
}

/// Whether four copies of a shader compile quickly.
fn is_short(shader: &Interface) -> bool {
    const MOST_OPERATIONS: u32 = 400;
    !shader.has_loops && shader.operations <= MOST_OPERATIONS
}

pub(crate) fn replaces_depth(shader: &Interface) -> bool {
    shader.built_ins.contains(BuiltIns::FRAG_DEPTH) && !shader.early_fragment_tests
}

/// Whether a sample that is covered can be gone once the shader has run.
pub(crate) fn drops_samples(shader: &Interface, output: OutputKey) -> bool {
    shader.discards || shader.built_ins.contains(BuiltIns::SAMPLE_MASK_OUT) || output.alpha_to_coverage
}
