//! Two rewrites of loops, which make kernels several times faster on CPU drivers.
//!
//! A loop that is marked `@unroll` is unrolled, so that arrays which it indexes stay in registers. Drivers
//! unroll only when they see fit, and a CPU driver goes through a dynamic index one lane at a time.
//!
//! Every other loop with a condition is entered only if it has a first round, and then tests at its end.
//! llvmpipe leaves a loop only at its end, so a test at the top costs one more run of the whole body.

use std::mem;

use wesl::syntax::{
    Attribute, Attributes, BinaryOperator, BreakIfStatement, CompoundStatement, ContinuingStatement,
    Declaration, DeclarationKind, Expression, ExpressionNode, ForStatement, IfClause, IfStatement,
    LiteralExpression, LoopStatement, ParenthesizedExpression, Span, Statement, StatementNode,
    UnaryExpression, UnaryOperator,
};

use super::values::Values;
use super::walk;

/// A loop that cannot be unrolled, and why.
pub(super) type Refusal = (Span, &'static str);

/// Rewrites the loops of a function's body, and makes each `@if(COUNT > 2)` in it true or false.
pub(super) fn rewrite(body: &mut CompoundStatement, values: &Values) -> Result<(), Refusal> {
    for node in &mut body.statements {
        let (span, statement) = (node.span(), node.node_mut());
        let unrolls = match statement {
            Statement::For(repeat) => repeat.attributes.iter().any(|attribute| is_unroll(attribute)),
            _ => false,
        };
        if unrolls && walk::blocks(statement).into_iter().any(|body| leaves_loop(body, true)) {
            return Err((span, "a loop with `break` or `continue` cannot be unrolled"));
        }
        walk::blocks(statement).into_iter().try_for_each(|block| rewrite(block, values))?;
        *statement = match mem::replace(statement, Statement::Void) {
            Statement::For(repeat) if unrolls => unroll(repeat, values).ok_or((
                span,
                "only a loop of the form `for (var i: u32 = 0u; i < COUNT; i++)` can be unrolled",
            ))?,
            Statement::For(ForStatement {
                attributes,
                initializer,
                condition: Some(condition),
                update,
                body,
            }) => block(attributes, initializer.into_iter().chain([test_at_end(condition, body, update)])),
            Statement::While(repeat) => {
                block(repeat.attributes, [test_at_end(repeat.condition, repeat.body, None)])
            }
            other => other,
        };
        match statement {
            Statement::If(choice) => values.settle_comparisons(&mut choice.attributes),
            Statement::Compound(block) => values.settle_comparisons(&mut block.attributes),
            _ => {}
        }
    }
    Ok(())
}

fn is_unroll(attribute: &Attribute) -> bool {
    matches!(attribute, Attribute::Custom(custom) if custom.name == "unroll")
}

/// Whether a `continue`, or a `break` that is not within a `switch`, belongs to the loop around `body`.
fn leaves_loop(body: &mut CompoundStatement, break_counts: bool) -> bool {
    body.statements.iter_mut().any(|node| match node.node_mut() {
        Statement::Break(_) => break_counts,
        Statement::Continue(_) => true,
        Statement::Loop(_) | Statement::For(_) | Statement::While(_) => false,
        other => {
            let break_counts = break_counts && !matches!(other, Statement::Switch(_));
            walk::blocks(other).into_iter().any(|block| leaves_loop(block, break_counts))
        }
    })
}

/// A copy of the body for each round, in which the counter is a constant. So naga refuses a write to it.
fn unroll(mut repeat: ForStatement, values: &Values) -> Option<Statement> {
    let (Statement::Declaration(counter), Expression::Binary(test), Statement::Increment(step)) =
        (repeat.initializer.as_deref()?, repeat.condition.as_deref()?, repeat.update.as_deref()?)
    else {
        return None;
    };
    let is_counter = |expression: &Expression| expression.to_string() == counter.ident.to_string();
    let Expression::Literal(LiteralExpression::U32(first)) = *counter.initializer.as_deref()? else {
        return None;
    };
    if test.operator != BinaryOperator::LessThan || !is_counter(&test.left) || !is_counter(&step.expression) {
        return None;
    }
    let Some(end) = values.count_of(&test.right) else {
        // This kernel may not use the function. If it does, the `@unroll` that is left is refused.
        return matches!(*test.right, Expression::TypeOrIdentifier(_)).then_some(Statement::For(repeat));
    };
    let round = |value: u32| {
        let initializer = Some(Expression::Literal(LiteralExpression::U32(value)).into());
        let constant = Declaration { kind: DeclarationKind::Const, initializer, ..counter.clone() };
        let statements = [Statement::Declaration(constant), Statement::Compound(repeat.body.clone())];
        StatementNode::from(block(Vec::new(), statements.map(StatementNode::from)))
    };
    let rounds: Vec<StatementNode> = (first..end).map(round).collect();
    repeat.attributes.retain(|attribute| !is_unroll(attribute));
    Some(block(repeat.attributes, rounds))
}

/// `if condition { loop { body continuing { update; break if !(condition); } } }`
fn test_at_end(
    condition: ExpressionNode,
    body: CompoundStatement,
    update: Option<StatementNode>,
) -> StatementNode {
    let operand = Expression::Parenthesized(ParenthesizedExpression { expression: condition.clone() }).into();
    let expression =
        Expression::Unary(UnaryExpression { operator: UnaryOperator::LogicalNegation, operand }).into();
    let continuing = ContinuingStatement {
        attributes: Vec::new(),
        body: plain(update),
        break_if: Some(BreakIfStatement { attributes: Vec::new(), expression }),
    };
    // In a block of its own, the body's names cannot hide those of the condition.
    let body = plain([Statement::Compound(body).into()]);
    let repeat = LoopStatement { attributes: Vec::new(), body, continuing: Some(continuing) };
    let span = condition.span();
    let choice = IfStatement {
        attributes: Vec::new(),
        if_clause: IfClause { expression: condition, body: plain([Statement::Loop(repeat).into()]) },
        else_if_clauses: Vec::new(),
        else_clause: None,
    };
    StatementNode::new(Statement::If(choice), span)
}

fn plain(statements: impl IntoIterator<Item = StatementNode>) -> CompoundStatement {
    CompoundStatement { attributes: Vec::new(), statements: statements.into_iter().collect() }
}

fn block(attributes: Attributes, statements: impl IntoIterator<Item = StatementNode>) -> Statement {
    Statement::Compound(CompoundStatement { attributes, ..plain(statements) })
}
