// The table of draws. State is data: a primitive names its row here, so no state needs a compile.
// src/engine/layout.rs has the same structs, and a test holds the two together.

// A batch numbers its primitives in submission order: those numbers are slots.
struct Assembly {
    first_slot: u32,
    end_slot: u32,
    // This draw's share of the vertex pass's invocations.
    first_vertex: u32,
    end_vertex: u32,
    // The slots of this draw that earlier batches held.
    skipped_slots: u32,
    slots_per_instance: u32,
    // Where its shaded vertices lie, and the quads of each.
    vertex_base: u32,
    vertex_quads: u32,
    // If not 0, this many vertices are shaded for each instance, once, and looked up by index.
    shared_vertices: u32,
    first_element: u32,
    vertex_offset: i32,
    first_instance: u32,
    // VkPrimitiveTopology and VkPolygonMode. The mode is fill for points and lines.
    topology: u32,
    polygon_mode: u32,
    flags: u32,
    // A byte for each pass: which of its dispatches takes this draw.
    groups: u32,
}

const VERTEX_GROUP: u32 = 0u;
const SETUP_GROUP: u32 = 1u;
const FRAGMENT_GROUP: u32 = 2u;

const INDEXED: u32 = 1u;
const PRIMITIVE_RESTART: u32 = 2u;

// A `Soft`, in a form that a buffer can hold.
struct StoredSoft {
    mantissa: u32,
    exponent: i32,
    negative: u32,
}

struct Rasterization {
    // The viewport, in subpixels.
    half_extent: vec2<f32>,
    centre: vec2<i32>,
    // The first and last pixel that lie within the viewport, the scissor and the target.
    first_pixel: vec2<i32>,
    last_pixel: vec2<i32>,
    // depth = depth_scale * z / w + depth_offset.
    depth_scale: StoredSoft,
    depth_offset: StoredSoft,
    min_depth: f32,
    max_depth: f32,
    // With a unorm attachment, `bias_constant` holds the factor times r.
    bias_constant: f32,
    bias_slope: f32,
    bias_min: f32,
    bias_max: f32,
    flags: u32,
    // Rows for the other viewports follow a draw's own.
    viewport_count: u32,
    // Within a shaded vertex, whose position is followed by its clip distances and then its outputs.
    viewport_index_word: u32,
    clip_distances: u32,
}

const CULL_FRONT: u32 = 1u;
const CULL_BACK: u32 = 2u;
const FRONT_CLOCKWISE: u32 = 4u;
const DEPTH_CLIP: u32 = 8u;
const NEGATIVE_ONE_TO_ONE: u32 = 16u;
const DEPTH_BIAS: u32 = 32u;
const FLOAT_DEPTH_BIAS: u32 = 64u;
// The viewport transform leaves depth as it is.
const IDENTITY_DEPTH: u32 = 128u;

// Depths here are keys: see depth_format.wgsl.
struct Tests {
    // Front and back: a hex digit each for the fail, pass, depth-fail and compare op, from the lowest.
    stencil_ops: vec2<u32>,
    // Front and back: a byte each for the reference, compare mask and write mask, from the lowest.
    stencil_values: vec2<u32>,
    // The depth clamp range and the [0, 1] limit, as one range of floats.
    clamp_min: i32,
    clamp_max: i32,
    // In the attachment's format.
    bounds_min: i32,
    bounds_max: i32,
    // VkCompareOp in the low three bits: always, if the depth test is off.
    flags: u32,
    padding: array<u32, 3>,
}

const DEPTH_WRITE: u32 = 8u;
const DEPTH_BOUNDS_TEST: u32 = 16u;
const STENCIL_TEST: u32 = 32u;
const COLOR_WRITE: u32 = 64u;

struct Blend {
    constants: vec4<f32>,
    // A hex digit each, from the lowest: src factor, dst factor and op for colour, the same for
    // alpha, the write mask, and whether blending is on.
    attachments: array<u32, 8>,
}

// Each member is whole quads.
struct Draw {
    assembly: Assembly,
    rasterization: Rasterization,
    tests: Tests,
    blend: Blend,
    push_constants: array<u32, 32>,
    // Left, top, right and bottom in subpixels, for a side that passes between the samples of a pixel.
    viewport: vec4<i32>,
    // For explaining a pixel: the scissor alone, the command's number, and this row's among its rows.
    scissor: vec4<i32>,
    number: u32,
    row: u32,
    padding: vec2<u32>,
}

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

const POINT_LIST: u32 = 0u;
const LINE_LIST: u32 = 1u;
const LINE_STRIP: u32 = 2u;
const TRIANGLE_LIST: u32 = 3u;
const TRIANGLE_STRIP: u32 = 4u;
const TRIANGLE_FAN: u32 = 5u;

const POLYGON_MODE_FILL: u32 = 0u;

fn corners_of(topology: u32) -> u32 {
    return 1u + u32(topology >= LINE_LIST) + u32(topology >= TRIANGLE_LIST);
}

fn is_list(topology: u32) -> bool {
    return (topology <= LINE_LIST) | (topology == TRIANGLE_LIST);
}

// An outlined triangle takes a slot for each edge or corner.
fn slots_per_primitive(polygon_mode: u32) -> u32 {
    return select(3u, 1u, polygon_mode == POLYGON_MODE_FILL);
}
