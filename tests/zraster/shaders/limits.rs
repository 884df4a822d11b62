//! No shader, however large or deep, overflows the stack.

use zraster::ShaderStage::Fragment;
use zraster::{Shader, ShaderError, ShaderModule};

use super::canvas::{self, Canvas, glsl, spirv};
use super::errors::assert_unsupported;

fn wgsl(declarations: &str, body: &str) -> Result<Shader, ShaderError> {
    let source =
        format!("{declarations} @fragment fn main(@location(0) x: f32) -> @location(0) f32 {{ {body} }}");
    ShaderModule::from_wgsl("deep.wgsl", &source)?.fragment()
}

/// `count` declarations, each made from its own number and the one before.
fn chain(count: u32, declare: impl Fn(u32, u32) -> String) -> String {
    (1..=count).map(|number| declare(number, number - 1)).collect()
}

#[test]
fn deep_text_is_refused_before_it_is_parsed() {
    for piece in ["(", "x + ", "-", "{", "x.x", "x[0]", "if (x > 0.0) {} else "] {
        let body = piece.repeat(20_000);
        assert_unsupported(wgsl("", &body), "nesting");
        assert_unsupported(glsl(Fragment, &format!("void main() {{ {body} }}")), "nesting");
    }
    assert_unsupported(glsl(Fragment, &format!("#if {}", "(".repeat(500_000))), "nesting");
    assert_unsupported(wgsl(&" ".repeat(1 << 20), "return x;"), "size in bytes");
}

#[test]
fn nesting_without_brackets_or_operators_is_bounded_too() {
    for piece in ["if (true) ", "for (;;) ", "do ", "while (true) "] {
        let code = format!("void main() {{ {} color = vec4(1.0); }}", piece.repeat(60_000));
        assert_unsupported(glsl(Fragment, &code), "nesting");
    }
    let aliases = chain(25_000, |this, last| format!("const c{last}=c{this};")) + "const c25000=1.0;";
    assert_eq!(wgsl(&aliases, "return c0;").unwrap().stage(), Fragment);
}

#[test]
fn comments_and_long_lists_do_not_count_as_nesting() {
    let declarations = format!(
        "// {0}\n/* /* {0} */ {0} */ const TABLE = array({1});",
        "(-".repeat(2000),
        "-1.5, ".repeat(2000)
    );
    assert_eq!(wgsl(&declarations, "return TABLE[u32(x)];").unwrap().stage(), Fragment);
}

#[test]
fn an_else_counts_as_nesting_only_until_its_statement_ends() {
    let braced = "if (v > 0.5) { v -= 1.0; } else { v += 0.25; } // next\n".repeat(1100);
    assert_eq!(wgsl("", &format!("var v = x; {braced} return v;")).unwrap().stage(), Fragment);
    let bare = "if (color.x > 0.5) color.x -= 1.0; else color.x += 0.25;\n".repeat(1100);
    let code = format!("void main() {{ color = gl_FragCoord; {bare} }}");
    assert_eq!(glsl(Fragment, &code).unwrap().fragment().unwrap().stage(), Fragment);
    for branch in ["x;", "do {} while (x);", "int y[] = {1}, z;", "struct S { int y; } iffy;"] {
        let code = format!("void main() {{ {} x; }}", format!("if (x) {branch} else ").repeat(2000));
        assert_unsupported(glsl(Fragment, &code), "nesting of brackets");
    }
}

#[test]
fn the_limits_of_the_wgsl_parser_hold_at_their_values_and_are_named_past_them() {
    let brackets =
        |count: usize| wgsl("", &format!("return {}x{};", "(".repeat(count - 1), ")".repeat(count - 1)));
    let braces =
        |count: usize| wgsl("", &format!("{}{} return x;", "{".repeat(count - 1), "}".repeat(count - 1)));
    let table = |count: usize| {
        wgsl(&format!("const TABLE = array({});", "1.5, ".repeat(count)), "return TABLE[u32(x)];")
    };
    for at_limit in [brackets(198), braces(127), table(2047)] {
        assert_eq!(at_limit.unwrap().stage(), Fragment);
    }
    assert!(
        brackets(199)
            .unwrap_err()
            .to_string()
            .starts_with("deep.wgsl:1: in WGSL, nesting of brackets beyond 198")
    );
    assert_unsupported(braces(128), "nesting of braces beyond 127");
    assert_unsupported(table(2048), "an array constructor's length beyond 2047");
}

#[test]
fn macros_cannot_expand_without_bound() {
    let doubling = chain(40, |this, last| format!("#define M{this} M{last} M{last}\n"));
    assert_unsupported(glsl(Fragment, &format!("{doubling} M40")), "macros");
    let nested = format!("#define TWICE(x) x x\n{}1{}", "TWICE(".repeat(40), ")".repeat(40));
    assert_unsupported(glsl(Fragment, &nested), "macros");
    let passed =
        format!("#define TWO(x) x x\n#define DEEP(f) {}1{}\nDEEP(TWO)", "f(".repeat(40), ")".repeat(40));
    assert_unsupported(glsl(Fragment, &passed), "macros");
    assert_unsupported(glsl(Fragment, &format!("#define M0 (\n{doubling}#if M19\n#endif")), "macros");
}

#[test]
fn code_that_a_driver_would_choke_on_is_refused() {
    let identity = "fn g0(x: f32) -> f32 { return x; }";
    let calls = chain(100, |this, last| format!("fn g{this}(x: f32) -> f32 {{ return g{last}(x); }}"));
    assert_unsupported(wgsl(&format!("{identity} {calls}"), "return g100(x);"), "nesting of calls");
    let doubling =
        chain(40, |this, last| format!("fn g{this}(x: f32) -> f32 {{ return g{last}(g{last}(x)); }}"));
    assert_unsupported(wgsl(&format!("{identity} {doubling}"), "return g40(x);"), "inlined size");
    let types = chain(100, |this, last| format!("struct S{this} {{ inner: S{last} }}"));
    assert_unsupported(wgsl(&format!("alias S0 = f32; {types}"), "return x;"), "nesting of types");
    assert_unsupported(wgsl("", &format!("return {}x;", "x + ".repeat(300))), "nesting of expressions");
    assert_unsupported(
        wgsl("var<private> big: array<f32, 100000>;", "return big[u32(x)];"),
        "variable's size",
    );
    let branches = format!("void main() {{ {} color = vec4(1.0); }}", "if (color.x > 0.0) ".repeat(200));
    assert_unsupported(spirv(Fragment, &branches, &[]).unwrap().fragment(), "nesting of statements");
}

#[test]
fn a_shader_near_the_limits_is_drawn_on_an_ordinary_stack() {
    let body = format!(
        "{} return vec4({}p.x); {} return vec4(0.0);",
        "if p.y > 0 {".repeat(60),
        "p.y + ".repeat(250),
        "}".repeat(60)
    );
    Canvas::new(&canvas::wgsl("", &body), |_| ()).expect(|x, y| [250.0 * (y + 0.5) + x + 0.5; 4]);
}
