// The table of draws. State is data: a primitive names its entry here, so no state needs a compile.
// The host gets these structs through build/twins.rs.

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
    // Where its shaded vertices lie, and the texels of each.
    vertex_base: u32,
    vertex_texels: u32,
    // If not 0, this many vertices are shaded for each instance, once, and looked up by index.
    shared_vertices: u32,
    // The first index of an indexed draw, or else the first vertex.
    first_element: u32,
    vertex_offset: i32,
    first_instance: u32,
    // VkPrimitiveTopology and VkPolygonMode. The mode is fill for points and lines.
    topology: u32,
    polygon_mode: u32,
    flags: u32,
    // A byte each for the vertex and the setup pass: which of its dispatches takes this draw. The fragment
    // group is not here, but in BINDINGS_GROUP: see schedule/bindings.wgsl.
    groups: u32,
}

// Bytes of `groups`.
const VERTEX_GROUP: u32 = 0u;
const SETUP_GROUP: u32 = 1u;

const INDEXED: u32 = 1u;
const PRIMITIVE_RESTART: u32 = 2u;
const LAST_VERTEX_PROVOKES: u32 = 4u;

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
    // Without FLOAT_DEPTH_BIAS, `bias_constant` is the constant factor times r.
    bias_constant: f32,
    bias_slope: f32,
    bias_min: f32,
    bias_max: f32,
    flags: u32,
    // Entries for the other viewports follow a draw's own.
    viewport_count: u32,
    // In subpixels.
    half_line_width: i32,
    // Each `…_word` is where an output lies in a shaded vertex, or 0 if the shader does not write it.
    point_size_word: u32,
    viewport_index_word: u32,
    // How many there are. Clip distances follow the position.
    clip_distances: u32,
    cull_distances: u32,
    cull_distance_word: u32,
    layer_word: u32,
    // How many layers the pass has.
    layer_count: u32,
    padding: vec2<u32>,
}

const CULL_FRONT: u32 = 1u;
const CULL_BACK: u32 = 2u;
const FRONT_CLOCKWISE: u32 = 4u;
const DEPTH_CLIP: u32 = 8u;
const NEGATIVE_ONE_TO_ONE: u32 = 16u;
const DEPTH_BIAS: u32 = 32u;
// The unit of the bias follows from the exponent of the depth.
const FLOAT_DEPTH_BIAS: u32 = 64u;
// The viewport transform leaves depth as it is.
const IDENTITY_DEPTH: u32 = 128u;
// Rasterizer discard is on, or the sample mask leaves no sample.
const DISCARD_ALL: u32 = 256u;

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
    // A bit for each sample that the sample mask takes away.
    masked_samples: u32,
    // `clamp_min` and `clamp_max` again, rounded to the codes of a unorm attachment.
    clamp_min_code: i32,
    clamp_max_code: i32,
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
    // VkLogicOp.
    logic_op: u32,
    // The first attachment's dual-source factors are stored as those of the first source colour. This has a
    // 1 in the same digit for each of them.
    second_source: u32,
    padding: vec2<u32>,
}

// Each member is whole texels.
struct DrawEntry {
    assembly: Assembly,
    rasterization: Rasterization,
    tests: Tests,
    blend: Blend,
    push_constants: array<vec4<u32>, 16>,
    // Left, top, right and bottom in subpixels, for a side that passes between the samples of a pixel.
    viewport: vec4<i32>,
    // For explaining a pixel: the scissor alone, the command's number, and this entry's among its entries.
    scissor: vec4<i32>,
    number: u32,
    entry: u32,
    // Which of an indirect command's draws this is.
    draw_index: u32,
    view_index: u32,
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
