//! Writes naga's IR, and knows the type and the scope of what it has written.
//!
//! Its methods take `&self`, so that a formula can be written as one nested expression. They do not
//! fail: operands of the wrong type are found when a result is defined, or else by naga's validator.

use std::cell::{Cell, RefCell, RefMut};
use std::mem;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{
    BinaryOperator, Block, Expression, Function, FunctionArgument, FunctionResult, GlobalVariable, Handle,
    Literal, LocalVariable, MathFunction, Module, Range, Scalar, Span, Statement, Type, TypeInner,
    UnaryOperator, VectorSize,
};

use crate::shader::builder::Value;
use crate::shader::front::spirv::types::vector_size;
use crate::shader::walk;

/// An expression this deep is given a name, which makes a back end write it out and not recurse into it.
const NAMED_DEPTH: u32 = 64;

#[derive(Default)]
pub(super) struct Writer {
    module: RefCell<Module>,
    current: RefCell<Unfinished>,
    /// The instruction that is being translated.
    pub span: Cell<Span>,
    /// How many expressions all functions have so far.
    pub size: Cell<u32>,
}

/// The function that is being written. Its body is the innermost open block.
#[derive(Default)]
pub(super) struct Unfinished {
    function: Function,
    types: Typifier,
    depths: Vec<u32>,
    /// The blocks around the body, each with the scope that was opened within it.
    outer: Vec<(Block, Scope)>,
    scopes: u32,
}

/// A block of statements. What it evaluates cannot be used once it is closed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scope(u32);

impl Scope {
    const FUNCTION: Self = Self(0);
}

/// Functions, blocks and statements.
impl Writer {
    pub fn module(&self) -> RefMut<'_, Module> {
        self.module.borrow_mut()
    }

    /// Sets the current function aside, and starts another. [`Self::end_function`] takes what this returns.
    pub fn begin_function(&self) -> Unfinished {
        self.current.take()
    }

    /// Adds a return of zero if the function could run off its end, as it can after a discard.
    pub fn end_function(&self, outer: Unfinished, result: Option<Handle<Type>>) -> Function {
        if !matches!(self.current.borrow().function.body.last(), Some(Statement::Return { .. })) {
            self.push(Statement::Return { value: result.map(|ty| self.emit(Expression::ZeroValue(ty))) });
        }
        let result = result.map(|ty| FunctionResult { ty, binding: None });
        Function { result, ..self.current.replace(outer).function }
    }

    pub fn add_argument(&self, argument: FunctionArgument) -> Value {
        let index = self.current.borrow().function.arguments.len() as u32;
        self.current.borrow_mut().function.arguments.push(argument);
        self.emit(Expression::FunctionArgument(index))
    }

    pub fn open(&self) {
        let current = &mut *self.current.borrow_mut();
        current.scopes += 1;
        current.outer.push((mem::take(&mut current.function.body), Scope(current.scopes)));
    }

    pub fn close(&self) -> Block {
        let current = &mut *self.current.borrow_mut();
        let (outer, _) = current.outer.pop().expect("every block that is closed was opened");
        mem::replace(&mut current.function.body, outer)
    }

    /// The statements that `write` writes.
    pub fn block(&self, write: impl FnOnce()) -> Block {
        self.open();
        write();
        self.close()
    }

    pub fn nesting(&self) -> u32 {
        self.current.borrow().outer.len() as u32
    }

    /// The scope of a value that has just been written.
    pub fn scope_of(&self, value: Value) -> Scope {
        let current = self.current.borrow();
        let innermost =
            current.outer.last().filter(|_| !current.function.expressions[value].needs_pre_emit());
        innermost.map_or(Scope::FUNCTION, |&(_, scope)| scope)
    }

    pub fn is_open(&self, scope: Scope) -> bool {
        scope == Scope::FUNCTION || self.current.borrow().outer.iter().any(|&(_, open)| open == scope)
    }

    pub fn push(&self, statement: Statement) {
        self.current.borrow_mut().function.body.push(statement, self.span.get());
    }

    pub fn when(&self, condition: Value, write: impl FnOnce()) {
        self.push(Statement::If { condition, accept: self.block(write), reject: Block::new() });
    }

    pub fn call(&self, function: Handle<Function>, arguments: Vec<Value>) -> Option<Value> {
        let returns = self.module().functions[function].result.is_some();
        let result = returns.then(|| self.declare(Expression::CallResult(function)));
        self.push(Statement::Call { function, arguments, result });
        result
    }

    /// A pointer to a new local variable.
    pub fn local(&self, ty: Handle<Type>) -> Value {
        let variable = LocalVariable { name: None, ty, init: None };
        let variable = self.current.borrow_mut().function.local_variables.append(variable, self.span.get());
        self.emit(Expression::LocalVariable(variable))
    }

    pub fn global(&self, global: Handle<GlobalVariable>) -> Value {
        self.emit(Expression::GlobalVariable(global))
    }

    pub fn load(&self, pointer: Value) -> Value {
        self.emit(Expression::Load { pointer })
    }

    pub fn store(&self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer, value });
    }

    /// A pointer to a new local variable that holds `value`.
    pub fn stored(&self, value: Value) -> Value {
        let variable = self.local(self.type_of(value));
        self.store(variable, value);
        variable
    }
}

/// Types.
impl Writer {
    pub fn ty(&self, inner: TypeInner) -> Handle<Type> {
        self.module().types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    pub fn numeric(&self, scalar: Scalar, size: Option<VectorSize>) -> Handle<Type> {
        self.ty(size.map_or(TypeInner::Scalar(scalar), |size| TypeInner::Vector { size, scalar }))
    }

    /// None if this or an earlier expression is ill-typed.
    pub fn resolve(&self, value: Value) -> Option<TypeInner> {
        let (module, Unfinished { function, types, .. }) = (self.module(), &mut *self.current.borrow_mut());
        let context = ResolveContext::with_locals(&module, &function.local_variables, &function.arguments);
        types.grow(value, &function.expressions, &context).ok()?;
        Some(types.get(value, &module.types).clone())
    }

    pub fn type_of(&self, value: Value) -> Handle<Type> {
        self.ty(self.resolve(value).unwrap_or(TypeInner::Scalar(Scalar::BOOL)))
    }

    /// None for a scalar.
    pub fn size_of(&self, value: Value) -> Option<VectorSize> {
        self.resolve(value)?.vector_size_and_scalar()?.0
    }
}

/// Expressions.
impl Writer {
    /// Adds an expression that a statement evaluates.
    pub fn declare(&self, mut expression: Expression) -> Value {
        let Unfinished { function, depths, .. } = &mut *self.current.borrow_mut();
        let operands = walk::operands(&mut expression).into_iter();
        let depth = operands.map(|operand| depths[operand.index()] + 1).max().unwrap_or(0);
        let value = function.expressions.append(expression, self.span.get());
        if depth == NAMED_DEPTH {
            function.named_expressions.insert(value, "value".into());
        }
        depths.push(depth % NAMED_DEPTH);
        self.size.set(self.size.get() + 1);
        value
    }

    /// Adds an expression, evaluated at this point.
    pub fn emit(&self, expression: Expression) -> Value {
        let is_evaluated_here = !expression.needs_pre_emit();
        let value = self.declare(expression);
        if is_evaluated_here {
            self.push(Statement::Emit(Range::new_from_bounds(value, value)));
        }
        value
    }

    fn expression(&self, value: Value) -> Expression {
        self.current.borrow().function.expressions[value].clone()
    }

    pub fn uint(&self, value: u32) -> Value {
        self.emit(Expression::Literal(Literal::U32(value)))
    }

    pub fn int(&self, value: i32) -> Value {
        self.emit(Expression::Literal(Literal::I32(value)))
    }

    pub fn float(&self, value: f32) -> Value {
        self.emit(Expression::Literal(Literal::F32(value)))
    }

    pub fn boolean(&self, value: bool) -> Value {
        self.emit(Expression::Literal(Literal::Bool(value)))
    }

    /// The bits of an integer literal.
    pub fn literal_bits(&self, value: Value) -> Option<u32> {
        match self.expression(value) {
            Expression::Literal(Literal::U32(bits)) => Some(bits),
            Expression::Literal(Literal::I32(number)) => Some(number as u32),
            _ => None,
        }
    }

    /// The same integers, but not constant if naga would reject a component that `is_undefined`.
    ///
    /// SPIR-V allows division by a constant zero, for example, in code that may never run.
    pub fn hidden_if(&self, value: Value, is_undefined: fn(u32) -> bool) -> Value {
        let mut pending = vec![value];
        while let Some(part) = pending.pop() {
            match self.expression(part) {
                Expression::Compose { components, .. } => pending.extend(components),
                Expression::Splat { value, .. } => pending.push(value),
                _ if self.literal_bits(part).is_some_and(is_undefined) => {
                    return self.load(self.stored(value));
                }
                _ => {}
            }
        }
        value
    }

    /// `scalar`, repeated to the size of `model`.
    pub fn like(&self, model: Value, scalar: Value) -> Value {
        self.size_of(model).map_or(scalar, |size| self.emit(Expression::Splat { size, value: scalar }))
    }

    /// A member, element, column or component of a value, or of what a pointer points to.
    pub fn part(&self, base: Value, index: u32) -> Value {
        self.emit(Expression::AccessIndex { base, index })
    }

    /// One of `count` parts. A constant index is clamped, since naga rejects one that is out of range.
    pub fn element(&self, base: Value, index: Value, count: u32) -> Value {
        match self.literal_bits(index) {
            Some(index) => self.part(base, index.min(count.saturating_sub(1))),
            None => self.emit(Expression::Access { base, index }),
        }
    }

    /// The components of a vector, or a scalar by itself.
    pub fn components(&self, value: Value) -> Vec<Value> {
        let parts = |size| (0..size as u32).map(|index| self.part(value, index)).collect();
        self.size_of(value).map_or(vec![value], parts)
    }

    pub fn compose(&self, ty: Handle<Type>, components: Vec<Value>) -> Value {
        self.emit(Expression::Compose { ty, components })
    }

    /// A vector of two to four scalars, or one scalar by itself.
    pub fn vector(&self, components: &[Value]) -> Value {
        let Some(size) = vector_size(components.len()) else { return components[0] };
        let scalar = self.resolve(components[0]).and_then(|inner| inner.scalar()).unwrap_or(Scalar::BOOL);
        self.compose(self.numeric(scalar, Some(size)), components.to_vec())
    }

    /// The same bits as another type.
    pub fn cast(&self, value: Value, scalar: Scalar) -> Value {
        match (self.literal_bits(value), scalar) {
            _ if self.resolve(value).and_then(|inner| inner.scalar()) == Some(scalar) => value,
            (Some(bits), Scalar::U32) => self.uint(bits),
            (Some(bits), Scalar::I32) => self.int(bits as i32),
            _ => {
                self.emit(Expression::Bitcast { expr: value, ty: self.numeric(scalar, self.size_of(value)) })
            }
        }
    }

    pub fn signed(&self, value: Value) -> Value {
        self.cast(value, Scalar::I32)
    }

    pub fn unsigned(&self, value: Value) -> Value {
        self.cast(value, Scalar::U32)
    }

    /// The same number as another type.
    pub fn convert(&self, expr: Value, target: Scalar) -> Value {
        self.emit(Expression::As { expr, target })
    }

    pub fn unary(&self, op: UnaryOperator, expr: Value) -> Value {
        self.emit(Expression::Unary { op, expr })
    }

    pub fn not(&self, condition: Value) -> Value {
        self.unary(UnaryOperator::LogicalNot, condition)
    }

    pub fn binary(&self, left: Value, op: BinaryOperator, right: Value) -> Value {
        self.emit(Expression::Binary { op, left, right })
    }

    /// Combines each component of `left` with one unsigned number.
    pub fn with_uint(&self, left: Value, op: BinaryOperator, right: u32) -> Value {
        self.binary(left, op, self.like(left, self.uint(right)))
    }

    pub fn add(&self, left: Value, right: Value) -> Value {
        self.binary(left, BinaryOperator::Add, right)
    }

    pub fn subtract(&self, left: Value, right: Value) -> Value {
        self.binary(left, BinaryOperator::Subtract, right)
    }

    pub fn multiply(&self, left: Value, right: Value) -> Value {
        self.binary(left, BinaryOperator::Multiply, right)
    }

    pub fn divide(&self, left: Value, right: Value) -> Value {
        self.binary(left, BinaryOperator::Divide, right)
    }

    pub fn select(&self, condition: Value, accept: Value, reject: Value) -> Value {
        self.emit(Expression::Select { condition, accept, reject })
    }

    /// There must be at least one argument.
    pub fn math(&self, fun: MathFunction, arguments: &[Value]) -> Value {
        let [arg1, arg2, arg3] = [1, 2, 3].map(|index| arguments.get(index).copied());
        self.emit(Expression::Math { fun, arg: arguments[0], arg1, arg2, arg3 })
    }
}
