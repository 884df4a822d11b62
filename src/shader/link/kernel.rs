//! The kernel's side of a link: finding its declarations, and making room among its functions.

use std::collections::HashMap;

use naga::{Block, Expression, Function, GlobalVariable, Handle, Module, Span, Statement};

use crate::shader::walk;

/// The name of something that the kernel should have declared.
pub(super) struct Missing(pub &'static str);

pub(super) fn function(kernel: &Module, name: &'static str) -> Result<Handle<Function>, Missing> {
    kernel.functions.fetch_if(|function| function.name.as_deref() == Some(name)).ok_or(Missing(name))
}

pub(super) fn global(kernel: &Module, name: &'static str) -> Result<Handle<GlobalVariable>, Missing> {
    kernel.global_variables.fetch_if(|global| global.name.as_deref() == Some(name)).ok_or(Missing(name))
}

/// The kernel's functions that lead to `run_shader`, set aside while the user's are added.
pub(super) struct Callers {
    stub: Handle<Function>,
    functions: Vec<(Handle<Function>, Function, Span)>,
    /// From old handles to new, for the functions that are in the module.
    moved: Moved,
}

type Moved = HashMap<Handle<Function>, Handle<Function>>;

impl Callers {
    pub fn take_from(kernel: &mut Module) -> Result<Self, Missing> {
        let stub = function(kernel, "run_shader")?;
        let mut callers = Self { stub, functions: Vec::new(), moved: Moved::new() };
        for (old, function, span) in kernel.functions.take().drain().filter(|(old, ..)| *old != stub) {
            let calls_an_absent_function = walk::statements(&function).iter().any(|visit| {
                matches!(visit.statement, Statement::Call { function, .. } if !callers.moved.contains_key(function))
            });
            if calls_an_absent_function {
                callers.functions.push((old, function, span));
            } else {
                append(kernel, &mut callers.moved, (old, function, span));
            }
        }
        Ok(callers)
    }

    pub fn put_back(mut self, kernel: &mut Module, run_shader: Function) {
        self.moved.insert(self.stub, kernel.functions.append(run_shader, Span::UNDEFINED));
        for function in self.functions {
            append(kernel, &mut self.moved, function);
        }
        for entry_point in &mut kernel.entry_points {
            redirect(&mut entry_point.function, &self.moved);
        }
    }
}

fn append(
    kernel: &mut Module,
    moved: &mut Moved,
    (old, mut function, span): (Handle<Function>, Function, Span),
) {
    redirect(&mut function, moved);
    moved.insert(old, kernel.functions.append(function, span));
}

fn redirect(function: &mut Function, moved: &Moved) {
    for (_, expression) in function.expressions.iter_mut() {
        if let Expression::CallResult(callee) = expression {
            *callee = moved[callee];
        }
    }
    let mut pending: Vec<&mut Block> = vec![&mut function.body];
    while let Some(block) = pending.pop() {
        for statement in block.iter_mut() {
            match statement {
                Statement::Call { function, .. } => *function = moved[function],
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
}
