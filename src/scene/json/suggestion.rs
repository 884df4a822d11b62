//! Answers a name that is not known: it is either Vulkan's and unsupported, or probably a slip.

use crate::scene::error::Cause;
use crate::scene::input::excerpt;

/// Every `vkCmd…` of Vulkan 1.3 and its extensions, named as a scene would name it.
const VULKAN_COMMANDS: &str = include_str!("vulkan_commands.txt");

/// Values that Vulkan has and scenes lack. The first name is a known one, and identifies the enum.
const VULKAN_VALUES: [(&str, &str); 5] = [
    (
        "triangle_list",
        "line_list_with_adjacency line_strip_with_adjacency triangle_list_with_adjacency \
         triangle_strip_with_adjacency patch_list",
    ),
    ("fill", "fill_rectangle"),
    ("nearest", "cubic"),
    ("float_opaque_white", "float_custom int_custom"),
    (
        "reverse_subtract",
        "zero src dst src_over dst_over src_in dst_in src_out dst_out src_atop dst_atop xor multiply screen \
         overlay darken lighten colordodge colorburn hardlight softlight difference exclusion invert \
         hsl_hue hsl_saturation hsl_color hsl_luminosity plus minus",
    ),
];

/// What a scene does in place of some of Vulkan's commands, by the start of their names.
const ALTERNATIVES: [(&str, &str); 11] = [
    ("bind_pipeline", "use `bind_shaders` and the `set_…` commands"),
    ("bind_descriptor", "use `bind_buffer`, `bind_texture` and `bind_sampler`"),
    ("push_descriptor", "use `bind_buffer`, `bind_texture` and `bind_sampler`"),
    ("bind_vertex_buffers", "use `bind_vertex_buffer` for each buffer"),
    ("dispatch_base", "use `dispatch` with `base_group`"),
    ("dispatch_indirect", "use `dispatch` with `buffer`"),
    ("begin_render_pass", "use `begin_rendering`"),
    ("next_subpass", "end the pass, and begin another"),
    ("end_render_pass", "use `end_rendering`"),
    ("wait_events", "leave it out, because each command sees all that earlier ones wrote"),
    ("reset_query_pool", "leave it out, because `begin_query` resets its query"),
];

/// Refuses a command or a value of an enum, whose own names are `known`.
pub(super) fn unknown_variant(name: &str, known: &[&str]) -> Cause {
    let plain = letters(without_affixes(name));
    let find = |list: &'static str| list.split_whitespace().find(|listed| letters(listed) == plain);
    let unsupported = |message| Cause::Refused(crate::Error::Unsupported(message));
    if let Some(meant) = known.iter().find(|known| letters(known) == plain) {
        return Cause::Invalid(format!(
            "unknown name `{}`; the nearest known one is `{meant}`",
            excerpt(name)
        ));
    }
    if let Some(command) = find(VULKAN_COMMANDS).filter(|_| known.contains(&"draw")) {
        let advice = ALTERNATIVES.iter().find(|(start, _)| command.starts_with(start));
        let advice = advice.map(|(_, advice)| format!("; {advice}")).unwrap_or_default();
        return unsupported(format!("the Vulkan command `{command}` is unsupported in a scene{advice}"));
    }
    let listed = VULKAN_VALUES.iter().any(|(mark, values)| known.contains(mark) && find(values).is_some());
    if listed || known.contains(&"r8g8b8a8_unorm") && is_vulkan_format(name) {
        return unsupported(format!("Vulkan's `{}` is unsupported here", excerpt(name)));
    }
    unknown_name("name", name, known)
}

/// Refuses `name`, and offers the nearest of the `known` ones if that is near enough to be what was meant.
pub(in crate::scene) fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Cause {
    const SHORT_LIST: usize = 12;
    /// On a scale from 0, for names with nothing in common, to 2.
    const NEAR_ENOUGH: f64 = 0.9;
    let name = excerpt(name);
    let lower_case = name.to_lowercase();
    // Pairs of letters find a name inside a longer one; edit distance finds a slip in a short one.
    let likeness = |other: &str| {
        strsim::sorensen_dice(&lower_case, other) + strsim::normalized_damerau_levenshtein(&lower_case, other)
    };
    let mut message = format!("unknown {kind} `{name}`");
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    if let Some(nearest) = nearest.filter(|nearest| likeness(nearest) >= NEAR_ENOUGH) {
        message += &format!("; the nearest known one is `{nearest}`");
    }
    if (1..=SHORT_LIST).contains(&known.len()) {
        message += &format!(" (known here: {})", known.join(", "));
    }
    Cause::Invalid(message)
}

/// A name's letters and digits in lower case, so that neither case nor word breaks matter.
fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

/// Takes `vkCmd`, a vendor's suffix and a version digit off a command's name.
fn without_affixes(name: &str) -> &str {
    let prefixes = ["vkCmd", "vk_cmd_", "cmd_"];
    let name = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
    let suffixes = ["EXT", "KHR", "NV", "AMD", "_ext", "_khr", "_nv", "_amd"];
    let name = suffixes.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    name.strip_suffix('2').filter(|rest| rest.ends_with(char::is_alphabetic)).unwrap_or(name)
}

/// Whether a name is built as Vulkan builds those of its formats: a layout, and then a numeric type.
fn is_vulkan_format(name: &str) -> bool {
    const NUMERIC: [&str; 9] =
        ["unorm", "snorm", "uscaled", "sscaled", "uint", "sint", "ufloat", "sfloat", "srgb"];
    let name = name.to_ascii_lowercase();
    let layout = name.split('_').next().unwrap_or_default();
    let is_compressed =
        ["bc", "etc2", "eac", "astc", "pvrtc"].iter().any(|family| layout.starts_with(family));
    // Each channel is a letter and then a width in bits.
    let mut widths = layout.split(['r', 'g', 'b', 'a', 'd', 's', 'x', 'e']);
    let is_width = |text| {
        matches!(text, "1" | "2" | "4" | "5" | "6" | "8" | "9" | "10" | "11" | "16" | "24" | "32" | "64")
    };
    let is_plain = widths.next() == Some("") && widths.all(is_width);
    (is_compressed || is_plain) && name.split('_').any(|word| NUMERIC.contains(&word))
}
