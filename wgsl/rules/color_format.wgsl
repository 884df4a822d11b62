// Colours to and from the words of an attachment.

// import half_float, unorm

const RGBA8: u32 = 0u;
const RGBA16_FLOAT: u32 = 1u;
// One or four words, stored as the shader wrote them.
const RAW32: u32 = 2u;

struct ColorFormat {
    kind: u32,
    words: u32,
    srgb: bool,
    bgra: bool,
}

// For each sRGB code: its linear value, and the least linear value that is stored as it.
@group(0) @binding(8) var<uniform> srgb_table: array<vec4<f32>, 256>;

fn unorm_code(value: f32) -> u32 {
    return u32(to_unorm(value, 8u));
}

// `pow` differs between adapters, so it only says where in the table to look.
fn srgb_code(linear: f32) -> u32 {
    if SRGB {
        let encoded = select(1.055 * pow(max(linear, 0.003), 1.0 / 2.4) - 0.055, linear * 12.92, linear < 0.0031308);
        let below = min(u32(nearest_int(floor(encoded * 255.0))), 254u);
        return below + u32(linear >= srgb_table[below + 1u].y);
    } else {
        return 0u;
    }
}

fn srgb_value(code: u32) -> f32 {
    if SRGB {
        return srgb_table[code].x;
    } else {
        return 0.0;
    }
}

fn clamp_color(color: vec4<f32>) -> vec4<f32> {
    return vec4(clamp_to_unit(color.r), clamp_to_unit(color.g), clamp_to_unit(color.b), clamp_to_unit(color.a));
}

// `bits` are those of floats, or of integers for an integer format.
fn encode_color(format: ColorFormat, bits: vec4<u32>) -> vec4<u32> {
    let color = bitcast<vec4<f32>>(bits);
    if format.kind == RGBA8 {
        let unit = clamp_color(select(color, color.bgra, format.bgra));
        var codes = vec4(unorm_code(unit.r), unorm_code(unit.g), unorm_code(unit.b), unorm_code(unit.a));
        if format.srgb {
            codes = vec4(srgb_code(unit.r), srgb_code(unit.g), srgb_code(unit.b), codes.a);
        }
        return vec4(codes.r | (codes.g << 8u) | (codes.b << 16u) | (codes.a << 24u), 0u, 0u, 0u);
    }
    if format.kind == RGBA16_FLOAT {
        let red_green = f32_to_half(color.r) | (f32_to_half(color.g) << 16u);
        return vec4(red_green, f32_to_half(color.b) | (f32_to_half(color.a) << 16u), 0u, 0u);
    }
    return bits;
}

fn decode_color(format: ColorFormat, words: vec4<u32>) -> vec4<f32> {
    if format.kind == RGBA8 {
        let codes = (vec4(words.x) >> vec4(0u, 8u, 16u, 24u)) & vec4(0xffu);
        var color = rounded4(vec4<f32>(vec4<i32>(codes)) * (1.0 / 255.0));
        if format.srgb {
            color = vec4(srgb_value(codes.r), srgb_value(codes.g), srgb_value(codes.b), color.a);
        }
        return select(color, color.bgra, format.bgra);
    }
    if format.kind == RGBA16_FLOAT {
        let halves = (words.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
        return vec4(half_to_f32(halves.r), half_to_f32(halves.g), half_to_f32(halves.b), half_to_f32(halves.a));
    }
    return bitcast<vec4<f32>>(select(words, vec4(words.x, 0u, 0u, ONE_BITS), format.words == 1u));
}

// The bits of a sample's words that belong to the channels of a write mask.
fn channel_bits(format: ColorFormat, write_mask: u32) -> vec4<u32> {
    let on = select(vec4(0u), vec4(0xffffffffu), (vec4(write_mask) & vec4(1u, 2u, 4u, 8u)) != vec4(0u));
    if format.kind == RGBA8 {
        let bytes = select(on, on.bgra, format.bgra) & vec4(0xffu, 0xff00u, 0xff0000u, 0xff000000u);
        return vec4(bytes.r | bytes.g | bytes.b | bytes.a, 0u, 0u, 0u);
    }
    if format.kind == RGBA16_FLOAT {
        return vec4((on.rb & vec2(0xffffu)) | (on.ga << vec2(16u)), 0u, 0u);
    }
    return on;
}
