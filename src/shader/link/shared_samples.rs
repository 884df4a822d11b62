//! Lets the samples of one texture share one copy of our sampler's code.
//!
//! A driver inlines every call, so it would compile the sampler once for each sample. Within a stretch of
//! straight-line code, samples that do not depend on one another become one loop instead:
//!
//! ```text
//! a = sample(uv); sum += a; far = uv + d; b = sample(far); sum += b
//! far = uv + d; for each of (uv, far): sample; sum += a; sum += b
//! ```
//!
//! What needs a sample's result moves behind the loop, and keeps its order there. So no value changes.

use std::collections::HashSet;
use std::mem;

use naga::{
    BinaryOperator, Block, Expression, Function, FunctionArgument, FunctionResult, Handle, LocalVariable,
    Module, Range, Scalar, Statement, Type, TypeInner, VectorSize,
};

use super::declarations::USER_PREFIX;
use super::kernel;
use crate::shader::builder::{Builder, Value};
use crate::shader::walk;

/// The long routines of wgsl/sampling/sampled_image.wgsl. Each gives a `vec4<u32>`.
const ROUTINES: [&str; 3] = ["sample_with_gradients", "sample_at_lod", "gather_texels"];

/// Rewrites every function of a linked kernel.
pub(crate) fn share_samples(kernel: &mut Module) {
    let (mut samplers, mut movable) = (HashSet::new(), HashSet::new());
    for (handle, function) in kernel.functions.iter() {
        let name = function.name.as_deref().filter(|name| !name.starts_with(USER_PREFIX)).unwrap_or_default();
        if ROUTINES.iter().any(|routine| name.ends_with(routine)) {
            samplers.insert(handle);
        } else if only_gives_a_value(kernel, function, &movable) {
            movable.insert(handle);
        }
    }
    let has_several =
        |function: &Function| walk::callees(function).filter(|f| samplers.contains(f)).count() > 1;
    let callers =
        Vec::from_iter(kernel.functions.iter().filter(|(_, f)| has_several(f)).map(|(handle, _)| handle));
    if callers.is_empty() {
        return;
    }
    let (identity, texel) = add_identity(kernel);
    for caller in callers {
        let function = mem::take(&mut kernel.functions[caller]);
        let out = Builder { module: kernel, function };
        let mut sharer = Sharer { out, samplers: &samplers, movable: &movable, identity, texel };
        let body = sharer.out.open();
        sharer.out.function.body = sharer.block(body);
        kernel.functions[caller] = sharer.out.function;
    }
    kernel::put_callees_first(kernel);
}

/// Whether a call neither writes to anything of its caller's nor reads the caller's variables.
fn only_gives_a_value(kernel: &Module, function: &Function, known: &HashSet<Handle<Function>>) -> bool {
    function.arguments.iter().all(|argument| kernel.types[argument.ty].inner.pointer_space().is_none())
        && walk::statements(function).iter().all(|visit| match *visit.statement {
            Statement::Store { pointer, .. } => local_of(function, pointer).is_some(),
            Statement::Call { function, .. } => known.contains(&function),
            Statement::Emit(_) | Statement::Return { .. } | Statement::Break | Statement::Continue => true,
            ref other => !walk::inner_blocks(other).is_empty(),
        })
}

fn local_of(function: &Function, pointer: Value) -> Option<Handle<LocalVariable>> {
    match *walk::root(&function.expressions, pointer) {
        Expression::LocalVariable(local) => Some(local),
        _ => None,
    }
}

/// An expression may refer only to earlier ones. So a sample's result stays that of a call, which is to this function.
fn add_identity(kernel: &mut Module) -> (Handle<Function>, Handle<Type>) {
    let mut out = Builder::new(kernel, Some("shared_sample".into()));
    let ty = out.ty(Scalar::U32.to_inner_vector(VectorSize::Quad));
    out.function.arguments.push(FunctionArgument { name: None, ty, binding: None });
    out.function.result = Some(FunctionResult { ty, binding: None });
    let value = Some(out.declare(Expression::FunctionArgument(0)));
    out.push(Statement::Return { value });
    let function = out.function;
    (kernel.functions.append(function, naga::Span::UNDEFINED), ty)
}

struct Sample {
    routine: Handle<Function>,
    arguments: Vec<Value>,
    result: Value,
}

/// The samples that are yet to be written, and all that must wait for them.
#[derive(Default)]
struct Waiting {
    samples: Vec<Sample>,
    statements: Vec<Statement>,
    values: HashSet<Value>,
    variables: HashSet<Handle<LocalVariable>>,
}

struct Sharer<'a> {
    out: Builder<'a>,
    samplers: &'a HashSet<Handle<Function>>,
    movable: &'a HashSet<Handle<Function>>,
    identity: Handle<Function>,
    texel: Handle<Type>,
}

impl Sharer<'_> {
    fn block(&mut self, block: Block) -> Block {
        let (outer, waiting) = (self.out.open(), &mut Waiting::default());
        for (statement, _) in block.span_into_iter() {
            self.statement(statement, waiting);
        }
        self.flush(waiting);
        self.out.close(outer)
    }

    fn statement(&mut self, mut statement: Statement, waiting: &mut Waiting) {
        match statement {
            Statement::Call { function: routine, arguments, result: Some(result) }
                if self.samplers.contains(&routine) =>
            {
                if arguments.iter().any(|argument| waiting.values.contains(argument)) {
                    self.flush(waiting);
                }
                waiting.values.insert(result);
                waiting.samples.push(Sample { routine, arguments, result });
            }
            Statement::Call { function, ref arguments, result } if self.movable.contains(&function) => {
                self.place(statement.clone(), arguments, result, None, waiting);
            }
            Statement::Emit(range) => {
                for value in range {
                    let mut expression = self.out.function.expressions[value].clone();
                    let operands =
                        Vec::from_iter(walk::operands(&mut expression).into_iter().map(|operand| *operand));
                    let is_load = matches!(expression, Expression::Load { .. });
                    let variable = is_load.then(|| local_of(&self.out.function, operands[0])).flatten();
                    let emit = Statement::Emit(Range::new_from_bounds(value, value));
                    self.place(emit, &operands, Some(value), variable, waiting);
                }
            }
            Statement::Store { pointer, value } if local_of(&self.out.function, pointer).is_some() => {
                self.place(
                    statement,
                    &[pointer, value],
                    None,
                    local_of(&self.out.function, pointer),
                    waiting,
                );
            }
            _ => {
                self.flush(waiting);
                for block in walk::inner_blocks_mut(&mut statement) {
                    *block = self.block(mem::take(block));
                }
                self.out.push(statement);
            }
        }
    }

    /// Writes a statement that can move, unless it must wait. `variable` is the one that it loads or stores.
    fn place(
        &mut self,
        statement: Statement,
        operands: &[Value],
        result: Option<Value>,
        variable: Option<Handle<LocalVariable>>,
        waiting: &mut Waiting,
    ) {
        if operands.iter().any(|operand| waiting.values.contains(operand))
            || variable.is_some_and(|variable| waiting.variables.contains(&variable))
        {
            waiting.values.extend(result);
            waiting.variables.extend(variable);
            waiting.statements.push(statement);
        } else {
            self.out.push(statement);
        }
    }

    fn flush(&mut self, waiting: &mut Waiting) {
        let Waiting { mut samples, statements, .. } = mem::take(waiting);
        samples.sort_by_key(|sample| sample.routine);
        for alike in samples.chunk_by(|a, b| a.routine == b.routine) {
            if let [Sample { routine, arguments, result }] = alike {
                self.out.push(Statement::Call {
                    function: *routine,
                    arguments: arguments.clone(),
                    result: Some(*result),
                });
            } else {
                self.sample_in_a_loop(alike);
            }
        }
        statements.into_iter().for_each(|statement| self.out.push(statement));
    }

    /// It selects where it could index, which a CPU driver would do one lane at a time.
    fn sample_in_a_loop(&mut self, samples: &[Sample]) {
        let out = &mut self.out;
        let word = out.ty(TypeInner::Scalar(Scalar::U32));
        let (counter, zero) = (out.local(word), out.number(0));
        let texels = Vec::from_iter(samples.iter().map(|_| out.local(self.texel)));
        out.store(counter, zero);

        let outer = out.open();
        let index = out.load(counter);
        let mut arguments = samples[0].arguments.clone();
        for (number, sample) in (0..).zip(samples).skip(1) {
            let number = out.number(number);
            let condition = out.binary(index, BinaryOperator::Equal, number);
            for (argument, &accept) in arguments.iter_mut().zip(&sample.arguments) {
                *argument = out.emit(Expression::Select { condition, accept, reject: *argument });
            }
        }
        // Each texel moves down one place in every round, and so ends in its own.
        let newest = out.call(samples[0].routine, arguments);
        for (place, &texel) in texels.iter().enumerate() {
            let next = texels.get(place + 1).map_or(newest, |&next| out.load(next));
            out.store(texel, next);
        }
        let [one, count] = [1, samples.len() as u32].map(|number| out.number(number));
        let next = out.binary(index, BinaryOperator::Add, one);
        out.store(counter, next);
        let body = out.open();
        let done = out.load(counter);
        let break_if = Some(out.binary(done, BinaryOperator::GreaterEqual, count));
        let continuing = out.close(outer);
        out.push(Statement::Loop { body, continuing, break_if });

        for (sample, texel) in samples.iter().zip(texels) {
            out.function.expressions[sample.result] = Expression::CallResult(self.identity);
            let arguments = vec![out.load(texel)];
            out.push(Statement::Call { function: self.identity, arguments, result: Some(sample.result) });
        }
    }
}

#[cfg(test)]
mod tests {
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;

    #[test]
    fn only_samples_that_need_another_or_lie_past_a_branch_or_a_write_get_a_copy_of_their_own() {
        let copies = |body: &str| {
            let mut module = naga::front::wgsl::parse_str(&format!(
                "var<private> seen: u32;
                fn image_0_sample_at_lod(at: u32) -> vec4u {{ return vec4(at); }}
                fn image_1_sample_at_lod(at: u32) -> vec4u {{ return vec4(at); }}
                fn twice(at: u32) -> u32 {{ var sum = at; sum += at; return sum; }}
                fn note(at: u32) {{ seen = at; }}
                fn user_main(at: u32) {{ var sum = vec4u(); var to = at; {} }}",
                body.replace("A(", "image_0_sample_at_lod(").replace("B(", "image_1_sample_at_lod(")
            ))
            .unwrap();
            share_samples(&mut module);
            Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
            let is_sampler = |callee: &Handle<Function>| {
                module.functions[*callee].name.as_ref().unwrap().ends_with("sample_at_lod")
            };
            walk::functions(&module).flat_map(walk::callees).filter(is_sampler).count()
        };
        assert_eq!(copies("sum += A(to); to = twice(to); sum += A(to); sum *= A(to + 1);"), 1);
        assert_eq!(copies("sum = A(at) + B(at) + A(at + 1) + B(at + 1);"), 2);
        assert_eq!(copies("if at > 0 { sum = A(at) + A(1); }"), 1);
        assert_eq!(copies("sum = A(at) + A(2); sum = A(sum.x) + A(sum.y);"), 2);
        assert_eq!(copies("sum = A(at); note(sum.x); sum += A(seen);"), 2);
        assert_eq!(copies("sum = A(at); if at > 0 { return; } sum += A(2);"), 2);
    }
}
