//! Restates in Rust the structs and constants of `wgsl/` that the host needs, for src/engine/kernel/layout/.
//!
//! It reads one field or constant from each line. A test compares the result with what naga reads.

/// Structs that come in bulk, which `bytemuck` casts.
const DATA: &str =
    "Assembly Blend DrawEntry IndirectDraw Note Rasterization RestartEntry Span StoredSoft Tests";
/// Structs in a uniform buffer, which `encase` lays out.
const PARAMETERS: &str = "BlitAxis DispatchParams ImageFacts IndirectParams Params TransferParams";
/// Constants of type `u32`.
const CONSTANTS: &str = "
    BINDINGS_ATTRIBUTES BIN_SHIFT COLOR_WRITE CULL_BACK CULL_FRONT DEPTH_BIAS DEPTH_BOUNDS_TEST DEPTH_CLIP
    DEPTH_WRITE DISCARD_ALL DIVISOR_SHIFT DRIVER_LOOP_CAP FIRST_SRGB_BUCKET FLOAT_DEPTH_BIAS FRONT_CLOCKWISE HEADER_WORDS
    IDENTITY_DEPTH INDEXED LAST_SRGB_BUCKET LAST_VERTEX_PROVOKES MAX_TILE_LISTS MOST_BUCKETS MOST_COARSENING
    NEGATIVE_ONE_TO_ONE NO_ELEMENTS PART_ITEMS PASSED PASSED_CLAMPED PER_INSTANCE PIECE_WORDS PLANES_EDGES
    PRIMITIVE_RESTART PROGRAM_END QUEUED_WORDS RECORD_TEXELS REGISTERS RESTART_GROUP RUNAWAY_LOOP SETUP_GROUP
    SIZED_DISPATCHES SIZE_OF_BIN_PARTS SIZE_OF_GENERAL_SETUP SIZE_OF_STRIP STENCIL_TEST TEXELS_PER_ROW
    TOO_MANY_INDIRECT_PRIMITIVES TRANSFER_WORKGROUP VERTEX_GROUP WINNER_WORDS WORKGROUPS_PER_ROW";

/// Calls of the macros in layout/macros.rs, from the text of all WGSL files.
pub fn write(wgsl: &str) -> String {
    let lines =
        Vec::from_iter(wgsl.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code).trim()));
    let structs = |names: &str, is_data: bool| {
        String::from_iter(names.split_whitespace().map(|name| {
            let body = from(&lines, &format!("struct {name} {{")).iter().take_while(|line| **line != "}");
            let fields = body.filter_map(|line| line.trim_end_matches(',').split_once(": "));
            let fields = fields.map(|(field, ty)| format!("{field}: {},\n", rust_type(ty, is_data)));
            format!("{name} {{\n{}}}\n", String::from_iter(fields))
        }))
    };
    let constants = String::from_iter(CONSTANTS.split_whitespace().map(|name| {
        let start = format!("const {name}: u32 = ");
        // Names are in capitals, so each `u` ends a number.
        format!("{name} = {}\n", from(&lines, &start)[0][start.len()..].replace('u', ""))
    }));
    let (data, parameters) = (structs(DATA, true), structs(PARAMETERS, false));
    format!("shared_data! {{{data}}}\nshared_parameters! {{{parameters}}}\nshared_constants! {{{constants}}}")
}

/// The lines from the only one that begins with `start`.
fn from<'a>(lines: &'a [&'a str], start: &str) -> &'a [&'a str] {
    let found = Vec::from_iter((0..lines.len()).filter(|&at| lines[at].starts_with(start)));
    assert!(found.len() == 1, "wgsl/ has `{start}` {} times, and the host needs it once", found.len());
    &lines[found[0]..]
}

/// In data a vector is an array. Among parameters it is a `UVec…`, for its alignment.
fn rust_type(ty: &str, is_data: bool) -> String {
    let Some((outer, inner)) = ty.strip_suffix('>').and_then(|ty| ty.split_once('<')) else {
        return ty.to_owned();
    };
    match (outer.strip_prefix("vec"), inner.rsplit_once(", ")) {
        (Some(length), _) if is_data => format!("[{inner}; {length}]"),
        (Some(length), _) if inner == "u32" => format!("UVec{length}"),
        (None, Some((element, length))) => format!("[{}; {length}]", rust_type(element, is_data)),
        _ => panic!("the host has no type for `{ty}`"),
    }
}
