//! All that a kernel's code depends on, and the source that follows from it.
//!
//! No state value is in a key, beyond the few passes that state chooses among. Each kind of key gives values
//! to the `override` declarations of `wgsl/config/`.

mod attachments;
mod attributes;
mod fragment;
mod output;
mod schedule;
mod setup;
mod shader;
mod transfer;
mod vertex;

pub(crate) use attachments::*;
pub(crate) use fragment::*;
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
    RestartScan { phase: u32, corners: u32 },
    Marker,
    Transfer(TransferKey),
}

impl KernelKey {
    pub fn user_shader(&self) -> Option<&UserShader> {
        match self {
            Self::Vertex(key) => Some(&key.shader),
            Self::Fragment(key) => key.shader.as_ref(),
            _ => None,
        }
    }

    /// The shape that this kernel has in a pass of `shape`.
    pub fn own_shape(&self, shape: Shape) -> Shape {
        // The other kernels compute nothing with floats that could be denormal or NaN.
        let takes_any_float = self.user_shader().is_some() || matches!(self, Self::Transfer(_));
        let shape = Shape { reproducible: shape.reproducible && takes_any_float, ..shape };
        match self {
            Self::Schedule(key) => key.own_shape(shape),
            Self::Visibility { .. } | Self::Fragment(_) => shape.over_blocks(),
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
            Self::RestartScan { phase, corners } => {
                source.count("PHASE", phase).count("CORNERS", corners);
            }
            Self::Transfer(ref key) => key.declare(&mut source),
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
            Self::RestartScan { .. } => "passes/restart_scan",
            Self::Marker => "passes/marker",
            Self::Transfer(key) => key.file(),
        }
    }
}
