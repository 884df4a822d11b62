//! The rounds of a loop that a pixel goes on with after it has been discarded.

use naga::{Expression, Function, GlobalVariable, Handle, Module, Scalar, Span, Statement, TypeInner};

use super::kernel;
use crate::shader::builder::Builder;

/// How many more rounds a demoted pixel stays in the loops that can discard it.
///
/// Its neighbours may take a derivative of what such a loop computes. But the loop may also have no other
/// way out, as when HLSL's `discard` was compiled to a demotion, and that is not to be a fault.
const SPARE_ROUNDS: u32 = 1024;

/// A pixel's count of the [`SPARE_ROUNDS`] that it has left.
#[derive(Clone, Copy)]
pub(super) struct SpareRounds {
    pub variable: Handle<GlobalVariable>,
    /// Fills the count. Only a run on a quad calls it, as a pixel that runs alone helps no other.
    pub grant: Handle<Function>,
}

impl SpareRounds {
    pub fn add(kernel: &mut Module) -> Self {
        let mut out = Builder::new(kernel, Some("grant_spare_rounds".into()));
        let ty = out.ty(TypeInner::Scalar(Scalar::U32));
        let variable = kernel::add_private(out.module, Some("spare_rounds".into()), ty);
        let (pointer, all) = (out.declare(Expression::GlobalVariable(variable)), out.number(SPARE_ROUNDS));
        out.store(pointer, all);
        out.push(Statement::Return { value: None });
        let function = out.function;
        Self { variable, grant: kernel.functions.append(function, Span::UNDEFINED) }
    }
}
