//! Replaces some of a function's variables or arguments with expressions that are evaluated as it starts.

use naga::{Arena, Block, Expression, Function, Range, Statement};

use super::builder::Value;
use super::walk;

/// `prologue` holds the new expressions, and `replacement` gives the one that takes an old one's place, if any.
///
/// Returns the new handle of each old expression, or `None` for a statement that [`walk`] does not know.
pub(super) fn substitute(
    function: &mut Function,
    prologue: Arena<Expression>,
    replacement: impl Fn(&Expression) -> Option<Value>,
) -> Option<Vec<Value>> {
    let evaluated = prologue.iter().filter(|(_, expression)| !expression.needs_pre_emit());
    let first = evaluated.map(|(value, _)| Statement::Emit(Range::new_from_bounds(value, value))).collect();
    // An expression must come after its operands, so all the old ones move up.
    let mut old = std::mem::replace(&mut function.expressions, prologue);
    let mut moved: Vec<Value> = Vec::new();
    for (_, mut expression, span) in old.drain() {
        walk::operands(&mut expression).into_iter().for_each(|operand| *operand = moved[operand.index()]);
        moved.push(replacement(&expression).unwrap_or_else(|| function.expressions.append(expression, span)));
    }

    let follow = |handle: &mut Value| *handle = moved[handle.index()];
    function.local_variables.iter_mut().filter_map(|(_, local)| local.init.as_mut()).for_each(follow);
    let names = std::mem::take(&mut function.named_expressions).into_iter();
    function.named_expressions = names.map(|(old, name)| (moved[old.index()], name)).collect();
    let mut knows_all = true;
    walk::change_statements(function, |statement| {
        if let Statement::Emit(range) = statement
            && let Some((first, last)) = range.first_and_last()
        {
            *range = Range::new_from_bounds(moved[first.index()], moved[last.index()]);
        }
        match walk::statement_operands(statement) {
            Some(operands) => operands.into_iter().for_each(follow),
            None => knows_all = false,
        }
    });
    function.body.splice(..0, Block::from_vec(first));
    knows_all.then_some(moved)
}
