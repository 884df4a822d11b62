//! Ways through naga's IR that several passes share.

use naga::{Binding, Block, Function, Handle, Module, Span, Statement, Type, TypeInner};

/// Every function of a module with one entry point: callees before callers, the entry point last.
///
/// A function's place in this order is its handle's index.
pub(super) fn functions(module: &Module) -> impl DoubleEndedIterator<Item = &Function> {
    let entry_points = module.entry_points.iter().map(|entry_point| &entry_point.function);
    module.functions.iter().map(|(_, function)| function).chain(entry_points)
}

/// A statement, and what surrounds it within its function.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub statement: &'a Statement,
    pub span: Span,
    pub in_loop: bool,
    /// How many statements enclose it.
    pub depth: u32,
}

/// Every statement of a function, nested ones included, in no particular order.
pub(super) fn statements(function: &Function) -> Vec<Visit<'_>> {
    let mut visits = Vec::new();
    let mut pending: Vec<(&Block, bool, u32)> = vec![(&function.body, false, 0)];
    while let Some((block, in_loop, depth)) = pending.pop() {
        for (statement, &span) in block.span_iter() {
            visits.push(Visit { statement, span, in_loop, depth });
            let inner = match statement {
                Statement::Block(block) => vec![block],
                Statement::If { accept, reject, .. } => vec![accept, reject],
                Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
                Statement::Loop { body, continuing, .. } => vec![body, continuing],
                _ => continue,
            };
            let in_loop = in_loop || matches!(statement, Statement::Loop { .. });
            pending.extend(inner.into_iter().map(|block| (block, in_loop, depth + 1)));
        }
    }
    visits
}

/// An input or output of an entry point.
#[derive(Clone, Copy)]
pub(super) struct Varying<'a> {
    pub binding: &'a Binding,
    pub ty: Handle<Type>,
    /// Its index in the struct that holds it, if one does.
    pub member: Option<u32>,
}

/// The inputs or outputs that an entry point's argument or result stands for.
pub(super) fn varyings<'a>(
    module: &'a Module,
    ty: Handle<Type>,
    binding: Option<&'a Binding>,
) -> Vec<Varying<'a>> {
    match (binding, &module.types[ty].inner) {
        (Some(binding), _) => vec![Varying { binding, ty, member: None }],
        (None, TypeInner::Struct { members, .. }) => (0..)
            .zip(members)
            .filter_map(|(i, m)| Some(Varying { binding: m.binding.as_ref()?, ty: m.ty, member: Some(i) }))
            .collect(),
        (None, _) => Vec::new(),
    }
}

/// The outputs of a module's only entry point.
pub(super) fn outputs(module: &Module) -> Vec<Varying<'_>> {
    let result = module.entry_points[0].function.result.as_ref();
    result.map_or_else(Vec::new, |result| varyings(module, result.ty, result.binding.as_ref()))
}
