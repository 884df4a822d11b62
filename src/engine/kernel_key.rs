//! All that a kernel's code depends on, and the source that follows from it.
//!
//! No state value is in a key, beyond the few paths that state chooses among.

use std::hash::{Hash, Hasher};

use super::fragment_path::{Blending, FragmentPath, drops_samples, replaces_depth, shades_together};
use super::layout::binding;
use super::shape::Shape;
use super::source::Source;
use crate::limits;
use crate::shader::{BuiltIns, Interface, Interpolation, Shader, words};
use crate::state::{Format, SampleCount, VertexFormat};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum KernelKey {
    /// For each of the shader's inputs, its format and which of the bound buffers it lies in.
    Vertex {
        shader: UserShader,
        attributes: Vec<(VertexFormat, u32)>,
        restarts: bool,
    },
    Setup {
        restarts: bool,
        explain: bool,
    },
    Bin,
    Join,
    Visibility {
        depth: Option<DepthKind>,
        color: bool,
    },
    Fragment(FragmentKey),
    RestartScan {
        phase: u32,
        corners: u32,
    },
    Indirect,
    Clear,
    Resolve(Format),
    DepthToTexture(Format),
    DepthFromTexture(Format),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct FragmentKey {
    pub path: FragmentPath,
    pub shader: Option<UserShader>,
    /// Where each of the shader's inputs begins in a shaded vertex.
    pub input_words: Vec<u32>,
    pub colors: Vec<Format>,
    pub depth: Option<DepthKind>,
    pub samples: SampleCount,
    pub query: bool,
    pub explain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DepthKind {
    pub format: Format,
    /// Whether a fragment's depth can be negative.
    pub negative: bool,
}

#[derive(Clone, Debug)]
pub(super) struct UserShader {
    pub shader: Shader,
    /// For each of its resources: whether it is a texture that can be filtered, or a sampler for such.
    pub filterable: Vec<bool>,
}

impl PartialEq for UserShader {
    fn eq(&self, other: &Self) -> bool {
        self.shader.id() == other.shader.id() && self.filterable == other.filterable
    }
}

impl Eq for UserShader {}

impl Hash for UserShader {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.shader.id(), &self.filterable).hash(hasher);
    }
}

/// A shaded vertex holds its position, its clip distances and then its outputs, with no gaps.
/// Returns the word of `shader_out` that each of its words comes from.
pub(super) fn vertex_words(shader: &Interface) -> impl Iterator<Item = u32> {
    let outputs = shader.outputs.iter().enumerate();
    (words::POSITION..words::POSITION + 4)
        .chain(words::CLIP_DISTANCES..words::CLIP_DISTANCES + shader.clip_distances)
        .chain(
            outputs
                .flat_map(|(index, output)| words::output(index)..words::output(index) + output.components),
        )
}

/// Where the output at `location` begins in a shaded vertex.
pub(super) fn vertex_word_of(shader: &Interface, location: u32) -> u32 {
    let before = shader.outputs.iter().filter(|output| output.location < location);
    4 + shader.clip_distances + before.map(|output| output.components).sum::<u32>()
}

impl KernelKey {
    pub fn user_shader(&self) -> Option<&UserShader> {
        match self {
            Self::Vertex { shader, .. } => Some(shader),
            Self::Fragment(key) => key.shader.as_ref(),
            _ => None,
        }
    }

    /// The shape that this kernel has in a pass of `shape`.
    pub fn own_shape(&self, shape: Shape) -> Shape {
        match self {
            Self::Bin => shape,
            Self::Visibility { .. } | Self::Fragment(_) => shape.over_blocks(),
            _ => shape.without_pixels(),
        }
    }

    pub fn source(&self, shape: &Shape) -> Source {
        let mut source = Source::new(self.file());
        shape.declare(&mut source);
        match *self {
            Self::Vertex { ref shader, ref attributes, restarts } => {
                declare_vertex(source.flag("RESTARTS", restarts), shader.shader.interface(), attributes);
            }
            Self::Setup { restarts, explain } => {
                _ = source.flag("RESTARTS", restarts).flag("EXPLAIN", explain)
            }
            Self::Visibility { depth, color } => {
                declare_depth(source.flag("COLOR", color).count("SAMPLES", 1), depth)
            }
            Self::Fragment(ref key) => key.declare(&mut source, shape),
            Self::RestartScan { phase, corners } => {
                _ = source.count("PHASE", phase).count("CORNERS", corners)
            }
            Self::Resolve(format) => {
                source.flag("AVERAGE", !format.is_depth() && format != Format::R32Uint);
                source.flag("SRGB", format.is_srgb()).count("SAMPLE_WORDS", format.words());
                source.declare(format_args!("const FORMAT: ColorFormat = {};", color_format(format)));
            }
            Self::DepthToTexture(format) | Self::DepthFromTexture(format) => {
                declare_depth(&mut source, Some(DepthKind { format, negative: false }));
            }
            Self::Bin | Self::Join | Self::Indirect | Self::Clear => {}
        }
        source
    }

    pub fn file(&self) -> &'static str {
        match self {
            Self::Vertex { .. } => "vertex",
            Self::Setup { .. } => "setup",
            Self::Bin => "bin",
            Self::Join => "join",
            Self::Visibility { .. } => "visibility",
            Self::Fragment(key) => match key.path {
                FragmentPath::Visibility { .. } => "shade",
                FragmentPath::OrderedBlocks(_) => "ordered_blocks",
                FragmentPath::OrderedSamples => "ordered_samples",
            },
            Self::RestartScan { .. } => "restart_scan",
            Self::Indirect => "indirect",
            Self::Clear => "clear",
            Self::Resolve(_) => "resolve",
            Self::DepthToTexture(_) => "depth_to_texture",
            Self::DepthFromTexture(_) => "depth_from_texture",
        }
    }
}

impl FragmentKey {
    /// The attachments that the shader writes, each with the index of its output.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, usize)> {
        let outputs = self.shader.iter().flat_map(|user| user.shader.interface().outputs.iter().enumerate());
        outputs
            .map(|(index, output)| (output.location as usize, index))
            .filter(|(attachment, _)| *attachment < self.colors.len())
    }

    fn declare(&self, source: &mut Source, shape: &Shape) {
        let none = Interface::default();
        let shader = self.shader.as_ref().map_or(&none, |user| user.shader.interface());
        let general = self.path == FragmentPath::OrderedSamples;
        let blending = match self.path {
            FragmentPath::Visibility { .. } => Blending::None,
            FragmentPath::OrderedBlocks(blending) => blending,
            FragmentPath::OrderedSamples => Blending::Any,
        };
        let reads = |built_in| shader.built_ins.contains(built_in);
        // The general path may also test first wherever nobody could tell.
        let order_shows = drops_samples(shader) || replaces_depth(shader) || shader.writes_memory;
        let interpolates = shader.inputs.iter().any(|input| input.interpolation != Interpolation::Flat);
        declare_shader(source, shader);
        declare_depth(source, self.depth);
        source
            .count("SAMPLES", self.samples as u32)
            .flag("FRAGMENT_SHADER", self.shader.is_some())
            .flag("EARLY_TESTS", shader.early_fragment_tests || !order_shows)
            .flag(
                "SHADES_TOGETHER",
                shape.unrolls_shaders && shades_together(shader, self.outputs().count(), blending),
            )
            .flag("REPLACES_DEPTH", replaces_depth(shader))
            .flag("WRITES_SAMPLE_MASK", reads(BuiltIns::SAMPLE_MASK_OUT))
            .flag("INTERPOLATES", interpolates || reads(BuiltIns::POSITION) || self.explain)
            .flag("READS_POSITION", reads(BuiltIns::POSITION))
            .flag("NEEDS_DEPTH_PLANE", general || reads(BuiltIns::POSITION))
            .flag("DERIVATIVES", shader.derivative_slots > 0)
            .flag("FEW_DERIVATIVES", shader.derivative_slots <= 16)
            .count("DERIVATIVE_SLOTS", shader.derivative_slots.max(1))
            .count("DERIVATIVE_SITES", shader.derivative_sites.max(1))
            .count("QUAD_PIXELS", 4)
            .flag("BLENDS", blending != Blending::None)
            .flag("ANY_BLEND", blending == Blending::Any)
            .flag("QUERY", self.query)
            .flag("EXPLAIN", self.explain);
        self.declare_varyings(source, shader);
        self.declare_outputs(source);
    }

    fn declare_varyings(&self, source: &mut Source, shader: &Interface) {
        let (mut varyings, mut quads) = (Vec::new(), 1);
        for (index, (input, vertex_word)) in shader.inputs.iter().zip(&self.input_words).enumerate() {
            let interpolation = format!("{:?}", input.interpolation).to_uppercase();
            quads = (vertex_word + input.components).div_ceil(4);
            varyings.extend((0..input.components).map(|component| {
                let (to, from) = (words::input(index) + component, vertex_word + component);
                format!("Varying({to}u, {from}u, {interpolation}, {})", input.centroid)
            }));
        }
        source
            .count("VERTEX_QUADS", quads)
            .table("VARYINGS", "VARYING_COUNT", &varyings)
            .count("VARYING_CAPACITY", varyings.len().max(1) as u32);
    }

    fn declare_outputs(&self, source: &mut Source) {
        let describe = |(buffer, (attachment, index)): (usize, (usize, usize))| {
            format!(
                "ColorOutput({attachment}u, {buffer}u, {}u, {})",
                words::output(index),
                color_format(self.colors[attachment])
            )
        };
        let outputs: Vec<String> = self.outputs().enumerate().map(describe).collect();
        source.table("OUTPUTS", "OUTPUT_COUNT", &outputs);
        source.buffers("color", binding::COLOR_ATTACHMENTS, outputs.len() as u32, true);
        source.flag("SRGB", self.colors.iter().any(|format| format.is_srgb()));
    }
}

fn declare_shader(source: &mut Source, shader: &Interface) {
    source
        .count("SHADER_IN_WORDS", words::input(shader.inputs.len()))
        .count("SHADER_OUT_WORDS", words::output(shader.outputs.len()))
        .count("PUSH_QUADS", shader.push_constant_size.div_ceil(16))
        .flag("SHADER_LOOPS", shader.has_loops)
        .count("MAX_LOOP_ROUNDS", limits::SHADER_LOOP_ROUNDS)
        .count("IN_VERTEX_INDEX", words::VERTEX_INDEX)
        .count("IN_INSTANCE_INDEX", words::INSTANCE_INDEX)
        .count("IN_POSITION", words::POSITION)
        .count("IN_FRONT_FACING", words::FRONT_FACING)
        .count("IN_PRIMITIVE_INDEX", words::PRIMITIVE_INDEX)
        .count("IN_SAMPLE_MASK", words::SAMPLE_MASK_IN)
        .count("IN_LOCATIONS", words::input(0))
        .count("OUT_FRAG_DEPTH", words::FRAG_DEPTH)
        .count("OUT_SAMPLE_MASK", words::SAMPLE_MASK_OUT);
}

fn declare_vertex(source: &mut Source, shader: &Interface, attributes: &[(VertexFormat, u32)]) {
    let describe = |&(format, buffer): &(VertexFormat, u32)| {
        let ((components, bits, encoding), bgra) = (format.layout(), format == VertexFormat::B8G8R8A8Unorm);
        format!("AttributeFormat({buffer}u, {components}u, {bits}u, {}u, {bgra})", encoding as u32)
    };
    let buffers = attributes.iter().map(|(_, buffer)| buffer + 1).max().unwrap_or(0);
    let words: Vec<u32> = vertex_words(shader).collect();
    // The last quad is filled up with its last word.
    let quad = |words: &[u32]| {
        let [x, y, z, w] = std::array::from_fn(|index| words[index.min(words.len() - 1)]);
        format!("vec4({x}u, {y}u, {z}u, {w}u)")
    };
    let output_words: Vec<String> = words.chunks(4).map(quad).collect();
    declare_shader(source, shader);
    source.table("ATTRIBUTES", "ATTRIBUTE_COUNT", &attributes.iter().map(describe).collect::<Vec<_>>());
    source.table("OUTPUT_WORDS", "VERTEX_QUADS", &output_words);
    source.buffers("vertex_buffer", binding::VERTEX_BUFFERS, buffers, false);
}

fn declare_depth(source: &mut Source, depth: Option<DepthKind>) {
    let format = depth.map(|depth| depth.format);
    let unorm_bits = format.and_then(Format::unorm_depth_bits);
    source
        .flag("DEPTH", depth.is_some())
        .flag("STENCIL", format.is_some_and(Format::has_stencil))
        .flag("UNORM_DEPTH", unorm_bits.is_some())
        .flag("NEGATIVE_DEPTH", depth.is_some_and(|depth| depth.negative))
        .count("DEPTH_BITS", unorm_bits.unwrap_or(0))
        .count("DEPTH_WORDS", format.map_or(1, Format::words));
}

fn color_format(format: Format) -> String {
    let kind = match format {
        Format::R8G8B8A8Unorm | Format::R8G8B8A8Srgb | Format::B8G8R8A8Unorm | Format::B8G8R8A8Srgb => {
            "RGBA8"
        }
        Format::R16G16B16A16Sfloat => "RGBA16_FLOAT",
        _ => "RAW32",
    };
    format!("ColorFormat({kind}, {}u, {}, {})", format.words(), format.is_srgb(), format.is_bgra())
}
