//! Discards, writes to memory and loops: what the kernel must have a say in.

use std::mem;

use naga::{
    AddressSpace, AtomicFunction, BinaryOperator, Block, Expression, Handle, Statement, UnaryOperator,
};

use super::function::Importer;
use super::kernel::{self, Missing};
use crate::shader::Derivatives;

/// llvmpipe nests all that follows a return one level deeper, and has room for only so many.
const MOST_EARLY_RETURNS: u32 = 32;

impl Importer<'_, '_> {
    pub fn discard(&mut self) -> Result<(), Missing> {
        let demote = kernel::function(self.out.module, "shader_discard")?;
        self.out.invoke(demote, Vec::new());
        self.traits.discards = true;
        if self.may_return_early() {
            self.linker.early_returns += 1;
            let statement = self.empty_return();
            self.out.push(statement);
        }
        Ok(())
    }

    /// Passes a callee's early return on.
    pub fn return_if_discarded(&mut self) -> Result<(), Missing> {
        if !self.may_return_early() {
            return Ok(());
        }
        self.linker.early_returns += 1;
        let statement = self.empty_return();
        self.if_discarded(statement)
    }

    /// A function may end in a discard where it would otherwise have to return a value.
    pub fn return_after_final_discard(&mut self) {
        if self.traits.discards && !matches!(self.out.function.body.last(), Some(Statement::Return { .. })) {
            let statement = self.empty_return();
            self.out.push(statement);
        }
    }

    /// With derivatives, a discarded pixel must run on as a helper to its neighbours.
    fn may_return_early(&self) -> bool {
        self.linker.derivatives == Derivatives::None && !self.in_continuing && !self.is_out_of_returns()
    }

    fn is_out_of_returns(&self) -> bool {
        self.linker.early_returns >= MOST_EARLY_RETURNS
    }

    fn empty_return(&mut self) -> Statement {
        let ty = self.out.function.result.as_ref().map(|result| result.ty);
        Statement::Return { value: ty.map(|ty| self.out.declare(Expression::ZeroValue(ty))) }
    }

    fn if_discarded(&mut self, statement: Statement) -> Result<(), Missing> {
        let discarded = self.ask_kernel("shader_is_discarded", Vec::new())?;
        self.out.when(discarded, |out| out.push(statement));
        Ok(())
    }

    /// Takes a discarded pixel out of its loop, once it has no spare rounds.
    fn break_if_discarded(&mut self) -> Result<(), Missing> {
        let Some(spare) = self.linker.spare_rounds else { return self.if_discarded(Statement::Break) };
        let discarded = self.ask_kernel("shader_is_discarded", Vec::new())?;
        self.out.when(discarded, |out| {
            let pointer = out.declare(Expression::GlobalVariable(spare.variable));
            let (rounds, zero, one) = (out.load(pointer), out.number(0), out.number(1));
            let has_none = out.binary(rounds, BinaryOperator::Equal, zero);
            out.when(has_none, |out| out.push(Statement::Break));
            let fewer = out.binary(rounds, BinaryOperator::Subtract, one);
            out.store(pointer, fewer);
        });
        Ok(())
    }

    pub fn store(&mut self, pointer: Handle<Expression>, value: Handle<Expression>) -> Result<(), Missing> {
        let is_storage = matches!(self.type_of(pointer).pointer_space(), Some(AddressSpace::Storage { .. }));
        let (pointer, value) = (self.value(pointer), self.value(value));
        if is_storage {
            let may_write = self.ask_kernel("shader_may_write", Vec::new())?;
            self.out.when(may_write, |out| out.store(pointer, value));
        } else {
            self.out.store(pointer, value);
        }
        Ok(())
    }

    pub fn atomic(
        &mut self,
        pointer: Handle<Expression>,
        mut fun: AtomicFunction,
        value: Handle<Expression>,
        result: Option<Handle<Expression>>,
    ) -> Result<(), Missing> {
        let (pointer, value) = (self.value(pointer), self.value(value));
        if let AtomicFunction::Exchange { compare: Some(compare) } = &mut fun {
            *compare = self.value(*compare);
        }
        let may_write = self.ask_kernel("shader_may_write", Vec::new())?;
        let outcome = result.map(|old| (old, self.copy(old)));
        let Some((old, outcome @ Expression::AtomicResult { ty, .. })) = outcome else {
            self.out.when(may_write, |out| out.push(Statement::Atomic { pointer, fun, value, result: None }));
            return Ok(());
        };
        // What a helper gets is undefined. A compare-exchange reports success, so that a retry loop ends.
        let for_helpers = match fun {
            AtomicFunction::Exchange { compare: Some(expected) } => {
                let exchanged =
                    self.out.emit(Expression::Unary { op: UnaryOperator::LogicalNot, expr: may_write });
                self.out.compose(ty, vec![expected, exchanged])
            }
            _ => self.out.declare(Expression::ZeroValue(ty)),
        };
        let variable = self.out.local(ty);
        self.out.store(variable, for_helpers);
        self.out.when(may_write, |out| {
            let result = out.declare(outcome);
            out.push(Statement::Atomic { pointer, fun, value, result: Some(result) });
            out.store(variable, result);
        });
        self.values[old.index()] = Some(self.out.load(variable));
        Ok(())
    }

    pub fn bounded_loop(
        &mut self,
        body: &Block,
        continuing: &Block,
        break_if: Option<Handle<Expression>>,
    ) -> Result<Statement, Missing> {
        let before = mem::take(&mut self.traits);
        let rest = self.block(body)?;
        let was_in_continuing = mem::replace(&mut self.in_continuing, true);
        let continuing = self.block(continuing)?;
        self.in_continuing = was_in_continuing;

        let outer = self.out.open();
        let must_end = self.ask_kernel("shader_loop_must_end", Vec::new())?;
        if !self.linker.counted_loops.has(body) {
            self.out.when(must_end, |out| out.push(Statement::Break));
        }
        // In GLSL and SPIR-V a discard may be a loop's only way out. The pixel stays in the loop
        // only if its neighbours need it there.
        let discard_ends_loop = self.linker.shader.has_vulkan_semantics() && !self.traits.takes_derivatives;
        if self.is_out_of_returns() || self.traits.discards && discard_ends_loop && !self.may_return_early() {
            self.break_if_discarded()?;
        }
        self.out.function.body.extend_block(rest);
        self.traits.include(before);
        let body = self.out.close(outer);
        Ok(Statement::Loop { body, continuing, break_if: break_if.map(|condition| self.value(condition)) })
    }
}
