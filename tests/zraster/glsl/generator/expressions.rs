//! Expressions without side effects.

use super::Kind::{Float, Int, Uint};
use super::{Floats, Generator, Type};

/// Each `#` stands for an operand of the result's type.
const INTEGER: [&str; 10] = [
    "(# + #)",
    "(# - #)",
    "(# * #)",
    "(# & #)",
    "(# | #)",
    "(# ^ #)",
    "(~#)",
    "NEGATE(#)",
    "min(#, #)",
    "max(#, #)",
];
const WHOLE_FLOAT: [&str; 7] = ["(# + #)", "(# - #)", "(-#)", "abs(#)", "min(#, #)", "sign(#)", "step(#, #)"];
const ANY_FLOAT: [&str; 22] = [
    "(# * # + #)",
    "(# - # * #)",
    "(# + # + #)",
    "(# / #)",
    "(# * 0.1 * 3.0)",
    "fma(#, #, #)",
    "mix(#, #, #)",
    "mod(#, #)",
    "fract(#)",
    "round(#)",
    "sqrt(abs(#))",
    "inversesqrt(#)",
    "sin(#)",
    "cos(#)",
    "atan(#, #)",
    "exp(#)",
    "log(abs(#))",
    "pow(#, #)",
    "tanh(#)",
    "smoothstep(#, #, #)",
    "clamp(#, #, #)",
    "max(#, #)",
];

impl Generator {
    /// A variable or a part of one, and the name of that variable.
    pub(super) fn place(&mut self, ty: Type) -> (String, String) {
        let locals: Vec<_> = self.locals.iter().filter(|(_, local)| *local == ty).cloned().collect();
        if !locals.is_empty() && self.one_in(2) {
            let (name, _) = self.pick(&locals);
            return (name.clone(), name);
        }
        let vector = self.pick(match ty.0 {
            Int => &["iv"],
            Uint => &["uv"],
            Float => &["fv"],
        });
        let index = self.pick(&["(iv.y & 1)", "(uv.x >> 31)", "0", "1"]);
        let (variable, part) = match (ty, self.below(4)) {
            (Type(Int, 1), 0) => ("record", format!(".list[{index} + 1]")),
            (Type(Uint, 1), 0) => ("record", ".word".into()),
            (Type(Float, 1), 0) => ("m2", format!("[{index}][{}]", self.below(2))),
            (Type(Float, 2), 0) => ("m32", format!("[{index} + 1]")),
            (Type(Float, 2), 1) => ("m2", format!("[{index}]")),
            (Type(_, 1), 1) => (vector, format!("[{index}]")),
            (Type(_, size), _) => {
                (vector, format!(".{}", self.shuffled(vec!["x", "y", "z", "w"])[..size].concat()))
            }
        };
        (format!("{variable}{part}"), variable.into())
    }

    /// A value that may be stored. Whole floats are kept so small that their products are exact.
    pub(super) fn value(&mut self, ty: Type) -> String {
        let value = self.expression(ty, 2);
        match (ty.0, self.floats) {
            (Float, Floats::Whole) => format!("clamp({value}, -15.0, 15.0)"),
            _ => value,
        }
    }

    pub(super) fn expression(&mut self, ty: Type, depth: u32) -> String {
        if depth == 0 || self.one_in(6) {
            return self.place(ty).0;
        }
        let (name, depth) = (ty.name(), depth - 1);
        let form = match (self.below(10), ty.0) {
            (0, _) if self.one_in(4) => format!("{name}({})", self.condition(depth)),
            (0, _) => format!("({} ? # : #)", self.condition(depth)),
            (1, _) if ty.1 > 1 => {
                let (first, rest) = (Type(ty.0, 1), Type(ty.0, ty.1 - 1));
                format!("{name}({}, {})", self.expression(first, depth), self.expression(rest, depth))
            }
            (1 | 2, _) => self.conversion(ty, depth),
            (3 | 4, Float) => self.product(ty),
            (_, Float) if self.floats == Floats::Any => self.pick(&ANY_FLOAT).into(),
            (_, Float) => self.pick(&WHOLE_FLOAT).into(),
            (3..=6, _) => self.signed_or_unsigned(ty, depth),
            _ => self.pick(&INTEGER).into(),
        };
        let mut pieces = form.split('#');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| text + &self.expression(ty, depth) + piece)
    }

    /// The operations in which signedness matters.
    fn signed_or_unsigned(&mut self, ty: Type, depth: u32) -> String {
        let name = ty.name();
        let other = Type(self.pick(&[Int, Uint]), ty.1);
        let (operand, other_name) = (self.expression(other, depth), other.name());
        match self.below(9) {
            0 | 1 => format!("(# >> ({operand} & {other_name}(31)))"),
            2 => format!("(# << ({operand} & {other_name}(31)))"),
            3 => format!("(# / ((# & {name}(15)) + {name}(1)))"),
            4 => format!("((# & {name}(0xffff)) % ((# & {name}(15)) + {name}(1)))"),
            // An `int` becomes a `uint` where the two meet.
            5 => format!("{name}(# * {operand} + {})", self.below(1000)),
            6 => format!("{name}({}({operand}))", self.pick(&["findMSB", "findLSB", "bitCount"])),
            7 => format!("bitfieldExtract(#, {}, {})", self.below(16), self.below(16) + 1),
            _ => format!("clamp(#, {name}({}), {name}({}))", self.below(9), self.below(9000) + 9),
        }
    }

    fn conversion(&mut self, ty: Type, depth: u32) -> String {
        let from = Type(self.pick(&[Int, Uint, Float]), ty.1);
        let (name, operand) = (ty.name(), self.expression(from, depth));
        match (from.0, ty.0, self.floats) {
            (Int | Uint, Float, Floats::Whole) => format!("{name}({operand} >> 28)"),
            (Float, Uint, Floats::Whole) => format!("{name}(abs({operand}))"),
            _ => format!("{name}({operand})"),
        }
    }

    fn product(&mut self, ty: Type) -> String {
        let [a, b] = [(); 2].map(|()| self.place(ty).0);
        let (pair, triple) = (self.place(Type(Float, 2)).0, self.place(Type(Float, 3)).0);
        match (ty.1, self.below(4)) {
            (1, 0) => format!("dot({triple}, fv.wzx)"),
            (1, 1) => "determinant(m2)".into(),
            (2, 0) => format!("(m2 * {pair})"),
            (2, 1) => format!("({pair} * m2)"),
            (2, 2) => format!("(m32 * {triple})"),
            (3, 0) => format!("({pair} * m32)"),
            (3, 1) => format!("(transpose(m32) * {pair})"),
            (3, 2) => format!("cross({a}, {b})"),
            (2 | 3, _) if self.floats == Floats::Any => format!("reflect({a}, normalize({b}))"),
            _ => format!("({a} * {b})"),
        }
    }

    /// A statement that assigns a whole matrix.
    pub(super) fn matrix_assignment(&mut self) -> String {
        let (pair, triple) = (self.place(Type(Float, 2)).0, self.place(Type(Float, 3)).0);
        let (name, columns, value) = match self.below(6) {
            0 => ("m2", 2, "m2 * transpose(m2)".into()),
            1 => ("m2", 2, "m32 * transpose(m32) - m2".into()),
            2 => ("m2", 2, format!("mat2(m32) + mat2({pair}.x)")),
            3 => ("m32", 3, "m2 * m32".into()),
            4 => ("m32", 3, format!("OUTER({pair}, {triple})")),
            _ => ("m32", 3, "-m32 * 2.0 + 1.0".into()),
        };
        let clamp = |column| format!(" {name}[{column}] = clamp({name}[{column}], -15.0, 15.0);");
        format!("{name} = {value};{}", (0..columns).map(clamp).collect::<String>())
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        let ty = self.any_type();
        if depth > 0 && self.one_in(4) {
            let operator = self.pick(&["&&", "||", "^^"]);
            return format!("({} {operator} !{})", self.condition(depth - 1), self.condition(depth - 1));
        }
        // An `int` may be compared with a `uint`.
        let other = if ty == Type(Int, 1) && self.one_in(3) { Type(Uint, 1) } else { ty };
        let (a, b) = (self.expression(ty, depth), self.place(other).0);
        match ty.1 {
            1 => format!("({a} {} {b})", self.pick(&["<", "<=", ">", ">=", "<", ">", "!="])),
            _ if self.one_in(8) => format!("({a} {} {b})", self.pick(&["==", "!="])),
            _ => {
                let comparison = self.pick(&["lessThan", "greaterThanEqual"]);
                format!("{}({comparison}({a}, {b}))", self.pick(&["any", "all"]))
            }
        }
    }
}
