//! Limits on parsed code, which naga's back ends and the driver recurse over and inline.

use naga::{AddressSpace, Function, Handle, Module, Span, Statement, Type, TypeInner};

use super::{CALL_NESTING, INLINED_OPERATIONS, STATEMENT_NESTING, TYPE_NESTING, VALUE_BYTES, exceeded};
use crate::shader::source::Source;
use crate::shader::{ShaderError, walk};

const EXPRESSION_NESTING: u32 = 256;

/// Bounds the nesting of statements and types in a module that may not be valid.
pub(in crate::shader) fn check_nesting(source: &Source, module: &Module) -> Result<(), ShaderError> {
    let mut statements = walk::functions(module).flat_map(walk::statements);
    if let Some(visit) = statements.find(|visit| visit.depth > STATEMENT_NESTING) {
        return Err(exceeded(source, visit.span, "nesting of statements", STATEMENT_NESTING));
    }
    let mut depths: Vec<u32> = Vec::new();
    for (handle, ty) in module.types.iter() {
        let depth_of = |ty: Handle<Type>| depths.get(ty.index()).copied();
        let inner = match &ty.inner {
            TypeInner::Array { base, .. } => depth_of(*base),
            TypeInner::Struct { members, .. } => members.iter().filter_map(|m| depth_of(m.ty)).max(),
            _ => None,
        };
        if inner >= Some(TYPE_NESTING) {
            return Err(exceeded(source, module.types.get_span(handle), "nesting of types", TYPE_NESTING));
        }
        depths.push(inner.map_or(0, |depth| depth + 1));
    }
    Ok(())
}

/// Bounds the work of compiling a valid module with one entry point. Returns its inlined size.
pub(in crate::shader) fn check_ir(source: &Source, module: &Module) -> Result<u32, ShaderError> {
    let check_variable = |ty: Handle<Type>, span: Span| match module.types[ty].inner.size(module.to_ctx()) {
        0..=VALUE_BYTES => Ok(()),
        _ => Err(exceeded(source, span, "a variable's size in bytes", VALUE_BYTES)),
    };
    for (handle, global) in module.global_variables.iter().filter(|(_, g)| g.space == AddressSpace::Private) {
        check_variable(global.ty, module.global_variables.get_span(handle))?;
    }
    // The call depth and inlined size of each function so far.
    let mut costs: Vec<(u32, u32)> = Vec::new();
    for function in walk::functions(module) {
        for (handle, local) in function.local_variables.iter() {
            check_variable(local.ty, function.local_variables.get_span(handle))?;
        }
        check_expressions(source, function)?;
        let (mut depth, mut size) = (0, function.expressions.len() as u32);
        for visit in walk::statements(function) {
            if let Statement::Call { function: callee, .. } = visit.statement {
                let (callee_depth, callee_size) = costs[callee.index()];
                (depth, size) = (depth.max(callee_depth + 1), size + callee_size + 1);
            }
            if depth > CALL_NESTING {
                return Err(exceeded(source, visit.span, "nesting of calls", CALL_NESTING));
            }
            if size > INLINED_OPERATIONS {
                return Err(exceeded(
                    source,
                    visit.span,
                    "an inlined size in operations",
                    INLINED_OPERATIONS,
                ));
            }
        }
        costs.push((depth, size));
    }
    Ok(costs.last().map_or(0, |&(_, size)| size))
}

fn check_expressions(source: &Source, function: &Function) -> Result<(), ShaderError> {
    let mut depths: Vec<u32> = Vec::new();
    for (handle, expression) in function.expressions.iter() {
        let operands = walk::operands(&mut expression.clone()).iter().map(|o| depths[o.index()]).max();
        let depth = operands.map_or(0, |depth| depth + 1);
        if depth > EXPRESSION_NESTING {
            let span = function.expressions.get_span(handle);
            return Err(exceeded(source, span, "nesting of expressions", EXPRESSION_NESTING));
        }
        // Back ends write a named value out once, and do not descend into it again.
        depths.push(if function.named_expressions.contains_key(&handle) { 0 } else { depth });
    }
    Ok(())
}
