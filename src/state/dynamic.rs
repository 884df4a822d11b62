//! The table of all states. Each row gives a [`DynamicState`] flag, a [`StateCommand`], a field of
//! [`GraphicsState`], and the rule by which a draw needs the state:
//!
//! ```text
//! FLAG = its numbers as a VkDynamicState, its Marks {
//!     Command[what it is set for, if not for the whole draw], field: Type = default;
//!     "the VUID" if a draw needs it;
//! }
//! ```
//!
//! A row's place is its flag's bit, which programs can see, so a new row goes last. A switch is checked before the
//! states that it turns on, so that an undefined switch is what gets reported: see [`ROWS_TO_CHECK`].
//!
//! A pipeline is built from the same commands that a command buffer records, so a state has one
//! meaning and one set of rules, whether it is static or dynamic.

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use super::macros::{each, states};
use super::{
    ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias, DepthBiasUnit, DepthBounds,
    DepthClampRange, FrontFace, LogicOp, PolygonMode, PrimitiveTopology, ProvokingVertexMode, Rect2D,
    StencilFace, StencilOps, VertexBinding, Viewport,
};
use crate::limits::COLOR_ATTACHMENTS;

states! { |v, strict, at|
    VIEWPORT = 1_000_267_003 | 0, BEFORE_DISCARD {
        Viewport, viewports: Arc<[Viewport]> = Arc::from([]);
        "VUID-vkCmdDraw-None-07831" if true;
    }
    SCISSOR = 1_000_267_004 | 1, BEFORE_DISCARD {
        Scissor, scissors: Arc<[Rect2D]> = Arc::from([]);
        "VUID-vkCmdDraw-None-07832" if true;
    }
    VERTEX_INPUT = 1_000_352_000 | 1_000_267_005, EXT, BEFORE_DISCARD {
        VertexInput, vertex_input: Arc<[VertexBinding]> = Arc::from([]);
        "VUID-vkCmdDraw-None-04914" if true;
    }
    PRIMITIVE_TOPOLOGY = 1_000_267_002, BEFORE_DISCARD {
        PrimitiveTopology, primitive_topology: PrimitiveTopology = PrimitiveTopology::TriangleList;
        "VUID-vkCmdDraw-None-07842" if true;
    }
    PRIMITIVE_RESTART_ENABLE = 1_000_377_004, BEFORE_DISCARD {
        PrimitiveRestartEnable, primitive_restart_enable: bool = false;
        "VUID-vkCmdDraw-None-04879" if true;
    }
    POLYGON_MODE = 1_000_455_004, EXT {
        PolygonMode, polygon_mode: PolygonMode = PolygonMode::Fill;
        "VUID-vkCmdDraw-None-07621" if true;
    }
    CULL_MODE = 1_000_267_000 {
        CullMode, cull_mode: CullMode = CullMode::None;
        "VUID-vkCmdDraw-None-07840" if true;
    }
    FRONT_FACE = 1_000_267_001 {
        FrontFace, front_face: FrontFace = FrontFace::CounterClockwise;
        "VUID-vkCmdDraw-None-07841" if true;
    }
    DEPTH_CLAMP_ENABLE = 1_000_455_003, EXT {
        DepthClampEnable, depth_clamp_enable: bool = false;
        "VUID-vkCmdDraw-None-07620" if true;
    }
    DEPTH_CLIP_ENABLE = 1_000_455_016, EXT, BEFORE_DISCARD {
        DepthClipEnable, depth_clip_enable: Option<bool> = None;
        "VUID-vkCmdDraw-None-07633" if true;
    }
    DEPTH_CLIP_NEGATIVE_ONE_TO_ONE = 1_000_455_022, EXT, BEFORE_DISCARD {
        DepthClipNegativeOneToOne, depth_clip_negative_one_to_one: bool = false;
        "VUID-vkCmdDraw-None-07639" if true;
    }
    DEPTH_CLAMP_RANGE = 1_000_582_000, EXT, BEFORE_DISCARD {
        DepthClampRange, depth_clamp_range: DepthClampRange = DepthClampRange::Viewport;
        "VUID-vkCmdDraw-None-09650" if v.depth_clamp_enable;
    }
    DEPTH_BIAS_ENABLE = 1_000_377_002 {
        DepthBiasEnable, depth_bias_enable: bool = false;
        "VUID-vkCmdDraw-None-04877" if true;
    }
    DEPTH_BIAS = 3 {
        DepthBias, depth_bias: DepthBias = DepthBias::default();
        DepthBiasUnit, depth_bias_unit: DepthBiasUnit = DepthBiasUnit::default();
        "VUID-vkCmdDraw-None-07834" if v.depth_bias_enable;
    }
    DEPTH_BOUNDS_TEST_ENABLE = 1_000_267_009 {
        DepthBoundsTestEnable, depth_bounds_test_enable: bool = false;
        "VUID-vkCmdDraw-None-07846" if true;
    }
    DEPTH_BOUNDS = 5 {
        DepthBounds, depth_bounds: DepthBounds = DepthBounds { min: 0.0, max: 1.0 };
        "VUID-vkCmdDraw-None-07836" if v.depth_bounds_test_enable;
    }
    DEPTH_TEST_ENABLE = 1_000_267_006 {
        DepthTestEnable, depth_test_enable: bool = true;
        "VUID-vkCmdDraw-None-07843" if true;
    }
    DEPTH_WRITE_ENABLE = 1_000_267_007 {
        DepthWriteEnable, depth_write_enable: bool = true;
        "VUID-vkCmdDraw-None-07844" if v.depth_test_enable;
    }
    DEPTH_COMPARE_OP = 1_000_267_008 {
        DepthCompareOp, depth_compare_op: CompareOp = CompareOp::Less;
        "VUID-vkCmdDraw-None-07845" if v.depth_test_enable;
    }
    STENCIL_TEST_ENABLE = 1_000_267_010 {
        StencilTestEnable, stencil_test_enable: bool = false;
        "VUID-vkCmdDraw-None-07847" if true;
    }
    BLEND_CONSTANTS = 4, BY_ATTACHMENT, CHECKED_LAST {
        BlendConstants, blend_constants: [f32; 4] = [0.0; 4];
        "VUID-vkCmdDraw-None-07835" if v.color_blend_enable[at] && v.color_blend_equation[at].reads_constants();
    }
    STENCIL_OP = 1_000_267_011 {
        StencilOp[face: StencilFace], stencil_op: StencilOps = StencilOps::default();
        "VUID-vkCmdDraw-None-07848" if v.stencil_test_enable;
    }
    STENCIL_COMPARE_MASK = 6 {
        StencilCompareMask[face: StencilFace], stencil_compare_mask: u32 = 0xff;
        "VUID-vkCmdDraw-None-07837" if v.stencil_test_enable;
    }
    STENCIL_WRITE_MASK = 7 {
        StencilWriteMask[face: StencilFace], stencil_write_mask: u32 = 0xff;
        "VUID-vkCmdDraw-None-07838" if v.stencil_test_enable;
    }
    STENCIL_REFERENCE = 8 {
        StencilReference[face: StencilFace], stencil_reference: u32 = 0;
        "VUID-vkCmdDraw-None-07839" if v.stencil_test_enable;
    }
    COLOR_BLEND_ENABLE = 1_000_455_010, EXT, BY_ATTACHMENT {
        ColorBlendEnable[attachment: u32], color_blend_enable: bool = false;
        "VUID-vkCmdDraw-None-07627" if true;
    }
    COLOR_BLEND_EQUATION = 1_000_455_011, EXT, BY_ATTACHMENT {
        ColorBlendEquation[attachment: u32], color_blend_equation: ColorBlendEquation = ColorBlendEquation::REPLACE;
        "VUID-vkCmdDraw-None-10862" if v.color_blend_enable[at];
    }
    COLOR_WRITE_MASK = 1_000_455_012, EXT, BY_ATTACHMENT {
        ColorWriteMask[attachment: u32], color_write_mask: ColorComponents = ColorComponents::all();
        "VUID-vkCmdDraw-None-07629" if true;
    }
    LINE_WIDTH = 2, OPTIONAL {
        LineWidth, line_width: f32 = 1.0;
        "VUID-vkCmdDraw-None-08617" if v.rasterized_as() == PolygonMode::Line && strict;
        "VUID-vkCmdDraw-None-07833" if v.rasterized_as() == PolygonMode::Line && v.line_width != 1.0;
    }
    PROVOKING_VERTEX_MODE = 1_000_455_019, EXT, OPTIONAL {
        ProvokingVertexMode, provoking_vertex_mode: ProvokingVertexMode = ProvokingVertexMode::FirstVertex;
        "VUID-vkCmdDraw-None-07636" if strict || v.provoking_vertex_mode != ProvokingVertexMode::FirstVertex;
    }
    RASTERIZER_DISCARD_ENABLE = 1_000_377_001, OPTIONAL, BEFORE_DISCARD, CHECKED_FIRST {
        RasterizerDiscardEnable, rasterizer_discard_enable: bool = false;
        "VUID-vkCmdDraw-None-04876" if strict || v.rasterizer_discard_enable;
    }
    LOGIC_OP_ENABLE = 1_000_455_009, EXT, OPTIONAL {
        LogicOpEnable, logic_op_enable: bool = false;
        "VUID-vkCmdDraw-None-07626" if strict || v.logic_op_enable;
    }
    LOGIC_OP = 1_000_377_003, EXT, OPTIONAL {
        LogicOp, logic_op: LogicOp = LogicOp::Copy;
        "VUID-vkCmdDraw-logicOp-04878" if v.logic_op_enable;
    }
    ALPHA_TO_COVERAGE_ENABLE = 1_000_455_007, EXT, OPTIONAL {
        AlphaToCoverageEnable, alpha_to_coverage_enable: bool = false;
        "VUID-vkCmdDraw-None-07624" if strict || v.alpha_to_coverage_enable;
    }
    SAMPLE_MASK = 1_000_455_006, EXT, OPTIONAL {
        SampleMask, sample_mask: u32 = u32::MAX;
        "VUID-vkCmdDraw-None-07623" if strict || v.sample_mask != u32::MAX;
    }
    // Sample shading is not dynamic in Vulkan, so it goes by the rule for all dynamic state.
    SAMPLE_SHADING_ENABLE, OPTIONAL {
        SampleShadingEnable, sample_shading_enable: bool = false;
        "VUID-vkCmdDraw-None-02859" if strict || v.sample_shading_enable;
    }
    MIN_SAMPLE_SHADING, OPTIONAL {
        MinSampleShading, min_sample_shading: f32 = 1.0;
        "VUID-vkCmdDraw-None-02859" if v.sample_shading_enable && (strict || v.min_sample_shading != 1.0);
    }
}

/// In the order in which a draw checks them.
pub(crate) static ROWS_TO_CHECK: LazyLock<Vec<&Row>> = LazyLock::new(|| {
    let mut rows = Vec::from_iter(ROWS);
    rows.sort_by_key(|row| {
        (!row.marks.contains(Marks::CHECKED_FIRST), row.marks.contains(Marks::CHECKED_LAST))
    });
    rows
});

pub(crate) struct Row {
    pub state: DynamicState,
    /// The first stands for the whole state, and a second for a part of it.
    pub numbers: &'static [i32],
    pub marks: Marks,
    pub rules: &'static [(&'static str, IsNeeded)],
}

/// Takes the values, whether the pipeline is strict, and a colour attachment.
type IsNeeded = fn(&GraphicsState, bool, usize) -> bool;

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(crate) struct Marks: u8 {
        /// Its setter is not in Vulkan's core.
        const EXT = 1;
        /// A draw needs it even if the rasterizer discards its primitives.
        const BEFORE_DISCARD = 2;
        /// Its rule holds for each colour attachment `at` of the pass.
        const BY_ATTACHMENT = 4;
        /// Most programs never set it. Unless the pipeline is `strict`, it is needed only if an earlier pipeline or
        /// setter has left a value that would change the draw.
        const OPTIONAL = 8;
        /// It switches states that stand before it.
        const CHECKED_FIRST = 16;
        /// Its switch stands after it.
        const CHECKED_LAST = 32;
    }
}

impl DynamicState {
    /// The flag for the `VkDynamicState` that has this number, if zraster has that state.
    pub fn from_raw(number: i32) -> Option<Self> {
        ROWS.iter().find(|row| row.numbers.contains(&number)).map(|row| row.state)
    }

    /// Whether one of these states has the mark.
    pub(crate) fn is_marked(self, mark: Marks) -> bool {
        ROWS.iter().any(|row| self.contains(row.state) && row.marks.contains(mark))
    }
}

/// What a state can be set for: stencil faces, or one colour attachment.
trait Part: Sized + 'static {
    const EACH: &[Self];

    fn indices(&self) -> RangeInclusive<usize>;
}

impl Part for StencilFace {
    const EACH: &[Self] = &[Self::Front, Self::Back];

    fn indices(&self) -> RangeInclusive<usize> {
        usize::from(*self == Self::Back)..=usize::from(*self != Self::Front)
    }
}

impl Part for u32 {
    const EACH: &[Self] = &([0, 1, 2, 3, 4, 5, 6, 7] as [Self; COLOR_ATTACHMENTS]);

    fn indices(&self) -> RangeInclusive<usize> {
        *self as usize..=*self as usize
    }
}
