//! Reads SPIR-V that is known to be valid.

use std::collections::{HashMap, HashSet};

use spirv::{Decoration, Op};

pub(super) const HEADER_WORDS: usize = 5;

/// An opcode, and the operands that follow it.
pub(super) type Instruction<'a> = (u32, &'a [u32]);

pub(super) fn instructions(words: &[u32]) -> impl Iterator<Item = Instruction<'_>> {
    let mut rest = words.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (instruction, after) = rest.split_at_checked((rest.first()? >> 16) as usize)?;
        rest = after;
        instruction.split_first().map(|(head, operands)| (head & 0xffff, operands))
    })
}

/// The operands of each instruction with one opcode.
pub(super) fn all(words: &[u32], wanted: Op) -> impl Iterator<Item = &[u32]> {
    instructions(words).filter_map(move |(op, operands)| (op == wanted as u32).then_some(operands))
}

/// The set and binding of each combined image sampler. zraster sees only the texture of one that is never
/// filtered.
pub(crate) fn combined_samplers(words: &[u32]) -> Vec<(u32, u32)> {
    let (mut types, mut decorations, mut variables) = (HashSet::new(), HashMap::new(), Vec::new());
    for (op, operands) in instructions(words) {
        match (Op::from_u32(op), operands) {
            (Some(Op::Decorate), &[id, decoration, value]) => _ = decorations.insert((id, decoration), value),
            (Some(Op::TypeSampledImage), &[id, _]) => _ = types.insert(id),
            (Some(Op::TypePointer), &[id, _, inner]) | (Some(Op::TypeArray), &[id, inner, _])
                if types.contains(&inner) =>
            {
                _ = types.insert(id)
            }
            (Some(Op::Variable), &[ty, id, ..]) if types.contains(&ty) => variables.push(id),
            _ => {}
        }
    }
    let place = |id| {
        let decoration = |which: Decoration| decorations.get(&(id, which as u32)).copied();
        decoration(Decoration::DescriptorSet).zip(decoration(Decoration::Binding))
    };
    variables.into_iter().filter_map(place).collect()
}
