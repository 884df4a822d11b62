//! Names what SPIR-V uses that naga would misread in silence, or refuse without a way round.

use std::collections::HashSet;

use naga::front::spv::Error;
use spirv::{BuiltIn, Decoration, Dim, GlslStd450Op, ImageOperands, Op};

use super::binary::{Binary, Instruction};
use crate::shader::ShaderError;
use crate::shader::source::{Line, Source, causes};
use crate::shader::support::{self, Refusal};

pub(super) fn check(source: &Source, binary: &Binary) -> Result<(), ShaderError> {
    if let Some(refusal) = binary.decorations.iter().find_map(decoration) {
        return Err(source.unsupported(None, refusal));
    }
    let (mut combined_samplers, mut float) = (HashSet::new(), None);
    for instruction in &binary.code {
        let refusal = match instruction.parts() {
            (Op::TypeSampledImage, &[id, _]) => {
                combined_samplers.insert(id);
                None
            }
            (Op::TypeArray | Op::TypeRuntimeArray, [_, element, ..])
                if combined_samplers.contains(element) =>
            {
                Some(support::BINDING_ARRAYS)
            }
            (Op::TypeInt | Op::TypeFloat, [_, 8 | 16, ..]) => Some(support::NARROW_OR_WIDE),
            (Op::TypeFloat, &[id, 32]) => {
                float = Some(id);
                None
            }
            (Op::Constant, &[ty, _, bits]) if Some(ty) == float && !f32::from_bits(bits).is_finite() => {
                Some(("a constant that is infinite or NaN", "use a large finite number"))
            }
            (Op::ExtInst, &[_, _, _, function, _]) if function == GlslStd450Op::FrexpStruct as u32 => {
                Some(("frexp", "take the exponent from floatBitsToUint"))
            }
            (Op::MemoryBarrier, _) => Some(support::BARRIERS),
            (Op::TypeImage, &[_, _, dimension, _, _, _, sampled, ..]) => image_type(dimension, sampled),
            (op, operands) => image_operands(op, operands),
        };
        if let Some(refusal) = refusal {
            return Err(source.unsupported(instruction.line, refusal));
        }
    }
    Ok(())
}

fn decoration(instruction: &Instruction) -> Option<Refusal> {
    let (kind, value) = match instruction.parts() {
        (Op::Decorate, &[_, kind, value]) | (Op::MemberDecorate, &[_, _, kind, value]) => (kind, value),
        _ => return None,
    };
    match Decoration::from_u32(kind)? {
        Decoration::Component if value != 0 => {
            Some(("the Component decoration", "give each input or output a location of its own"))
        }
        // As members, glslang declares built-ins that are never used.
        Decoration::BuiltIn if instruction.op == Op::Decorate => match BuiltIn::from_u32(value)? {
            BuiltIn::ViewportIndex => Some(support::VIEWPORT_INDEX),
            BuiltIn::SamplePosition => Some(support::SAMPLE_SHADING),
            BuiltIn::Layer => Some(("gl_Layer", "render to an image for each layer")),
            BuiltIn::FragStencilRefEXT => Some(("stencil export", "draw once for each reference value")),
            _ => None,
        },
        _ => None,
    }
}

fn image_type(dimension: u32, sampled: u32) -> Option<Refusal> {
    match (Dim::from_u32(dimension)?, sampled) {
        (Dim::DimSubpassData, _) => Some(("an input attachment", "end the rendering, and use texelFetch")),
        (Dim::DimBuffer, _) => Some(("a texel buffer", "use a storage buffer")),
        (_, 2) => Some(support::STORAGE_TEXTURES),
        _ => None,
    }
}

/// naga skips the image operands that it does not know.
fn image_operands(op: Op, operands: &[u32]) -> Option<Refusal> {
    let sampling =
        ImageOperands::BIAS | ImageOperands::LOD | ImageOperands::GRAD | ImageOperands::CONST_OFFSET;
    let (position, read) = match op {
        Op::ImageFetch => (4, ImageOperands::LOD | ImageOperands::SAMPLE),
        Op::ImageSampleImplicitLod
        | Op::ImageSampleExplicitLod
        | Op::ImageSampleProjImplicitLod
        | Op::ImageSampleProjExplicitLod => (4, sampling),
        Op::ImageSampleDrefImplicitLod
        | Op::ImageSampleDrefExplicitLod
        | Op::ImageSampleProjDrefImplicitLod
        | Op::ImageSampleProjDrefExplicitLod
        | Op::ImageGather
        | Op::ImageDrefGather => (5, sampling),
        _ => return None,
    };
    let skipped = ImageOperands::from_bits_truncate(*operands.get(position)?) - read;
    if skipped.intersects(ImageOperands::CONST_OFFSET | ImageOperands::OFFSET | ImageOperands::CONST_OFFSETS)
    {
        return Some(("a texel offset that varies, or is on a fetch", "add it to the coordinate"));
    }
    skipped.contains(ImageOperands::MIN_LOD).then_some(("a minimum level of detail", "use textureLod"))
}

/// Puts one of naga's parse errors in the user's terms.
pub(super) fn explain(source: &Source, line: Line, error: &Error) -> ShaderError {
    let named = |construct: String, advice| source.unsupported(line, (&construct, advice));
    let refusal = match *error {
        Error::UnsupportedBuiltIn(number) => match BuiltIn::from_u32(number) {
            Some(other) => return named(format!("the built-in {other:?}"), "pass the value in yourself"),
            None => return source.invalid(line, causes(error)),
        },
        Error::UnsupportedInstruction(_, Op::ImageQueryLod) => {
            ("textureQueryLod", "work out the level from dFdx and dFdy")
        }
        Error::UnsupportedInstruction(_, op) if format!("{op:?}").starts_with("Group") => support::SUBGROUPS,
        Error::UnsupportedInstruction(_, op) => {
            return named(format!("the instruction Op{op:?} here"), "express it with simpler operations");
        }
        Error::UnsupportedExtInst(number) => match GlslStd450Op::from_u32(number) {
            Some(function) => {
                return named(format!("the function {function:?}"), "do without it, or write it out");
            }
            None => return source.invalid(line, causes(error)),
        },
        Error::InconsistentComparisonSampling(_) => {
            ("sampling one texture both with and without comparison", "bind it twice")
        }
        _ => return source.invalid(line, causes(error)),
    };
    source.unsupported(line, refusal)
}
