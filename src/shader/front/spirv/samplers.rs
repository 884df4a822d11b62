//! Splits each combined image sampler into a texture and a sampler.
//!
//! naga takes the type of a combined sampler, and a pointer to one, for the image's own type. So the
//! user's variables and parameters stay as the textures, and each gains a sampler beside it.

use std::collections::{HashMap, HashSet};
use std::mem;

use spirv::{Decoration, Op};

use super::binary::{Binary, Instruction, find};
use crate::shader::front::combined::SAMPLER_PREFIX;

pub(super) fn split(binary: &mut Binary) {
    let (decorations, names) = (binary.decorations_by_target(), binary.names());
    let sampler_type = binary.new_id();
    // The types of combined samplers, and of pointers to them.
    let mut combined = HashSet::new();
    // The texture and the sampler that each value of those types stands for.
    let mut halves: HashMap<u32, [u32; 2]> = HashMap::new();
    // Parameters are recombined once the function's first block has begun.
    let mut after_label = Vec::new();
    let mut code = Vec::new();
    for mut instruction in mem::take(&mut binary.code) {
        let mut added = Vec::new();
        match instruction.parts() {
            (Op::TypeSampledImage, &[id, _]) => {
                added.extend(combined.is_empty().then(|| Instruction::new(Op::TypeSampler, [sampler_type])));
                combined.insert(id);
            }
            (Op::TypePointer, &[id, _, pointee]) if combined.contains(&pointee) => _ = combined.insert(id),
            (Op::TypeFunction, &[id, result, ref parameters @ ..]) => {
                let with_sampler =
                    |&ty| [ty].into_iter().chain(combined.contains(&ty).then_some(sampler_type));
                instruction.operands =
                    [id, result].into_iter().chain(parameters.iter().flat_map(with_sampler)).collect();
            }
            (Op::Variable, &[ty, texture, class]) if combined.contains(&ty) => {
                let sampler = binary.new_id();
                halves.insert(texture, [texture, sampler]);
                added.push(Instruction::new(Op::Variable, [sampler_type, sampler, class]));
                binary
                    .add_name(sampler, &format!("{SAMPLER_PREFIX}{}", names.get(&texture).map_or("", |n| n)));
                for decoration in [Decoration::DescriptorSet, Decoration::Binding] {
                    if let Some(number) = find(&decorations, (texture, None), decoration) {
                        binary.decorate((sampler, None), decoration, number);
                    }
                }
            }
            (Op::FunctionParameter, &[ty, id]) if combined.contains(&ty) => {
                let sampler = binary.new_id();
                halves.insert(id, [id, sampler]);
                added.push(Instruction::new(Op::FunctionParameter, [sampler_type, sampler]));
                // naga keeps combined samplers apart from other values, so the ID can serve for both.
                after_label.push(Instruction::new(Op::SampledImage, [ty, id, id, sampler]));
            }
            (Op::Label, _) => added = mem::take(&mut after_label),
            (Op::SampledImage, &[_, id, texture, sampler]) => _ = halves.insert(id, [texture, sampler]),
            (Op::Load | Op::CopyObject, &[ty, id, from, ..]) => {
                if let Some(&[texture, sampler]) = halves.get(&from) {
                    halves.insert(id, [texture, sampler]);
                    instruction = Instruction::new(Op::SampledImage, [ty, id, texture, sampler]);
                }
            }
            (Op::FunctionCall, &[ty, id, callee, ref arguments @ ..]) => {
                let split = |argument| halves.get(argument).map_or(vec![*argument], |halves| halves.to_vec());
                instruction.operands =
                    [ty, id, callee].into_iter().chain(arguments.iter().flat_map(split)).collect();
            }
            _ => {}
        }
        code.push(instruction);
        code.append(&mut added);
    }
    binary.code = code;
}
