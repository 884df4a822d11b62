//! Moves decorations between a block's variable and its members, to where naga looks for them.

use std::collections::HashMap;

use spirv::{Decoration, Op, StorageClass};

use super::binary::{Binary, Decorations, find};
use super::types::Types;
use crate::shader::ShaderError;
use crate::shader::source::Source;

const INTERPOLATION: [Decoration; 4] =
    [Decoration::Flat, Decoration::NoPerspective, Decoration::Centroid, Decoration::Sample];

/// A variable of struct type.
struct Block<'a> {
    variable: u32,
    ty: u32,
    members: &'a [u32],
}

pub(super) fn decorate(source: &Source, binary: &mut Binary) -> Result<(), ShaderError> {
    let (types, decorations) = (Types::of(binary), binary.decorations_by_target());
    let blocks = binary.code.iter().filter_map(|instruction| {
        let (Op::Variable, &[pointer, variable, class, ..]) = instruction.parts() else { return None };
        let ty = *types.pointees.get(&pointer)?;
        Some((StorageClass::from_u32(class)?, Block { variable, ty, members: types.members.get(&ty)? }))
    });
    // The decorations of the variable that each struct's members were placed for.
    let mut placed = HashMap::new();
    for (class, block) in Vec::from_iter(blocks) {
        let has = |member, decoration| find(&decorations, (block.ty, Some(member)), decoration).is_some();
        match class {
            StorageClass::StorageBuffer
                if (0..block.members.len() as u32).all(|member| has(member, Decoration::NonWritable)) =>
            {
                binary.decorate((block.variable, None), Decoration::NonWritable, &[]);
            }
            StorageClass::Input | StorageClass::Output if !has(0, Decoration::BuiltIn) => {
                let own = decorations.get(&(block.variable, None));
                if *placed.entry(block.ty).or_insert(own) != own {
                    let construct = "one struct type for several inputs or outputs";
                    return Err(source.unsupported(None, (construct, "declare a type or a block for each")));
                }
                place_members(binary, &types, &decorations, &block);
            }
            _ => {}
        }
    }
    Ok(())
}

/// naga drops an output member without a location of its own, and refuses such an input variable.
fn place_members(binary: &mut Binary, types: &Types, decorations: &Decorations, block: &Block) {
    let variable = (block.variable, None);
    let location_of = |target| find(decorations, target, Decoration::Location)?.first().copied();
    let mut next = location_of(variable).unwrap_or(0);
    binary.decorate(variable, Decoration::Location, &[next]);
    for (index, &ty) in (0..).zip(block.members) {
        let member = (block.ty, Some(index));
        let location = location_of(member).unwrap_or(next);
        binary.decorate(member, Decoration::Location, &[location]);
        next = location.saturating_add(types.vectors(ty));
        for inherited in INTERPOLATION.into_iter().filter(|&d| find(decorations, variable, d).is_some()) {
            binary.decorate(member, inherited, &[]);
        }
    }
}
