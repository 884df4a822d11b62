//! One pixel's run of a shader, with its calls inlined and its control flow reduced to `if`, loop and scope.

use naga::{
    Arena, AtomicFunction, Expression, Function, FunctionArgument, FunctionResult, GlobalVariable, Handle,
    LocalVariable, Module, Scalar, Span, Statement, TypeInner, VectorSize,
};

use crate::shader::builder::{Builder, Value};
use crate::shader::link::kernel;

/// A place where the shader takes a derivative.
#[derive(Clone, Copy)]
pub(in crate::shader::link) struct Site {
    /// Takes this pixel's operand, and gives those of all four. Its own body reads them from `record`.
    pub function: Handle<Function>,
    pub record: Handle<GlobalVariable>,
}

impl Site {
    pub fn add(kernel: &mut Module) -> Self {
        let mut out = Builder::new(kernel, Some("derivative_site".into()));
        let (columns, rows, scalar) = (VectorSize::Quad, VectorSize::Quad, Scalar::F32);
        let (operand, operands) =
            (out.ty(scalar.to_inner_vector(rows)), out.ty(TypeInner::Matrix { columns, rows, scalar }));
        out.function.arguments.push(FunctionArgument { name: None, ty: operand, binding: None });
        out.function.result = Some(FunctionResult { ty: operands, binding: None });
        let record = kernel::add_private(out.module, Some("quad_operands".into()), operands);
        let pointer = out.declare(Expression::GlobalVariable(record));
        let value = Some(out.load(pointer));
        out.push(Statement::Return { value });
        let function = out.function;
        Self { function: kernel.functions.append(function, Span::UNDEFINED), record }
    }
}

/// The run, as a function whose one argument is the pixel's number in the quad.
#[derive(Default)]
pub(super) struct Flat {
    pub expressions: Arena<Expression>,
    pub locals: Arena<LocalVariable>,
    pub steps: Vec<Step>,
}

/// Names a [`Kind::Scope`].
pub(super) type Label = usize;

pub(super) struct Step {
    pub kind: Kind,
    /// Whether the slice needs it.
    pub is_kept: bool,
}

impl From<Kind> for Step {
    fn from(kind: Kind) -> Self {
        Self { kind, is_kept: false }
    }
}

pub(super) enum Kind {
    /// An expression has no effect, so it is evaluated for all four pixels whichever take part.
    Evaluate(Value),
    /// If `masked`, only the pixels that take part store. Otherwise all four do, which is known to be safe.
    Store {
        pointer: Value,
        value: Value,
        masked: bool,
    },
    /// `operands` are a call's arguments, or an atomic's pointer, value and comparator.
    Effect {
        effect: Effect,
        operands: Vec<Value>,
        result: Option<Value>,
        masked: bool,
    },
    Site {
        site: Site,
        operand: Value,
        result: Value,
    },
    If {
        condition: Value,
        accept: Vec<Step>,
        reject: Vec<Step>,
    },
    /// Repeats until every pixel has left a scope around it.
    Loop(Vec<Step>),
    Scope(Label, Vec<Step>),
    /// Jumps to the end of a scope. Every `break`, `continue` and `return` is one.
    Exit(Label),
}

#[derive(Clone, Copy)]
pub(super) enum Effect {
    Call(Handle<Function>),
    /// One call that serves all four pixels.
    SharedCall(Handle<Function>),
    Atomic(AtomicFunction),
}
