//! One pixel's fragments, as JSON and as a table.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use zraster::{ClampSource, DepthTrace, Fragment};

use super::outcomes::name_and_color;

fn source_name(source: ClampSource) -> &'static str {
    match source {
        ClampSource::Viewport => "viewport_range",
        ClampSource::UserDefined => "user_defined_range",
        ClampSource::ZeroToOne => "zero_to_one",
        _ => "unrestricted",
    }
}

fn range(depth: DepthTrace) -> Option<[f32; 2]> {
    (depth.range_source != ClampSource::Unrestricted).then_some(depth.range)
}

pub fn json(pixel: [u32; 2], fragments: &[Fragment]) -> Value {
    let fragments = fragments.iter().map(|fragment| {
        let depth = fragment.depth;
        json!({
            "draw": fragment.draw,
            "indirect_draw": fragment.indirect_draw,
            "instance": fragment.instance,
            "primitive": fragment.primitive,
            "viewport": fragment.viewport,
            "sample": fragment.sample,
            "outcome": name_and_color(fragment.outcome).0,
            "clip_z": fragment.clip_z,
            "clip_w": fragment.clip_w,
            "viewport_depth": fragment.viewport_depth,
            "biased_depth": fragment.biased_depth,
            "unclamped_depth": depth.map(|depth| depth.before_clamp),
            "clamped_depth": depth.map(|depth| depth.after_clamp),
            "clamp_range": depth.and_then(range),
            "clamp_range_source": depth.map(|depth| source_name(depth.range_source)),
            "compared_depth": depth.map(|depth| depth.compared),
            "stored_depth": fragment.stored_depth,
            "stored_stencil": fragment.stored_stencil,
            "undefined": fragment.undefined,
        })
    });
    json!({ "pixel": pixel, "fragments": Vec::from_iter(fragments) })
}

/// A heading, and a fragment's cell below it. A column in which no fragment has a cell is left out.
type Column = (&'static str, fn(&Fragment) -> Option<String>);

const COLUMNS: [Column; 17] = [
    ("draw", |fragment| Some(fragment.draw.to_string())),
    ("indirect", |fragment| Some(fragment.indirect_draw.to_string())),
    ("instance", |fragment| Some(fragment.instance.to_string())),
    ("primitive", |fragment| Some(fragment.primitive.to_string())),
    ("in viewport", |fragment| Some(fragment.viewport.to_string())),
    ("sample", |fragment| Some(fragment.sample.to_string())),
    ("clip z", |fragment| Some(number(fragment.clip_z))),
    ("clip w", |fragment| Some(number(fragment.clip_w))),
    ("viewport z", |fragment| fragment.viewport_depth.map(number)),
    ("biased", |fragment| fragment.biased_depth.map(number)),
    ("from shader", |fragment| {
        let depth = fragment.depth?.before_clamp;
        (Some(depth) != fragment.biased_depth).then(|| number(depth))
    }),
    ("clamped", |fragment| Some(number(fragment.depth?.after_clamp))),
    ("to range", |fragment| range(fragment.depth?).map(|range| format!("{range:?}"))),
    ("from", |fragment| Some(source_name(fragment.depth?.range_source).to_owned())),
    ("stored", |fragment| fragment.stored_depth.map(number)),
    ("stencil", |fragment| Some(fragment.stored_stencil?.to_string())),
    ("outcome", |fragment| {
        let mark = if fragment.undefined.is_some() { " *" } else { "" };
        Some(format!("{}{mark}", name_and_color(fragment.outcome).0))
    }),
];

/// The columns that are also left out if every cell is 0.
const USUALLY_ZERO: [&str; 4] = ["indirect", "instance", "in viewport", "sample"];

/// The shortest text that tells this float from its neighbours.
fn number(value: f32) -> String {
    format!("{value:?}")
}

pub fn table([x, y]: [u32; 2], fragments: &[Fragment]) -> String {
    if fragments.is_empty() {
        return format!(
            "No primitive lies over pixel {x},{y}, apart from any behind the eye or outside its viewport."
        );
    }
    let mut lines = vec![String::new(); 1 + fragments.len()];
    for (heading, cell) in COLUMNS {
        let cells = Vec::from_iter(fragments.iter().map(cell));
        if USUALLY_ZERO.contains(&heading) && cells.iter().flatten().all(|cell| cell == "0") {
            continue;
        }
        let Some(widest) = cells.iter().flatten().map(String::len).max() else { continue };
        let texts = [heading].into_iter().chain(cells.iter().map(|cell| cell.as_deref().unwrap_or("-")));
        for (line, text) in lines.iter_mut().zip(texts) {
            *line += &format!("{text:0$}  ", widest.max(heading.len()));
        }
    }
    let reasons = BTreeSet::from_iter(fragments.iter().filter_map(|fragment| fragment.undefined));
    lines.extend(reasons.iter().map(|reason| format!("* A driver may differ here and be right: {reason}.")));
    Vec::from_iter(lines.iter().map(|line| line.trim_end())).join("\n")
}
