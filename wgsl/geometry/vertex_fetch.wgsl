// Vertex attributes, from bytes to a shader's inputs.

import package::config::geometry::{AttributeFormat, HAS_DIVISORS};
import package::math::bits::{has, word_of};
import package::math::exact::{ONE_BITS, divide};
import package::math::half_float::half_to_f32;
import package::memory::vertex_buffers::load_vertex_buffer;

// Flags in the last word of a `source`.
const PER_INSTANCE: u32 = 1u;
// The buffer is too short for even one element.
const NO_ELEMENTS: u32 = 2u;
// The bits above the flags hold the divisor.
const DIVISOR_SHIFT: u32 = 2u;

// The values of `AttributeFormat.encoding`.
const SFLOAT: u32 = 0u;
const UNORM: u32 = 1u;
const SNORM: u32 = 2u;
const UINT: u32 = 3u;
const SINT: u32 = 4u;

// `source` is the attribute's first byte, stride, last element and flags. Past the buffer's end this gives
// zeros, as with robustBufferAccess2.
fn fetch_attribute(format: AttributeFormat, source: vec4<u32>, vertex: u32, instance: u32) -> vec4<u32> {
    var value = vec4(0u);
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        if format.widths[index] != 0u {
            value[index] = fetch_component(component_of(format, index), source, vertex, instance);
        }
    }
    return with_missing_components(format, value);
}

// The element that an instance reads, if the attribute is per instance.
fn element_of_instance(source: vec4<u32>, instance: u32, first_instance: u32) -> u32 {
    @if(HAS_DIVISORS) {
        let divisor = source.w >> DIVISOR_SHIFT;
        return first_instance + select((instance - first_instance) / max(divisor, 1u), 0u, divisor == 0u);
    } @else {
        return instance;
    }
}

// A format that lacks some components gives (0, 0, 0, 1) for them.
fn with_missing_components(format: AttributeFormat, value: vec4<u32>) -> vec4<u32> {
    return select(value, vec4(0u, 0u, 0u, select(ONE_BITS, 1u, format.encoding >= UINT)), format.widths == vec4(0u));
}

// An `AttributeFormat` for one of its components.
struct ComponentFormat {
    buffer: u32,
    encoding: u32,
    offset: u32,
    width: u32,
}

fn component_of(format: AttributeFormat, index: u32) -> ComponentFormat {
    return ComponentFormat(format.buffer, format.encoding, word_of(format.offsets, index), word_of(format.widths, index));
}

fn fetch_component(format: ComponentFormat, source: vec4<u32>, vertex: u32, instance: u32) -> u32 {
    let element = select(vertex, instance, has(source.w, PER_INSTANCE));
    let inside = (element <= source.z) & !has(source.w, NO_ELEMENTS);
    let byte = select(0u, source.x + element * source.y, inside);
    let width = format.width;
    let bit = select(byte % 4u * 8u, 0u, width == 32u) + format.offset;
    let word = select(0u, load_vertex_buffer(format.buffer, byte / 4u + bit / 32u), inside);
    if width == 32u {
        return word;
    }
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
