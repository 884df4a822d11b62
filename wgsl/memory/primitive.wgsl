// The record that setup writes for each slot, and later passes read.
//
// Clipping cuts no polygon, so a slot always has one record and memory is known in advance. A small
// triangle fits its record. Any other primitive is general, and also has planes: its edges and weights.

import package::math::bits::has;
import package::math::int64::{Int64, add64, multiply64, widen};
import package::memory::params::params;
import package::memory::texels::{primitive_texel, store_primitive_texel};

// One cache line.
const RECORD_TEXELS: u32 = 4u;
// The pixels that can be covered and their layer, as `pack_box` gives them, and then two words of the depth plane.
// A slot that is dropped has only this texel, all DROPPED.
const RECORD_BOX: u32 = 0u;
// See depth_plane.wgsl.
const RECORD_DEPTH: u32 = 1u;
// Three words, and the info word. For a small triangle: its corners, clockwise in the image, as the low
// 16 bits of x and y in subpixels. For a general primitive: the origin of its weights, and a word that
// tells the kinds of its edges.
const RECORD_SHAPE: u32 = 2u;
// The addresses of the three shaded vertices, of which the first provokes, and the primitive's index.
const RECORD_VERTICES: u32 = 3u;

// As a box, it lies in a layer that no pass has.
const DROPPED: u32 = 0xffffffffu;

// The info word: the entry in the table of draws, flags, and from bit 28 the edge count of a general primitive.
const INFO_ENTRY: u32 = 0xfffffu;
const INFO_FRONT_FACING: u32 = 1u << 20u;
// Such a primitive is kept only for explaining a pixel.
const INFO_CULLED: u32 = 1u << 21u;
// Six bits of the depth plane.
const INFO_SLOPES_SHIFT: u32 = 22u;
const INFO_EDGES_SHIFT: u32 = 28u;

// A general primitive's planes: a texel for each vertex's weight (see raster/interpolation.wgsl), a texel
// of what they share, and then a texel for each edge. The shared texel has the scale of 1 / w, the base of the
// weights, and one over the size of a point.
const PLANES_SHARED: u32 = 3u;
const PLANES_EDGES: u32 = 4u;

// The word of edge kinds. When explaining, its two low bytes are the count of edges in the boundary, and that
// count with the depth planes. Otherwise they are 0.
//
// A notched boundary is not convex: a sample must be inside edge NOTCH_EDGE or the next, and need not be inside
// both. Only a triangle that passes behind the eye can have a notch: see setup/boundary.wgsl.
const KINDS_NOTCHED: u32 = 1u << 16u;
const NOTCH_EDGE: u32 = 3u;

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

// Pixels from `first` to `last`, both included.
struct Box {
    first: vec2<i32>,
    last: vec2<i32>,
}

fn is_empty(box: Box) -> bool {
    return any(box.first > box.last);
}

// A word for each corner: 13 bits of x, 13 of y, and then six bits of the layer.
fn pack_box(box: Box, layer: u32) -> vec2<u32> {
    let x = vec2<u32>(vec2(box.first.x, box.last.x));
    let y = vec2<u32>(vec2(box.first.y, box.last.y));
    return x | (y << vec2(13u)) | (vec2(layer, layer >> 6u) << vec2(26u));
}

// `words` is the record's box texel, here and below.
fn unpack_box(words: vec4<u32>) -> Box {
    let corners = vec4<i32>((words.xxyy >> vec4(0u, 13u, 0u, 13u)) & vec4(0x1fffu));
    return Box(corners.xy, corners.zw);
}

fn layer_of(words: vec4<u32>) -> u32 {
    return (words.x >> 26u) | ((words.y >> 26u) << 6u);
}

fn record_of(slot: u32) -> u32 {
    return slot * RECORD_TEXELS;
}

fn planes_of(slot: u32) -> u32 {
    return params.slots * RECORD_TEXELS + slot * params.plane_texels;
}

// 0 for a small triangle.
fn edge_count(info: u32) -> u32 {
    return info >> INFO_EDGES_SHIFT;
}

// How many of a general primitive's first edges every sample that matters is inside of.
fn bounding_edge_count(shape: vec4<u32>) -> u32 {
    // To explain a clipped pixel, only the boundary may keep a primitive from it.
    let convex = select(edge_count(shape.w), shape.z & 0xffu, shape.z != 0u);
    return select(convex, NOTCH_EDGE, has(shape.z, KINDS_NOTCHED));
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
fn corner_from(word: u32, point: vec2<i32>) -> vec2<i32> {
    return ((vec2(i32(word), i32(word >> 16u)) - point) << vec2(16u)) >> vec2(16u);
}

fn load_edge(slot: u32, index: u32) -> Edge {
    let words = primitive_texel(planes_of(slot) + PLANES_EDGES + index);
    return Edge(i32(words.x), i32(words.y), words.zw);
}

fn store_edge(slot: u32, index: u32, edge: Edge) {
    store_primitive_texel(planes_of(slot) + PLANES_EDGES + index, vec4(u32(edge.a), u32(edge.b), edge.c));
}

// The slopes (a, b) of the edge from `start` to `end`. Its function grows towards the inside of a clockwise triangle.
fn edge_slopes(start: vec2<i32>, end: vec2<i32>) -> vec2<i32> {
    return vec2(start.y - end.y, end.x - start.x);
}

// The edge function, a * x + b * y + c, at a point in subpixels.
fn edge_value(edge: Edge, point: vec2<i32>) -> Int64 {
    return add64(edge.c, add64(multiply64(widen(edge.a), point.x), multiply64(widen(edge.b), point.y)));
}

// The edge with these slopes whose function has `value` at `point`.
fn edge_through(slopes: vec2<i32>, point: vec2<i32>, value: Int64) -> Edge {
    return Edge(slopes.x, slopes.y, edge_value(Edge(slopes.x, slopes.y, value), -point));
}

// Twice the area of the triangle with these two sides. Positive if they turn clockwise in the image.
fn cross2(a: vec2<i32>, b: vec2<i32>) -> i32 {
    return a.x * b.y - a.y * b.x;
}

// An edge over whole pixels, moved out so far that a pixel on its negative side has no sample inside,
// however the floats round.
fn loose_edge(a: f32, b: f32, c: f32) -> vec3<f32> {
    return vec3(a, b, c / f32(SUBPIXELS) + 0.5 * (a + b + abs(a) + abs(b)));
}
