//! Copies one of the user's functions into the kernel.
//!
//! The copy is written afresh in the order of execution, because one expression of the user's can
//! become several, with a call among them, and naga's arenas take no insertions.

use std::slice;

use naga::proc::{ExpressionKindTracker, TypeResolution};
use naga::valid::FunctionInfo;
use naga::{
    Block, Expression, Function, FunctionArgument, FunctionResult, Handle, LocalVariable, Module, Span,
    Statement, SwitchCase, TypeInner,
};

use super::declarations::{Imports, Traits, user_name};
use super::kernel::{self, Missing};
use crate::shader::builder::{Builder, Value};
use crate::shader::derivative_sites::Sites;
use crate::shader::{Shader, walk};

/// The state of a copy. `effects` and `sampling` hold the parts that are more than copying.
pub(super) struct Importer<'a> {
    pub out: Builder<'a>,
    pub shader: &'a Shader,
    pub imports: &'a Imports,
    pub sites: &'a Sites,
    /// The function's place in [`walk::functions`].
    pub place: usize,
    pub original: &'a Function,
    analysis: &'a FunctionInfo,
    constness: ExpressionKindTracker,
    /// The copy of each of the original's expressions so far.
    pub values: Vec<Option<Value>>,
    /// Of what has been copied so far, within the innermost loop.
    pub traits: Traits,
    /// A loop's `continuing` block may not return.
    pub in_continuing: bool,
}

pub(super) fn import(
    kernel: &mut Module,
    shader: &Shader,
    imports: &Imports,
    sites: &Sites,
    place: usize,
    original: &Function,
) -> Result<(Function, Traits), Missing> {
    let (user, analysis) = shader.ir();
    let analysis = match user.functions.iter().nth(place) {
        Some((handle, _)) => &analysis[handle],
        None => analysis.get_entry_point(0),
    };
    let mut importer = Importer {
        out: Builder::new(kernel, user_name(original.name.as_deref())),
        shader,
        imports,
        sites,
        place,
        original,
        analysis,
        constness: ExpressionKindTracker::from_arena(&original.expressions),
        values: vec![None; original.expressions.len()],
        traits: Traits::default(),
        in_continuing: false,
    };
    importer.signature();
    importer.variables()?;
    importer.statements(&original.body)?;
    importer.return_after_final_discard();
    importer.initializers_and_names();
    Ok((importer.out.function, importer.traits))
}

impl<'a> Importer<'a> {
    /// The type that an expression has in the user's module.
    pub fn type_of(&self, old: Handle<Expression>) -> &'a TypeInner {
        self.analysis[old].ty.inner_with(&self.shader.ir().0.types)
    }

    /// The copy of an expression that is in scope.
    pub fn value(&mut self, old: Handle<Expression>) -> Value {
        if let Some(value) = self.values[old.index()] {
            return value;
        }
        // Literals and other constant expressions need no statement to evaluate them.
        let expression = self.copy(old);
        *self.values[old.index()].insert(self.out.declare(expression))
    }

    /// An expression with its operands replaced by their copies.
    pub fn copy(&mut self, old: Handle<Expression>) -> Expression {
        let mut expression = self.original.expressions[old].clone();
        self.imports.redirect(&mut expression);
        for operand in walk::operands(&mut expression) {
            *operand = self.value(*operand);
        }
        expression
    }

    /// Calls one of the kernel's functions for its value.
    pub fn ask_kernel(&mut self, name: &'static str, arguments: Vec<Value>) -> Result<Value, Missing> {
        let function = kernel::function(self.out.module, name)?;
        Ok(self.out.call(function, arguments))
    }

    pub fn block(&mut self, block: &Block) -> Result<Block, Missing> {
        let outer = self.out.open();
        self.statements(block)?;
        Ok(self.out.close(outer))
    }

    pub fn statements(&mut self, block: &Block) -> Result<(), Missing> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn signature(&mut self) {
        for argument in &self.original.arguments {
            let (name, ty) = (argument.name.clone(), self.imports.ty(argument.ty));
            self.out.function.arguments.push(FunctionArgument { name, ty, binding: None });
        }
        self.add_depth_format_arguments();
        let result = self.original.result.as_ref();
        self.out.function.result =
            result.map(|r| FunctionResult { ty: self.imports.ty(r.ty), binding: None });
    }

    fn variables(&mut self) -> Result<(), Missing> {
        // Copied first and in order, so that local variables keep their handles.
        for (_, local) in self.original.local_variables.iter() {
            let copy = LocalVariable { name: local.name.clone(), ty: self.imports.ty(local.ty), init: None };
            self.out.function.local_variables.append(copy, Span::UNDEFINED);
        }
        for (old, expression) in self.original.expressions.iter() {
            if let Expression::GlobalVariable(global) = expression {
                let global = self.imports.globals[global.index()];
                self.values[old.index()] = Some(match global.variable {
                    Some(variable) => self.out.declare(Expression::GlobalVariable(variable)),
                    None => self.ask_about_resource("comparison_sampler", global)?,
                });
            }
        }
        Ok(())
    }

    fn initializers_and_names(&mut self) {
        for (handle, local) in self.original.local_variables.iter() {
            self.out.function.local_variables[handle].init = local.init.map(|init| self.value(init));
        }
        for (old, name) in &self.original.named_expressions {
            if let Some(value) = self.values[old.index()] {
                self.out.function.named_expressions.insert(value, name.clone());
            }
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Missing> {
        let copy = match *statement {
            Statement::Emit(ref range) => return range.clone().try_for_each(|old| self.emit(old)),
            Statement::Call { function, ref arguments, result } => {
                return self.call(function, arguments, result);
            }
            Statement::Kill => return self.discard(),
            Statement::Store { pointer, value } => return self.store(pointer, value),
            Statement::Atomic { pointer, fun, value, result } => {
                return self.atomic(pointer, fun, value, result);
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.bounded_loop(body, continuing, break_if)?
            }
            Statement::Block(ref block) => Statement::Block(self.block(block)?),
            Statement::If { condition, ref accept, ref reject } => Statement::If {
                condition: self.value(condition),
                accept: self.block(accept)?,
                reject: self.block(reject)?,
            },
            Statement::Switch { selector, ref cases } => {
                let selector = self.value(selector);
                let cases =
                    cases.iter().map(|case| Ok(SwitchCase { body: self.block(&case.body)?, ..*case }));
                Statement::Switch { selector, cases: cases.collect::<Result<_, _>>()? }
            }
            Statement::Return { value } => Statement::Return { value: value.map(|value| self.value(value)) },
            Statement::Break => Statement::Break,
            Statement::Continue => Statement::Continue,
            _ => unreachable!("a shader with {statement:?} is refused when it is made"),
        };
        self.out.push(copy);
        Ok(())
    }

    fn emit(&mut self, old: Handle<Expression>) -> Result<(), Missing> {
        let value = match self.original.expressions[old] {
            Expression::Derivative { axis, ctrl, expr } => self.derivative(old, axis, ctrl, expr)?,
            Expression::ImageSample { image, .. } | Expression::ImageLoad { image, .. }
                if walk::is_depth_texture(self.type_of(image)) =>
            {
                self.read_depth(old, image)?
            }
            Expression::ImageSample { coordinate, .. } => self.sample(old, coordinate)?,
            _ => {
                let mut expression = self.copy(old);
                if let Some((index, part)) = self.unfolded_part(old) {
                    let ty = match &self.analysis[part].ty {
                        TypeResolution::Handle(ty) => self.imports.ty(*ty),
                        TypeResolution::Value(inner) => self.out.ty(inner.clone()),
                    };
                    let copy = walk::operands(&mut expression).swap_remove(index);
                    *copy = self.out.at_run_time(*copy, ty);
                }
                self.out.emit(expression)
            }
        };
        self.values[old.index()] = Some(value);
        Ok(())
    }

    /// A part that keeps a constant composite from being written as one, with its index. SPIR-V has
    /// these once its specialization constants are frozen.
    fn unfolded_part(&self, old: Handle<Expression>) -> Option<(usize, Handle<Expression>)> {
        let parts = match &self.original.expressions[old] {
            _ if !self.constness.is_const(old) || !self.shader.has_vulkan_semantics() => return None,
            Expression::Compose { components, .. } => components.as_slice(),
            Expression::Splat { value, .. } => slice::from_ref(value),
            _ => return None,
        };
        let is_vector = |value| matches!(self.type_of(value), TypeInner::Vector { .. });
        parts.iter().copied().enumerate().find(|&(_, part)| match self.original.expressions[part] {
            Expression::Literal(_) | Expression::Compose { .. } | Expression::Splat { .. } => false,
            Expression::Constant(_) | Expression::ZeroValue(_) => is_vector(old) && is_vector(part),
            _ => true,
        })
    }

    fn call(
        &mut self,
        callee: Handle<Function>,
        arguments: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
    ) -> Result<(), Missing> {
        let (callee, traits) = self.imports.functions[callee.index()];
        let mut values: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        for &argument in arguments {
            if walk::is_depth_texture(self.type_of(argument)) {
                values.push(self.is_unorm(argument)?);
            }
        }
        let value = self.out.invoke(callee, values);
        if let Some(result) = result {
            self.values[result.index()] = value;
        }
        self.traits.include(traits);
        if traits.discards {
            self.return_if_discarded();
        }
        Ok(())
    }
}
