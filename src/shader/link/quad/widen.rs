//! Writes a flat run four times over, a step at a time.
//!
//! As on a GPU, the pixels go in step. A mask has a bit for each that takes part in the current step, and a
//! jump moves bits from it to a mask that waits at the end of the jump's scope.

use std::array;
use std::collections::{HashMap, HashSet};

use naga::BinaryOperator::{And, Equal, ExclusiveOr, InclusiveOr, NotEqual};
use naga::{
    AtomicFunction, Expression, Function, GlobalVariable, Handle, Module, Scalar, Statement, Type, TypeInner,
};

use super::flat::{Effect, Flat, Kind, Label, Step};
use crate::shader::builder::{Builder, Value};
use crate::shader::link::kernel;
use crate::shader::walk;

const PIXELS: [usize; 4] = [0, 1, 2, 3];

/// Each pixel gets its own copy of `variables`. With `records`, each site stores its operands.
pub(super) fn widen(
    kernel: &mut Module,
    name: &str,
    flat: &Flat,
    variables: &HashSet<Handle<GlobalVariable>>,
    records: bool,
) -> Function {
    let mut out = Builder::new(kernel, Some(name.into()));
    let mask_type = out.ty(TypeInner::Scalar(Scalar::U32));
    let (active, all) = (out.local(mask_type), out.number(0b1111));
    out.store(active, all);
    let values = vec![[None; 4]; flat.expressions.len()];
    let (copies, waiting) = (HashMap::new(), HashMap::new());
    let mut widener = Widener { out, flat, variables, records, values, copies, mask_type, active, waiting };
    widener.steps(&flat.steps);
    widener.out.push(Statement::Return { value: None });
    widener.out.function
}

struct Widener<'a> {
    out: Builder<'a>,
    flat: &'a Flat,
    variables: &'a HashSet<Handle<GlobalVariable>>,
    records: bool,
    /// Each pixel's copy of each expression so far.
    values: Vec<[Option<Value>; 4]>,
    copies: HashMap<(Handle<GlobalVariable>, usize), Handle<GlobalVariable>>,
    mask_type: Handle<Type>,
    /// These are pointers to masks.
    active: Value,
    waiting: HashMap<Label, Value>,
}

impl Widener<'_> {
    /// One pixel's copy of an expression that is in scope, or that needs no statement.
    fn value(&mut self, old: Value, pixel: usize) -> Value {
        if let Some(value) = self.values[old.index()][pixel] {
            return value;
        }
        let value = match self.flat.expressions[old] {
            Expression::FunctionArgument(_) => self.out.number(pixel as u32),
            Expression::LocalVariable(local) => self.out.local(self.flat.locals[local].ty),
            Expression::GlobalVariable(global) if self.variables.contains(&global) => {
                let module = &mut *self.out.module;
                let GlobalVariable { name, ty, .. } = module.global_variables[global].clone();
                let name = name.map(|name| format!("{name}_of_pixel_{pixel}"));
                let copy = *self
                    .copies
                    .entry((global, pixel))
                    .or_insert_with(|| kernel::add_private(module, name, ty));
                self.out.declare(Expression::GlobalVariable(copy))
            }
            ref shared => self.out.declare(shared.clone()),
        };
        *self.values[old.index()][pixel].insert(value)
    }

    fn steps(&mut self, steps: &[Step]) {
        steps.iter().for_each(|step| self.step(&step.kind));
    }

    fn step(&mut self, step: &Kind) {
        match *step {
            Kind::Evaluate(old) => {
                for pixel in PIXELS {
                    let mut expression = self.flat.expressions[old].clone();
                    for operand in walk::operands(&mut expression) {
                        *operand = self.value(*operand, pixel);
                    }
                    self.values[old.index()][pixel] = Some(self.out.emit(expression));
                }
            }
            Kind::Store { pointer, value, masked } => {
                for pixel in PIXELS {
                    let [pointer, value] = [pointer, value].map(|old| self.value(old, pixel));
                    self.for_pixel(pixel, masked, |out| out.store(pointer, value));
                }
            }
            Kind::Effect { effect: Effect::SharedCall(callee), result, .. } => {
                let value = self.out.invoke(callee, Vec::new());
                result.into_iter().for_each(|old| self.values[old.index()] = [value; 4]);
            }
            Kind::Effect { effect, ref operands, result, masked } => {
                PIXELS.into_iter().for_each(|pixel| self.effect(pixel, effect, operands, result, masked));
            }
            Kind::Site { site, operand, result } => {
                let columns = PIXELS.map(|pixel| self.value(operand, pixel)).to_vec();
                let operands = self.out.compose(self.out.module.global_variables[site.record].ty, columns);
                if self.records {
                    let record = self.out.declare(Expression::GlobalVariable(site.record));
                    self.out.store(record, operands);
                }
                self.values[result.index()] = [Some(operands); 4];
            }
            Kind::If { condition, ref accept, ref reject } => self.branch(condition, accept, reject),
            Kind::Loop(ref round) => {
                let outer = self.out.open();
                self.steps(round);
                let body = self.out.open();
                let (active, none) = (self.out.load(self.active), self.out.number(0));
                let break_if = Some(self.out.binary(active, Equal, none));
                let continuing = self.out.close(outer);
                self.out.push(Statement::Loop { body, continuing, break_if });
            }
            Kind::Scope(label, ref steps) => {
                let (waiting, none) = (self.out.local(self.mask_type), self.out.number(0));
                self.out.store(waiting, none);
                self.waiting.insert(label, waiting);
                self.steps(steps);
                let returning = self.out.load(waiting);
                self.add_to(self.active, returning);
            }
            Kind::Exit(label) => {
                let (leaving, none) = (self.out.load(self.active), self.out.number(0));
                self.add_to(self.waiting[&label], leaving);
                self.out.store(self.active, none);
            }
        }
    }

    fn add_to(&mut self, mask: Value, pixels: Value) {
        let before = self.out.load(mask);
        let after = self.out.binary(before, InclusiveOr, pixels);
        self.out.store(mask, after);
    }

    fn has_any(&mut self, mask: Value) -> Value {
        let none = self.out.number(0);
        self.out.binary(mask, NotEqual, none)
    }

    fn for_pixel(&mut self, pixel: usize, masked: bool, write: impl FnOnce(&mut Builder)) {
        if !masked {
            return write(&mut self.out);
        }
        let (active, bit) = (self.out.load(self.active), self.out.number(1 << pixel));
        let own = self.out.binary(active, And, bit);
        let takes_part = self.has_any(own);
        self.out.when(takes_part, write);
    }

    fn effect(
        &mut self,
        pixel: usize,
        effect: Effect,
        operands: &[Value],
        result: Option<Value>,
        masked: bool,
    ) {
        let operands: Vec<_> = operands.iter().map(|&operand| self.value(operand, pixel)).collect();
        let outcome = result.map(|old| self.flat.expressions[old].clone());
        let ty = match outcome {
            Some(Expression::CallResult(callee)) => {
                self.out.module.functions[callee].result.as_ref().map(|r| r.ty)
            }
            Some(Expression::AtomicResult { ty, .. }) => Some(ty),
            _ => None,
        };
        // A variable carries the result out of the `if`.
        let variable = ty.filter(|_| masked).map(|ty| self.out.local(ty));
        let value = outcome.map(|outcome| self.out.declare(outcome));
        self.for_pixel(pixel, masked, |out| {
            out.push(match effect {
                Effect::Call(function) | Effect::SharedCall(function) => {
                    Statement::Call { function, arguments: operands, result: value }
                }
                Effect::Atomic(mut fun) => {
                    if let AtomicFunction::Exchange { compare } = &mut fun {
                        *compare = operands.get(2).copied();
                    }
                    Statement::Atomic { pointer: operands[0], fun, value: operands[1], result: value }
                }
            });
            variable.zip(value).into_iter().for_each(|(variable, value)| out.store(variable, value));
        });
        if let Some(old) = result {
            self.values[old.index()][pixel] = variable.map(|variable| self.out.load(variable)).or(value);
        }
    }

    fn branch(&mut self, condition: Value, accept: &[Step], reject: &[Step]) {
        let [first, rest @ ..]: [Value; 4] = array::from_fn(|pixel| {
            let (condition, bit, none) =
                (self.value(condition, pixel), self.out.number(1 << pixel), self.out.number(0));
            self.out.emit(Expression::Select { condition, accept: bit, reject: none })
        });
        let holds = rest.into_iter().fold(first, |mask, bit| self.out.binary(mask, InclusiveOr, bit));
        let entering = self.out.load(self.active);
        let accepted = self.out.binary(entering, And, holds);
        let rejected = self.out.binary(entering, ExclusiveOr, accepted);
        let [left, right] =
            [(accepted, accept), (rejected, reject)].map(|(pixels, steps)| self.run_with(pixels, steps));
        let leaving = self.out.binary(left, InclusiveOr, right);
        self.out.store(self.active, leaving);
    }

    /// Runs `steps` if there are any `pixels`. Gives those that reach their end.
    fn run_with(&mut self, pixels: Value, steps: &[Step]) -> Value {
        if steps.is_empty() {
            return pixels;
        }
        self.out.store(self.active, pixels);
        let condition = self.has_any(pixels);
        let outer = self.out.open();
        self.steps(steps);
        let accept = self.out.close(outer);
        self.out.push(Statement::If { condition, accept, reject: naga::Block::new() });
        self.out.load(self.active)
    }
}
