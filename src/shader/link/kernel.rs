//! The kernel's side of a link: finding its declarations, and keeping its functions in order.

use naga::{AddressSpace, Expression, Function, GlobalVariable, Handle, Module, Span, Statement, Type};

use crate::shader::{Shader, ShaderError, walk};

/// The name of something that the link needs and lacks. No valid shader leads to one.
pub(super) struct Missing(pub &'static str);

impl Missing {
    pub fn error(&self, shader: &Shader) -> ShaderError {
        let message = format!("the kernel has nothing for `{}`", self.0);
        ShaderError::Compiler { name: shader.name().to_owned(), message }
    }
}

pub(super) fn function(kernel: &Module, name: &'static str) -> Result<Handle<Function>, Missing> {
    kernel.functions.fetch_if(|function| function.name.as_deref() == Some(name)).ok_or(Missing(name))
}

pub(super) fn global(kernel: &Module, name: &'static str) -> Result<Handle<GlobalVariable>, Missing> {
    kernel.global_variables.fetch_if(|global| global.name.as_deref() == Some(name)).ok_or(Missing(name))
}

pub(super) fn add_private(
    kernel: &mut Module,
    name: Option<String>,
    ty: Handle<Type>,
) -> Handle<GlobalVariable> {
    let (space, memory_decorations) = (AddressSpace::Private, naga::MemoryDecorations::empty());
    let global = GlobalVariable { name, space, binding: None, ty, init: None, memory_decorations };
    kernel.global_variables.append(global, Span::UNDEFINED)
}

/// Sorts the functions so that each comes before its callers, as naga requires.
pub(super) fn put_callees_first(kernel: &mut Module) {
    let mut unplaced: Vec<_> = kernel.functions.take().drain().map(|(_, f, span)| Some((f, span))).collect();
    let mut moved = vec![None; unplaced.len()];
    for index in 0..unplaced.len() {
        place(kernel, &mut unplaced, &mut moved, index);
    }
    for entry_point in &mut kernel.entry_points {
        redirect_calls(&mut entry_point.function, |callee| moved[callee.index()].unwrap_or(callee));
    }
}

fn place(
    kernel: &mut Module,
    unplaced: &mut [Option<(Function, Span)>],
    moved: &mut [Option<Handle<Function>>],
    index: usize,
) {
    let Some((mut function, span)) = unplaced[index].take() else { return };
    for callee in walk::callees(&function) {
        place(kernel, unplaced, moved, callee.index());
    }
    redirect_calls(&mut function, |callee| moved[callee.index()].unwrap_or(callee));
    moved[index] = Some(kernel.functions.append(function, span));
}

pub(super) fn redirect_calls(function: &mut Function, moved: impl Fn(Handle<Function>) -> Handle<Function>) {
    for (_, expression) in function.expressions.iter_mut() {
        if let Expression::CallResult(callee) = expression {
            *callee = moved(*callee);
        }
    }
    walk::change_statements(function, |statement| {
        if let Statement::Call { function, .. } = statement {
            *function = moved(*function);
        }
    });
}
