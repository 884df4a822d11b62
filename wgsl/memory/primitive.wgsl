// The record that setup writes for each slot, and later passes read.
//
// Clipping cuts no polygon, so a slot always has one record and memory is known in advance. A small
// triangle fits its record. Any other primitive is general, and has edges and weights in `geometry`.

// import batch, int64

const RECORD_WORDS: u32 = 16u;
// The first and last pixel that can be covered, as x | y << 16. DROPPED if there is none.
const RECORD_FIRST_PIXEL: u32 = 0u;
const RECORD_LAST_PIXEL: u32 = 1u;
const RECORD_INFO: u32 = 2u;
// A small triangle's corners, clockwise in the image: the low 16 bits of x and y in subpixels.
const RECORD_CORNERS: u32 = 3u;
// Six words: see depth_plane.wgsl.
const RECORD_DEPTH: u32 = 6u;
// The addresses of the three shaded vertices. The first provokes.
const RECORD_VERTICES: u32 = 12u;
const RECORD_PRIMITIVE_INDEX: u32 = 15u;

const DROPPED: u32 = 0xffffffffu;

// The info word: the row of `draws`, flags, and from bit 28 the edge count of a general primitive.
const INFO_DRAW: u32 = 0xfffffu;
const INFO_FRONT_FACING: u32 = 1u << 20u;
const INFO_BIASED: u32 = 1u << 21u;
// Such a primitive is kept only for explaining a pixel.
const INFO_CULLED: u32 = 1u << 22u;
const INFO_EDGES_SHIFT: u32 = 28u;

// A general primitive's words: see interpolation.wgsl for the weights.
const PLANES_ORIGIN: u32 = 0u;
const PLANES_WEIGHTS: u32 = 2u;
const PLANES_W: u32 = 11u;
const PLANES_INVERSE_W_SCALE: u32 = 14u;
// For explaining: a byte each for the edge count after the outline, and after the depth planes.
const PLANES_EDGE_KINDS: u32 = 15u;
const PLANES_EDGES: u32 = 16u;

const SUBPIXELS: i32 = 256;
// The longest side of a small triangle's box. From any block that it touches, its corners lie within
// 2^15 subpixels, so 16 bits tell where, and edge functions fit 32 bits.
const SMALL_EXTENT: i32 = 112 * SUBPIXELS;

// The half-plane a * x + b * y + c >= 0, over subpixels. |a| and |b| are at most 2^25.
struct Edge {
    a: i32,
    b: i32,
    c: Int64,
}

fn record(slot: u32, word: u32) -> u32 {
    return tiles[slot * RECORD_WORDS + word];
}

fn set_record(slot: u32, word: u32, value: u32) {
    tiles[slot * RECORD_WORDS + word] = value;
}

fn planes_of(slot: u32) -> u32 {
    return params.planes + slot * params.plane_words;
}

// 0 for a small triangle.
fn edge_count(info: u32) -> u32 {
    return info >> INFO_EDGES_SHIFT;
}

fn pack_pair(pair: vec2<i32>) -> u32 {
    return (u32(pair.x) & 0xffffu) | (u32(pair.y) << 16u);
}

fn unpack_pair(word: u32) -> vec2<i32> {
    return vec2(i32(word << 16u), i32(word)) >> vec2(16u);
}

fn pixel_centre(pixel: vec2<i32>) -> vec2<i32> {
    return pixel * SUBPIXELS + SUBPIXELS / 2;
}

// A small triangle's corner, relative to a `point` near it.
fn load_corner(slot: u32, corner: u32, point: vec2<i32>) -> vec2<i32> {
    let word = record(slot, RECORD_CORNERS + corner);
    return ((vec2(i32(word), i32(word >> 16u)) - point) << vec2(16u)) >> vec2(16u);
}

fn load_edge(slot: u32, index: u32) -> Edge {
    let at = planes_of(slot) + PLANES_EDGES + 4u * index;
    return Edge(i32(geometry[at]), i32(geometry[at + 1u]), Int64(geometry[at + 2u], geometry[at + 3u]));
}

fn store_edge(slot: u32, index: u32, edge: Edge) {
    let at = planes_of(slot) + PLANES_EDGES + 4u * index;
    geometry[at] = u32(edge.a);
    geometry[at + 1u] = u32(edge.b);
    geometry[at + 2u] = edge.c.x;
    geometry[at + 3u] = edge.c.y;
}

// Twice the area between two sides. Positive if they turn clockwise in the image.
fn cross2(a: vec2<i32>, b: vec2<i32>) -> i32 {
    return a.x * b.y - a.y * b.x;
}

// An edge over whole pixels, moved out so far that a pixel on its negative side has no sample inside,
// however the floats round.
fn loose_edge(a: f32, b: f32, c: f32) -> vec3<f32> {
    return vec3(a, b, c / f32(SUBPIXELS) + 0.5 * (a + b + abs(a) + abs(b)));
}
