//! Drops the steps that no site's operand depends on.
//!
//! The steps are visited from the last to the first, so that nothing after the last site counts. A variable is
//! treated as a whole: once any part of it is needed, so is every earlier store to it.

use std::collections::{HashMap, HashSet};
use std::mem;

use naga::{Arena, Expression, GlobalVariable, Handle, LocalVariable};

use super::flat::{Flat, Kind, Label, Step};
use crate::shader::builder::Value;
use crate::shader::walk;

pub(super) fn keep_what_feeds_sites(flat: &mut Flat) {
    let mut slicer = Slicer {
        expressions: &flat.expressions,
        values: HashSet::new(),
        variables: HashSet::new(),
        kept: 0,
        later: 0,
        later_than_scope: HashMap::new(),
        in_loop: false,
    };
    slicer.mark(&mut flat.steps);
    sweep(&mut flat.steps);
}

#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Local(Handle<LocalVariable>),
    Global(Handle<GlobalVariable>),
}

struct Slicer<'a> {
    expressions: &'a Arena<Expression>,
    /// What is needed by the steps that have been kept so far.
    values: HashSet<Value>,
    variables: HashSet<Variable>,
    /// How many steps are kept.
    kept: usize,
    /// Grows with each kept step that is passed. A jump is needed if it grew since the end of its scope.
    later: usize,
    later_than_scope: HashMap<Label, usize>,
    in_loop: bool,
}

impl Slicer<'_> {
    fn variable(&self, pointer: Value) -> Option<Variable> {
        match *walk::root(self.expressions, pointer) {
            Expression::LocalVariable(local) => Some(Variable::Local(local)),
            Expression::GlobalVariable(global) => Some(Variable::Global(global)),
            _ => None,
        }
    }

    fn is_read_later(&self, pointer: Value) -> bool {
        self.variable(pointer).is_some_and(|variable| self.variables.contains(&variable))
    }

    /// Returns whether any of `steps` is kept.
    fn mark(&mut self, steps: &mut [Step]) -> bool {
        for step in steps.iter_mut().rev() {
            if self.is_needed(step) {
                self.kept += usize::from(!mem::replace(&mut step.is_kept, true));
                self.later += 1;
            }
        }
        steps.iter().any(|step| step.is_kept)
    }

    /// If the step is needed, so are its operands from now on.
    fn is_needed(&mut self, step: &mut Step) -> bool {
        match &mut step.kind {
            &mut Kind::Evaluate(value) if self.values.contains(&value) => {
                let mut expression = self.expressions[value].clone();
                if let Expression::Load { pointer } = expression {
                    self.variables.extend(self.variable(pointer));
                }
                self.values.extend(walk::operands(&mut expression).into_iter().map(|operand| *operand));
            }
            &mut Kind::Store { pointer, value, .. } if self.is_read_later(pointer) => {
                self.values.extend([pointer, value]);
            }
            Kind::Effect { operands, result, .. }
                if result.is_some_and(|result| self.values.contains(&result))
                    || operands.iter().any(|&operand| self.is_read_later(operand)) =>
            {
                for &operand in &*operands {
                    self.values.insert(operand);
                    self.variables.extend(self.variable(operand));
                }
            }
            Kind::Site { operand, .. } => _ = self.values.insert(*operand),
            Kind::If { condition, accept, reject } => {
                if !(self.mark(reject) | self.mark(accept)) {
                    return false;
                }
                self.values.insert(*condition);
            }
            Kind::Loop(round) => return self.mark_loop(round),
            Kind::Scope(label, steps) => {
                self.later_than_scope.insert(*label, self.later);
                return self.mark(steps);
            }
            Kind::Exit(label) => return self.later_than_scope.get(label) != Some(&self.later),
            _ => return false,
        }
        true
    }

    /// One round feeds the next, so the outermost loop is marked again until nothing is added.
    fn mark_loop(&mut self, round: &mut [Step]) -> bool {
        let is_inner = mem::replace(&mut self.in_loop, true);
        loop {
            let before = self.kept;
            self.later += usize::from(round.iter().any(|step| step.is_kept));
            let is_needed = self.mark(round);
            if is_inner || self.kept == before {
                self.in_loop = is_inner;
                return is_needed;
            }
        }
    }
}

fn sweep(steps: &mut Vec<Step>) {
    steps.retain(|step| step.is_kept);
    for step in steps {
        match &mut step.kind {
            Kind::If { accept, reject, .. } => [accept, reject].into_iter().for_each(sweep),
            Kind::Loop(inner) | Kind::Scope(_, inner) => sweep(inner),
            _ => {}
        }
    }
}
