//! Carries the level or the gradients of a shadow lookup past naga, which drops them and reads level 0.
//!
//! ```glsl
//! textureLod(sampler2DShadow(a, A), p, level)
//! textureLod(sampler2DShadow(a, A), zraster_at_level(p, level), 0.0)
//! ```
//!
//! The added function returns `p`, so the IR shows which call feeds which sample. naga's validator allows no such
//! sample, so [`restore`] comes after it.

use naga::{Expression, Function, Handle, Module, SampleLevel, Statement};

use super::tokens::{Item, argument_ends, edit_calls, spell, text_at};
use crate::shader::walk;

const CARRIER: &str = "zraster_at_level";

/// Combined samplers must have been split.
pub(super) fn carry(items: &mut Vec<Item>) {
    let levels = ["float x", "vec2 x , vec2 y", "vec3 x , vec3 y"];
    let overloads = |p| levels.map(|level| format!("{p} {CARRIER} ( {p} p , {level} ) {{ return p ; }}"));
    edit_calls(items, carry_call, ["vec3", "vec4"].into_iter().flat_map(overloads));
}

/// Rewrites the lookup whose name is `item[at]`, if it is one.
fn carry_call(item: &mut Item, at: usize) -> Option<()> {
    let (name, sampler) = (text_at(item, at).strip_prefix("texture")?, text_at(item, at + 2));
    if !(text_at(item, at + 1) == "(" && sampler.starts_with("sampler") && sampler.ends_with("Shadow")) {
        return None;
    }
    let (count, zeros) = match name.trim_start_matches("Proj").trim_end_matches("Offset") {
        "Lod" => (1, ") , 0.0"),
        "Grad" if sampler.contains("Cube") => (2, ") , vec3 ( 0.0 ) , vec3 ( 0.0 )"),
        "Grad" => (2, ") , vec2 ( 0.0 ) , vec2 ( 0.0 )"),
        _ => return None,
    };
    let ends = argument_ends(item, at + 1);
    let (after_sampler, after_point, after_level) = (*ends.first()?, *ends.get(1)?, *ends.get(1 + count)?);
    // Level 0 is right as it is, and can still be given to a driver.
    if matches!(&item[after_point + 1..after_level], [level] if level.text.parse() == Ok(0.0)) {
        return None;
    }
    let line = item[at].line;
    item.splice(after_level..after_level, spell(zeros, line));
    item.splice(after_sampler + 1..after_sampler + 1, spell(&format!("{CARRIER} ("), line));
    Some(())
}

/// Gives each sample the level that [`carry`] has brought along.
pub(in crate::shader) fn restore(module: &mut Module) {
    let carriers = module.functions.iter().filter(|(_, function)| function.name.as_deref() == Some(CARRIER));
    let carriers = Vec::from_iter(carriers.map(|(handle, _)| handle));
    let entry_points = module.entry_points.iter_mut().map(|entry_point| &mut entry_point.function);
    for function in module.functions.iter_mut().map(|(_, function)| function).chain(entry_points) {
        let calls = walk::statements(function).into_iter().filter_map(|visit| match visit.statement {
            Statement::Call { function, arguments, result } if carriers.contains(function) => {
                let level = match arguments[..] {
                    [_, x, y] => SampleLevel::Gradient { x, y },
                    _ => SampleLevel::Exact(arguments[1]),
                };
                Some(((*result)?, level))
            }
            _ => None,
        });
        for (point, carried) in Vec::from_iter(calls) {
            let is_fed = |sample: &Expression| matches!(*sample, Expression::ImageSample { coordinate, .. } if origin(function, coordinate) == point);
            if let Some(sample) = function.expressions.fetch_if(is_fed)
                && let Expression::ImageSample { level, .. } = &mut function.expressions[sample]
            {
                *level = carried;
            }
        }
    }
}

/// The value that naga has cut and divided a coordinate from.
fn origin(function: &Function, mut value: Handle<Expression>) -> Handle<Expression> {
    while let Expression::Swizzle { vector: from, .. } | Expression::Binary { left: from, .. } =
        function.expressions[value]
    {
        value = from;
    }
    value
}
