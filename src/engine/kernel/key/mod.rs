//! All that a kernel's code depends on, and the source that follows from it.
//!
//! No state value is in a key, beyond the few passes that state chooses among. Each kind of key gives values
//! to the `override` declarations of `wgsl/config/`.

mod attachments;
mod attributes;
mod compute;
mod fragment;
mod merge;
mod output;
mod schedule;
mod setup;
mod shader;
mod transfer;
mod vertex;

pub(crate) use attachments::*;
pub(crate) use fragment::*;
pub(crate) use merge::*;
pub(crate) use output::*;
pub(crate) use schedule::*;
pub(crate) use setup::*;
pub(crate) use shader::*;
pub(crate) use transfer::*;
pub(crate) use vertex::*;

use super::shape::Shape;
use crate::compose::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum KernelKey {
    Vertex(VertexKey),
    Setup(SetupKey),
    Schedule(ScheduleKey),
    Visibility { depth: Option<DepthKind>, stencil: bool, color: bool },
    Fragment(FragmentKey),
    Find,
    Merge(MergeKey),
    RestartScan { phase: u32, corners: u32 },
    Marker,
    Interpreter { restarts: bool },
    Transfer(TransferKey),
    Compute(UserShader),
}

impl KernelKey {
    pub fn user_shader(&self) -> Option<&UserShader> {
        match self {
            Self::Vertex(key) => Some(&key.shader),
            Self::Fragment(key) => key.shader.as_ref(),
            Self::Compute(shader) => Some(shader),
            _ => None,
        }
    }

    fn can_be_interpreted(&self) -> bool {
        use ScheduleKey::{Bin, Join, ListOrderedTiles, SizeBlocks, Strips};
        matches!(self, Self::Setup(_) | Self::Schedule(Bin | Join | SizeBlocks | ListOrderedTiles | Strips))
    }

    /// The shape that this kernel has in a pass of `shape`.
    pub fn own_shape(&self, shape: Shape) -> Shape {
        // The other kernels compute nothing with floats that could be denormal or NaN.
        let takes_any_float =
            self.user_shader().is_some() || matches!(self, Self::Transfer(_) | Self::Merge(_));
        let interprets = shape.interprets && self.can_be_interpreted();
        let shape = Shape {
            reproducible: shape.reproducible && takes_any_float,
            interprets,
            in_rounds: false,
            ..shape
        };
        let for_any_pass =
            Shape { reproducible: shape.reproducible, old_llvmpipe: shape.old_llvmpipe, ..Shape::CPU };
        match self {
            // Of the transfers, only a resolve has a second form.
            Self::Transfer(key) if !matches!(key, TransferKey::Resolve(..)) => for_any_pass,
            Self::Compute(_) => for_any_pass,
            Self::Schedule(key) => key.own_shape(shape),
            Self::Visibility { .. } | Self::Fragment(_) | Self::Find | Self::Merge(_) => shape.over_blocks(),
            _ => shape.without_pixels(),
        }
    }

    pub fn source(&self, shape: &Shape) -> Source {
        let mut source = Source::new(self.file(shape));
        shape.declare(&mut source);
        let blocks = (0..).zip(self.user_shader().into_iter().flat_map(UserShader::inline_texels));
        let texels = blocks.flat_map(|(block, texels): (u32, u32)| {
            (0..texels).map(move |texel| format!("vec2({block}u, {texel}u)"))
        });
        source.table("INLINED_TEXELS", "INLINED_TEXEL_COUNT", &Vec::from_iter(texels));
        match *self {
            Self::Vertex(ref key) => key.declare(&mut source),
            Self::Setup(ref key) => key.declare(&mut source),
            Self::Visibility { depth, stencil, color } => {
                declare_no_shader(source.flag("COLOR", color).flag("STENCIL_TESTED", stencil));
                declare_depth(&mut source, depth)
            }
            Self::Fragment(ref key) => key.declare(&mut source, shape),
            Self::Find => _ = source.flag("EXPLAIN", false),
            Self::Merge(ref key) => key.declare(&mut source),
            Self::RestartScan { phase, corners } => {
                source.count("PHASE", phase).count("CORNERS", corners);
            }
            Self::Transfer(ref key) => key.declare(&mut source),
            Self::Compute(ref shader) => compute::declare(&mut source, shader),
            Self::Interpreter { restarts } => _ = source.flag("RESTARTS", restarts),
            Self::Schedule(_) | Self::Marker => {}
        }
        source
    }

    /// The file in `wgsl/` that has the kernel's entry point.
    pub fn file(&self, shape: &Shape) -> &'static str {
        match self {
            Self::Vertex(_) => "passes/vertex",
            Self::Setup(key) => key.file(),
            Self::Schedule(key) => key.file(),
            Self::Visibility { .. } if shape.is_gpu() => "gpu/visibility",
            Self::Visibility { .. } => "cpu/visibility",
            Self::Fragment(key) => key.file(shape),
            Self::Find => "general/stages/find",
            Self::Merge(_) => "general/stages/merge",
            Self::RestartScan { .. } => "passes/restart_scan",
            Self::Marker => "passes/marker",
            Self::Compute(_) => "passes/compute",
            Self::Interpreter { .. } => "interpreter/run",
            Self::Transfer(key) => key.file(),
        }
    }
}
