//! Adds a module of our own image routines to the kernel.

use std::collections::HashMap;

use naga::{Expression, Function, GlobalVariable, Handle, Module, Span};

use super::declarations::Copies;
use super::kernel::{self, Missing};

/// The functions of one such module, by their names in it.
pub(super) struct Routines(HashMap<String, Handle<Function>>);

impl Routines {
    /// `prefix` tells its declarations from those of other such modules.
    pub fn add(kernel: &mut Module, module: &Module, prefix: &str) -> Result<Self, Missing> {
        let copies = Copies::new(kernel, module, prefix);
        let globals = module.global_variables.iter().map(|(_, global)| share(kernel, global, &copies));
        let globals: Vec<_> = globals.collect::<Result<_, _>>()?;
        let (mut moved, mut by_name) = (Vec::new(), HashMap::new());
        for (_, function) in module.functions.iter() {
            let mut copy = function.clone();
            copy.name = function.name.as_ref().map(|name| format!("{prefix}{name}"));
            let arguments = copy.arguments.iter_mut().map(|argument| &mut argument.ty);
            let locals = copy.local_variables.iter_mut().map(|(_, local)| &mut local.ty);
            for ty in arguments.chain(locals).chain(copy.result.as_mut().map(|result| &mut result.ty)) {
                *ty = copies.ty(*ty);
            }
            for (_, expression) in copy.expressions.iter_mut() {
                match expression {
                    Expression::GlobalVariable(global) => *global = globals[global.index()],
                    other => copies.redirect(other),
                }
            }
            kernel::redirect_calls(&mut copy, |callee| moved[callee.index()]);
            let copy = kernel.functions.append(copy, Span::UNDEFINED);
            moved.push(copy);
            by_name.extend(function.name.clone().map(|name| (name, copy)));
        }
        Ok(Self(by_name))
    }

    pub fn get(&self, name: &'static str) -> Result<Handle<Function>, Missing> {
        self.0.get(name).copied().ok_or(Missing(name))
    }
}

/// The kernel's variable for one of the module's. A private one holds what only the kernel can have set.
fn share(
    kernel: &mut Module,
    global: &GlobalVariable,
    copies: &Copies,
) -> Result<Handle<GlobalVariable>, Missing> {
    let ty = copies.ty(global.ty);
    let same = kernel.global_variables.fetch_if(|other| {
        // An alias gives a type a name, and so a handle of its own.
        (other.binding, other.space) == (global.binding, global.space)
            && kernel.types[other.ty].inner == kernel.types[ty].inner
            && (global.binding.is_some() || other.name == global.name)
    });
    match same {
        Some(same) => Ok(same),
        None if global.binding.is_none() => Err(Missing("a private variable of the image routines")),
        None => Ok(kernel.global_variables.append(GlobalVariable { ty, ..global.clone() }, Span::UNDEFINED)),
    }
}
