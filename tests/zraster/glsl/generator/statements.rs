//! Functions, statements and control flow.

use super::Kind::{Float, Int, Uint};
use super::{Function, Generator, Type};

/// What surrounds a statement.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    loops: u32,
    in_switch: bool,
}

impl Generator {
    /// Writes a function of about `budget` statements, which later ones may call.
    pub(super) fn function(&mut self, function: Function, budget: u32) -> String {
        let (mut parameters, mut body, mut locals) = (Vec::new(), String::new(), Vec::new());
        self.locals.clear();
        for &(direction, ty) in &function.parameters {
            let name = self.new_name();
            parameters.push(format!("{direction} {} {name}", ty.name()));
            if direction == "out" {
                body += &format!("  {name} = {};\n", self.value(ty));
            }
            locals.push((name, ty));
        }
        (self.locals, self.budget) = (locals, budget);
        while self.budget > 0 {
            body += &format!("  {}\n", self.statement(Nesting::default()));
        }
        let result = self.expression(Type(Uint, 1), 1);
        let text =
            format!("uint {}({}) {{\n{body}  return {result};\n}}\n", function.name, parameters.join(", "));
        self.functions.push(function);
        text
    }

    fn note(&mut self) -> String {
        format!("note({}u)", self.below(1000))
    }

    /// Statements in a scope of their own, which may end in a jump.
    fn block(&mut self, outer: Nesting, jump_one_in: usize) -> String {
        let nesting = Nesting { depth: outer.depth + 1, ..outer };
        let (in_scope, mut statements) = (self.locals.len(), Vec::new());
        for _ in 0..=self.below(2) {
            statements.push(self.statement(nesting));
        }
        if self.one_in(jump_one_in) {
            statements.push(self.jump(nesting));
        }
        self.locals.truncate(in_scope);
        let indent = "  ".repeat(nesting.depth);
        let lines: String = statements.iter().map(|statement| format!("{indent}  {statement}\n")).collect();
        format!("{{\n{lines}{indent}}}")
    }

    fn jump(&mut self, nesting: Nesting) -> String {
        match self.below(6) {
            0..=2 if nesting.loops > 0 => "continue;".into(),
            0..=4 if nesting.loops > 0 || nesting.in_switch => "break;".into(),
            _ => format!("return {};", self.expression(Type(Uint, 1), 1)),
        }
    }

    fn statement(&mut self, nesting: Nesting) -> String {
        if self.budget == 0 {
            return format!("{};", self.note());
        }
        self.budget -= 1;
        let ty = self.any_type();
        match self.below(16) {
            0..=2 if nesting.loops < 3 => self.repetition(Nesting { loops: nesting.loops + 1, ..nesting }),
            3 | 4 => self.switch(Nesting { in_switch: true, ..nesting }),
            5 => format!("if ({}) {}", self.decision(), self.block(nesting, 4)),
            6 => {
                format!("if ({}) {} else {}", self.decision(), self.block(nesting, 4), self.block(nesting, 8))
            }
            7..=9 if nesting.depth > 0 => format!("if ({}) {}", self.decision(), self.jump(nesting)),
            8 | 10 if !self.functions.is_empty() => self.call(),
            11 => self.matrix_assignment(),
            12 => {
                let (name, value) = (self.new_name(), self.value(ty));
                self.locals.push((name.clone(), ty));
                format!("{} {name} = {value};", ty.name())
            }
            13 if ty.0 != Float => {
                let operator = self.pick(&["+=", "-=", "*=", "^="]);
                format!("{} {operator} {};", self.place(ty).0, self.value(ty))
            }
            _ => format!("{} = {};", self.place(ty).0, self.value(ty)),
        }
    }

    /// A condition, of which a part that may be skipped has an effect.
    fn decision(&mut self) -> String {
        let condition = self.condition(1);
        match self.below(8) {
            0 => format!("{condition} && {}", self.note()),
            1 => format!("{condition} || {}", self.note()),
            2 => format!("{condition} ? {} : !{}", self.note(), self.note()),
            3 => format!("{} || {condition} && (++iv.x & 1) == 0", self.note()),
            _ => condition,
        }
    }

    fn repetition(&mut self, nesting: Nesting) -> String {
        let counter = self.new_name();
        let bound = format!("({} & 3)", self.place(Type(Int, 1)).0);
        let (body, note) = (self.block(nesting, 8), self.note());
        match self.below(5) {
            0 => format!("for (int {counter} = 0; {counter} <= {bound}; {counter}++) {body}"),
            1 => format!("for (int {counter} = 3; {counter} > 0; {counter}--, {note}) {body}"),
            2 => format!("int {counter} = 0; while ({counter}++ < {bound}) {body}"),
            3 => {
                format!("int {counter} = 0; do {body} while (++{counter} < 4 && ({note} || {counter} < 2));")
            }
            _ => format!("int {counter} = 0; for (;;) {{ if ({counter}++ > {bound}) break; {body} }}"),
        }
    }

    /// The default may be anywhere or missing, and a case may have several labels or fall through.
    fn switch(&mut self, nesting: Nesting) -> String {
        let (kind, suffix) = self.pick(&[(Int, ""), (Uint, "u")]);
        let mut text = format!("switch ({} & 3{suffix}) {{", self.expression(Type(kind, 1), 1));
        let cases = (0..4).map(|number| format!("case {number}{suffix}:"));
        let mut labels = self.shuffled(cases.chain(["default:".into()]).collect());
        labels.truncate(self.below(3) + 2);
        for (index, label) in labels.iter().enumerate() {
            text += &format!(" {label}");
            if index + 1 == labels.len() || !self.one_in(4) {
                text += &format!(" {}{}", self.block(nesting, 5), self.pick(&["", " break;"]));
            }
        }
        text + " }"
    }

    fn call(&mut self) -> String {
        let function = self.pick(&self.functions.clone());
        let (mut arguments, mut written) = (Vec::new(), Vec::new());
        for (direction, ty) in function.parameters {
            if direction == "in" {
                arguments.push(self.value(ty));
                continue;
            }
            // The order of the copies back is undefined, so each goes to a different variable.
            let (place, variable) = self.place(ty);
            if written.contains(&variable) {
                return format!("{};", self.note());
            }
            written.push(variable);
            arguments.push(place);
        }
        format!("note({}({}));", function.name, arguments.join(", "))
    }
}
