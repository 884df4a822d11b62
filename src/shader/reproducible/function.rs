//! Writes a function afresh, in the order of execution, and hands each expression to the rule for it.

use naga::valid::FunctionInfo;
use naga::{
    Block, Expression, Function, FunctionArgument, Handle, LocalVariable, Module, Scalar, Span, Statement,
    SwitchCase, Type, TypeInner,
};

use super::{Context, Obstacle, Rewritten, Role};
use crate::shader::builder::{Builder, Value};
use crate::shader::walk;

/// An expression of the original function.
pub(super) type Old = Handle<Expression>;

/// What an expression has become.
#[derive(Clone, Copy)]
pub(super) struct New {
    /// With the same bits on every adapter.
    pub value: Value,
    /// A form of it that arithmetic can take as it is, if there is one already. See [`super::float`].
    pub operand: Option<Value>,
}

impl From<Value> for New {
    fn from(value: Value) -> Self {
        Self { value, operand: None }
    }
}

pub(super) struct Rewriter<'a> {
    pub out: Builder<'a>,
    pub context: &'a Context<'a>,
    pub role: Role,
    pub original: &'a Function,
    analysis: &'a FunctionInfo,
    /// An `i32` that is zero, though no compiler can know that.
    pub zero: Value,
    /// What each of the original's expressions has become so far.
    news: Vec<Option<New>>,
}

pub(super) fn rewrite(
    context: &Context,
    module: &mut Module,
    role: Role,
    handle: Handle<Function>,
) -> Rewritten<Function> {
    let input = context.input(role);
    let original = &input.module.functions[handle];
    let mut out = Builder::new(module, original.name.clone());
    let zero = out.declare(Expression::FunctionArgument(original.arguments.len() as u32));
    let argument = FunctionArgument { name: None, ty: out.ty(TypeInner::Scalar(Scalar::I32)), binding: None };
    let mut function = Rewriter::run(context, out, role, original, &input.analysis[handle], zero)?;
    function.arguments.push(argument);
    Ok(function)
}

pub(super) fn rewrite_entry_point(
    context: &Context,
    module: &mut Module,
    original: &Function,
    analysis: &FunctionInfo,
) -> Rewritten<Function> {
    let zero_member = module.global_variables.iter().find_map(|(handle, global)| {
        let TypeInner::Struct { members, .. } = &module.types[global.ty].inner else { return None };
        let index = members.iter().position(|member| member.name.as_deref() == Some("zero"))?;
        (global.name.as_deref() == Some("params")).then_some((handle, index as u32))
    });
    let (params, index) = zero_member
        .ok_or_else(|| Obstacle::Broken("the kernel does not declare `params.zero`".to_owned()))?;
    let mut out = Builder::new(module, original.name.clone());
    let params = out.declare(Expression::GlobalVariable(params));
    let pointer = out.part(params, index);
    let expr = out.load(pointer);
    let zero = out.emit(Expression::As { expr, target: Scalar::I32 });
    Rewriter::run(context, out, Role::Kernel, original, analysis, zero)
}

impl<'a> Rewriter<'a> {
    fn run(
        context: &'a Context<'a>,
        out: Builder<'a>,
        role: Role,
        original: &'a Function,
        analysis: &'a FunctionInfo,
        zero: Value,
    ) -> Rewritten<Function> {
        let news = vec![None; original.expressions.len()];
        let mut this = Self { out, context, role, original, analysis, zero, news };
        this.declarations();
        this.out.function.body = this.block_after(&original.body)?;
        // Back ends write a named value out once, which keeps the depth of expressions within bounds.
        for (old, name) in &original.named_expressions {
            if let Some(new) = this.news[old.index()] {
                this.out.function.named_expressions.insert(new.operand.unwrap_or(new.value), name.clone());
            }
        }
        Ok(this.out.function)
    }

    fn declarations(&mut self) {
        for argument in &self.original.arguments {
            let ty = self.own_type(argument.ty);
            self.out.function.arguments.push(FunctionArgument { ty, ..argument.clone() });
        }
        self.out.function.result = self.original.result.clone().map(|mut result| {
            result.ty = self.own_type(result.ty);
            result
        });
        // In order, so that they keep their handles.
        for (_, local) in self.original.local_variables.iter() {
            let (ty, init) = (self.own_type(local.ty), local.init.map(|init| self.constant(init)));
            let copy = LocalVariable { name: local.name.clone(), ty, init };
            self.out.function.local_variables.append(copy, Span::UNDEFINED);
        }
    }

    fn module(&self) -> &'a Module {
        self.context.input(self.role).module
    }

    /// The output's handle for a type. The library uses only scalars and vectors, which name no other type.
    pub fn own_type(&mut self, ty: Handle<Type>) -> Handle<Type> {
        match self.role {
            Role::Kernel | Role::Shader | Role::Tame => ty,
            Role::Derived | Role::Exact => self.out.ty(self.module().types[ty].inner.clone()),
        }
    }

    pub fn type_of(&self, old: Old) -> &'a TypeInner {
        self.analysis[old].ty.inner_with(&self.module().types)
    }

    /// The type of an expression that is a struct.
    pub fn struct_of(&self, old: Old) -> Rewritten<Handle<Type>> {
        self.analysis[old].ty.handle().ok_or_else(|| Obstacle::Broken("a struct has no type".to_owned()))
    }

    /// What an expression that is in scope has become.
    pub fn new_of(&mut self, old: Old) -> New {
        if let Some(new) = self.news[old.index()] {
            return new;
        }
        // Literals, variables and arguments need no statement to evaluate them.
        let value = self.constant(old);
        let is_argument = matches!(self.original.expressions[old], Expression::FunctionArgument(_));
        let operand = (is_argument && self.role == Role::Derived).then_some(value);
        *self.news[old.index()].insert(New { value, operand })
    }

    pub fn value(&mut self, old: Old) -> Value {
        self.new_of(old).value
    }

    fn constant(&mut self, old: Old) -> Value {
        let expression = self.copy(old, Self::constant);
        self.out.declare(expression)
    }

    /// An expression as it is, but for its operands.
    pub fn copy(&mut self, old: Old, mut replace: impl FnMut(&mut Self, Old) -> Value) -> Expression {
        let mut expression = self.original.expressions[old].clone();
        match &mut expression {
            Expression::ZeroValue(ty) | Expression::Compose { ty, .. } | Expression::Bitcast { ty, .. } => {
                *ty = self.own_type(*ty);
            }
            // The library's constants are all scalars.
            Expression::Constant(constant) if matches!(self.role, Role::Derived | Role::Exact) => {
                return self.module().global_expressions[self.module().constants[*constant].init].clone();
            }
            _ => {}
        }
        for operand in walk::operands(&mut expression) {
            *operand = replace(self, *operand);
        }
        expression
    }

    fn expression(&mut self, old: Old) -> Rewritten<New> {
        // Our `load_by_sampler` samples a texel's centre with no filter, which is as exact as a load.
        if let Expression::ImageSample { .. } = self.original.expressions[old]
            && !self.original.name.as_ref().is_some_and(|name| name.ends_with("load_by_sampler"))
        {
            return Err(Obstacle::Construct("a texture read through the adapter's sampler"));
        }
        let replacement = match self.role {
            Role::Tame => None,
            Role::Exact => self.unfused(old),
            Role::Kernel | Role::Derived => self.float_expression(old)?,
            Role::Shader => match self.integer_expression(old)? {
                None => self.float_expression(old)?,
                Some(value) => Some(value.into()),
            },
        };
        Ok(replacement.unwrap_or_else(|| {
            let copy = self.copy(old, Self::value);
            New { value: self.out.emit(copy), operand: self.rearranged_operands(old) }
        }))
    }

    /// The operand form of an expression that only picks from floats which all have that form.
    fn rearranged_operands(&mut self, old: Old) -> Option<Value> {
        let parts = match self.original.expressions[old] {
            Expression::Compose { ref components, .. } => components.clone(),
            Expression::Select { accept, reject, .. } => vec![accept, reject],
            Expression::AccessIndex { base: whole, .. }
            | Expression::Swizzle { vector: whole, .. }
            | Expression::Splat { value: whole, .. } => vec![whole],
            _ => return None,
        };
        parts.iter().all(|&part| self.new_of(part).operand.is_some()).then(|| {
            let copy = self.copy(old, |this, part| {
                let new = this.new_of(part);
                new.operand.unwrap_or(new.value)
            });
            self.out.emit(copy)
        })
    }

    fn block(&mut self, block: &Block) -> Rewritten<Block> {
        let outer = self.out.open();
        let inner = self.block_after(block)?;
        self.out.close(outer);
        Ok(inner)
    }

    /// Adds to the block that is being written, and takes it.
    fn block_after(&mut self, block: &Block) -> Rewritten<Block> {
        block.iter().try_for_each(|statement| self.statement(statement))?;
        Ok(self.out.open())
    }

    fn statement(&mut self, statement: &Statement) -> Rewritten<()> {
        let copy = match *statement {
            Statement::Emit(ref range) => {
                for old in range.clone() {
                    self.news[old.index()] = Some(self.expression(old)?);
                }
                return Ok(());
            }
            Statement::Call { function, ref arguments, result } => {
                return self.call(function, arguments, result);
            }
            Statement::Block(ref block) => Statement::Block(self.block(block)?),
            Statement::If { condition, ref accept, ref reject } => {
                let condition = self.value(condition);
                Statement::If { condition, accept: self.block(accept)?, reject: self.block(reject)? }
            }
            Statement::Switch { selector, ref cases } => {
                let selector = self.value(selector);
                let cases =
                    cases.iter().map(|case| Ok(SwitchCase { body: self.block(&case.body)?, ..*case }));
                Statement::Switch { selector, cases: cases.collect::<Rewritten<_>>()? }
            }
            Statement::Loop { ref body, ref continuing, break_if } => Statement::Loop {
                body: self.block(body)?,
                continuing: self.block(continuing)?,
                break_if: break_if.map(|condition| self.value(condition)),
            },
            Statement::Return { value: Some(value) } if self.role == Role::Derived => {
                Statement::Return { value: Some(self.argument(value).value) }
            }
            _ => {
                let mut copy = statement.clone();
                let operands = walk::statement_operands(&mut copy);
                for operand in operands.ok_or(Obstacle::Construct("an operation beyond WebGPU's core"))? {
                    *operand = self.value(*operand);
                }
                copy
            }
        };
        self.out.push(copy);
        Ok(())
    }

    fn call(&mut self, callee: Handle<Function>, arguments: &[Old], result: Option<Old>) -> Rewritten<()> {
        let name = self.module().functions[callee].name.as_deref().unwrap_or_default();
        let new = if let ("rounded" | "rounded3" | "rounded4", &[value]) = (name, arguments)
            && self.role != Role::Tame
        {
            // The kernels' own guard against fusing, which every rewritten operation now has.
            Some(self.new_of(value))
        } else {
            let role = match name {
                "run_shader" | "run_shader_on_quad" => Role::Shader,
                _ if name.starts_with("tame_image_") => Role::Tame,
                _ => self.role,
            };
            let callee = self.context.import(self.out.module, role, callee)?;
            let mut arguments: Vec<Value> = arguments.iter().map(|&argument| self.value(argument)).collect();
            arguments.push(self.zero);
            self.out.invoke(callee, arguments).map(New::from)
        };
        if let Some(result) = result {
            self.news[result.index()] = new;
        }
        Ok(())
    }
}
