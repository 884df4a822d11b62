//! The shapes of a module's types, for the passes that take values apart.

use std::collections::HashMap;

use spirv::Op;

use super::binary::Binary;

#[derive(Default)]
pub(super) struct Types {
    pub pointees: HashMap<u32, u32>,
    pub members: HashMap<u32, Vec<u32>>,
    /// The element or column type of an array or matrix, and how many there are.
    pub elements: HashMap<u32, (u32, u32)>,
    /// The component type of a vector, and how many there are.
    pub components: HashMap<u32, (u32, u32)>,
    /// The 32-bit constants, which give lengths and pick members.
    pub constants: HashMap<u32, u32>,
    vectors: HashMap<u32, u32>,
}

impl Types {
    pub fn of(binary: &Binary) -> Self {
        let mut types = Self::default();
        for instruction in &binary.code {
            match instruction.parts() {
                (Op::Constant, &[_, id, value]) => _ = types.constants.insert(id, value),
                (Op::TypePointer, &[id, _, pointee]) => _ = types.pointees.insert(id, pointee),
                (Op::TypeVector, &[id, component, count]) => {
                    _ = types.components.insert(id, (component, count))
                }
                (Op::TypeRuntimeArray, &[id, element]) => types.add_repeated(id, element, 0),
                (Op::TypeMatrix, &[id, column, count]) => types.add_repeated(id, column, count),
                (Op::TypeArray, &[id, element, length]) => {
                    types.add_repeated(id, element, types.constants.get(&length).copied().unwrap_or(1));
                }
                (Op::TypeStruct, [id, members @ ..]) => {
                    let vectors =
                        members.iter().fold(0, |sum, &member| types.vectors(member).saturating_add(sum));
                    types.vectors.insert(*id, vectors.max(1));
                    types.members.insert(*id, members.to_vec());
                }
                _ => {}
            }
        }
        types
    }

    fn add_repeated(&mut self, id: u32, element: u32, count: u32) {
        self.vectors.insert(id, self.vectors(element).saturating_mul(count).max(1));
        self.elements.insert(id, (element, count));
    }

    /// How many scalars and vectors a type is made of, which is how many locations it takes.
    pub fn vectors(&self, ty: u32) -> u32 {
        self.vectors.get(&ty).copied().unwrap_or(1)
    }

    /// The type of each member, element or column.
    pub fn parts(&self, ty: u32) -> Option<Vec<u32>> {
        let elements = || self.elements.get(&ty).map(|&(element, count)| vec![element; count as usize]);
        self.members.get(&ty).cloned().or_else(elements)
    }
}
