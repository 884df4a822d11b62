//! Finds the loops that are sure to end within a few rounds, such as `for (int i = 0; i < 4; i++)`.
//!
//! The watchdog need not break out of these, and a driver unrolls a loop only if it has no such further way out.
//! Compilers write a counted loop in many forms. So none is matched as a pattern: the loop is run here, on
//! those local variables whose values are known, until it is certain to have ended.

use std::collections::{HashMap, HashSet};

use naga::{
    BinaryOperator, Block, Expression, Function, Handle, Literal, LocalVariable, Module, ScalarKind,
    Statement, UnaryOperator,
};

use crate::shader::walk;

/// Drivers unroll no more than this.
const MOST_ROUNDS: u32 = 32;
/// For a loop with all those that it holds or calls. The watchdog is late by no more than this.
const MOST_NESTED_ROUNDS: u32 = 1024;

pub(super) struct CountedLoops {
    bodies: HashSet<*const Block>,
    /// For each function so far, the most rounds that one nest of its counted loops can take.
    function_rounds: Vec<u32>,
}

impl CountedLoops {
    pub fn of(module: &Module) -> Self {
        let mut loops = Self { bodies: HashSet::new(), function_rounds: Vec::new() };
        for function in walk::functions(module) {
            let rounds = loops.search(&function.body, &mut Known::at_start(module, function));
            loops.function_rounds.push(rounds);
        }
        loops
    }

    /// Whether the loop with this body, which must lie in the module, is one of them.
    pub fn has(&self, body: &Block) -> bool {
        self.bodies.contains(&std::ptr::from_ref(body))
    }

    /// Returns the most rounds that one nest of counted loops in `block` can take.
    fn search(&mut self, block: &Block, known: &mut Known<'_>) -> u32 {
        let mut most = 1;
        for statement in block {
            let rounds = match statement {
                Statement::Block(inner) => self.search(inner, known),
                Statement::Loop { body, continuing, break_if } => {
                    let own = known.clone().rounds(body, continuing, *break_if);
                    known.forget(statement);
                    let inner = self.search_each(statement, known);
                    let all = own.map(|own| own * inner).filter(|all| *all <= MOST_NESTED_ROUNDS);
                    self.bodies.extend(all.map(|_| std::ptr::from_ref(body)));
                    all.unwrap_or(inner)
                }
                _ => {
                    let inner = self.search_each(statement, known);
                    known.pass(statement);
                    match statement {
                        Statement::Call { function, .. } => self.function_rounds[function.index()],
                        _ => inner,
                    }
                }
            };
            most = most.max(rounds);
        }
        most
    }

    /// The cases of a switch may fall into one another, so each starts without what any of them stores.
    fn search_each(&mut self, statement: &Statement, known: &Known<'_>) -> u32 {
        let search = |block: &Block| {
            let mut known = known.clone();
            if matches!(statement, Statement::Switch { .. }) {
                known.forget(statement);
            }
            self.search(block, &mut known)
        };
        walk::inner_blocks(statement).into_iter().map(search).max().unwrap_or(1)
    }
}

/// Where control goes after some statements.
#[derive(PartialEq)]
enum Flow {
    Onward,
    /// It has left the loop, here or earlier.
    Ended,
    /// It may have skipped the rest of the loop's body.
    MayContinue,
}

/// The scalars that are the same in every invocation that gets to some point of a function.
#[derive(Clone)]
struct Known<'a> {
    module: &'a Module,
    function: &'a Function,
    variables: HashMap<Handle<LocalVariable>, Literal>,
    values: HashMap<Handle<Expression>, Literal>,
}

impl<'a> Known<'a> {
    fn at_start(module: &'a Module, function: &'a Function) -> Self {
        let mut known = Self { module, function, variables: HashMap::new(), values: HashMap::new() };
        let initial = |(handle, local): (_, &LocalVariable)| Some((handle, known.value(local.init?)?));
        known.variables = function.local_variables.iter().filter_map(initial).collect();
        known
    }

    /// How often a loop's body can begin, if that is known and no more than a driver would unroll.
    fn rounds(
        mut self,
        body: &Block,
        continuing: &Block,
        break_if: Option<Handle<Expression>>,
    ) -> Option<u32> {
        let outer_values = self.values.clone();
        // A `for` loop begins once more, to find that it is over.
        (1..=MOST_ROUNDS + 1).find(|_| {
            self.values.clone_from(&outer_values);
            match self.run(body) {
                Flow::Ended => return true,
                Flow::MayContinue => body.iter().for_each(|statement| self.forget(statement)),
                Flow::Onward => {}
            }
            self.run(continuing);
            break_if.and_then(|condition| self.value(condition)) == Some(Literal::Bool(true))
        })
    }

    fn run(&mut self, block: &Block) -> Flow {
        let mut flows = block.iter().map(|statement| match statement {
            Statement::Break | Statement::Return { .. } => Flow::Ended,
            Statement::Block(inner) => self.run(inner),
            Statement::If { condition, accept, reject } => match self.value(*condition) {
                Some(Literal::Bool(holds)) => self.run(if holds { accept } else { reject }),
                _ => self.pass(statement),
            },
            _ => self.pass(statement),
        });
        flows.find(|flow| *flow != Flow::Onward).unwrap_or(Flow::Onward)
    }

    /// Goes past a statement, without following any branch within it.
    fn pass(&mut self, statement: &Statement) -> Flow {
        self.forget(statement);
        match *statement {
            Statement::Emit(ref range) => {
                for handle in range.clone() {
                    let value = self.evaluate(&self.function.expressions[handle]);
                    self.values.extend(value.map(|value| (handle, value)));
                }
            }
            Statement::Store { pointer, value } => {
                if let Expression::LocalVariable(variable) = self.function.expressions[pointer] {
                    self.variables.extend(self.value(value).map(|value| (variable, value)));
                }
            }
            _ => {}
        }
        if may_continue(statement) { Flow::MayContinue } else { Flow::Onward }
    }

    /// Drops each variable that a statement may change.
    fn forget(&mut self, statement: &Statement) {
        let pointers = match statement {
            Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
            Statement::Call { arguments, .. } => arguments.as_slice(),
            _ => &[],
        };
        for &pointer in pointers {
            if let Expression::LocalVariable(variable) = walk::root(&self.function.expressions, pointer) {
                self.variables.remove(variable);
            }
        }
        walk::inner_blocks(statement).into_iter().flatten().for_each(|inner| self.forget(inner));
    }

    fn value(&self, handle: Handle<Expression>) -> Option<Literal> {
        match self.function.expressions[handle] {
            Expression::Literal(literal) => Some(literal),
            Expression::Constant(constant) => {
                match self.module.global_expressions[self.module.constants[constant].init] {
                    Expression::Literal(literal) => Some(literal),
                    _ => None,
                }
            }
            _ => self.values.get(&handle).copied(),
        }
    }

    fn evaluate(&self, expression: &Expression) -> Option<Literal> {
        match *expression {
            Expression::Load { pointer } => match self.function.expressions[pointer] {
                Expression::LocalVariable(variable) => self.variables.get(&variable).copied(),
                _ => None,
            },
            Expression::Unary { op: UnaryOperator::LogicalNot, expr } => {
                Some(Literal::Bool(self.value(expr)? == Literal::Bool(false)))
            }
            Expression::Binary { op, left, right } => binary(op, self.value(left)?, self.value(right)?),
            Expression::As { expr, target } => as_integer(self.value(expr)?, target.kind),
            Expression::Bitcast { expr, ty } => {
                let scalar = self.module.types[ty].inner.scalar()?;
                as_integer(self.value(expr)?, scalar.kind)
            }
            _ => None,
        }
    }
}

/// Whether a statement can jump to the end of the body of the loop around it.
fn may_continue(statement: &Statement) -> bool {
    match statement {
        Statement::Continue => true,
        Statement::Loop { .. } => false,
        _ => walk::inner_blocks(statement).into_iter().flatten().any(may_continue),
    }
}

fn as_integer(value: Literal, kind: ScalarKind) -> Option<Literal> {
    let bits = match value {
        Literal::I32(value) => value as u32,
        Literal::U32(value) => value,
        _ => return None,
    };
    match kind {
        ScalarKind::Sint => Some(Literal::I32(bits as i32)),
        ScalarKind::Uint => Some(Literal::U32(bits)),
        _ => None,
    }
}

/// Only for integers: an adapter may round a float counter differently.
fn binary(op: BinaryOperator, left: Literal, right: Literal) -> Option<Literal> {
    let (a, b, kind) = match (left, right) {
        (Literal::I32(a), Literal::I32(b)) => (i64::from(a), i64::from(b), ScalarKind::Sint),
        (Literal::U32(a), Literal::U32(b)) => (i64::from(a), i64::from(b), ScalarKind::Uint),
        _ => return None,
    };
    Some(Literal::Bool(match op {
        BinaryOperator::Add => return as_integer(Literal::U32((a + b) as u32), kind),
        BinaryOperator::Subtract => return as_integer(Literal::U32((a - b) as u32), kind),
        BinaryOperator::Less => a < b,
        BinaryOperator::LessEqual => a <= b,
        BinaryOperator::Greater => a > b,
        BinaryOperator::GreaterEqual => a >= b,
        BinaryOperator::Equal => a == b,
        BinaryOperator::NotEqual => a != b,
        _ => return None,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader::{ShaderModule, ShaderStage};

    /// How many loops of `main` are counted, given a `v` that no compiler can know.
    fn counted(functions: &str, body: &str) -> usize {
        let source = format!(
            "#version 450
            layout(location = 0) flat in int v; layout(location = 0) out int sum;
            {functions} void main() {{ {body} }}"
        );
        let module = ShaderModule::from_glsl("test.frag", ShaderStage::Fragment, &source).unwrap();
        CountedLoops::of(module.fragment().unwrap().ir().0).bodies.len()
    }

    #[test]
    fn a_loop_with_a_constant_count_is_found_in_each_form() {
        for body in [
            "for (int i = 0; i < 32; i++) sum += i;",
            "for (uint i = 9u; i != 0u; i -= 3u) sum++;",
            "int i = -1; while (i <= 1) { sum++; i++; }",
            "int i = 0; do { sum++; } while (++i < 4);",
            "int n = 4; for (int i = 0; i < n; i++) { if (v == i) continue; if (v == 9) break; sum++; }",
            "while (sum < v) for (int i = 0; i < 2; i++) sum++;",
        ] {
            assert_eq!(counted("", body), 1, "{body}");
        }
    }

    #[test]
    fn a_loop_that_may_go_on_for_long_is_not() {
        for body in [
            "for (int i = 0; i < 33; i++) sum++;",
            "for (int i = 0; i < v; i++) sum++;",
            "for (int i = v; i < 4; i++) sum++;",
            "for (int i = 0; i != 5; i += 2) sum++;",
            "for (uint i = 3u; i >= 0u; i--) sum++;",
            "for (int i = 0; i < 4; i++) if (v == 1) i--;",
            "for (int i = 0; i < 4; i++) reset(i);",
            "int i = 0; while (i < 4) { if (v == 1) continue; i++; }",
            "int i = 0; while (i < 4) { switch (v) { case 1: continue; } i++; }",
            "int i = 0; while (true) { switch (i) { case 2: break; } i++; }",
            "int i = 0; if (v == 1) i = -999; for (; i < 4; i++) sum++;",
            "int i = 0; switch (v) { case 0: i = -999; case 1: for (; i < 4; i++) sum++; }",
            "int n = 4; while (sum < v) { for (int i = 0; i < n; i++) sum++; n = v; }",
        ] {
            assert_eq!(counted("void reset(inout int i) { i = v; }", body), 0, "{body}");
        }
    }

    #[test]
    fn a_nest_stops_being_counted_where_it_grows_too_long() {
        let inner = "void inner() { for (int i = 0; i < 30; i++) for (int j = 0; j < 30; j++) sum++; }";
        assert_eq!(counted(inner, "for (int k = 0; k < 2; k++) inner();"), 2);
    }
}
