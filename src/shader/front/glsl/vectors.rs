//! Two operations whose result naga's GLSL front end gives the wrong shape.

use std::collections::HashSet;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{Expression, MathFunction, Module, TypeInner};

use super::tokens::{self, Item, spell, text_at};
use crate::shader::source::{Source, USE_GLSLANG};
use crate::shader::{ShaderError, walk};

const BOOLEAN_WORDS: [&str; 13] =
    ["<", ">", "<=", ">=", "==", "!=", "!", "&&", "||", "true", "false", "any", "all"];

/// naga makes a scalar of `vec3(a < b)`. Multiplying by `vec3(1)` gives it its size, and harms no other value.
pub(super) fn splat_booleans(items: &mut [Item]) {
    let pairs = items.iter().flat_map(|item| item.windows(2));
    let declared: HashSet<String> =
        pairs.filter(|pair| pair[0].text == "bool").map(|pair| pair[1].text.clone()).collect();
    for item in items.iter_mut().filter(|item| tokens::function_name(item).is_some()) {
        for at in (0..item.len()).rev() {
            let ty = item[at].text.clone();
            let is_vector = matches!(ty.trim_start_matches(['i', 'u']), "vec2" | "vec3" | "vec4");
            if !is_vector || text_at(item, at + 1) != "(" {
                continue;
            }
            let close = tokens::closing(item, at + 1);
            let may_be_boolean =
                |text: &String| BOOLEAN_WORDS.contains(&text.as_str()) || declared.contains(text);
            if close < item.len() && item[at + 2..close].iter().any(|token| may_be_boolean(&token.text)) {
                let line = item[at].line;
                item.splice(close..close, spell(")", line));
                item.splice(at..at, spell(&format!("( {ty} ( 1 ) *"), line));
            }
        }
    }
}

/// naga exchanges the columns and rows of an outer product's type.
pub(super) fn check_outer_products(source: &Source, module: &Module) -> Result<(), ShaderError> {
    for function in walk::functions(module) {
        let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
        let mut types = Typifier::new();
        for (handle, expression) in function.expressions.iter() {
            if let Expression::Math { fun: MathFunction::Outer, .. } = expression
                && types.grow(handle, &function.expressions, &context).is_ok()
                && let TypeInner::Matrix { columns, rows, .. } = types.get(handle, &module.types)
                && columns != rows
            {
                let construct = "in GLSL source, an outerProduct that is not square";
                return Err(source.unsupported(None, (construct, USE_GLSLANG)));
            }
        }
    }
    Ok(())
}
