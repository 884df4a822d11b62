// Colours to and from the words of a texel.
//
// The host describes each format from its one table, in src/state/format/table.rs. A kernel always passes
// that description as a constant, so the driver keeps only the branches that it takes. src/resource/texel.rs
// does the same conversions on the host.

import package::config::attachments::{
    HAS_HALF_FLOAT, HAS_NARROW_INTEGER, HAS_NORMALIZED, HAS_PACKED_FLOAT, HAS_SHARED_EXPONENT, HAS_UNORM8,
    SRGB,
};
import package::math::exact::{ONE_BITS, SIGN_BIT, divide, nearest_int, power_of_two, rounded4};
import package::math::half_float::{f32_to_half, f32_to_unsigned_float, half_to_f32};
import package::math::unorm::{clamp_to_unit, to_unorm};
import package::memory::srgb_tables::{SRGB_THRESHOLDS, SRGB_VALUES, srgb_entry};

// How a format's channels are converted. 8-bit unorm has a kind of its own, being common and cheaper.
const UNORM8: u32 = 0u;
// Unorm of other widths, and snorm.
const NORMALIZED: u32 = 1u;
const HALF_FLOAT: u32 = 2u;
// Unsigned floats of 10 and 11 bits.
const PACKED_FLOAT: u32 = 3u;
// E5B9G9R9, which is only ever read.
const SHARED_EXPONENT: u32 = 4u;
const NARROW_INTEGER: u32 = 5u;
// A word for each channel, stored as the shader wrote it.
const RAW32: u32 = 6u;

struct ColorFormat {
    kind: u32,
    // A texel of fewer than 32 bits lies in the low bits of a word of its own.
    words: u32,
    integer: bool,
    // For integers and normalized integers.
    has_sign: bool,
    srgb: bool,
    // The lowest bit of red, green, blue and alpha, counted through the words, and the bits of each.
    offsets: vec4<u32>,
    widths: vec4<u32>,
}

fn unorm_code(value: f32) -> u32 {
    return u32(to_unorm(value, 8u));
}

// `pow` differs between adapters, so it only says where in the table to look.
fn srgb_code(linear: f32) -> u32 {
    @if(SRGB) {
        let encoded = select(1.055 * pow(max(linear, 0.003), 1.0 / 2.4) - 0.055, linear * 12.92, linear < 0.0031308);
        let below = min(u32(nearest_int(floor(encoded * 255.0))), 254u);
        return below + u32(linear >= srgb_entry(SRGB_THRESHOLDS + below + 1u));
    } @else {
        return 0u;
    }
}

fn srgb_value(code: u32) -> f32 {
    @if(SRGB) {
        return srgb_entry(SRGB_VALUES + code);
    } @else {
        return 0.0;
    }
}

fn clamp_color(color: vec4<f32>) -> vec4<f32> {
    return vec4(clamp_to_unit(color.r), clamp_to_unit(color.g), clamp_to_unit(color.b), clamp_to_unit(color.a));
}

// Clamps to [-1, 1]. NaN becomes 0.
fn clamp_signed_color(color: vec4<f32>) -> vec4<f32> {
    let signs = bitcast<vec4<u32>>(color) & vec4(SIGN_BIT);
    return bitcast<vec4<f32>>(bitcast<vec4<u32>>(clamp_color(bitcast<vec4<f32>>(bitcast<vec4<u32>>(color) ^ signs))) | signs);
}

// What blending does to its inputs: a normalized format clamps them to its range.
fn clamp_to_format(format: ColorFormat, color: vec4<f32>) -> vec4<f32> {
    @if(HAS_NORMALIZED) if (format.kind == NORMALIZED) & format.has_sign {
        return clamp_signed_color(color);
    }
    return select(color, clamp_color(color), format.kind <= NORMALIZED);
}

fn takes_logic_op(format: ColorFormat) -> bool {
    return format.integer | ((format.kind <= NORMALIZED) & !format.srgb);
}

// `bits` are those of floats, or integers for an integer format. Each is clamped to its channel's range.
fn encode_color(format: ColorFormat, bits: vec4<u32>) -> vec4<u32> {
    if format.kind == RAW32 {
        return bits;
    }
    return pack_codes(format, encode_channels(format, bits));
}

// What a shader reads from a texel: the bits of floats, or integers. Missing channels are (0, 0, 0, 1).
fn decode_texel(format: ColorFormat, words: vec4<u32>) -> vec4<u32> {
    let missing = vec4(0u, 0u, 0u, select(ONE_BITS, 1u, format.integer));
    return select(decode_channels(format, words), missing, format.widths == vec4(0u));
}

// The same, for a format that is not of integers.
fn decode_color(format: ColorFormat, words: vec4<u32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(decode_texel(format, words));
}

// The bits of a sample's words that belong to the channels of a write mask.
fn channel_bits(format: ColorFormat, write_mask: u32) -> vec4<u32> {
    return pack_codes(format, select(vec4(0u), vec4(0xffffffffu), (vec4(write_mask) & vec4(1u, 2u, 4u, 8u)) != vec4(0u)));
}

fn encode_channels(format: ColorFormat, bits: vec4<u32>) -> vec4<u32> {
    let color = bitcast<vec4<f32>>(bits);
    @if(HAS_UNORM8) if format.kind == UNORM8 {
        let unit = clamp_color(color);
        if format.srgb {
            return vec4(srgb_code(unit.r), srgb_code(unit.g), srgb_code(unit.b), unorm_code(unit.a));
        }
        return vec4(unorm_code(unit.r), unorm_code(unit.g), unorm_code(unit.b), unorm_code(unit.a));
    }
    @if(HAS_NORMALIZED) if format.kind == NORMALIZED {
        // Snorm is a sign, and a unorm that is one bit narrower.
        let signs = bits & vec4(select(0u, SIGN_BIT, format.has_sign));
        let unit = clamp_color(bitcast<vec4<f32>>(bits ^ signs));
        let widths = value_widths(format);
        let codes = vec4(
            to_unorm(unit.r, widths.r),
            to_unorm(unit.g, widths.g),
            to_unorm(unit.b, widths.b),
            to_unorm(unit.a, widths.a),
        );
        return vec4<u32>(select(codes, -codes, signs != vec4(0u)));
    }
    @if(HAS_HALF_FLOAT) if format.kind == HALF_FLOAT {
        return vec4(f32_to_half(color.r), f32_to_half(color.g), f32_to_half(color.b), f32_to_half(color.a));
    }
    @if(HAS_PACKED_FLOAT) if format.kind == PACKED_FLOAT {
        return vec4(f32_to_unsigned_float(color.r, 6u), f32_to_unsigned_float(color.g, 6u), f32_to_unsigned_float(color.b, 5u), 0u);
    }
    @if(HAS_NARROW_INTEGER) if format.kind == NARROW_INTEGER {
        let most = low_bits(value_widths(format));
        let within = clamp(vec4<i32>(bits), -vec4<i32>(most) - 1, vec4<i32>(most));
        return select(min(bits, most), vec4<u32>(within), format.has_sign);
    }
    return bits;
}

fn decode_channels(format: ColorFormat, words: vec4<u32>) -> vec4<u32> {
    let codes = unpack_codes(format, words);
    @if(HAS_UNORM8) if format.kind == UNORM8 {
        var color = rounded4(vec4<f32>(vec4<i32>(codes)) * (1.0 / 255.0));
        if format.srgb {
            color = vec4(srgb_value(codes.r), srgb_value(codes.g), srgb_value(codes.b), color.a);
        }
        return bitcast<vec4<u32>>(color);
    }
    @if(HAS_NORMALIZED) if format.kind == NORMALIZED {
        let value = vec4<f32>(extend_sign(format, codes));
        let scale = vec4<f32>(vec4<i32>(low_bits(value_widths(format))));
        let color = vec4(divide(value.r, scale.r), divide(value.g, scale.g), divide(value.b, scale.b), divide(value.a, scale.a));
        return bitcast<vec4<u32>>(max(color, vec4(-1.0)));
    }
    @if(HAS_HALF_FLOAT || HAS_PACKED_FLOAT) if (format.kind == HALF_FLOAT) | (format.kind == PACKED_FLOAT) {
        // The packed floats are half floats with no sign and a shorter mantissa.
        let halves = codes << (vec4(15u) - min(format.widths, vec4(15u)));
        return bitcast<vec4<u32>>(vec4(half_to_f32(halves.r), half_to_f32(halves.g), half_to_f32(halves.b), half_to_f32(halves.a)));
    }
    @if(HAS_SHARED_EXPONENT) if format.kind == SHARED_EXPONENT {
        return bitcast<vec4<u32>>(vec4<f32>(vec4<i32>(codes)) * power_of_two(i32(words.x >> 27u) - 24));
    }
    @if(HAS_NARROW_INTEGER) if format.kind == NARROW_INTEGER {
        return vec4<u32>(extend_sign(format, codes));
    }
    return codes;
}

// The bits of each channel without its sign, and at least one.
fn value_widths(format: ColorFormat) -> vec4<u32> {
    let sign_bits = u32(format.has_sign);
    return max(format.widths, vec4(1u + sign_bits)) - sign_bits;
}

fn extend_sign(format: ColorFormat, codes: vec4<u32>) -> vec4<i32> {
    let unused = (vec4(32u) - format.widths) % 32u;
    return select(vec4<i32>(codes), vec4<i32>(codes << unused) >> unused, format.has_sign);
}

// For counts from 0 to 32.
fn low_bits(counts: vec4<u32>) -> vec4<u32> {
    return select((vec4(1u) << (counts % 32u)) - 1u, vec4(0xffffffffu), counts == vec4(32u));
}

fn unpack_codes(format: ColorFormat, words: vec4<u32>) -> vec4<u32> {
    let odd = (format.offsets & vec4(32u)) != vec4(0u);
    let holders = select(select(words.xxxx, words.yyyy, odd), select(words.zzzz, words.wwww, odd), format.offsets >= vec4(64u));
    return (holders >> (format.offsets % 32u)) & low_bits(format.widths);
}

fn pack_codes(format: ColorFormat, codes: vec4<u32>) -> vec4<u32> {
    let placed = (codes & low_bits(format.widths)) << (format.offsets % 32u);
    let holders = format.offsets / 32u;
    let words = vec4(0u, 1u, 2u, 3u);
    let none = vec4(0u);
    return select(none, placed.xxxx, holders.xxxx == words) | select(none, placed.yyyy, holders.yyyy == words)
        | select(none, placed.zzzz, holders.zzzz == words) | select(none, placed.wwww, holders.wwww == words);
}
