//! The table of all states, and what follows from it: a flag, a command and a field for each.
//!
//! A pipeline is built from the same commands that a command buffer records, so a state has one
//! meaning and one set of rules, whether it is static or dynamic.

use std::sync::Arc;

use super::{
    ColorBlendEquation, ColorComponents, CompareOp, CullMode, DepthBias, DepthBiasUnit, DepthBounds,
    DepthClampRange, DepthLimits, FrontFace, LogicOp, PolygonMode, PrimitiveTopology, ProvokingVertexMode,
    Rect2D, SampleCount, StencilFace, StencilOps, VertexBinding, Viewport,
};
use crate::error::{Error, Result, require, within_limit};
use crate::limits::{COLOR_ATTACHMENTS, VIEWPORTS};

macro_rules! states {
    (
        whole { $($bit:literal $flag:ident, $command:ident, $field:ident: $type:ty = $default:expr;)+ }
        sharing_a_flag { $($s_flag:ident, $s_command:ident, $s_field:ident: $s_type:ty = $s_default:expr;)+ }
        per_face { $($f_bit:literal $f_flag:ident, $f_command:ident, $f_field:ident: $f_type:ty = $f_default:expr;)+ }
        per_attachment { $($a_bit:literal $a_flag:ident, $a_command:ident, $a_field:ident: $a_type:ty = $a_default:expr;)+ }
    ) => {
        bitflags::bitflags! {
            /// `VkDynamicState`: the states that a pipeline leaves to the command buffer.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct DynamicState: u64 {
                $(#[doc = "Set by the command of this name."] const $flag = 1 << $bit;)+
                $(#[doc = "Set for each face."] const $f_flag = 1 << $f_bit;)+
                $(#[doc = "Set for each colour attachment."] const $a_flag = 1 << $a_bit;)+
            }
        }

        /// One call of a setter.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum StateCommand {
            $($command($type),)+
            $($s_command($s_type),)+
            $($f_command(StencilFace, $f_type),)+
            $($a_command(u32, $a_type),)+
        }

        /// The value of every state. No viewports or no scissors stands for the whole target,
        /// and no `depth_clip_enable` for the inverse of clamp. Faces are `[front, back]`.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct GraphicsState {
            $(pub $field: $type,)+
            $(pub $s_field: $s_type,)+
            $(pub $f_field: [$f_type; 2],)+
            $(pub $a_field: [$a_type; COLOR_ATTACHMENTS],)+
        }

        impl Default for GraphicsState {
            fn default() -> Self {
                Self {
                    $($field: $default,)+
                    $($s_field: $s_default,)+
                    $($f_field: [$f_default; 2],)+
                    $($a_field: [$a_default; COLOR_ATTACHMENTS],)+
                }
            }
        }

        impl GraphicsState {
            /// Takes the values of `states` from `other`.
            pub fn copy_from(&mut self, other: &Self, states: DynamicState) {
                $(if states.contains(DynamicState::$flag) { self.$field.clone_from(&other.$field); })+
                $(if states.contains(DynamicState::$s_flag) { self.$s_field = other.$s_field; })+
                $(if states.contains(DynamicState::$f_flag) { self.$f_field = other.$f_field; })+
                $(if states.contains(DynamicState::$a_flag) { self.$a_field = other.$a_field; })+
            }

            /// The commands that set every state to its value here.
            pub fn commands(&self) -> Vec<StateCommand> {
                let mut commands = vec![$(StateCommand::$command(self.$field.clone()),)+];
                commands.extend([$(StateCommand::$s_command(self.$s_field),)+]);
                for (index, face) in [StencilFace::Front, StencilFace::Back].into_iter().enumerate() {
                    commands.extend([$(StateCommand::$f_command(face, self.$f_field[index]),)+]);
                }
                for index in 0..COLOR_ATTACHMENTS {
                    commands.extend([$(StateCommand::$a_command(index as u32, self.$a_field[index]),)+]);
                }
                commands
            }
        }

        impl StateCommand {
            pub fn state(&self) -> DynamicState {
                match self {
                    $(Self::$command(..) => DynamicState::$flag,)+
                    $(Self::$s_command(..) => DynamicState::$s_flag,)+
                    $(Self::$f_command(..) => DynamicState::$f_flag,)+
                    $(Self::$a_command(..) => DynamicState::$a_flag,)+
                }
            }

            /// A bit for each face or attachment that this sets; all bits for a state without parts.
            pub fn parts(&self) -> u8 {
                match self {
                    $(Self::$f_command(face, _))|+ => *face as u8,
                    _ => self.attachment().map_or(u8::MAX, |index| 1 << index),
                }
            }

            fn attachment(&self) -> Option<u32> {
                match self {
                    $(Self::$a_command(index, _))|+ => Some(*index),
                    _ => None,
                }
            }

            /// The command must have passed [`Self::validate`].
            pub fn apply(&self, state: &mut GraphicsState) {
                match self {
                    $(Self::$command(value) => state.$field.clone_from(value),)+
                    $(Self::$s_command(value) => state.$s_field = *value,)+
                    $(Self::$f_command(face, value) => face.assign(&mut state.$f_field, *value),)+
                    $(Self::$a_command(index, value) => state.$a_field[*index as usize] = *value,)+
                }
            }
        }
    };
}

states! {
    whole {
        0 VIEWPORT, Viewport, viewports: Arc<[Viewport]> = Arc::from([]);
        1 SCISSOR, Scissor, scissors: Arc<[Rect2D]> = Arc::from([]);
        2 VERTEX_INPUT, VertexInput, vertex_input: Arc<[VertexBinding]> = Arc::from([]);
        3 PRIMITIVE_TOPOLOGY, PrimitiveTopology, primitive_topology: PrimitiveTopology = PrimitiveTopology::TriangleList;
        4 PRIMITIVE_RESTART_ENABLE, PrimitiveRestartEnable, primitive_restart_enable: bool = false;
        5 POLYGON_MODE, PolygonMode, polygon_mode: PolygonMode = PolygonMode::Fill;
        6 CULL_MODE, CullMode, cull_mode: CullMode = CullMode::None;
        7 FRONT_FACE, FrontFace, front_face: FrontFace = FrontFace::CounterClockwise;
        8 DEPTH_CLAMP_ENABLE, DepthClampEnable, depth_clamp_enable: bool = false;
        9 DEPTH_CLIP_ENABLE, DepthClipEnable, depth_clip_enable: Option<bool> = None;
        10 DEPTH_CLIP_NEGATIVE_ONE_TO_ONE, DepthClipNegativeOneToOne, depth_clip_negative_one_to_one: bool = false;
        11 DEPTH_CLAMP_RANGE, DepthClampRange, depth_clamp_range: DepthClampRange = DepthClampRange::Viewport;
        12 DEPTH_BIAS_ENABLE, DepthBiasEnable, depth_bias_enable: bool = false;
        13 DEPTH_BIAS, DepthBias, depth_bias: DepthBias = DepthBias::default();
        14 DEPTH_BOUNDS_TEST_ENABLE, DepthBoundsTestEnable, depth_bounds_test_enable: bool = false;
        15 DEPTH_BOUNDS, DepthBounds, depth_bounds: DepthBounds = DepthBounds { min: 0.0, max: 1.0 };
        16 DEPTH_TEST_ENABLE, DepthTestEnable, depth_test_enable: bool = true;
        17 DEPTH_WRITE_ENABLE, DepthWriteEnable, depth_write_enable: bool = true;
        18 DEPTH_COMPARE_OP, DepthCompareOp, depth_compare_op: CompareOp = CompareOp::Less;
        19 STENCIL_TEST_ENABLE, StencilTestEnable, stencil_test_enable: bool = false;
        20 BLEND_CONSTANTS, BlendConstants, blend_constants: [f32; 4] = [0.0; 4];
        28 LINE_WIDTH, LineWidth, line_width: f32 = 1.0;
        29 PROVOKING_VERTEX_MODE, ProvokingVertexMode, provoking_vertex_mode: ProvokingVertexMode = ProvokingVertexMode::FirstVertex;
        30 RASTERIZER_DISCARD_ENABLE, RasterizerDiscardEnable, rasterizer_discard_enable: bool = false;
        31 LOGIC_OP_ENABLE, LogicOpEnable, logic_op_enable: bool = false;
        32 LOGIC_OP, LogicOp, logic_op: LogicOp = LogicOp::Copy;
        33 ALPHA_TO_COVERAGE_ENABLE, AlphaToCoverageEnable, alpha_to_coverage_enable: bool = false;
        34 SAMPLE_MASK, SampleMask, sample_mask: u32 = u32::MAX;
        35 SAMPLE_SHADING_ENABLE, SampleShadingEnable, sample_shading_enable: bool = false;
        36 MIN_SAMPLE_SHADING, MinSampleShading, min_sample_shading: f32 = 1.0;
    }
    sharing_a_flag {
        DEPTH_BIAS, DepthBiasUnit, depth_bias_unit: DepthBiasUnit = DepthBiasUnit::default();
    }
    per_face {
        21 STENCIL_OP, StencilOp, stencil_op: StencilOps = StencilOps::default();
        22 STENCIL_COMPARE_MASK, StencilCompareMask, stencil_compare_mask: u32 = 0xff;
        23 STENCIL_WRITE_MASK, StencilWriteMask, stencil_write_mask: u32 = 0xff;
        24 STENCIL_REFERENCE, StencilReference, stencil_reference: u32 = 0;
    }
    per_attachment {
        25 COLOR_BLEND_ENABLE, ColorBlendEnable, color_blend_enable: bool = false;
        26 COLOR_BLEND_EQUATION, ColorBlendEquation, color_blend_equation: ColorBlendEquation = ColorBlendEquation::default();
        27 COLOR_WRITE_MASK, ColorWriteMask, color_write_mask: ColorComponents = ColorComponents::all();
    }
}

impl GraphicsState {
    /// Whether primitives are clipped to the near and far planes.
    pub fn depth_clip(&self) -> bool {
        self.depth_clip_enable.unwrap_or(!self.depth_clamp_enable)
    }

    /// Whether a colour attachment is blended. A logic op turns blending off for all of them.
    pub fn blends(&self, attachment: usize) -> bool {
        self.color_blend_enable[attachment] && !self.logic_op_enable
    }

    /// Whether the first attachment is blended with the fragment shader's second colour.
    pub fn dual_source_blend(&self) -> bool {
        self.blends(0) && self.color_blend_equation[0].reads_second_source()
    }

    /// Whether this state asks for more than one run of the fragment shader in a pixel of `samples`.
    pub fn shades_samples(&self, samples: SampleCount) -> bool {
        self.sample_shading_enable && self.min_sample_shading * samples as u32 as f32 > 1.0
    }

    /// The samples of a pixel that the sample mask takes away.
    pub fn masked_samples(&self, samples: SampleCount) -> u32 {
        !self.sample_mask & ((1 << samples as u32) - 1)
    }

    pub fn masks_every_sample(&self, samples: SampleCount) -> bool {
        self.masked_samples(samples).count_ones() == samples as u32
    }
}

impl StateCommand {
    pub fn validate(&self, depth: DepthLimits) -> Result<()> {
        match self {
            Self::Viewport(viewports) => {
                check_count(
                    "viewports",
                    viewports.len(),
                    "VUID-vkCmdSetViewportWithCount-viewportCount-03394",
                )?;
                viewports.iter().try_for_each(|viewport| viewport.validate(depth))
            }
            Self::Scissor(scissors) => {
                check_count("scissors", scissors.len(), "VUID-vkCmdSetScissorWithCount-scissorCount-03397")?;
                scissors.iter().try_for_each(Rect2D::validate)
            }
            Self::VertexInput(bindings) => VertexBinding::validate_all(bindings),
            Self::DepthClampRange(range) => range.validate(depth),
            Self::DepthBias(bias) => bias.validate(),
            Self::DepthBounds(bounds) => bounds.validate(depth),
            Self::LineWidth(width) if !width.is_finite() => {
                Err(Error::InvalidArgument(format!("the line width is {width}; it must be a finite number")))
            }
            Self::MinSampleShading(share) => {
                require!(
                    (0.0..=1.0).contains(share),
                    "VUID-VkPipelineMultisampleStateCreateInfo-minSampleShading-00786",
                    "min_sample_shading is {share}; keep it within [0, 1]"
                );
                Ok(())
            }
            Self::BlendConstants(constants) if !constants.iter().all(|value| value.is_finite()) => Err(
                Error::InvalidArgument(format!("the blend constants {constants:?} must be finite numbers")),
            ),
            _ => {
                let index = self.attachment().unwrap_or(0);
                within_limit("the colour attachment's index", index, COLOR_ATTACHMENTS as u64 - 1)
            }
        }
    }
}

fn check_count(what: &str, count: usize, vuid: &'static str) -> Result<()> {
    require!((1..=VIEWPORTS).contains(&count), vuid, "there are {count} {what}; give 1 to {VIEWPORTS}");
    Ok(())
}
