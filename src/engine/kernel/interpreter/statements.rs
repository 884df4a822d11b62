//! Translates functions and their statements. Each call is translated anew where it stands.

use std::collections::BTreeSet;

use naga::{Arena, Block, BuiltIn, Expression, Function, Handle, Module, ScalarKind, Statement, TypeInner};

use super::code::{Code, Label};
use super::op::{Op, Operand, ZERO};
use super::value::Value;
use super::{Translated, Unsupported};
use crate::shader::walk;

pub(super) struct Translator<'a> {
    pub module: &'a Module,
    pub code: Code,
    pub globals: Vec<Value>,
    /// For the module's constant expressions.
    pub constants: Vec<Option<Value>>,
}

/// One call of a function.
pub(super) struct Frame<'a> {
    pub expressions: &'a Arena<Expression>,
    pub values: Vec<Option<Value>>,
    pub arguments: Vec<Value>,
    pub locals: Vec<Value>,
}

/// Where the statements that leave a block go.
#[derive(Clone, Copy)]
struct Exits<'a> {
    /// The cells that take the function's result.
    result: &'a Value,
    on_return: Label,
    on_break: Label,
    on_continue: Label,
}

impl<'a> Translator<'a> {
    pub fn run(module: &'a Module) -> Translated<Code> {
        let constants = vec![None; module.global_expressions.len()];
        let mut translator = Self { module, code: Code::default(), globals: Vec::new(), constants };
        for (_, global) in module.global_variables.iter() {
            let value = translator.global(global)?;
            translator.globals.push(value);
        }
        let main = &module.entry_points[0].function;
        let arguments =
            main.arguments.iter().map(|argument| translator.input(argument.ty, &argument.binding));
        let arguments = arguments.collect::<Translated<_>>()?;
        translator.call(main, arguments)?;
        Ok(translator.code)
    }

    fn input(&mut self, ty: Handle<naga::Type>, binding: &Option<naga::Binding>) -> Translated<Value> {
        let mut word = |index: u32| {
            Value::Word((self.code.two(Op::Invocation, Operand::Constant(index), ZERO), ScalarKind::Uint))
        };
        match (binding.as_ref().and_then(naga::Binding::to_built_in), &self.module.types[ty].inner) {
            (Some(BuiltIn::WorkGroupId), _) => Ok((0..3).map(word).collect()),
            (Some(BuiltIn::LocalInvocationId), _) => Ok(Value::from_iter([
                word(3),
                Value::Word((ZERO, ScalarKind::Uint)),
                Value::Word((ZERO, ScalarKind::Uint)),
            ])),
            (None, TypeInner::Struct { members, .. }) => {
                members.iter().map(|member| self.input(member.ty, &member.binding)).collect()
            }
            _ => Err(Unsupported::of(binding)),
        }
    }

    /// A pointer to a new variable, which holds zeros.
    pub fn variable(&mut self, ty: Handle<naga::Type>) -> Translated<Value> {
        let leaf = &mut |kind: ScalarKind| Value::Cell(self.code.add_cells(1).start, kind);
        Value::of_type(self.module, &self.module.types[ty].inner, leaf)
    }

    fn call(&mut self, function: &'a Function, arguments: Vec<Value>) -> Translated<Value> {
        let callers_cells = self.code.cells.len();
        let result =
            &function.result.as_ref().map_or(Ok(Value::from_iter([])), |result| self.variable(result.ty))?;
        let end = self.code.label();
        let (expressions, values) = (&function.expressions, vec![None; function.expressions.len()]);
        let frame = &mut Frame { expressions, values, arguments, locals: Vec::new() };
        for (_, local) in function.local_variables.iter() {
            let variable = self.variable(local.ty)?;
            if let Some(init) = local.init {
                let value = self.value(frame, init)?;
                self.store(&variable, &value)?;
            }
            frame.locals.push(variable);
        }
        self.block(frame, &function.body, Exits { result, on_return: end, on_break: end, on_continue: end })?;
        self.code.jump(end);
        self.code.place(end);
        let value = self.load(result);
        self.code.cells.truncate(callers_cells);
        value
    }

    fn block(&mut self, frame: &mut Frame<'a>, block: &'a Block, exits: Exits<'_>) -> Translated<()> {
        for statement in block {
            if !self.code.is_unreachable {
                self.statement(frame, statement, exits)?;
            }
        }
        Ok(())
    }

    fn statement(
        &mut self,
        frame: &mut Frame<'a>,
        statement: &'a Statement,
        exits: Exits<'_>,
    ) -> Translated<()> {
        match *statement {
            Statement::Emit(ref range) => {
                range.clone().try_for_each(|handle| self.value(frame, handle).map(drop))?
            }
            Statement::Block(ref block) => self.block(frame, block, exits)?,
            Statement::If { condition, ref accept, ref reject } => {
                let (condition, _) = self.value(frame, condition)?.word()?;
                let [otherwise, end] = [self.code.label(), self.code.label()];
                self.code.jump_unless(condition, otherwise);
                self.block(frame, accept, exits)?;
                self.code.jump(end);
                self.code.place(otherwise);
                self.block(frame, reject, exits)?;
                self.code.jump(end);
                self.code.place(end);
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.repeat(frame, [body, continuing], break_if, exits)?
            }
            Statement::Break => self.code.jump(exits.on_break),
            Statement::Continue => self.code.jump(exits.on_continue),
            Statement::Return { value } => {
                if let Some(value) = value {
                    let value = self.value(frame, value)?;
                    self.store(exits.result, &value)?;
                }
                self.code.jump(exits.on_return);
            }
            Statement::Store { pointer, value } => {
                let (pointer, value) = (self.value(frame, pointer)?, self.value(frame, value)?);
                self.store(&pointer, &value)?;
            }
            Statement::ImageStore { image, coordinate, array_index: None, value } => {
                let [image, at, texel] = [image, coordinate, value].map(|handle| self.value(frame, handle));
                self.store_texel(&image?, &at?, &texel?)?;
            }
            Statement::Atomic { pointer, fun, value, result } => {
                let (pointer, value) = (self.value(frame, pointer)?, self.value(frame, value)?);
                let before = self.atomic(&pointer, fun, &value)?;
                result.inspect(|result| frame.values[result.index()] = Some(before));
            }
            Statement::Call { function, ref arguments, result } => {
                let arguments = arguments.iter().map(|&argument| self.value(frame, argument));
                let arguments = arguments.collect::<Translated<_>>()?;
                let value = self.call(&self.module.functions[function], arguments)?;
                result.inspect(|result| frame.values[result.index()] = Some(value));
            }
            _ => return Err(Unsupported::of(statement)),
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        frame: &mut Frame<'a>,
        [body, continuing]: [&'a Block; 2],
        break_if: Option<Handle<Expression>>,
        exits: Exits<'_>,
    ) -> Translated<()> {
        let mut changed = BTreeSet::new();
        for block in [body, continuing] {
            self.find_changed_cells(frame.expressions, Some(frame), block, &mut changed);
        }
        let top = self.code.begin_loop(changed.into_iter());
        let exits = Exits { on_break: self.code.label(), on_continue: self.code.label(), ..exits };
        self.block(frame, body, exits)?;
        self.code.jump(exits.on_continue);
        self.code.place(exits.on_continue);
        self.block(frame, continuing, exits)?;
        if let Some(condition) = break_if.filter(|_| !self.code.is_unreachable) {
            let ((condition, _), again) = (self.value(frame, condition)?.word()?, self.code.label());
            self.code.jump_unless(condition, again);
            self.code.jump(exits.on_break);
            self.code.place(again);
        }
        self.code.end_loop(top);
        self.code.place(exits.on_break);
        Ok(())
    }

    /// Adds the cells of each variable that `block` stores to, or hands to a function. Within such a function there
    /// is no `frame`, and only global variables count.
    fn find_changed_cells(
        &self,
        expressions: &Arena<Expression>,
        frame: Option<&Frame<'_>>,
        block: &Block,
        changed: &mut BTreeSet<usize>,
    ) {
        for statement in block {
            for inner in walk::inner_blocks(statement) {
                self.find_changed_cells(expressions, frame, inner, changed);
            }
            let pointers = match statement {
                Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
                Statement::Call { function, arguments, .. } => {
                    let callee = &self.module.functions[*function];
                    self.find_changed_cells(&callee.expressions, None, &callee.body, changed);
                    arguments
                }
                _ => continue,
            };
            for &pointer in pointers {
                let variable = match (walk::root(expressions, pointer), frame) {
                    (Expression::GlobalVariable(global), _) => &self.globals[global.index()],
                    (Expression::LocalVariable(local), Some(frame)) => &frame.locals[local.index()],
                    (Expression::FunctionArgument(index), Some(frame)) => &frame.arguments[*index as usize],
                    _ => continue,
                };
                variable.each_leaf(&mut |leaf| {
                    if let Value::Cell(cell, _) = leaf {
                        changed.insert(*cell);
                    }
                });
            }
        }
    }
}
