//! Puts a kernel's WGSL together from the files of `wgsl/`. Users' shaders never pass through here.
//!
//! Beyond plain WGSL, four forms get special treatment, each on a line of its own:
//!
//! - `// import a, b` pulls in other files.
//! - `if FLAG {` and `if !FLAG {` keep one branch, so the other may name what this kernel lacks.
//! - `for (var i: u32 = 0u; i < COUNT; i++) {` is unrolled, so arrays indexed by `i` stay in registers.
//!   Drivers unroll only when they see fit, and a CPU driver pays dearly for each dynamic index.
//! - Any other `for` or `while` is entered only if it has a first round, and tests at its end. llvmpipe
//!   leaves a loop only there, so with the test at the top it runs the whole body once more, for nothing.

use std::collections::HashMap;
use std::fmt::{Display, Write};

macro_rules! files {
    ($($folder:ident: $($name:ident)+;)+) => {
        &[$($((
            stringify!($name),
            include_str!(concat!("../../wgsl/", stringify!($folder), "/", stringify!($name), ".wgsl")),
        ),)+)+]
    };
}

const FILES: &[(&str, &str)] = files! {
    math: exact half_float int64 soft_float unorm;
    memory: batch bins block depth_attachment draw_table draws items loop_cap mask outcome primitive quads
        restart_table tiles transfer;
    passes: bin clear depth_from_texture depth_to_texture indirect join ordered_blocks ordered_samples
        resolve restart_scan setup shade vertex visibility;
    rules: assembly blend block_tests clip color_format color_output coverage cull depth_bias depth_bounds
        depth_clamp depth_format depth_plane depth_sampling depth_setup depth_test derivatives explain
        fill_rule fragment_shader general_edges general_primitive homogeneous index_fetch interpolation
        occlusion_query ordered_state sample_tests shade_pixels shader_hooks small_triangle stencil
        vertex_fetch viewport;
};

/// A file, and the constants that specialize it.
pub(super) struct Source {
    file: &'static str,
    declarations: String,
    flags: HashMap<&'static str, bool>,
    counts: HashMap<&'static str, u32>,
}

impl Source {
    pub fn new(file: &'static str) -> Self {
        Self { file, declarations: String::new(), flags: HashMap::new(), counts: HashMap::new() }
    }

    pub fn declare(&mut self, declaration: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.declarations, "{declaration}");
        self
    }

    pub fn flag(&mut self, name: &'static str, value: bool) -> &mut Self {
        self.flags.insert(name, value);
        self.declare(format_args!("const {name}: bool = {value};"))
    }

    pub fn count(&mut self, name: &'static str, value: u32) -> &mut Self {
        self.counts.insert(name, value);
        self.declare(format_args!("const {name}: u32 = {value}u;"))
    }

    /// Declares the array `name`, if it has any element, and its length as `count`.
    pub fn table(&mut self, name: &str, count: &'static str, elements: &[String]) -> &mut Self {
        if !elements.is_empty() {
            self.declare(format_args!("const {name} = array({});", elements.join(", ")));
        }
        self.count(count, elements.len() as u32)
    }

    /// Declares `count` buffers of words, and `load_NAME(buffer, word)`, with `store_NAME` if they are
    /// writable. Arrays of buffers are no part of WebGPU's core.
    pub fn buffers(&mut self, name: &str, first_binding: u32, count: u32, writable: bool) -> &mut Self {
        let access = if writable { "read_write" } else { "read" };
        let (mut loads, mut stores) = (String::new(), String::new());
        for index in 0..count {
            let binding = first_binding + index;
            self.declare(format_args!(
                "@group(0) @binding({binding}) var<storage, {access}> {name}{index}: array<u32>;"
            ));
            loads += &format!("if buffer == {index}u {{ return {name}{index}[word]; }} ");
            stores += &format!("if buffer == {index}u {{ {name}{index}[word] = value; }} ");
        }
        if writable {
            self.declare(format_args!("fn store_{name}(buffer: u32, word: u32, value: u32) {{ {stores}}}"));
        }
        self.declare(format_args!("fn load_{name}(buffer: u32, word: u32) -> u32 {{ {loads}return 0u; }}"))
    }

    pub fn wgsl(&self) -> String {
        let mut wgsl = self.declarations.clone();
        let mut files = vec![self.file];
        let mut next = 0;
        while let Some(&name) = files.get(next) {
            // An unknown name leaves its functions undefined, which naga then reports.
            let text = FILES.iter().find(|file| file.0 == name).map_or("", |file| file.1);
            let lines: Vec<&str> = text.lines().collect();
            for import in lines
                .iter()
                .filter_map(|line| line.strip_prefix("// import "))
                .flat_map(|list| list.split(", "))
            {
                if !files.contains(&import) {
                    files.push(import);
                }
            }
            self.specialize(&lines, &mut wgsl);
            next += 1;
        }
        wgsl
    }

    fn specialize(&self, mut lines: &[&str], wgsl: &mut String) {
        while let Some((line, rest)) = lines.split_first() {
            lines = rest;
            if let Some(condition) = self.known_condition(line.trim()) {
                let (accept, closing) = take_block(line, &mut lines);
                let reject = if closing == "} else {" { take_block(line, &mut lines).0 } else { &[] };
                self.write_block("", if condition { accept } else { reject }, wgsl);
            } else if let Some((variable, count)) = self.known_loop(line.trim()) {
                let (body, _) = take_block(line, &mut lines);
                for value in 0..count {
                    self.write_block(&format!("const {variable}: u32 = {value}u;"), body, wgsl);
                }
            } else if let Some([first, condition, step]) = loop_clauses(line.trim()) {
                let _ = writeln!(wgsl, "{{ {first}; if {condition} {{ loop {{");
                self.write_block("", take_block(line, &mut lines).0, wgsl);
                let _ = writeln!(wgsl, "continuing {{ {step}; break if !({condition}); }} }} }} }}");
            } else if !line.trim_start().starts_with("//") {
                wgsl.extend([line, "\n"]);
            }
        }
    }

    fn write_block(&self, opening: &str, body: &[&str], wgsl: &mut String) {
        wgsl.extend(["{ ", opening, "\n"]);
        self.specialize(body, wgsl);
        wgsl.push_str("}\n");
    }

    fn known_condition(&self, line: &str) -> Option<bool> {
        let condition = line.strip_prefix("if ")?.strip_suffix(" {")?;
        Some(self.flags.get(condition.trim_start_matches('!'))? != &condition.starts_with('!'))
    }

    fn known_loop<'a>(&self, line: &'a str) -> Option<(&'a str, u32)> {
        let (variable, rest) = line.strip_prefix("for (var ")?.split_once(": u32 = 0u; ")?;
        let (bound, _) = rest.strip_prefix(variable)?.strip_prefix(" < ")?.split_once(';')?;
        Some((variable, *self.counts.get(bound)?))
    }
}

/// The initializer, condition and update of a loop that has a condition.
fn loop_clauses(line: &str) -> Option<[&str; 3]> {
    if let Some(condition) = line.strip_prefix("while ") {
        return Some(["", condition.strip_suffix(" {")?, ""]);
    }
    let clauses: Vec<&str> =
        line.strip_prefix("for (")?.strip_suffix(") {")?.split(';').map(str::trim).collect();
    clauses.try_into().ok().filter(|[_, condition, _]: &[&str; 3]| !condition.is_empty())
}

/// Takes the lines of the block that `opening` began, and the line that closes it: the next one at the
/// same indentation.
fn take_block<'a, 'b>(opening: &str, lines: &mut &'a [&'b str]) -> (&'a [&'b str], &'b str) {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let mut parts = lines.splitn(2, |line| !line.is_empty() && indentation(line) == indentation(opening));
    let body = parts.next().unwrap_or_default();
    let closing = lines.get(body.len()).map_or("", |line| line.trim());
    *lines = parts.next().unwrap_or_default();
    (body, closing)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn specialized(text: &str) -> String {
        let mut source = Source::new("");
        source.flag("ON", true).count("TWO", 2);
        let mut wgsl = String::new();
        source.specialize(&text.lines().collect::<Vec<_>>(), &mut wgsl);
        wgsl.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_known_flag_keeps_one_branch() {
        assert_eq!(specialized("if ON {\n  a;\n} else {\n  b;\n}\nc;"), "{ a; } c;");
        assert_eq!(specialized("if !ON {\n  a;\n} else {\n  b;\n}"), "{ b; }");
        assert_eq!(specialized("if other {\n  a;\n}"), "if other { a; }");
    }

    #[test]
    fn any_other_loop_tests_before_it_and_at_its_end() {
        assert_eq!(
            specialized("for (var i = a; i < b; i++) {\n  c;\n}"),
            "{ var i = a; if i < b { loop { { c; } continuing { i++; break if !(i < b); } } } }"
        );
        assert_eq!(
            specialized("while a {\n  b;\n}"),
            "{ ; if a { loop { { b; } continuing { ; break if !(a); } } } }"
        );
        assert_eq!(specialized("for (var i = a; ; i++) {\n  c;\n}"), "for (var i = a; ; i++) { c; }");
    }

    #[test]
    fn a_loop_to_a_known_count_is_unrolled() {
        let wgsl = specialized("for (var i: u32 = 0u; i < TWO; i++) {\n  a;\n}");
        assert_eq!(wgsl, "{ const i: u32 = 0u; a; } { const i: u32 = 1u; a; }");
    }
}
