//! A shader as a driver takes it: the user's own SPIR-V where there is any, and else naga's.

use std::collections::{HashMap, HashSet};
use std::ffi::CString;

use naga::back::spv::{Options, WriterFlags};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Binding, BuiltIn, TypeInner};

use super::error::{Error, Result};
use crate::shader::{Shader, ShaderStage};

// Numbers from the SPIR-V specification.
const HEADER_WORDS: usize = 5;
const OP_EXTENSION: u32 = 10;
const OP_CAPABILITY: u32 = 17;
const OP_TYPE_SAMPLED_IMAGE: u32 = 27;
const OP_TYPE_POINTER: u32 = 32;
const OP_VARIABLE: u32 = 59;
const OP_DECORATE: u32 = 71;
const OP_ENTRY_POINT: u32 = 15;
const DECORATION_BUILT_IN: u32 = 11;
const DECORATION_LOCATION: u32 = 30;
const DECORATION_BINDING: u32 = 33;
const DECORATION_DESCRIPTOR_SET: u32 = 34;
const BUILT_IN_VIEWPORT_INDEX: u32 = 10;
const CAPABILITY_MULTI_VIEWPORT: u32 = 57;
const CAPABILITY_VIEWPORT_INDEX_LAYER: u32 = 5254;
const MODEL_VERTEX: u32 = 0;
const MODEL_FRAGMENT: u32 = 4;
const STORAGE_INPUT: u32 = 1;
const STORAGE_OUTPUT: u32 = 3;

pub(super) struct Code {
    pub words: Vec<u32>,
    pub entry_point: CString,
    /// Each constant's ID and its 32 bits.
    pub specialization: Vec<(u32, u32)>,
}

/// `points` asks for a point size, which Vulkan needs in order to draw them. The variable at
/// `viewport_index` becomes the built-in.
pub(super) fn translate(shader: &Shader, points: bool, viewport_index: Option<u32>) -> Result<Code> {
    let (module, info) = shader.ir();
    let add_point_size = points && shader.stage() == ShaderStage::Vertex && !writes_point_size(module);
    let (mut words, entry_point, specialization) = match shader.spirv().filter(|_| !add_point_size) {
        Some(own) => (own.words.to_vec(), own.entry_point, own.specialization),
        None => {
            let flags = if add_point_size { WriterFlags::FORCE_POINT_SIZE } else { WriterFlags::empty() };
            (write(shader.name(), module, info, flags)?, module.entry_points[0].name.as_str(), Vec::new())
        }
    };
    if let Some(location) = viewport_index {
        words = with_viewport_index(&words, shader.stage(), location);
    }
    let entry_point = CString::new(entry_point).map_err(|error| failure(shader.name(), error))?;
    Ok(Code { words, entry_point, specialization })
}

/// One of the back end's own shaders.
pub(super) fn from_wgsl(source: &str) -> Result<Vec<u32>> {
    const NAME: &str = "the readback shader";
    let module = naga::front::wgsl::parse_str(source).map_err(|error| failure(NAME, error))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
    write(NAME, &module, &info.map_err(|error| failure(NAME, error))?, WriterFlags::empty())
}

fn write(name: &str, module: &naga::Module, info: &ModuleInfo, flags: WriterFlags) -> Result<Vec<u32>> {
    let options = Options {
        lang_version: (1, 3),
        flags,
        force_loop_bounding: false,
        // The driver's robust access guards buffers and images. Nothing else guards a local array.
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        ..Default::default()
    };
    naga::back::spv::write_vec(module, info, &options, None).map_err(|error| failure(name, error))
}

fn failure(name: &str, error: impl ToString) -> Error {
    Error::Shader { name: name.to_owned(), message: error.to_string() }
}

fn writes_point_size(module: &naga::Module) -> bool {
    let Some(result) = &module.entry_points[0].function.result else { return false };
    let TypeInner::Struct { members, .. } = &module.types[result.ty].inner else { return false };
    members.iter().any(|member| member.binding == Some(Binding::BuiltIn(BuiltIn::PointSize)))
}

/// Each instruction's opcode and operands.
fn instructions(words: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = words.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (instruction, after) = rest.split_at_checked((rest.first()? >> 16) as usize)?;
        rest = after;
        instruction.split_first().map(|(head, operands)| (head & 0xffff, operands))
    })
}

/// The set and binding of each combined image sampler in the user's own SPIR-V. zraster sees only
/// the texture of one that is never filtered.
pub(super) fn combined_samplers(shader: &Shader) -> Vec<(u32, u32)> {
    let (mut types, mut decorations, mut variables) = (HashSet::new(), HashMap::new(), Vec::new());
    for instruction in instructions(shader.spirv().map_or(&[], |own| own.words)) {
        match instruction {
            (OP_DECORATE, &[id, decoration, value]) => _ = decorations.insert((id, decoration), value),
            (OP_TYPE_SAMPLED_IMAGE, &[id, _]) => _ = types.insert(id),
            (OP_TYPE_POINTER, &[id, _, pointee]) if types.contains(&pointee) => _ = types.insert(id),
            (OP_VARIABLE, &[ty, id, ..]) if types.contains(&ty) => variables.push(id),
            _ => {}
        }
    }
    let place = |id| {
        let decoration = |which| decorations.get(&(id, which)).copied();
        decoration(DECORATION_DESCRIPTOR_SET).zip(decoration(DECORATION_BINDING))
    };
    variables.into_iter().filter_map(place).collect()
}

/// Turns the vertex output or fragment input at `location` into the `ViewportIndex` built-in.
fn with_viewport_index(words: &[u32], stage: ShaderStage, location: u32) -> Vec<u32> {
    let (model, storage) = match stage {
        ShaderStage::Vertex => (MODEL_VERTEX, STORAGE_OUTPUT),
        ShaderStage::Fragment => (MODEL_FRAGMENT, STORAGE_INPUT),
    };
    let is_varying = |id: u32| {
        let declared = |(op, operands): (u32, &[u32])| op == OP_VARIABLE && operands[1..3] == [id, storage];
        let listed = |(op, operands): (u32, &[u32])| {
            op == OP_ENTRY_POINT && operands[0] == model && operands[2..].contains(&id)
        };
        instructions(words).any(declared) && instructions(words).any(listed)
    };
    let mut patched = words[..HEADER_WORDS].to_vec();
    let mut emit = |op: u32, operands: &[u32]| {
        patched.push((operands.len() as u32 + 1) << 16 | op);
        patched.extend(operands);
    };
    for (op, operands) in instructions(words).filter(|(op, _)| *op == OP_CAPABILITY) {
        emit(op, operands);
    }
    emit(OP_CAPABILITY, &[CAPABILITY_MULTI_VIEWPORT]);
    emit(OP_CAPABILITY, &[CAPABILITY_VIEWPORT_INDEX_LAYER]);
    emit(OP_EXTENSION, &bytemuck::pod_collect_to_vec(b"SPV_EXT_shader_viewport_index_layer\0"));
    for instruction in instructions(words) {
        match instruction {
            (OP_CAPABILITY, _) => {}
            (OP_DECORATE, &[id, DECORATION_LOCATION, at]) if at == location && is_varying(id) => {
                emit(OP_DECORATE, &[id, DECORATION_BUILT_IN, BUILT_IN_VIEWPORT_INDEX]);
            }
            (op, operands) => emit(op, operands),
        }
    }
    patched
}
