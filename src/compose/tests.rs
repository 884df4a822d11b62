use std::collections::BTreeSet;

use super::files::{PROJECT, TEXTS};
use super::*;

/// `text` is the root, and can import `double` from `package::helpers`.
fn source(text: &str) -> Source {
    let helpers = "fn double(value: u32) -> u32 {\n    return 2u * value;\n}\nfn spare() {}";
    let files = Box::leak(Box::new(Files::new(&[("root", text.to_owned().leak()), ("helpers", helpers)])));
    let mut source = Source { files, ..Source::new("root") };
    source.flag("ON", true).count("TWO", 2);
    source
}

fn composed(text: &str) -> String {
    let composed = source(text).compose().unwrap();
    composed.parse().unwrap();
    composed.wgsl.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn refusal(text: &str) -> String {
    source(text).compose().and_then(|composed| composed.parse()).unwrap_err().to_string()
}

#[test]
fn a_condition_on_a_flag_or_a_count_keeps_one_branch() {
    let wgsl = composed(
        "fn f() { @if(ON) { _ = 11; } @else { _ = 22; } @if(TWO > 1) { _ = 33; } @if(TWO > 2) { _ = 44; } }",
    );
    assert_eq!(["11", "22", "33", "44"].map(|number| wgsl.contains(number)), [true, false, true, false]);
}

#[test]
fn only_a_loop_that_asks_for_it_is_unrolled() {
    let text = "override TWO: u32; fn f() { MARK for (var i: u32 = 0u; i < TWO; i++) { _ = i; } }";
    let unrolled = composed(&text.replace("MARK", "@unroll"));
    assert!(unrolled.contains("const i: u32 = 0u;") && unrolled.contains("const i: u32 = 1u;"), "{unrolled}");
    assert_eq!(unrolled.matches("_ = i;").count(), 2);
    let kept = composed(&text.replace("MARK", ""));
    assert!(kept.contains("if i < TWO { loop {") && kept.contains("i++; break if !( i < TWO);"), "{kept}");
}

#[test]
fn a_loop_whose_meaning_unrolling_would_change_is_refused_with_its_line() {
    for repeat in [
        "for (var i: u32 = 0u; i < 4u; i += 2u) {}",
        "for (var i: u32 = 0u; i <= 4u; i++) {}",
        "for (var i: u32 = 0u; i < n; i++) {}",
        "for (var i: u32 = 0u; i < 4u; i++) { if i == n { break; } }",
        "for (var i: u32 = 0u; i < 4u; i++) { switch n { default: { continue; } } }",
        "for (var i: u32 = 0u; i < 4u; i++) { i = n; }",
    ] {
        let message = refusal(&format!("fn f(n: u32) {{\n    loop {{\n@unroll {repeat}\nbreak; }} }}"));
        assert!(message.contains("wgsl/root.wgsl:3: "), "{repeat}: {message}");
    }
    composed("fn f(n: u32) { @unroll for (var i: u32 = 0u; i < 2u; i++) { loop { break; } } }");
}

#[test]
fn a_missing_file_name_import_or_value_is_named_with_its_place() {
    for (text, named) in [
        ("\nimport package::absent::triple;\nfn f() { _ = triple(1u); }", "absent"),
        ("\nimport package::helpers::triple;\nfn f() { _ = triple(1u); }", "triple"),
        ("fn f() {\n_ = double(1u); }", "double"),
        ("\noverride THREE: u32;\nfn f() { _ = THREE; }", "THREE"),
        ("fn f() {\n@if(UNSET) { _ = 1; } }", "UNSET"),
        ("fn f() {\nlet x: u32 = 1.5; }", "u32"),
    ] {
        let message = refusal(text);
        assert!(message.contains("wgsl/root.wgsl:2: ") && message.contains(named), "{text}: {message}");
    }
}

#[test]
fn hexadecimal_floats_keep_their_values() {
    let text =
        "const A: f32 = 0x1.8p23f; const B: f32 = 0x1p-126f; const C: f32 = 0x1.fffffep+127; const D = 0xfu;";
    let module = source(text).compose().unwrap().parse().unwrap();
    let named = |name| module.constants.iter().find(|(_, constant)| constant.name.as_deref() == Some(name));
    let values =
        ["A", "B", "C", "D"].into_iter().map(|name| &module.global_expressions[named(name).unwrap().1.init]);
    let expected = [12_582_912.0, f32::MIN_POSITIVE, f32::MAX].map(naga::Literal::F32);
    let expected = expected.into_iter().chain([naga::Literal::U32(15)]).map(naga::Expression::Literal);
    assert_eq!(Vec::from_iter(values.cloned()), Vec::from_iter(expected));
}

#[test]
fn a_function_that_nothing_calls_is_dropped_unless_its_file_is_kept() {
    let text = "import package::helpers::double; fn f() { _ = double(1u); }";
    assert!(!composed(text).contains("spare"));
    let kept = source(text).keep("helpers").compose().unwrap();
    assert!(kept.wgsl.contains("fn spare") && kept.parse().is_ok());
}

#[test]
fn a_chain_of_conditions_keeps_its_first_true_branch_with_that_ones_own_else() {
    let text = "fn f(c: bool) { @if(!ON) { _ = 11; } @elif(TWO > 2 || ON && TWO > 1) if c { _ = 22; } else { _ = 33; } \
                @else { _ = 44; } _ = 55; } // _ = 66;";
    let wgsl = composed(text);
    let kept = ["11", "22", "33", "44", "55", "66"].map(|number| wgsl.contains(number));
    assert_eq!(kept, [false, true, true, false, true, false]);
}

#[test]
fn what_only_a_dropped_branch_or_a_member_names_is_left_out() {
    let text = "import package::helpers::{double, spare}; struct S { spare: u32 } \
                fn f(s: S) { _ = s.spare; @if(!ON) { _ = double(1u); } }";
    assert!(!composed(text).contains("fn double") && !composed(text).contains("fn spare"));
}

/// A kernel would still find a name that is not imported, if another of its files happened to bring it in.
#[test]
fn every_file_imports_all_that_it_uses_and_nothing_else() {
    let files = Vec::from_iter(TEXTS.iter().map(|(path, _)| PROJECT.get(path).unwrap()));
    let everywhere = BTreeSet::from_iter(files.iter().flat_map(|file| &file.declarations).map(|it| it.name));
    for file in files {
        let mut used = BTreeSet::new();
        for declaration in &file.declarations {
            let threes = || declaration.tokens.windows(3).map(tokens::first::<3>);
            let is_local =
                |[before, _, after]: &[&str; 3]| matches!(*before, "let" | "var" | "const") || *after == ":";
            let locals = BTreeSet::from_iter(threes().filter(is_local).map(|[_, name, _]| name));
            let names = threes()
                .filter(|[before, name, after]| *before != "." && (*after == "(" || !locals.contains(name)));
            used.extend(names.map(|[_, name, _]| name).filter(|name| everywhere.contains(name)));
            // A `case` is followed by a colon too.
            used.extend(threes().filter(|[before, ..]| *before == "case").map(|[_, name, _]| name));
        }
        for name in &used {
            assert!(
                file.declared(name).is_some() || file.imports.contains_key(name),
                "{} lacks {name}",
                file.path
            );
        }
        for (name, (path, _)) in &file.imports {
            let exists = PROJECT.get(path).is_some_and(|from| from.declared(name).is_some());
            assert!(exists && used.contains(name), "{} imports {name} from {path}", file.path);
        }
    }
}

/// naga turns `&&` and `||` into two-armed branches, and each in a loop doubles SwiftShader's compile time.
#[test]
fn no_file_short_circuits() {
    for &(file, text) in TEXTS {
        let code = text
            .lines()
            .filter_map(|line| line.split("//").next())
            .filter(|line| !line.contains("@if(") && !line.contains("@elif("));
        assert!(code.into_iter().all(|line| !line.contains("&&") && !line.contains("||")), "{file}");
    }
}

/// A rule is a function of its arguments, so that each path can call it from wherever its values lie.
#[test]
fn the_pipeline_has_at_most_twenty_private_globals() {
    let lines = TEXTS.iter().flat_map(|(_, text)| text.lines());
    let globals = Vec::from_iter(lines.filter(|line| line.contains("var<private>")));
    assert!(globals.len() <= 20, "{globals:#?}");
}
