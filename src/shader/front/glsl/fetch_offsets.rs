//! Adds the offset of `texelFetchOffset` to its coordinate, because naga drops it.

use super::tokens::{Item, argument_ends, edit_calls, spell, text_at};

/// The types of a coordinate and of its offset, and that offset with a zero for any layer.
const SHAPES: [(&str, &str, &str); 5] = [
    ("int", "int", "by"),
    ("ivec2", "int", "ivec2 ( by , 0 )"),
    ("ivec2", "ivec2", "by"),
    ("ivec3", "ivec2", "ivec3 ( by , 0 )"),
    ("ivec3", "ivec3", "by"),
];

pub(super) fn rewrite(items: &mut Vec<Item>) {
    let overload =
        |(p, by, whole)| format!("{p} zraster_moved ( {p} p , {by} by ) {{ return p + {whole} ; }}");
    edit_calls(items, rewrite_call, SHAPES.map(overload));
}

/// An offset is constant, so it may be evaluated ahead of the level.
fn rewrite_call(item: &mut Item, at: usize) -> Option<()> {
    if text_at(item, at) != "texelFetchOffset" || text_at(item, at + 1) != "(" {
        return None;
    }
    let [after_image, after_point, after_level, end] = argument_ends(item, at + 1)[..] else { return None };
    let (line, offset) = (item[at].line, Vec::from_iter(item.drain(after_level..end)));
    item.splice(after_point..after_point, offset.into_iter().chain(spell(")", line)));
    item.splice(after_image + 1..after_image + 1, spell("zraster_moved (", line));
    item[at].text = "texelFetch".into();
    Some(())
}
