//! Walks the statements of a syntax tree.

use wesl::syntax::{CompoundStatement, Statement};

/// The blocks that lie directly within a statement.
pub(super) fn blocks(statement: &mut Statement) -> Vec<&mut CompoundStatement> {
    match statement {
        Statement::Compound(block) => vec![block],
        Statement::If(choice) => [&mut choice.if_clause.body]
            .into_iter()
            .chain(choice.else_if_clauses.iter_mut().map(|clause| &mut clause.body))
            .chain(choice.else_clause.iter_mut().map(|clause| &mut clause.body))
            .collect(),
        Statement::Switch(switch) => switch.clauses.iter_mut().map(|clause| &mut clause.body).collect(),
        Statement::Loop(repeat) => [&mut repeat.body]
            .into_iter()
            .chain(repeat.continuing.iter_mut().map(|end| &mut end.body))
            .collect(),
        Statement::For(repeat) => vec![&mut repeat.body],
        Statement::While(repeat) => vec![&mut repeat.body],
        _ => Vec::new(),
    }
}
