//! Statements that naga would lose, repeat or misplace, found in the IR of its GLSL front end.

use std::collections::HashSet;
use std::mem;

use naga::{Block, Expression, Function, Handle, LocalVariable, Module, Range, Span};
use naga::{Statement, Type, TypeInner};

use super::tokens::Token;
use crate::shader::source::{Source, USE_GLSLANG};
use crate::shader::{ShaderError, walk};

/// naga drops the initializer of a global variable unless it is constant.
pub(super) fn check_initializers(
    source: &Source,
    module: &Module,
    initialized: &[Token],
) -> Result<(), ShaderError> {
    let globals = module.global_variables.iter().filter(|(_, global)| global.init.is_none());
    let without: HashSet<&str> = globals.filter_map(|(_, global)| global.name.as_deref()).collect();
    let Some(name) = initialized.iter().find(|name| without.contains(name.text.as_str())) else {
        return Ok(());
    };
    let construct = "in GLSL source, a global variable whose initializer is not constant";
    Err(source.unsupported(name.line, (construct, USE_GLSLANG)))
}

/// naga evaluates the target of `+=` and an `out` argument twice, so `a[i++] += 1` would step twice.
///
/// That shows as two statements with an effect that come from the same piece of the text.
pub(super) fn check_repeats(source: &Source, module: &Module) -> Result<(), ShaderError> {
    // For each function so far, whether it writes to anything but its own variables.
    let mut has_effect: Vec<bool> = Vec::new();
    for function in walk::functions(module) {
        let (mut seen, mut writes_outside) = (HashSet::new(), false);
        for visit in walk::statements(function) {
            let must_not_repeat = match *visit.statement {
                Statement::Store { pointer, value } => {
                    writes_outside |= !is_local(function, pointer);
                    matches!(function.expressions[value], Expression::Binary { .. })
                }
                Statement::Call { function: callee, .. } => {
                    let effect = has_effect.get(callee.index()).copied().unwrap_or(true);
                    writes_outside |= effect;
                    effect
                }
                _ => false,
            };
            if must_not_repeat && visit.span.to_range().is_some_and(|range| !seen.insert(range)) {
                let construct = "in GLSL source, a side effect within an out argument or the target of a compound assignment";
                return Err(source.unsupported(visit.span, (construct, USE_GLSLANG)));
            }
        }
        has_effect.push(writes_outside);
    }
    Ok(())
}

fn is_local(function: &Function, pointer: Handle<Expression>) -> bool {
    matches!(walk::root(&function.expressions, pointer), Expression::LocalVariable(_))
}

/// Passes each `out` and `inout` argument through a variable of its own, as GLSL defines them.
///
/// naga passes a pointer to the argument itself, which may alias another, and which its back ends
/// cannot write if it points into a vector.
pub(super) fn copy_out_arguments(module: &mut Module) {
    let pointee = |ty: Handle<Type>| match module.types[ty].inner {
        TypeInner::Pointer { base, .. } => Some(base),
        _ => None,
    };
    let functions = module.functions.iter();
    let parameters: Vec<Vec<Option<Handle<Type>>>> =
        functions.map(|(_, function)| function.arguments.iter().map(|a| pointee(a.ty)).collect()).collect();
    for_each_block(module, |function, block| {
        for (mut statement, span) in mem::take(block).span_into_iter() {
            let mut copies = Vec::new();
            if let Statement::Call { function: callee, arguments, .. } = &mut statement {
                for (argument, &pointee) in arguments.iter_mut().zip(&parameters[callee.index()]) {
                    let Some(ty) = pointee else { continue };
                    let local = LocalVariable { name: None, ty, init: None };
                    let local = function.local_variables.append(local, span);
                    let copy = function.expressions.append(Expression::LocalVariable(local), span);
                    copies.push((mem::replace(argument, copy), copy));
                }
            }
            for &(argument, copy) in &copies {
                assign(function, block, copy, argument, span);
            }
            block.push(statement, span);
            for &(argument, copy) in &copies {
                assign(function, block, argument, copy, span);
            }
        }
    });
}

/// Leaves no empty case in a `switch` that falls through from a case with statements.
///
/// naga's SPIR-V back end miscounts the cases after an empty one, and would fall into the wrong one.
pub(super) fn fill_empty_cases(module: &mut Module) {
    for_each_block(module, |_, block| {
        for statement in block.iter_mut() {
            if let Statement::Switch { cases, .. } = statement
                && cases.iter().any(|case| case.fall_through && !case.body.is_empty())
            {
                for case in cases.iter_mut().filter(|case| case.fall_through) {
                    case.body.push(Statement::Block(Block::new()), Span::UNDEFINED);
                }
            }
        }
    });
}

/// naga drops the calls after a `return`, but keeps their results, which its validator then refuses.
pub(super) fn forget_dropped_calls(module: &mut Module) {
    let results: Vec<_> = module.functions.iter().map(|(_, f)| f.result.as_ref().map(|r| r.ty)).collect();
    for (_, function) in module.functions.iter_mut() {
        let result = |visit: walk::Visit| match *visit.statement {
            Statement::Call { result, .. } => result,
            _ => None,
        };
        let made: HashSet<Handle<Expression>> =
            walk::statements(function).into_iter().filter_map(result).collect();
        for (handle, expression) in function.expressions.iter_mut() {
            if let Expression::CallResult(callee) = *expression
                && let Some(ty) = results[callee.index()].filter(|_| !made.contains(&handle))
            {
                *expression = Expression::ZeroValue(ty);
            }
        }
    }
}

/// While `edit` runs, the function lacks its body.
fn for_each_block(module: &mut Module, mut edit: impl FnMut(&mut Function, &mut Block)) {
    for (_, function) in module.functions.iter_mut() {
        let mut body = mem::take(&mut function.body);
        let mut pending = vec![&mut body];
        while let Some(block) = pending.pop() {
            edit(function, block);
            for statement in block.iter_mut() {
                match statement {
                    Statement::Block(block) => pending.push(block),
                    Statement::If { accept, reject, .. } => pending.extend([accept, reject]),
                    Statement::Loop { body, continuing, .. } => pending.extend([body, continuing]),
                    Statement::Switch { cases, .. } => {
                        pending.extend(cases.iter_mut().map(|case| &mut case.body))
                    }
                    _ => {}
                }
            }
        }
        function.body = body;
    }
}

fn assign(
    function: &mut Function,
    block: &mut Block,
    to: Handle<Expression>,
    from: Handle<Expression>,
    span: Span,
) {
    let value = function.expressions.append(Expression::Load { pointer: from }, span);
    block.push(Statement::Emit(Range::new_from_bounds(value, value)), span);
    block.push(Statement::Store { pointer: to, value }, span);
}
