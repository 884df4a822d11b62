//! The statements that are left once a shader's constants have decided its branches.

use naga::{Block, Expression, Function, Handle, Literal, Module, Statement, SwitchValue, UnaryOperator};

use crate::shader::walk::Visit;

/// As `walk::statements`, without those that can never run. Only a condition that is itself a constant counts.
pub(super) fn statements<'a>(module: &Module, function: &'a Function) -> Vec<Visit<'a>> {
    let mut walk = Walk { module, function, visits: Vec::new() };
    walk.block(&function.body, false, 0);
    walk.visits
}

struct Walk<'m, 'a> {
    module: &'m Module,
    function: &'a Function,
    visits: Vec<Visit<'a>>,
}

impl<'a> Walk<'_, 'a> {
    /// Returns whether the end of the block may be reached.
    fn block(&mut self, block: &'a Block, in_loop: bool, depth: u32) -> bool {
        block.span_iter().all(|(statement, &span)| {
            self.visits.push(Visit { statement, span, in_loop, depth });
            self.statement(statement, in_loop, depth + 1)
        })
    }

    fn statement(&mut self, statement: &'a Statement, in_loop: bool, depth: u32) -> bool {
        match statement {
            Statement::Return { .. } | Statement::Break | Statement::Continue => return false,
            Statement::Block(block) => return self.block(block, in_loop, depth),
            Statement::If { condition, accept, reject } => {
                let known = self.constant(*condition);
                let accepts = known != Some(0) && self.block(accept, in_loop, depth);
                return accepts | (known != Some(1) && self.block(reject, in_loop, depth));
            }
            Statement::Loop { body, continuing, .. } => {
                self.block(body, true, depth);
                self.block(continuing, true, depth);
            }
            Statement::Switch { selector, cases } => {
                let find =
                    |values: &[SwitchValue]| cases.iter().position(|case| values.contains(&case.value));
                let chosen = self.constant(*selector).and_then(|bits| {
                    find(&[SwitchValue::U32(bits), SwitchValue::I32(bits as i32)])
                        .or(find(&[SwitchValue::Default]))
                });
                for case in &cases[chosen.unwrap_or(0)..] {
                    self.block(&case.body, in_loop, depth);
                    if chosen.is_some() && !case.fall_through {
                        break;
                    }
                }
            }
            _ => {}
        }
        true
    }

    /// The bits of an integer, or 0 or 1 for a Boolean.
    fn constant(&self, value: Handle<Expression>) -> Option<u32> {
        let expressions = &self.function.expressions;
        let (value, flip) = match expressions[value] {
            Expression::Unary { op: UnaryOperator::LogicalNot, expr } => (expr, 1),
            _ => (value, 0),
        };
        let expression = match &expressions[value] {
            Expression::Constant(named) => {
                &self.module.global_expressions[self.module.constants[*named].init]
            }
            other => other,
        };
        match *expression {
            Expression::Literal(Literal::Bool(truth)) => Some(u32::from(truth) ^ flip),
            Expression::Literal(Literal::U32(bits)) => Some(bits),
            Expression::Literal(Literal::I32(number)) => Some(number as u32),
            _ => None,
        }
    }
}
