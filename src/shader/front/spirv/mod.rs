//! SPIR-V as compilers emit it, simplified to the part that naga reads.
//!
//! The simplified words are for naga alone, which is lax about storage classes and duplicate types.
//! They need not be valid SPIR-V: a driver is always given the user's own.

mod binary;
mod blocks;
mod constants;
mod lowering;
mod matrices;
mod refusals;
mod samplers;
mod types;

use std::collections::HashMap;

use naga::Module;
use naga::front::spv::{Frontend, Options};

use self::binary::Binary;
pub(in crate::shader) use self::binary::words_from_bytes;
use crate::shader::source::{Lines, Source};
use crate::shader::specialize::Declared;
use crate::shader::{ShaderError, limits};

pub(super) struct Simplified {
    pub words: Vec<u32>,
    pub lines: Lines,
    pub constants: Vec<Declared>,
}

/// Specialization constants are frozen at `bits_by_id`, or else at their defaults.
pub(super) fn simplify(
    source: &Source,
    words: &[u32],
    bits_by_id: &HashMap<u32, u32>,
) -> Result<Simplified, ShaderError> {
    if size_of_val(words) > limits::SPIRV_BYTES {
        return Err(limits::exceeded(source, None, "a size in bytes", limits::SPIRV_BYTES));
    }
    let mut binary = Binary::decode(source, words)?;
    let constants = constants::freeze(source, &mut binary, bits_by_id)?;
    refusals::check(source, &binary)?;
    matrices::check(source, &binary)?;
    blocks::decorate(source, &mut binary)?;
    lowering::lower(source, &mut binary)?;
    samplers::split(&mut binary);
    let (words, lines) = binary.encode();
    Ok(Simplified { words, lines, constants })
}

pub(super) fn parse(source: &Source, words: &[u32]) -> Result<Module, ShaderError> {
    // Clip space is Vulkan's, so there is nothing to flip.
    let options = Options { adjust_coordinate_space: false, ..Options::default() };
    // naga's errors have no span, but it stops reading at the instruction at fault.
    let mut read = 0;
    let parsed = Frontend::new(words.iter().copied().inspect(|_| read += 1), &options).parse();
    parsed.map_err(|error| refusals::explain(source, source.lines.at(4 * read - 1), &error))
}
