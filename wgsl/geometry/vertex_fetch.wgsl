// Vertex attributes, from bytes to a shader's inputs.

import package::config::geometry::AttributeFormat;
import package::math::bits::has;
import package::math::exact::{ONE_BITS, divide};
import package::math::half_float::half_to_f32;
import package::memory::vertex_buffers::load_vertex_buffer;

// Flags in the last word of a `source`.
const PER_INSTANCE: u32 = 1u;
// The buffer is too short for even one element.
const NO_ELEMENTS: u32 = 2u;

// The values of `AttributeFormat.encoding`.
const SFLOAT: u32 = 0u;
const UNORM: u32 = 1u;
const SNORM: u32 = 2u;
const UINT: u32 = 3u;
const SINT: u32 = 4u;

// `source` is the attribute's first byte, stride, last element and flags. Past the buffer's end this gives
// zeros, as with robustBufferAccess2.
fn fetch_attribute(format: AttributeFormat, source: vec4<u32>, vertex: u32, instance: u32) -> vec4<u32> {
    let element = select(vertex, instance, has(source.w, PER_INSTANCE));
    let inside = (element <= source.z) & !has(source.w, NO_ELEMENTS);
    let byte = select(0u, source.x + element * source.y, inside);
    return vec4(
        fetch_component(format, byte, inside, format.offsets.x, format.widths.x),
        fetch_component(format, byte, inside, format.offsets.y, format.widths.y),
        fetch_component(format, byte, inside, format.offsets.z, format.widths.z),
        fetch_component(format, byte, inside, format.offsets.w, format.widths.w)
            | select(0u, select(ONE_BITS, 1u, format.encoding >= UINT), format.widths.w == 0u),
    );
}

fn fetch_component(format: AttributeFormat, byte: u32, inside: bool, offset: u32, width: u32) -> u32 {
    if width == 0u {
        return 0u;
    }
    if width == 32u {
        return select(0u, load_vertex_buffer(format.buffer, byte / 4u + offset / 32u), inside);
    }
    let bit = byte % 4u * 8u + offset;
    let word = select(0u, load_vertex_buffer(format.buffer, byte / 4u + bit / 32u), inside);
    let unsigned_value = extractBits(word, bit % 32u, width);
    let signed_value = extractBits(i32(word), bit % 32u, width);
    switch format.encoding {
        // Floats of 10 and 11 bits are half floats with no sign and a shorter mantissa.
        case SFLOAT: { return bitcast<u32>(half_to_f32(unsigned_value << (15u - min(width, 15u)))); }
        case UNORM: { return bitcast<u32>(divide(f32(unsigned_value), f32((1u << width) - 1u))); }
        case SNORM: { return bitcast<u32>(max(divide(f32(signed_value), f32((1u << (width - 1u)) - 1u)), -1.0)); }
        case SINT: { return u32(signed_value); }
        default: { return unsigned_value; }
    }
}
