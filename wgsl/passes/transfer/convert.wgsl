// Converts one aspect of an image to the texels of the copy that shaders sample, and applies its swizzle.
// An invocation takes four texels. Both sides pad their rows, so the last four may reach past the image.

import package::color::format::{decode_texel, encode_color};
import package::config::transfer::{DESTINATION_FORMAT, DESTINATION_WORDS, SOURCE_FORMAT, SWIZZLE};
import package::math::exact::{ONE_BITS, begin_exact_arithmetic};
import package::passes::transfer::params::{TRANSFER_WORKGROUP, destination_row, params};
import package::passes::transfer::samples::load_four_samples;

@group(0) @binding(12) var<storage, read_write> destination_vectors: array<vec4<u32>>;

// Of VkComponentSwizzle. Zero comes before it, and red, green, blue and alpha after it.
const SWIZZLE_ONE: u32 = 2u;

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    begin_exact_arithmetic(params.zero);
    let stored = load_four_samples(id.xy);
    let texels = array(converted(stored[0]), converted(stored[1]), converted(stored[2]), converted(stored[3]));
    let first = destination_row(id.y) / 4u + DESTINATION_WORDS * id.x;
    @if(DESTINATION_WORDS > 2) {
        @unroll for (var index: u32 = 0u; index < 4u; index++) {
            destination_vectors[first + index] = texels[index];
        }
    } @else {
        @if(DESTINATION_WORDS > 1) {
            destination_vectors[first] = vec4(texels[0].xy, texels[1].xy);
            destination_vectors[first + 1u] = vec4(texels[2].xy, texels[3].xy);
        } @else {
            destination_vectors[first] = vec4(texels[0].x, texels[1].x, texels[2].x, texels[3].x);
        }
    }
}

fn converted(words: vec4<u32>) -> vec4<u32> {
    let texel = decode_texel(SOURCE_FORMAT, words);
    let one = select(ONE_BITS, 1u, SOURCE_FORMAT.integer);
    var swizzled = select(vec4(0u), vec4(one), SWIZZLE == vec4(SWIZZLE_ONE));
    @unroll for (var channel: u32 = 0u; channel < 4u; channel++) {
        swizzled = select(swizzled, vec4(texel[channel]), SWIZZLE == vec4(SWIZZLE_ONE + 1u + channel));
    }
    return encode_color(DESTINATION_FORMAT, swizzled);
}
