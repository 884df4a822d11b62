//! Ways through naga's IR that several passes share.

use naga::{
    Arena, AtomicFunction, Binding, Block, Expression, Function, GatherMode, Handle, ImageQuery, Module,
    SampleLevel, Span, Statement, SubgroupOperation, Type, TypeInner,
};

/// Every function of a module: callees before callers, and the entry points last.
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
            let in_loop = in_loop || matches!(statement, Statement::Loop { .. });
            pending.extend(inner_blocks(statement).into_iter().map(|block| (block, in_loop, depth + 1)));
        }
    }
    visits
}

/// The blocks that lie directly within a statement.
pub(crate) fn inner_blocks(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(block) => vec![block],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        _ => Vec::new(),
    }
}

pub(super) fn inner_blocks_mut(statement: &mut Statement) -> Vec<&mut Block> {
    match statement {
        Statement::Block(block) => vec![block],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        _ => Vec::new(),
    }
}

/// Hands every statement of a function to `change`, nested ones included, in no particular order.
pub(super) fn change_statements(function: &mut Function, mut change: impl FnMut(&mut Statement)) {
    let mut pending: Vec<&mut Block> = vec![&mut function.body];
    while let Some(block) = pending.pop() {
        for statement in block.iter_mut() {
            change(statement);
            pending.extend(inner_blocks_mut(statement));
        }
    }
}

/// The expressions that a statement names, apart from those of an `Emit` and of inner blocks. It is `None`
/// for a kind that no supported shader or linked kernel can hold.
pub(super) fn statement_operands(statement: &mut Statement) -> Option<Vec<&mut Handle<Expression>>> {
    Some(match statement {
        Statement::Emit(_) | Statement::Block(_) | Statement::Break | Statement::Continue => Vec::new(),
        Statement::Kill | Statement::ControlBarrier(_) | Statement::MemoryBarrier(_) => Vec::new(),
        Statement::If { condition: only, .. } | Statement::Switch { selector: only, .. } => vec![only],
        Statement::Loop { break_if: value, .. } | Statement::Return { value } => value.iter_mut().collect(),
        Statement::Call { arguments, result, .. } => arguments.iter_mut().chain(result).collect(),
        Statement::Store { pointer, value } => vec![pointer, value],
        Statement::WorkGroupUniformLoad { pointer, result } => vec![pointer, result],
        Statement::ImageStore { image, coordinate, array_index, value }
        | Statement::ImageAtomic { image, coordinate, array_index, value, .. } => {
            [image, coordinate, value].into_iter().chain(array_index).collect()
        }
        Statement::Atomic { pointer, fun, value, result } => {
            let compare =
                if let AtomicFunction::Exchange { compare } = fun { compare.as_mut() } else { None };
            [pointer, value].into_iter().chain(compare).chain(result).collect()
        }
        // Only our own kernels have these, and none of them does arithmetic.
        Statement::SubgroupBallot { result, predicate } => [result].into_iter().chain(predicate).collect(),
        Statement::SubgroupGather { mode: GatherMode::Shuffle(lane), argument, result } => {
            vec![lane, argument, result]
        }
        Statement::SubgroupCollectiveOperation { op: SubgroupOperation::Any, argument, result, .. } => {
            vec![argument, result]
        }
        _ => return None,
    })
}

/// The functions that a function calls, once for each call.
pub(super) fn callees(function: &Function) -> impl Iterator<Item = Handle<Function>> {
    statements(function).into_iter().filter_map(|visit| match *visit.statement {
        Statement::Call { function, .. } => Some(function),
        _ => None,
    })
}

/// The variable or argument that a pointer leads into.
pub(crate) fn root(expressions: &Arena<Expression>, mut pointer: Handle<Expression>) -> &Expression {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } = expressions[pointer] {
        pointer = base;
    }
    &expressions[pointer]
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

/// The expressions that `expression` refers to, for every kind that a supported shader can hold.
pub(super) fn operands(expression: &mut Expression) -> Vec<&mut Handle<Expression>> {
    match expression {
        Expression::Compose { components, .. } => components.iter_mut().collect(),
        Expression::AccessIndex { base: only, .. }
        | Expression::Splat { value: only, .. }
        | Expression::Swizzle { vector: only, .. }
        | Expression::Load { pointer: only }
        | Expression::Unary { expr: only, .. }
        | Expression::Derivative { expr: only, .. }
        | Expression::Relational { argument: only, .. }
        | Expression::As { expr: only, .. }
        | Expression::Bitcast { expr: only, .. }
        | Expression::ArrayLength(only) => vec![only],
        Expression::Access { base, index } => vec![base, index],
        Expression::Binary { left, right, .. } => vec![left, right],
        Expression::Select { condition, accept, reject } => vec![condition, accept, reject],
        Expression::Math { arg, arg1, arg2, arg3, .. } => {
            [arg].into_iter().chain(arg1).chain(arg2).chain(arg3).collect()
        }
        Expression::ImageSample {
            image, sampler, coordinate, array_index, offset, level, depth_ref, ..
        } => {
            let level = match level {
                SampleLevel::Auto | SampleLevel::Zero => vec![],
                SampleLevel::Exact(value) | SampleLevel::Bias(value) => vec![value],
                SampleLevel::Gradient { x, y } => vec![x, y],
            };
            let always = [image, sampler, coordinate].into_iter();
            always.chain(array_index).chain(offset).chain(level).chain(depth_ref).collect()
        }
        Expression::ImageLoad { image, coordinate, array_index, sample, level } => {
            [image, coordinate].into_iter().chain(array_index).chain(sample).chain(level).collect()
        }
        Expression::ImageQuery { image, query: ImageQuery::Size { level: Some(level) } } => {
            vec![image, level]
        }
        Expression::ImageQuery { image, .. } => vec![image],
        _ => vec![],
    }
}

pub(super) fn is_depth_texture(ty: &TypeInner) -> bool {
    matches!(ty, TypeInner::Image { class, .. } if class.is_depth())
}

/// The type of an expression that is a global or an argument, as every texture and sampler is.
pub(super) fn opaque_type(
    module: &Module,
    function: &Function,
    value: Handle<Expression>,
) -> Option<Handle<Type>> {
    match function.expressions[value] {
        Expression::GlobalVariable(global) => Some(module.global_variables[global].ty),
        Expression::FunctionArgument(index) => Some(function.arguments.get(index as usize)?.ty),
        _ => None,
    }
}
