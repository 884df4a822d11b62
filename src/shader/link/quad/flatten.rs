//! Inlines every call that leads to a site, or to a variable of which each pixel has its own.

use std::collections::{HashMap, HashSet};
use std::mem;

use naga::proc::ExpressionKindTracker;
use naga::{
    AtomicFunction, BinaryOperator, Block, Expression, Function, GlobalVariable, Handle, Literal,
    LocalVariable, Module, Span, Statement, SwitchCase, SwitchValue, Type, UnaryOperator,
};

use super::flat::{Effect, Flat, Kind, Label, Site, Step};
use crate::shader::builder::Value;
use crate::shader::link::kernel::{self, Missing};
use crate::shader::walk;

pub(super) fn flatten(
    kernel: &Module,
    root: &Function,
    variables: &HashSet<Handle<GlobalVariable>>,
    sites: &[Site],
) -> Result<Flat, Missing> {
    let mut flattener = Flattener {
        kernel,
        variables,
        sites: sites.iter().map(|site| (site.function, *site)).collect(),
        watchdog: kernel::function(kernel, "shader_loop_must_end")?,
        must_inline: HashMap::new(),
        flat: Flat::default(),
        is_exited: Vec::new(),
        divergence: 0,
        declared_at: Vec::new(),
        loops: 0,
    };
    let pixel = flattener.declare(Expression::FunctionArgument(0));
    flattener.inline(root, vec![pixel])?;
    Ok(flattener.flat)
}

struct Flattener<'a> {
    kernel: &'a Module,
    variables: &'a HashSet<Handle<GlobalVariable>>,
    sites: HashMap<Handle<Function>, Site>,
    watchdog: Handle<Function>,
    must_inline: HashMap<Handle<Function>, bool>,
    /// Its steps are those of the block that is being written.
    flat: Flat,
    /// For each label, whether a jump to it has been seen.
    is_exited: Vec<bool>,
    /// How many branches, loops and earlier jumps may keep a pixel from this point.
    divergence: u32,
    /// For each local variable, the divergence where its function began. Pixels that were left out
    /// there never read it.
    declared_at: Vec<u32>,
    loops: u32,
}

/// One call that is being inlined.
struct Frame<'a> {
    function: &'a Function,
    constness: ExpressionKindTracker,
    values: Vec<Option<Value>>,
    /// A pointer to its result.
    result: Option<Value>,
    on_return: Label,
    on_break: Label,
    on_continue: Label,
}

impl<'a> Flattener<'a> {
    fn declare(&mut self, expression: Expression) -> Value {
        self.flat.expressions.append(expression, Span::UNDEFINED)
    }

    fn push(&mut self, kind: Kind) {
        self.flat.steps.push(kind.into());
    }

    fn evaluate(&mut self, expression: Expression) -> Value {
        let value = self.declare(expression);
        self.push(Kind::Evaluate(value));
        value
    }

    fn local(&mut self, ty: Handle<Type>) -> Value {
        let local = self.flat.locals.append(LocalVariable { name: None, ty, init: None }, Span::UNDEFINED);
        self.declared_at.push(self.divergence);
        self.declare(Expression::LocalVariable(local))
    }

    fn store(&mut self, pointer: Value, value: Value) {
        let declared_at = match *walk::root(&self.flat.expressions, pointer) {
            Expression::LocalVariable(local) => self.declared_at[local.index()],
            _ => 0,
        };
        self.push(Kind::Store { pointer, value, masked: self.divergence > declared_at });
    }

    fn steps_of(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), Missing>,
    ) -> Result<Vec<Step>, Missing> {
        let outer = mem::take(&mut self.flat.steps);
        write(self)?;
        Ok(mem::replace(&mut self.flat.steps, outer))
    }

    /// Steps that only some pixels may reach.
    fn branch(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Missing>) -> Result<Vec<Step>, Missing> {
        self.divergence += 1;
        let steps = self.steps_of(write);
        self.divergence -= 1;
        steps
    }

    fn scope(&mut self, write: impl FnOnce(&mut Self, Label) -> Result<(), Missing>) -> Result<(), Missing> {
        let label = self.is_exited.len();
        self.is_exited.push(false);
        let steps = self.steps_of(|this| write(this, label))?;
        if self.is_exited[label] {
            self.divergence -= 1;
            self.push(Kind::Scope(label, steps));
        } else {
            self.flat.steps.extend(steps);
        }
        Ok(())
    }

    fn exit(&mut self, label: Label) {
        self.divergence += u32::from(!mem::replace(&mut self.is_exited[label], true));
        self.push(Kind::Exit(label));
    }

    fn must_inline(&mut self, handle: Handle<Function>) -> bool {
        if let Some(&known) = self.must_inline.get(&handle) {
            return known;
        }
        let function = &self.kernel.functions[handle];
        let names_a_variable = function.expressions.iter().any(
            |(_, expression)| matches!(expression, Expression::GlobalVariable(global) if self.variables.contains(global)),
        );
        let must = names_a_variable
            || self.sites.contains_key(&handle)
            || walk::callees(function).any(|callee| self.must_inline(callee));
        self.must_inline.insert(handle, must);
        must
    }

    /// Gives the function's result.
    fn inline(&mut self, function: &'a Function, arguments: Vec<Value>) -> Result<Option<Value>, Missing> {
        let locals: Vec<_> = function.local_variables.iter().map(|(_, local)| self.local(local.ty)).collect();
        let known = |(_, expression): (_, &Expression)| match *expression {
            Expression::FunctionArgument(index) => Some(arguments[index as usize]),
            Expression::LocalVariable(local) => Some(locals[local.index()]),
            _ => None,
        };
        let result = function.result.as_ref().map(|result| self.local(result.ty));
        self.scope(|this, label| {
            let frame = &mut Frame {
                function,
                constness: ExpressionKindTracker::from_arena(&function.expressions),
                values: function.expressions.iter().map(known).collect(),
                result,
                on_return: label,
                on_break: label,
                on_continue: label,
            };
            for ((_, local), &pointer) in function.local_variables.iter().zip(&locals) {
                let value = match local.init {
                    Some(init) => this.value(frame, init),
                    // A later round of a loop must not see what the last call left.
                    None if this.loops > 0 => this.declare(Expression::ZeroValue(local.ty)),
                    None => continue,
                };
                this.store(pointer, value);
            }
            for statement in &function.body {
                // The function ends here in any case, so no jump is needed.
                if let Statement::Return { value } = *statement {
                    this.set_result(frame, value);
                    break;
                }
                this.statement(frame, statement)?;
            }
            Ok(())
        })?;
        Ok(result.map(|pointer| self.evaluate(Expression::Load { pointer })))
    }

    fn set_result(&mut self, frame: &mut Frame, value: Option<Value>) {
        if let Some((pointer, value)) = frame.result.zip(value) {
            let value = self.value(frame, value);
            self.store(pointer, value);
        }
    }

    fn copy(&mut self, frame: &mut Frame, old: Value) -> Expression {
        let mut expression = frame.function.expressions[old].clone();
        for operand in walk::operands(&mut expression) {
            *operand = self.value(frame, *operand);
        }
        expression
    }

    /// The copy of an expression that is in scope, or of a constant one.
    fn value(&mut self, frame: &mut Frame, old: Value) -> Value {
        if let Some(value) = frame.values[old.index()] {
            return value;
        }
        let expression = self.copy(frame, old);
        if expression.needs_pre_emit() {
            return *frame.values[old.index()].insert(self.declare(expression));
        }
        // A constant composite that no statement evaluates. Its next use may lie outside this block.
        self.evaluate(expression)
    }

    fn block(&mut self, frame: &mut Frame<'a>, block: &'a Block) -> Result<(), Missing> {
        block.iter().try_for_each(|statement| self.statement(frame, statement))
    }

    fn statement(&mut self, frame: &mut Frame<'a>, statement: &'a Statement) -> Result<(), Missing> {
        match *statement {
            Statement::Emit(ref range) => {
                for old in range.clone() {
                    let expression = self.copy(frame, old);
                    frame.values[old.index()] = Some(self.evaluate(expression));
                }
            }
            Statement::Block(ref block) => self.block(frame, block)?,
            Statement::If { condition, ref accept, ref reject } => {
                let condition = self.value(frame, condition);
                let accept = self.branch(|this| this.block(frame, accept))?;
                let reject = self.branch(|this| this.block(frame, reject))?;
                self.push(Kind::If { condition, accept, reject });
            }
            Statement::Switch { selector, ref cases } => self.switch(frame, selector, cases)?,
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.repeat(frame, body, continuing, break_if)?
            }
            Statement::Break => self.exit(frame.on_break),
            Statement::Continue => self.exit(frame.on_continue),
            Statement::Return { value } => {
                self.set_result(frame, value);
                self.exit(frame.on_return);
            }
            Statement::Store { pointer, value } => {
                let [pointer, value] = [pointer, value].map(|old| self.value(frame, old));
                self.store(pointer, value);
            }
            Statement::Atomic { pointer, fun, value, result } => {
                let comparator = if let AtomicFunction::Exchange { compare } = fun { compare } else { None };
                let operands: Vec<_> = [pointer, value].into_iter().chain(comparator).collect();
                self.effect(frame, Effect::Atomic(fun), &operands, result);
            }
            Statement::Call { function, ref arguments, result } => {
                self.call(frame, function, arguments, result)?
            }
            _ => return Err(Missing("a statement that four pixels can run in step")),
        }
        Ok(())
    }

    fn effect(&mut self, frame: &mut Frame, effect: Effect, operands: &[Value], result: Option<Value>) {
        let operands = operands.iter().map(|&operand| self.value(frame, operand)).collect();
        let result = result.map(|old| {
            *frame.values[old.index()].insert(self.declare(frame.function.expressions[old].clone()))
        });
        self.push(Kind::Effect { effect, operands, result, masked: self.divergence > 0 });
    }

    fn call(
        &mut self,
        frame: &mut Frame<'a>,
        callee: Handle<Function>,
        arguments: &[Value],
        result: Option<Value>,
    ) -> Result<(), Missing> {
        if !self.must_inline(callee) {
            let effect =
                if callee == self.watchdog { Effect::SharedCall(callee) } else { Effect::Call(callee) };
            self.effect(frame, effect, arguments, result);
            return Ok(());
        }
        let function = &self.kernel.functions[callee];
        let mut values = Vec::new();
        for (&old, parameter) in arguments.iter().zip(&function.arguments) {
            let mut value = self.value(frame, old);
            // It must not make the callee's expressions constant: see `Builder::at_run_time`.
            if frame.constness.is_const(old) {
                let pointer = self.local(parameter.ty);
                self.store(pointer, value);
                value = self.evaluate(Expression::Load { pointer });
            }
            values.push(value);
        }
        let value = match (self.sites.get(&callee), &values[..]) {
            (Some(&site), &[operand]) => {
                let result = self.declare(Expression::CallResult(callee));
                self.push(Kind::Site { site, operand, result });
                Some(result)
            }
            _ => self.inline(function, values)?,
        };
        if let Some(result) = result {
            frame.values[result.index()] = value;
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        frame: &mut Frame<'a>,
        body: &'a Block,
        continuing: &'a Block,
        break_if: Option<Value>,
    ) -> Result<(), Missing> {
        let outer = (frame.on_break, frame.on_continue);
        self.loops += 1;
        self.scope(|this, end| {
            let round = this.branch(|this| {
                this.scope(|this, next| {
                    (frame.on_break, frame.on_continue) = (end, next);
                    this.block(frame, body)
                })?;
                this.block(frame, continuing)?;
                let Some(condition) = break_if else { return Ok(()) };
                let condition = this.value(frame, condition);
                this.exit(end);
                let accept = Vec::from_iter(this.flat.steps.pop());
                this.push(Kind::If { condition, accept, reject: Vec::new() });
                Ok(())
            })?;
            this.push(Kind::Loop(round));
            Ok(())
        })?;
        self.loops -= 1;
        (frame.on_break, frame.on_continue) = outer;
        Ok(())
    }

    /// Each case becomes an `if`, which a pixel enters if it matches that case or one that falls into it.
    fn switch(
        &mut self,
        frame: &mut Frame<'a>,
        selector: Value,
        cases: &'a [SwitchCase],
    ) -> Result<(), Missing> {
        let selector = self.value(frame, selector);
        let mut matches = Vec::new();
        for case in cases {
            let literal = match case.value {
                SwitchValue::I32(value) => Some(Literal::I32(value)),
                SwitchValue::U32(value) => Some(Literal::U32(value)),
                SwitchValue::Default => None,
            };
            matches.push(literal.map(|literal| {
                let right = self.declare(Expression::Literal(literal));
                self.evaluate(Expression::Binary { op: BinaryOperator::Equal, left: selector, right })
            }));
        }
        let never = self.declare(Expression::Literal(Literal::Bool(false)));
        let expr = matches.iter().flatten().fold(never, |any, &one| self.either(any, one));
        let matches_none = self.evaluate(Expression::Unary { op: UnaryOperator::LogicalNot, expr });

        let outer = frame.on_break;
        self.scope(|this, end| {
            frame.on_break = end;
            let mut falls_in = never;
            for (case, matches) in cases.iter().zip(matches) {
                let condition = this.either(falls_in, matches.unwrap_or(matches_none));
                let accept = this.branch(|this| this.block(frame, &case.body))?;
                this.push(Kind::If { condition, accept, reject: Vec::new() });
                falls_in = if case.fall_through { condition } else { never };
            }
            Ok(())
        })?;
        frame.on_break = outer;
        Ok(())
    }

    fn either(&mut self, left: Value, right: Value) -> Value {
        self.evaluate(Expression::Binary { op: BinaryOperator::InclusiveOr, left, right })
    }
}
