//! From SPIR-V's structured graph of blocks to nested statements.
//!
//! Translation follows the branches, with a stack of the constructs that are open. A branch either
//! leaves one of them, or leads to a block that is written in its place, or to one of the [`joins`](super::joins).
//! Three things have no statement of their own in the IR:
//!
//! - A phi is a variable. Each branch stores to it, and its block loads it before anything else.
//! - A branch out of a loop from within a switch sets a flag, which is tested after the switch.
//! - A case that is fallen into moves to a later switch, on a variable that names the next case. So the
//!   order of cases does not matter, and no back end has to get fall-through right.

use naga::{Block, Scalar, Statement, SwitchValue};
use spirv::Op;

use super::Translator;
use super::switches::{Arm, rounds, write_switches};
use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result, unstructured};
use crate::shader::front::spirv::program;
use crate::shader::front::spirv::types::mask_of;
use crate::shader::limits;

pub(super) struct Construct {
    kind: Kind,
    merge: Id,
    /// A pointer to a flag that says that the construct is being left from within another.
    leaving: Option<Value>,
    /// The outer constructs, by depth, that a break from this one may be on its way out of.
    passed_on: Vec<usize>,
    /// A pointer to a flag that says that this switch is being left to continue the loop around it.
    continuing: Option<Value>,
}

enum Kind {
    Selection,
    Switch(Cases),
    Loop { continue_target: Id },
    Continuing { header: Id, break_if: Option<Value> },
}

#[derive(Default)]
struct Cases {
    /// The first block of each.
    labels: Vec<Id>,
    current: usize,
    /// Which case falls into which.
    falls: Vec<(usize, usize)>,
    /// A pointer to the index of the case to run next.
    next: Option<Value>,
}

/// How a branch leaves the current construct. A number is a depth in the stack of constructs.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    /// It reaches the end of an `if` or of a continuing block.
    End,
    Break(usize),
    Continue,
    FallThrough {
        switch: usize,
        case: usize,
    },
}

impl<'a> Translator<'a> {
    fn block(&self, label: Id) -> Result<&'a program::Block<'a>> {
        let function = self.calls.last().map(|id| &self.program.functions[id]);
        function.and_then(|function| function.blocks.get(&label)).ok_or_else(unstructured)
    }

    /// Translates from `label` on, until control leaves the current construct.
    pub fn region(&mut self, label: Id) -> Result<()> {
        self.go_on(Some(label))
    }

    pub fn go_on(&mut self, mut next: Option<Id>) -> Result<()> {
        while let Some(label) = next {
            match self.exit(label)? {
                Some(exit) => return self.leave(exit),
                None if self.body.joins.contains(label) => {
                    self.go_to_join(label);
                    break;
                }
                None => next = self.construct(label)?,
            }
        }
        Ok(())
    }

    pub fn nested(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<Block> {
        if self.out.nesting() >= limits::STATEMENT_NESTING {
            return Err(Problem::exceeded("nesting of statements", limits::STATEMENT_NESTING));
        }
        self.out.open();
        write(self)?;
        Ok(self.out.close())
    }

    /// Translates a block with the construct that it heads, and gives the block that comes next.
    pub fn construct(&mut self, label: Id) -> Result<Option<Id>> {
        if !self.body.translated.insert(label) {
            return Err(unstructured());
        }
        let block = self.block(label)?;
        match block.merge.zip(block.continue_target) {
            Some((merge, continue_target)) => self.whole_loop(label, merge, continue_target),
            None => self.instructions(label, block.merge),
        }
    }

    fn instructions(&mut self, label: Id, merge: Option<Id>) -> Result<Option<Id>> {
        let block = self.block(label)?;
        for instruction in &block.instructions {
            if let (Op::Phi, &[ty, id, ..]) = instruction.parts() {
                let variable = self.phi(ty, id)?;
                self.define(ty, id, self.out.load(variable))?;
            } else {
                self.instruction(instruction)?;
            }
        }
        self.out.span.set(block.terminator.span);
        match (block.terminator.parts(), merge) {
            ((Op::Branch, &[target]), _) => return self.edge(label, target).map(Some),
            ((Op::BranchConditional, &[condition, accept, reject, ..]), _) => {
                let condition = self.value(condition)?;
                return self.conditional(label, condition, [accept, reject], merge);
            }
            ((Op::Switch, &[selector, default, ref cases @ ..]), Some(merge)) if cases.len() % 2 == 0 => {
                // A negative case of a narrow type has its sign extended, and the selector does not.
                let mask = mask_of(self.program.numeric(self.type_of(selector)?)?.0);
                let cases = Vec::from_iter(cases.chunks(2).map(|case| [case[0] & mask, case[1]]));
                let selector = self.value(selector)?;
                return self.switch(label, selector, default, &cases, merge);
            }
            ((Op::Switch, &[selector, ..]), None) if self.value(selector).is_ok() => {
                let construct = "an OpSwitch with no OpSelectionMerge";
                return Err(Problem::unsupported(construct, "give the switch a merge block"));
            }
            ((Op::Return, []), _) => self.out.push(Statement::Return { value: None }),
            ((Op::ReturnValue, &[value]), _) => {
                let value = Some(self.value(value)?);
                self.out.push(Statement::Return { value });
            }
            ((op @ (Op::Kill | Op::TerminateInvocation), []), _) => self.discard(op)?,
            ((Op::Unreachable, []), _) => {}
            ((op, _), _) => return Err(Problem::malformed(op)),
        }
        Ok(None)
    }

    fn phi(&mut self, ty: Id, id: Id) -> Result<Value> {
        let ty = self.value_type(ty)?;
        Ok(*self.body.phis.entry(id).or_insert_with(|| self.out.local(ty)))
    }

    /// Stores what the phis of `to` take from `from`, and gives `to` back.
    fn edge(&mut self, from: Id, to: Id) -> Result<Id> {
        self.body.reached.insert(to);
        for instruction in &self.block(to)?.instructions {
            let (Op::Phi, &[ty, id, ref sources @ ..]) = instruction.parts() else { break };
            let source = sources.as_chunks().0.iter().find(|[_, parent]| *parent == from);
            let &[value, _] = source.ok_or_else(|| Problem::malformed(Op::Phi))?;
            self.out.store(self.phi(ty, id)?, self.value(value)?);
        }
        Ok(to)
    }

    fn branch(&mut self, from: Id, to: Id) -> Result<Block> {
        self.nested(|this| this.edge(from, to).and_then(|to| this.region(to)))
    }

    /// The statements of a construct that begins at `label`.
    fn enclosed(&mut self, label: Id) -> Result<Block> {
        self.nested(|this| this.with_joins(|this| this.region(label)))
    }

    /// None if a branch to `target` stays within the current construct.
    fn exit(&self, target: Id) -> Result<Option<Exit>> {
        let constructs = &self.body.constructs;
        let (mut is_in_inner_loop, mut is_outer_merge) = (false, false);
        for (depth, construct) in constructs.iter().enumerate().rev() {
            let is_innermost = depth + 1 == constructs.len();
            let exit = match &construct.kind {
                Kind::Selection => {
                    is_outer_merge |= construct.merge == target;
                    (is_innermost && construct.merge == target).then_some(Exit::End)
                }
                Kind::Continuing { header, .. } if *header == target && is_innermost => Some(Exit::End),
                Kind::Continuing { .. } if construct.merge == target => return Err(unstructured()),
                Kind::Continuing { .. } => break,
                _ if construct.merge == target => Some(Exit::Break(depth)),
                Kind::Loop { continue_target } => {
                    (*continue_target == target && !is_in_inner_loop).then_some(Exit::Continue)
                }
                Kind::Switch(cases) => {
                    let case = cases.labels.iter().position(|&label| label == target);
                    case.filter(|&case| case != cases.current)
                        .map(|case| Exit::FallThrough { switch: depth, case })
                }
            };
            if exit.is_some() {
                return Ok(exit);
            }
            is_in_inner_loop |= matches!(construct.kind, Kind::Loop { .. });
        }
        if is_outer_merge { Err(unstructured()) } else { Ok(None) }
    }

    fn leave(&mut self, exit: Exit) -> Result<()> {
        match exit {
            Exit::End => {}
            Exit::Continue => self.continue_loop(),
            Exit::Break(depth) => self.break_from(depth),
            Exit::FallThrough { switch, case } => {
                let out = self.out;
                if let Kind::Switch(cases) = &mut self.body.constructs[switch].kind {
                    cases.falls.push((cases.current, case));
                    let next = *cases.next.get_or_insert_with(|| out.local(out.numeric(Scalar::U32, None)));
                    out.store(next, out.uint(case as u32));
                }
                self.break_from(switch);
            }
        }
        Ok(())
    }

    /// Mesa's GLSL compiler makes an endless loop of a `continue` within two switches, so the inner is left first.
    fn continue_loop(&mut self) {
        let out = self.out;
        let constructs = self.body.constructs.iter_mut().rev();
        let in_loop = constructs.take_while(|construct| !matches!(construct.kind, Kind::Loop { .. }));
        let mut switches = in_loop.filter(|construct| matches!(construct.kind, Kind::Switch(_)));
        let (Some(inner), Some(_)) = (switches.next(), switches.next()) else {
            return out.push(Statement::Continue);
        };
        let flag = *inner.continuing.get_or_insert_with(|| out.local(out.numeric(Scalar::BOOL, None)));
        out.store(flag, out.boolean(true));
        out.push(Statement::Break);
    }

    fn break_from(&mut self, depth: usize) {
        let out = self.out;
        let (outer, inner) = self.body.constructs.split_at_mut(depth + 1);
        if let Some(nearest) = inner.iter_mut().rfind(|construct| !matches!(construct.kind, Kind::Selection))
        {
            let flag =
                *outer[depth].leaving.get_or_insert_with(|| out.local(out.numeric(Scalar::BOOL, None)));
            out.store(flag, out.boolean(true));
            if !nearest.passed_on.contains(&depth) {
                nearest.passed_on.push(depth);
            }
        }
        out.push(Statement::Break);
    }

    /// Runs `write` within a new construct, and gives that back.
    fn within<T>(
        &mut self,
        kind: Kind,
        merge: Id,
        write: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Construct)> {
        self.body.constructs.push(Construct {
            kind,
            merge,
            leaving: None,
            passed_on: Vec::new(),
            continuing: None,
        });
        let written = write(self)?;
        Ok((written, self.body.constructs.pop().expect("the construct was pushed above")))
    }

    /// Writes a finished construct's statements, and gives its merge block if any branch leads there.
    fn finish(&mut self, construct: Construct, statements: impl FnOnce(&mut Self)) -> Option<Id> {
        let out = self.out;
        for flag in construct.leaving.into_iter().chain(construct.continuing) {
            out.store(flag, out.boolean(false));
        }
        statements(self);
        if let Some(flag) = construct.continuing {
            out.when(out.load(flag), || self.continue_loop());
        }
        for depth in construct.passed_on {
            if let Some(flag) = self.body.constructs[depth].leaving {
                out.when(out.load(flag), || self.break_from(depth));
            }
        }
        self.body.reached.contains(&construct.merge).then_some(construct.merge)
    }

    fn conditional(
        &mut self,
        from: Id,
        condition: Value,
        targets: [Id; 2],
        merge: Option<Id>,
    ) -> Result<Option<Id>> {
        let (out, [accept, reject]) = (self.out, targets);
        if accept == reject {
            // A selection's merge block must still be known as such, to the blocks within it.
            let Some(merge) = merge else { return self.edge(from, accept).map(Some) };
            let (body, construct) = self.within(Kind::Selection, merge, |this| {
                this.edge(from, accept).and_then(|to| this.enclosed(to))
            })?;
            return Ok(self.finish(construct, |_| out.push(Statement::Block(body))));
        }
        let both = |this: &mut Self| {
            let (accept, reject) = (this.branch(from, accept)?, this.branch(from, reject)?);
            out.push(Statement::If { condition, accept, reject });
            Ok(())
        };
        if let Some(merge) = merge {
            let ((), construct) = self.within(Kind::Selection, merge, |this| this.with_joins(both))?;
            return Ok(self.finish(construct, |_| ()));
        }
        if let Some(Construct { kind: Kind::Continuing { header, break_if }, merge, .. }) =
            self.body.constructs.last_mut()
            && targets.contains(header)
            && targets.contains(merge)
        {
            *break_if = Some(if accept == *merge { condition } else { out.not(condition) });
            // Each of the two blocks reads its phis only after a branch to it, so both can be stored.
            return self.edge(from, accept).and(self.edge(from, reject)).and(Ok(None));
        }
        // Where one side jumps away, the other need not nest.
        let jumps = |exit: Option<Exit>| exit.is_some_and(|exit| exit != Exit::End);
        let (condition, away, onward) = match (jumps(self.exit(accept)?), jumps(self.exit(reject)?)) {
            (true, _) => (condition, accept, reject),
            (false, true) => (out.not(condition), reject, accept),
            (false, false) => return both(self).and(Ok(None)),
        };
        out.push(Statement::If { condition, accept: self.branch(from, away)?, reject: Block::new() });
        self.edge(from, onward).map(Some)
    }

    fn whole_loop(&mut self, header: Id, merge: Id, continue_target: Id) -> Result<Option<Id>> {
        let write_body = |this: &mut Self| {
            this.with_joins(|this| this.instructions(header, None).and_then(|next| this.go_on(next)))
        };
        let (mut body, construct) =
            self.within(Kind::Loop { continue_target }, merge, |this| this.nested(write_body))?;
        drop_final(&mut body, |statement| matches!(statement, Statement::Continue));
        let (mut continuing, mut break_if) = (Block::new(), None);
        if continue_target != header && self.body.reached.contains(&continue_target) {
            let kind = Kind::Continuing { header, break_if: None };
            let written = self.within(kind, merge, |this| this.enclosed(continue_target))?;
            if let (block, Construct { kind: Kind::Continuing { break_if: condition, .. }, .. }) = written {
                (continuing, break_if) = (block, condition);
            }
        }
        Ok(self.finish(construct, |this| this.out.push(Statement::Loop { body, continuing, break_if })))
    }

    fn switch(
        &mut self,
        from: Id,
        selector: Value,
        default: Id,
        cases: &[[u32; 2]],
        merge: Id,
    ) -> Result<Option<Id>> {
        let out = self.out;
        let mut arms: Vec<Arm> = Vec::new();
        let choices = cases.iter().map(|&[number, target]| (SwitchValue::U32(number), target));
        for (value, target) in choices.chain([(SwitchValue::Default, default)]) {
            match arms.iter_mut().find(|arm| arm.target == target) {
                Some(arm) => arm.values.push(value),
                None => {
                    arms.push(Arm { target, values: vec![value], entry: Block::new(), body: Block::new() })
                }
            }
        }
        // A target that leaves a construct is no case of this switch, and nothing can fall into it.
        let own = |arm: &Arm| if matches!(self.exit(arm.target), Ok(None)) { arm.target } else { merge };
        let cases = Cases { labels: arms.iter().map(own).collect(), ..Cases::default() };
        let ((), mut construct) = self.within(Kind::Switch(cases), merge, |this| {
            for (index, arm) in arms.iter_mut().enumerate() {
                if let Some(Construct { kind: Kind::Switch(cases), .. }) = this.body.constructs.last_mut() {
                    cases.current = index;
                }
                arm.entry = this.nested(|this| this.edge(from, arm.target).map(drop))?;
                arm.body = this.enclosed(arm.target)?;
                drop_final(&mut arm.body, |statement| matches!(statement, Statement::Break));
            }
            Ok(())
        })?;
        let Kind::Switch(cases) = std::mem::replace(&mut construct.kind, Kind::Selection) else {
            unreachable!("the construct was made as a switch");
        };
        let rounds = rounds(arms.len(), &cases.falls)?;
        Ok(self.finish(construct, |_| write_switches(out, selector, arms, &rounds, cases.next)))
    }
}

/// Removes a jump to where the end of the block leads anyway.
fn drop_final(block: &mut Block, is_needless: fn(&Statement) -> bool) {
    if block.last().is_some_and(is_needless) {
        block.cull(block.len() - 1..);
    }
}
