//! SPIR-V, translated to naga's IR one entry point at a time.
//!
//! ```text
//! words -> binary (instructions) -> program (types, constants, functions) -> translate -> IR
//! ```
//!
//! naga has a SPIR-V front end, but it misreads ordinary shaders without an error. It takes an
//! operation's signedness from its operands' types, treats ordered and unordered comparisons alike,
//! leaves only the switch where a branch leaves the loop around it, and knows few of Vulkan's buffer
//! layouts. Mending all that beforehand takes as much code as translating, so this module translates.
//!
//! Loading a module checks the structure of all of it. Only what an entry point reaches is translated,
//! so one entry point is never refused for what another uses.

mod binary;
mod constants;
mod problem;
mod program;
mod translate;
mod types;

use std::collections::HashMap;

use naga::{EntryPoint, Function, Module, ShaderStage};

pub(in crate::shader) use self::binary::words_from_bytes;
use self::program::Program;
use super::Parsed;
use super::annotations::Annotations;
use crate::shader::source::{Lines, Source};
use crate::shader::{ShaderError, limits};

/// The number by which SPIR-V names a type, a value, a block or a function.
type Id = u32;

/// Checks a module's structure. The IR that it gives has only the names and stages of the entry points.
pub(super) fn load(source: &Source, words: &[u32]) -> Result<(Parsed, Lines), ShaderError> {
    let (program, lines) = read(source, words, &HashMap::new())?;
    let entry_points = program.entry_points.iter();
    let entry_points = entry_points.map(|entry| entry_point(&entry.name, entry.stage, Function::default()));
    let ir = Module { entry_points: entry_points.collect(), ..Module::default() };
    Ok((Parsed { ir, constants: program.settable_constants }, lines))
}

/// Translates one of the entry points that [`load`] found into a valid module.
///
/// Specialization constants take their values from `bits_by_id`, or else keep their defaults.
pub(in crate::shader) fn translate(
    source: &Source,
    words: &[u32],
    entry_point: usize,
    bits_by_id: &HashMap<u32, u32>,
) -> Result<(Module, Annotations), ShaderError> {
    let (program, _) = read(source, words, bits_by_id)?;
    translate::translate(source, &program, &program.entry_points[entry_point])
}

fn read<'a>(
    source: &Source,
    words: &'a [u32],
    bits_by_id: &HashMap<u32, u32>,
) -> Result<(Program<'a>, Lines), ShaderError> {
    if size_of_val(words) > limits::SPIRV_BYTES {
        return Err(limits::exceeded(source, None, "a size in bytes", limits::SPIRV_BYTES));
    }
    let read = || {
        let (instructions, lines) = binary::decode(words)?;
        Ok((Program::new(&instructions, bits_by_id)?, lines))
    };
    read().map_err(|problem: problem::Problem| problem.report(source, None))
}

fn entry_point(name: &str, stage: ShaderStage, function: Function) -> EntryPoint {
    EntryPoint {
        name: name.to_owned(),
        stage,
        early_depth_test: None,
        workgroup_size: [0; 3],
        workgroup_size_overrides: None,
        function,
        mesh_info: None,
        task_payload: None,
        incoming_ray_payload: None,
    }
}
