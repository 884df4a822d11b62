// Vertex attributes, from bytes to a shader's inputs.

// import batch, half_float

const PER_INSTANCE: u32 = 1u;
// The buffer is too short for even one element.
const NO_ELEMENTS: u32 = 2u;

const SFLOAT: u32 = 0u;
const UNORM: u32 = 1u;
const SNORM: u32 = 2u;
const UINT: u32 = 3u;
const SINT: u32 = 4u;

struct AttributeFormat {
    buffer: u32,
    components: u32,
    // 10 stands for A2B10G10R10.
    bits: u32,
    encoding: u32,
    bgra: bool,
}

// Zeros past the buffer's end, as with robustBufferAccess2.
fn fetch_attribute(format: AttributeFormat, source: vec4<u32>, vertex: u32, instance: u32) -> vec4<u32> {
    let element = select(vertex, instance, has(source.w, PER_INSTANCE));
    let inside = (element <= source.z) & !has(source.w, NO_ELEMENTS);
    let byte = select(0u, source.x + element * source.y, inside);
    let value = vec4(
        fetch_component(format, byte, inside, 0u),
        fetch_component(format, byte, inside, 1u),
        fetch_component(format, byte, inside, 2u),
        fetch_component(format, byte, inside, 3u),
    );
    return select(value, value.zyxw, format.bgra);
}

fn fetch_component(format: AttributeFormat, byte: u32, inside: bool, component: u32) -> u32 {
    if component >= format.components {
        return select(0u, select(ONE_BITS, 1u, format.encoding >= UINT), component == 3u);
    }
    if format.bits == 32u {
        return select(0u, load_vertex_buffer(format.buffer, byte / 4u + component), inside);
    }
    let bit = byte % 4u * 8u + component * format.bits;
    let word = select(0u, load_vertex_buffer(format.buffer, byte / 4u + bit / 32u), inside);
    let width = select(format.bits, 2u, (format.bits == 10u) & (component == 3u));
    let unsigned_value = extractBits(word, bit % 32u, width);
    let signed_value = extractBits(i32(word), bit % 32u, width);
    switch format.encoding {
        case SFLOAT: { return bitcast<u32>(half_to_f32(unsigned_value)); }
        case UNORM: { return bitcast<u32>(divide(f32(unsigned_value), f32((1u << width) - 1u))); }
        case SNORM: { return bitcast<u32>(max(divide(f32(signed_value), f32((1u << (width - 1u)) - 1u)), -1.0)); }
        case SINT: { return u32(signed_value); }
        default: { return unsigned_value; }
    }
}
