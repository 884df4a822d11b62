//! Turns textures of a linked kernel into binding arrays, so that draws with different ones can share a dispatch.
//!
//! It runs last, because every other pass takes a texture to be a global variable.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;

use naga::{Arena, ArraySize, Expression, Function, GlobalVariable, Handle, Module, Span, Type, TypeInner};

use super::declarations::RESOURCE_GROUP;
use super::kernel::{self, Missing};
use super::linkage::Memory;
use crate::shader::substitute::substitute;
use crate::shader::{Shader, ShaderError};

pub(crate) const TEXTURE_ARRAY_LENGTH: u32 = 128;
const ARRAY_GROUP: u32 = 2;

/// Each texture that is [`Memory::InArray`] keeps its binding number, and moves to the group of the arrays.
pub(crate) fn put_textures_in_arrays(
    kernel: &mut Module,
    shader: &Shader,
    memory: &[Memory],
) -> Result<(), ShaderError> {
    let mut arrays = Vec::new();
    for (handle, global) in kernel.global_variables.iter_mut() {
        if let Some(at) = &mut global.binding
            && at.group == RESOURCE_GROUP
            && memory.get(at.binding as usize) == Some(&Memory::InArray)
        {
            let size = NonZeroU32::new(TEXTURE_ARRAY_LENGTH).map_or(ArraySize::Dynamic, ArraySize::Constant);
            let inner = TypeInner::BindingArray { base: global.ty, size };
            global.ty = kernel.types.insert(Type { name: None, inner }, Span::UNDEFINED);
            at.group = ARRAY_GROUP;
            arrays.push(handle);
        }
    }
    if arrays.is_empty() {
        return Ok(());
    }
    let indexed = kernel::global(kernel, "texture_index").and_then(|index| {
        kernel.functions.iter_mut().try_for_each(|(_, function)| index_arrays(function, &arrays, index))
    });
    indexed.map_err(|missing| missing.error(shader))
}

/// Makes each mention of one of `arrays` stand for its element at `index`.
fn index_arrays(
    function: &mut Function,
    arrays: &[Handle<GlobalVariable>],
    index: Handle<GlobalVariable>,
) -> Result<(), Missing> {
    let array_of = |expression: &Expression| match expression {
        Expression::GlobalVariable(global) => arrays.iter().position(|array| array == global),
        _ => None,
    };
    let named =
        BTreeSet::from_iter(function.expressions.iter().filter_map(|(_, expression)| array_of(expression)));
    if named.is_empty() {
        return Ok(());
    }
    let mut prologue = Arena::new();
    let mut add = |expression| prologue.append(expression, Span::UNDEFINED);
    let pointer = add(Expression::GlobalVariable(index));
    let index = add(Expression::Load { pointer });
    let element = |array: usize| {
        let base = add(Expression::GlobalVariable(arrays[array]));
        (array, add(Expression::Access { base, index }))
    };
    let elements = BTreeMap::from_iter(named.into_iter().map(element));
    let moved =
        substitute(function, prologue, |expression| array_of(expression).map(|array| elements[&array]));
    moved.map(drop).ok_or(Missing("a statement beside a binding array"))
}
