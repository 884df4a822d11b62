//! Refuses the matrix layouts that naga would get wrong.
//!
//! Its IR has only tight column-major matrices. It transposes a square row-major one that is loaded by
//! itself, but not one that is stored, or loaded as part of something larger.

use std::collections::{HashMap, HashSet};

use spirv::{Decoration, Op};

use super::binary::{Binary, Decorations, find};
use super::types::Types;
use crate::shader::ShaderError;
use crate::shader::source::Source;
use crate::shader::support::{self, Refusal};

const COPY: Refusal =
    ("copying a struct or array that holds row-major matrices", "read one matrix at a time");
const STORE: Refusal = ("writing to a row-major matrix", "make it column-major");
const NOT_SQUARE: Refusal = ("a row-major matrix that is not square", "declare its transpose, column-major");

#[derive(Clone, Copy)]
struct Pointer {
    pointee: u32,
    /// Whether it points at or into a row-major member.
    row_major: bool,
}

struct Checker {
    types: Types,
    decorations: Decorations,
    /// The columns and rows of each matrix type, and of each array of them.
    shapes: HashMap<u32, (u32, u32)>,
    /// The structs with a row-major member at any depth, and the arrays of them.
    holders: HashSet<u32>,
    pointers: HashMap<u32, Pointer>,
}

pub(super) fn check(source: &Source, binary: &Binary) -> Result<(), ShaderError> {
    let mut checker = Checker {
        types: Types::of(binary),
        decorations: binary.decorations_by_target(),
        shapes: HashMap::new(),
        holders: HashSet::new(),
        pointers: HashMap::new(),
    };
    binary.code.iter().try_for_each(|instruction| match checker.step(instruction.op, &instruction.operands) {
        Some(refusal) => Err(source.unsupported(instruction.line, refusal)),
        None => Ok(()),
    })
}

impl Checker {
    fn step(&mut self, op: Op, operands: &[u32]) -> Option<Refusal> {
        match (op, operands) {
            (Op::TypeMatrix, &[id, column, columns]) => {
                self.shapes.insert(id, (columns, self.types.components.get(&column)?.1));
            }
            (Op::TypeArray | Op::TypeRuntimeArray, &[id, element, ..]) => {
                self.holders.extend(self.holders.contains(&element).then_some(id));
                self.shapes.insert(id, *self.shapes.get(&element)?);
            }
            (Op::TypeStruct, [id, members @ ..]) => {
                return (0..).zip(members).find_map(|(index, &ty)| self.member(*id, index, ty));
            }
            (Op::Variable, &[ty, id, ..]) => {
                self.pointers
                    .insert(id, Pointer { pointee: *self.types.pointees.get(&ty)?, row_major: false });
            }
            (Op::AccessChain | Op::InBoundsAccessChain, [_, id, base, indices @ ..]) => {
                let pointer =
                    indices.iter().try_fold(*self.pointers.get(base)?, |p, &i| self.descend(p, i))?;
                self.pointers.insert(*id, pointer);
            }
            (Op::Load, [_, _, pointer, ..]) => {
                let Pointer { pointee, row_major } = *self.pointers.get(pointer)?;
                let is_array =
                    self.types.elements.get(&pointee).is_some_and(|(e, _)| self.shapes.contains_key(e));
                return (self.holders.contains(&pointee) || row_major && is_array).then_some(COPY);
            }
            (Op::Store, [pointer, ..]) => {
                let Pointer { pointee, row_major } = *self.pointers.get(pointer)?;
                return (row_major || self.holders.contains(&pointee)).then_some(STORE);
            }
            _ => {}
        }
        None
    }

    fn is_row_major(&self, parent: u32, index: u32) -> bool {
        find(&self.decorations, (parent, Some(index)), Decoration::RowMajor).is_some()
    }

    fn member(&mut self, parent: u32, index: u32, ty: u32) -> Option<Refusal> {
        let row_major = self.is_row_major(parent, index);
        if row_major || self.holders.contains(&ty) {
            self.holders.insert(parent);
        }
        let (columns, rows) = *self.shapes.get(&ty)?;
        if row_major && columns != rows {
            return Some(NOT_SQUARE);
        }
        let stride = find(&self.decorations, (parent, Some(index)), Decoration::MatrixStride)?;
        (stride != [if rows == 2 { 8 } else { 16 }]).then_some(support::PADDED_MATRICES)
    }

    fn descend(&self, Pointer { pointee, row_major }: Pointer, index: u32) -> Option<Pointer> {
        if let Some(members) = self.types.members.get(&pointee) {
            let index = *self.types.constants.get(&index)?;
            return Some(Pointer {
                pointee: *members.get(index as usize)?,
                row_major: self.is_row_major(pointee, index),
            });
        }
        let (part, _) = self.types.elements.get(&pointee).or(self.types.components.get(&pointee))?;
        Some(Pointer { pointee: *part, row_major })
    }
}
