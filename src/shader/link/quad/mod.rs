//! Runs a linked shader on the four pixels of a quad in step, for its derivatives.
//!
//! A compute invocation has no neighbours to ask, so one invocation owns the whole quad. Each place where
//! the shader takes a derivative is a [`Site`], at which the four pixels' operands must meet. Three passes
//! make a function in which they do:
//!
//! 1. [`flatten`] inlines the calls that lead to a site, and turns every kind of jump into an exit from a scope.
//! 2. [`slice`] drops all that does not feed a site's operand. For `texture(t, uv)`, only `uv` is left.
//! 3. [`widen`] writes each step four times, with a mask of the pixels that take part in it.
//!
//! That function records the operands, and the ordinary shader then reads them for each covered pixel. A site
//! in a loop has no bound on what it would record. Such a shader is not sliced: it runs in step as a whole.

mod flat;
mod flatten;
mod slice;
mod widen;

use std::collections::HashSet;

use naga::{
    Expression, Function, FunctionArgument, GlobalVariable, Handle, Module, Scalar, Span, Statement,
    TypeInner,
};

pub(super) use self::flat::Site;
use super::kernel::{self, Missing};
use super::spare_rounds::SpareRounds;
use crate::shader::Derivatives;
use crate::shader::builder::Builder;

/// The kernel's variables of which each pixel has its own.
const PIXEL_VARIABLES: [&str; 5] = ["shader_in", "shader_out", "discarded", "helper", "quad_pixel"];

/// Writes the kernel's `run_shader_on_quad` and `run_shader`.
///
/// `one_pixel` runs the shader once, and `variables` are the shader's private ones.
pub(super) fn write(
    kernel: &mut Module,
    derivatives: Derivatives,
    one_pixel: Handle<Function>,
    mut variables: HashSet<Handle<GlobalVariable>>,
    sites: &[Site],
    spare_rounds: Option<SpareRounds>,
) -> Result<(), Missing> {
    let whole = derivatives == Derivatives::InStep;
    for name in PIXEL_VARIABLES {
        variables.insert(kernel::global(kernel, name)?);
    }
    let mut calls = vec![kernel::function(kernel, "begin_quad_pixel")?];
    if let Some(spare) = spare_rounds {
        variables.insert(spare.variable);
        calls.push(spare.grant);
    }
    calls.push(one_pixel);
    if whole {
        calls.push(kernel::function(kernel, "end_quad_pixel")?);
    }
    let root = call_in_turn(kernel, "run_quad_pixel", &calls);
    let mut flat = flatten::flatten(kernel, &root, &variables, sites)?;
    if !whole {
        slice::keep_what_feeds_sites(&mut flat);
    }
    let stub = kernel::function(kernel, "run_shader_on_quad")?;
    kernel.functions[stub] = widen::widen(kernel, "run_shader_on_quad", &flat, &variables, !whole);

    let callee = if whole { kernel::function(kernel, "take_quad_outputs")? } else { one_pixel };
    let stub = kernel::function(kernel, "run_shader")?;
    kernel.functions[stub].body = naga::Block::new();
    kernel.functions[stub]
        .body
        .push(Statement::Call { function: callee, arguments: Vec::new(), result: None }, Span::UNDEFINED);
    Ok(())
}

/// A function of a pixel's number, which passes that on to those of `calls` that take it.
fn call_in_turn(kernel: &mut Module, name: &str, calls: &[Handle<Function>]) -> Function {
    let mut out = Builder::new(kernel, Some(name.into()));
    let ty = out.ty(TypeInner::Scalar(Scalar::U32));
    out.function.arguments.push(FunctionArgument { name: None, ty, binding: None });
    let pixel = out.declare(Expression::FunctionArgument(0));
    for &callee in calls {
        out.invoke(callee, vec![pixel; out.module.functions[callee].arguments.len()]);
    }
    out.function
}
