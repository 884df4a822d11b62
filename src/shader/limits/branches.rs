//! How deep a shader's branches and loops lie once Mesa has inlined its calls and removed its jumps.
//!
//! llvmpipe has room for 80 levels of each, and past that it crashes or ignores conditions. Its only jump is the one
//! out of a loop that repeats. For any other, it puts all the code that might be skipped into one more branch.

use naga::{Block, Expression, Function, Module, Span, Statement};

use crate::shader::walk;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::shader) enum Counted {
    Branches,
    /// Mesa's compiler for OpenGL also takes each `break` from a switch for a jump.
    BranchesOnOpenGl,
    Loops,
}

/// The deepest point of some code, and where it is.
#[derive(Clone, Copy, Default)]
pub(in crate::shader) struct Depth {
    pub levels: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Default)]
struct Shape {
    deepest: Depth,
    /// The levels that the code which follows is put into.
    left_open: u32,
    returns: bool,
    continues: bool,
    breaks: bool,
}

/// What a statement lies within.
#[derive(Clone, Copy)]
struct Context<'a> {
    function: &'a Function,
    callees: &'a [Depth],
    /// The levels that a branch adds, that a loop does, and that a case leaves open at the least.
    per_branch: u32,
    per_loop: u32,
    per_case: u32,
    /// A return or a break that leaves a loop which repeats costs no level.
    return_is_free: bool,
    break_is_free: bool,
}

/// Of a module's only entry point.
pub(in crate::shader) fn depth(module: &Module, counted: Counted) -> Depth {
    let [per_loop, per_case] =
        [Counted::Loops, Counted::BranchesOnOpenGl].map(|kind| u32::from(kind == counted));
    let mut depths = Vec::new();
    for function in walk::functions(module) {
        let context = Context {
            function,
            callees: &depths,
            per_branch: 1 - per_loop,
            per_loop,
            per_case,
            return_is_free: false,
            break_is_free: false,
        };
        depths.push(context.block(&function.body).deepest);
    }
    depths.pop().unwrap_or_default()
}

impl Shape {
    /// Adds code that lies `levels` deeper.
    fn include(&mut self, other: Self, levels: u32, span: Span) {
        if other.deepest.levels + levels > self.deepest.levels {
            let span = if other.deepest.span.is_defined() { other.deepest.span } else { span };
            self.deepest = Depth { levels: other.deepest.levels + levels, span };
        }
        self.returns |= other.returns;
        self.continues |= other.continues;
        self.breaks |= other.breaks;
    }
}

impl Context<'_> {
    /// The levels that follow a branch which holds `inner`.
    fn opened_by(self, inner: Shape) -> u32 {
        let jumps =
            inner.continues || inner.returns && !self.return_is_free || inner.breaks && !self.break_is_free;
        self.per_branch * u32::from(jumps)
    }

    fn block(self, block: &Block) -> Shape {
        let mut whole = Shape::default();
        for (statement, &span) in block.span_iter() {
            let own = self.statement(statement, span);
            whole.include(own, whole.left_open, span);
            whole.left_open += own.left_open;
        }
        whole
    }

    fn statement(self, statement: &Statement, span: Span) -> Shape {
        let mut whole = Shape::default();
        match *statement {
            Statement::Return { .. } => whole.returns = true,
            Statement::Continue => whole.continues = true,
            Statement::Break => whole.breaks = true,
            Statement::Call { function, .. } => whole.deepest = self.callees[function.index()],
            Statement::Block(ref block) => whole = self.block(block),
            Statement::If { ref accept, ref reject, .. } => {
                [accept, reject]
                    .into_iter()
                    .for_each(|side| whole.include(self.block(side), self.per_branch, span));
                whole.left_open = self.opened_by(whole);
            }
            // A switch becomes one branch after another.
            Statement::Switch { ref cases, .. } => {
                let mut open_within = 0;
                for case in cases {
                    let own =
                        Shape { breaks: false, ..Self { break_is_free: false, ..self }.block(&case.body) };
                    whole.include(own, open_within + self.per_branch, span);
                    whole.left_open += self.opened_by(own);
                    open_within += self.opened_by(own).max(self.per_case * u32::from(!case.fall_through));
                }
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                let ends_at_once = break_if.is_some_and(|value| self.is_literal(value))
                    || matches!(body.last(), Some(Statement::Break));
                let repeats = !ends_at_once;
                let inner =
                    Self { return_is_free: self.return_is_free || repeats, break_is_free: repeats, ..self };
                [body, continuing]
                    .into_iter()
                    .for_each(|part| whole.include(inner.block(part), self.per_loop, span));
                (whole.continues, whole.breaks) = (false, false);
                whole.left_open = self.opened_by(whole);
            }
            _ => {}
        }
        whole
    }

    fn is_literal(self, value: naga::Handle<Expression>) -> bool {
        match self.function.expressions[value] {
            Expression::Unary { expr, .. } => self.is_literal(expr),
            ref other => matches!(other, Expression::Literal(_)),
        }
    }
}
