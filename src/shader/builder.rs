//! Writes a function in naga's IR, an expression or a statement at a time.

use std::mem;

use naga::{
    ArraySize, BinaryOperator, Block, Expression, Function, Handle, Literal, LocalVariable, MathFunction,
    Module, Range, Scalar, Span, Statement, SwizzleComponent, Type, TypeInner, VectorSize,
};

/// An expression of the function being built.
pub(super) type Value = Handle<Expression>;

/// A function under construction, and the module that it is for.
pub(super) struct Builder<'a> {
    pub module: &'a mut Module,
    /// Its body is the block that is being written, which need not be the outermost.
    pub function: Function,
}

impl<'a> Builder<'a> {
    pub fn new(module: &'a mut Module, name: Option<String>) -> Self {
        Self { module, function: Function { name, ..Function::default() } }
    }

    pub fn ty(&mut self, inner: TypeInner) -> Handle<Type> {
        self.module.types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    pub fn push(&mut self, statement: Statement) {
        self.function.body.push(statement, Span::UNDEFINED);
    }

    /// Adds an expression without evaluating it: the result of a statement, or a constant.
    pub fn declare(&mut self, expression: Expression) -> Value {
        self.function.expressions.append(expression, Span::UNDEFINED)
    }

    /// Adds an expression, evaluated at this point.
    pub fn emit(&mut self, expression: Expression) -> Value {
        let always_in_scope = expression.needs_pre_emit();
        let value = self.declare(expression);
        if !always_in_scope {
            self.push(Statement::Emit(Range::new_from_bounds(value, value)));
        }
        value
    }

    pub fn literal(&mut self, literal: Literal) -> Value {
        self.declare(Expression::Literal(literal))
    }

    pub fn number(&mut self, number: u32) -> Value {
        self.literal(Literal::U32(number))
    }

    pub fn binary(&mut self, left: Value, op: BinaryOperator, right: Value) -> Value {
        self.emit(Expression::Binary { op, left, right })
    }

    pub fn unary_math(&mut self, fun: MathFunction, arg: Value) -> Value {
        self.emit(Expression::Math { fun, arg, arg1: None, arg2: None, arg3: None })
    }

    /// A scalar or vector of `from` components as one of `to`: cut short, or filled up with zeros.
    pub fn resize(&mut self, value: Value, scalar: Scalar, from: u32, to: u32) -> Value {
        let size = match to {
            _ if to == from => return value,
            1 => return self.part(value, 0),
            2 => VectorSize::Bi,
            3 => VectorSize::Tri,
            _ => VectorSize::Quad,
        };
        if to < from {
            return self.emit(Expression::Swizzle { size, vector: value, pattern: SwizzleComponent::XYZW });
        }
        let component = self.ty(TypeInner::Scalar(scalar));
        let zero = self.declare(Expression::ZeroValue(component));
        let mut components = vec![self.at_run_time(zero, component); (1 + to - from) as usize];
        components[0] = value;
        let ty = self.ty(scalar.to_inner_vector(size));
        self.compose(ty, components)
    }

    /// A member, element, column or component of a value, or of what a pointer points to.
    pub fn part(&mut self, base: Value, index: u32) -> Value {
        self.emit(Expression::AccessIndex { base, index })
    }

    pub fn compose(&mut self, ty: Handle<Type>, components: Vec<Value>) -> Value {
        self.emit(Expression::Compose { ty, components })
    }

    pub fn load(&mut self, pointer: Value) -> Value {
        self.emit(Expression::Load { pointer })
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer, value });
    }

    /// A pointer to a new local variable.
    pub fn local(&mut self, ty: Handle<Type>) -> Value {
        let variable = LocalVariable { name: None, ty, init: None };
        let variable = self.function.local_variables.append(variable, Span::UNDEFINED);
        self.declare(Expression::LocalVariable(variable))
    }

    /// The same value, but no longer a constant expression.
    ///
    /// naga's SPIR-V back end takes any composite of constant expressions to be already folded, and
    /// writes an invalid constant if it is not. One part that has been through a variable prevents that.
    pub fn at_run_time(&mut self, value: Value, ty: Handle<Type>) -> Value {
        let variable = self.local(ty);
        self.store(variable, value);
        self.load(variable)
    }

    /// Calls a function that returns a value.
    pub fn call(&mut self, function: Handle<Function>, arguments: Vec<Value>) -> Value {
        let result = self.declare(Expression::CallResult(function));
        self.push(Statement::Call { function, arguments, result: Some(result) });
        result
    }

    /// Calls any function, and gives its result if it has one.
    pub fn invoke(&mut self, function: Handle<Function>, arguments: Vec<Value>) -> Option<Value> {
        if self.module.functions[function].result.is_some() {
            return Some(self.call(function, arguments));
        }
        self.push(Statement::Call { function, arguments, result: None });
        None
    }

    /// Builds a value as it would lie in a buffer, from word `first` of the `u32`s that `words` points to.
    pub fn unpack(&mut self, words: Value, first: u32, ty: Handle<Type>) -> Value {
        if let TypeInner::Scalar(scalar) = self.module.types[ty].inner {
            let pointer = self.part(words, first);
            let expr = self.load(pointer);
            return match scalar {
                Scalar::U32 => expr,
                Scalar::BOOL => self.emit(Expression::As { expr, target: scalar }),
                _ => self.emit(Expression::Bitcast { expr, ty }),
            };
        }
        let parts = self.parts_of(ty).into_iter();
        let components = parts.map(|(offset, ty)| self.unpack(words, first + offset / 4, ty)).collect();
        self.compose(ty, components)
    }

    /// The byte offset and type of each member, element, column or component of a type.
    pub fn parts_of(&mut self, ty: Handle<Type>) -> Vec<(u32, Handle<Type>)> {
        let (count, stride, part) = match self.module.types[ty].inner {
            TypeInner::Vector { size, scalar } => (size.into(), 4, self.ty(TypeInner::Scalar(scalar))),
            TypeInner::Matrix { columns, rows, scalar } => {
                let stride = if rows == VectorSize::Bi { 8 } else { 16 };
                (columns.into(), stride, self.ty(scalar.to_inner_vector(rows)))
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
                (count.get(), stride, base)
            }
            TypeInner::Struct { ref members, .. } => {
                return members.iter().map(|m| (m.offset, m.ty)).collect();
            }
            _ => return Vec::new(),
        };
        (0..count).map(|index| (index * stride, part)).collect()
    }

    /// Starts an inner block. [`Self::close`] takes what this returns.
    pub fn open(&mut self) -> Block {
        mem::take(&mut self.function.body)
    }

    /// Goes back to `outer`, and gives the inner block.
    pub fn close(&mut self, outer: Block) -> Block {
        mem::replace(&mut self.function.body, outer)
    }

    /// Runs what `write` writes only if `condition` holds.
    pub fn when(&mut self, condition: Value, write: impl FnOnce(&mut Self)) {
        let outer = self.open();
        write(self);
        let accept = self.close(outer);
        self.push(Statement::If { condition, accept, reject: Block::new() });
    }
}
