//! Turns textures of a linked kernel into binding arrays, so that draws with different ones can share a dispatch.
//!
//! It runs last, because every other pass takes a texture to be a global variable.

use std::num::NonZeroU32;

use naga::{
    ArraySize, Expression, Function, GlobalVariable, Handle, Module, Range, Span, Statement, Type, TypeInner,
};

use super::declarations::RESOURCE_GROUP;
use super::kernel::{self, Missing};
use super::linkage::Memory;
use crate::shader::{Shader, ShaderError, walk};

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
    if function.expressions.iter().all(|(_, expression)| array_of(expression).is_none()) {
        return Ok(());
    }
    // An expression must come after its operands, so all the old ones move up.
    let mut old = function.expressions.take();
    let mut add = |expression| function.expressions.append(expression, Span::UNDEFINED);
    let bases = Vec::from_iter(arrays.iter().map(|array| add(Expression::GlobalVariable(*array))));
    let pointer = add(Expression::GlobalVariable(index));
    let index = add(Expression::Load { pointer });
    let (mut moved, mut emitted_first): (Vec<Handle<Expression>>, _) = (Vec::new(), vec![index]);
    for (_, mut expression, _) in old.drain() {
        walk::operands(&mut expression).into_iter().for_each(|operand| *operand = moved[operand.index()]);
        let element =
            array_of(&expression).map(|array| add(Expression::Access { base: bases[array], index }));
        emitted_first.extend(element);
        moved.push(element.unwrap_or_else(|| add(expression)));
    }

    let follow = |handle: &mut Handle<Expression>| *handle = moved[handle.index()];
    function.local_variables.iter_mut().filter_map(|(_, local)| local.init.as_mut()).for_each(follow);
    let names = std::mem::take(&mut function.named_expressions).into_iter();
    function.named_expressions = names.map(|(old, name)| (moved[old.index()], name)).collect();
    let mut outcome = Ok(());
    walk::change_statements(function, |statement| {
        if let Statement::Emit(range) = statement
            && let Some((first, last)) = range.first_and_last()
        {
            *range = Range::new_from_bounds(moved[first.index()], moved[last.index()]);
        }
        match walk::statement_operands(statement) {
            Some(operands) => operands.into_iter().for_each(follow),
            None => outcome = Err(Missing("a statement beside a binding array")),
        }
    });
    let emit = |value| Statement::Emit(Range::new_from_bounds(value, value));
    function.body.splice(..0, naga::Block::from_vec(emitted_first.into_iter().map(emit).collect()));
    outcome
}
