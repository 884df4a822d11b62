//! The built-in variables that naga's GLSL front end gets wrong, or does not know.

use super::tokens::{self, Item, Token, spell, text_at};
use crate::shader::source::Source;
use crate::shader::{ShaderError, limits, support};

/// The private array that stands in for `gl_ClipDistance`, which naga drops. `flatten` outputs it.
pub(in crate::shader::front) const CLIP_DISTANCES: &str = "zraster_clip_distances";

pub(super) fn rewrite(source: &Source, items: Vec<Item>) -> Result<Vec<Item>, ShaderError> {
    // naga would take a redeclared built-in for a variable at location 0.
    let (redeclarations, items): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| {
        tokens::is_input_or_output(item) && item.iter().any(|token| token.text.starts_with("gl_"))
    });
    let declared = clip_distance_indices(&redeclarations).flatten().next();
    let highest_used = clip_distance_indices(&items).map(|i| i.unwrap_or(limits::CLIP_DISTANCES - 1)).max();
    let array = highest_used.map(|highest| {
        let count = declared.unwrap_or(highest.saturating_add(1));
        Ok(spell(&format!("float {CLIP_DISTANCES} [ {count} ] ;"), None).collect())
    });
    array.into_iter().chain(items.into_iter().map(|item| rewrite_uses(source, item))).collect()
}

/// For each mention of `gl_ClipDistance`, the number in brackets after it, if that is a literal.
fn clip_distance_indices(items: &[Item]) -> impl Iterator<Item = Option<u32>> {
    items.iter().flat_map(|item| {
        (0..item.len()).filter(|&at| item[at].text == "gl_ClipDistance").map(|at| {
            let is_bracketed = text_at(item, at + 1) == "[" && text_at(item, at + 3) == "]";
            text_at(item, at + 2).parse().ok().filter(|_| is_bracketed)
        })
    })
}

fn rewrite_uses(source: &Source, item: Item) -> Result<Item, ShaderError> {
    let mut rewritten: Vec<Token> = Vec::new();
    for token in item {
        match token.text.as_str() {
            "gl_ClipDistance" => rewritten.extend(spell(CLIP_DISTANCES, token.line)),
            // naga makes them unsigned.
            name @ ("gl_VertexIndex" | "gl_InstanceIndex" | "gl_PrimitiveID") => {
                rewritten.extend(spell(&format!("int ( {name} )"), token.line));
            }
            "gl_CullDistance" => return Err(source.unsupported(token.line, support::CULL_DISTANCES)),
            "gl_ViewportIndex" => return Err(source.unsupported(token.line, support::VIEWPORT_INDEX)),
            _ => rewritten.push(token),
        }
    }
    Ok(rewritten)
}
