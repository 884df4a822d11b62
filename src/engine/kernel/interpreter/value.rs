//! What an expression stands for, once it has been taken apart into words.

use std::rc::Rc;

use naga::{ArraySize, Module, ScalarKind, TypeInner};

use super::op::Operand;
use super::{Translated, Unsupported};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Word(Word),
    /// A vector, a matrix, an array or a struct. A pointer to one of those is a composite of cells.
    Composite(Rc<[Value]>),
    /// A pointer to one word of a variable: see `code`.
    Cell(usize, ScalarKind),
    /// A texture, or a pointer into a buffer.
    Bound(Rc<Place>),
}

pub(super) type Word = (Operand, ScalarKind);

#[derive(Debug)]
pub(super) struct Place {
    pub binding: u32,
    pub first_word: Operand,
    pub ty: TypeInner,
}

impl FromIterator<Value> for Value {
    fn from_iter<Parts: IntoIterator<Item = Value>>(parts: Parts) -> Self {
        Self::Composite(parts.into_iter().collect())
    }
}

impl Value {
    /// A value of the type, with whatever `leaf` gives for each scalar.
    pub fn of_type(
        module: &Module,
        ty: &TypeInner,
        leaf: &mut impl FnMut(ScalarKind) -> Self,
    ) -> Translated<Self> {
        if let TypeInner::Scalar(scalar) | TypeInner::Atomic(scalar) = ty {
            return Ok(leaf(scalar.kind));
        }
        let count = match *ty {
            TypeInner::Vector { size, .. } | TypeInner::Matrix { columns: size, .. } => size as usize,
            TypeInner::Array { size: ArraySize::Constant(count), .. } => count.get() as usize,
            TypeInner::Struct { ref members, .. } => members.len(),
            _ => return Err(Unsupported::of(ty)),
        };
        (0..count).map(|index| Self::of_type(module, &part_type(module, ty, index)?, leaf)).collect()
    }

    pub fn word(&self) -> Translated<Word> {
        if let Self::Word(word) = self { Ok(*word) } else { Err(Unsupported::of(self)) }
    }

    /// Anything but a composite is its own only part.
    pub fn parts(&self) -> &[Self] {
        if let Self::Composite(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// A scalar stands for a vector of its copies.
    pub fn part(&self, index: usize) -> &Self {
        if let Self::Composite(parts) = self { &parts[index] } else { self }
    }

    pub fn is_matrix(&self) -> bool {
        matches!(self.part(0), Self::Composite(_))
    }

    pub fn each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Composite(parts) => parts.iter().for_each(|part| part.each_leaf(visit)),
            leaf => visit(leaf),
        }
    }

    /// Combines values of one shape, leaf by leaf.
    pub fn zip<const COUNT: usize>(
        values: [&Self; COUNT],
        combine: &mut impl FnMut([&Self; COUNT]) -> Translated<Self>,
    ) -> Translated<Self> {
        match values.iter().find(|value| matches!(value, Self::Composite(_))) {
            None => combine(values),
            Some(shape) => (0..shape.parts().len())
                .map(|index| Self::zip(values.map(|value| value.part(index)), combine))
                .collect(),
        }
    }
}

pub(super) fn part_type(module: &Module, ty: &TypeInner, index: usize) -> Translated<TypeInner> {
    Ok(match *ty {
        TypeInner::Vector { scalar, .. } => TypeInner::Scalar(scalar),
        TypeInner::Matrix { rows, scalar, .. } => TypeInner::Vector { size: rows, scalar },
        TypeInner::Array { base, .. } => module.types[base].inner.clone(),
        TypeInner::Struct { ref members, .. } => module.types[members[index].ty].inner.clone(),
        _ => return Err(Unsupported::of(ty)),
    })
}
