//! Reads SPIR-V that is known to be valid.

use std::collections::{HashMap, HashSet};

use spirv::{Decoration, Op};

use crate::shader::spirv_words::instructions;

/// The set and binding of each combined image sampler. zraster sees only the texture of one that is never
/// filtered.
pub(crate) fn combined_samplers(words: &[u32]) -> Vec<(u32, u32)> {
    let (mut types, mut decorations, mut variables) = (HashSet::new(), HashMap::new(), Vec::new());
    for (op, operands, _) in instructions(words) {
        match (op, operands) {
            (Op::Decorate, &[id, decoration, value]) => _ = decorations.insert((id, decoration), value),
            (Op::TypeSampledImage, &[id, _]) => _ = types.insert(id),
            (Op::TypePointer, &[id, _, inner]) | (Op::TypeArray, &[id, inner, _])
                if types.contains(&inner) =>
            {
                _ = types.insert(id)
            }
            (Op::Variable, &[ty, id, ..]) if types.contains(&ty) => variables.push(id),
            _ => {}
        }
    }
    let place = |id| {
        let decoration = |which: Decoration| decorations.get(&(id, which as u32)).copied();
        decoration(Decoration::DescriptorSet).zip(decoration(Decoration::Binding))
    };
    variables.into_iter().filter_map(place).collect()
}
