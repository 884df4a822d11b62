// Decodes a BC image into one of four 8-bit channels, or for BC6H of four half floats. An invocation takes a block.
// The destination's rows are padded, so the last blocks may reach past the image.

import package::compression::bc1_to_bc5::{channel_texel, color_texel, explicit_alpha};
import package::compression::bc6h::{bc6h_texel, read_bc6h_block};
import package::compression::bc7::bc7_texel;
import package::config::transfer::{BC_HAS_ALPHA, BC_IS_FLOAT, BC_IS_SIGNED, BC_NUMBER};
import package::passes::transfer::params::{TRANSFER_WORKGROUP, destination_row, params, source_row};

@group(0) @binding(11) var<storage, read> blocks: array<vec2<u32>>;
@group(0) @binding(12) var<storage, read_write> decoded_words: array<u32>;

const HALF_ONE: u32 = 0x3c00u;
// The halves that a block has.
const BLOCK_HALVES: u32 = select(2u, 1u, (BC_NUMBER == 1u) | (BC_NUMBER == 4u));

@compute @workgroup_size(TRANSFER_WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.width {
        return;
    }
    let first = source_row(id.y) / 2u + BLOCK_HALVES * id.x;
    let block = vec4(blocks[first], blocks[first + BLOCK_HALVES - 1u]);
    // The destination's pitch is that of a row of blocks.
    let row_words = params.row_length;
    @if(BC_IS_FLOAT) {
        let read = read_bc6h_block(block, BC_IS_SIGNED);
        for (var texel: u32 = 0u; texel < 16u + params.zero; texel++) {
            let halves = bc6h_texel(block, read, texel, BC_IS_SIGNED);
            let word = destination_row(id.y) + texel / 4u * row_words + 2u * (4u * id.x + texel % 4u);
            decoded_words[word] = halves.r | (halves.g << 16u);
            decoded_words[word + 1u] = halves.b | (HALF_ONE << 16u);
        }
    } @else {
        for (var texel: u32 = 0u; texel < 16u + params.zero; texel++) {
            let codes = codes_of_texel(block, texel);
            let opaque = select(255u, 127u, BC_IS_SIGNED);
            let word = destination_row(id.y) + texel / 4u * row_words + 4u * id.x + texel % 4u;
            decoded_words[word] = dot(vec4(codes.rgb, select(opaque, codes.a, BC_HAS_ALPHA)), vec4(1u) << vec4(0u, 8u, 16u, 24u));
        }
    }
}

fn codes_of_texel(block: vec4<u32>, texel: u32) -> vec4<u32> {
    @if(BC_NUMBER > 5) {
        return bc7_texel(block, texel);
    } @elif(BC_NUMBER > 4) {
        return vec4(channel_texel(block.xy, texel, BC_IS_SIGNED), channel_texel(block.zw, texel, BC_IS_SIGNED), 0u, 0u);
    } @elif(BC_NUMBER > 3) {
        return vec4(channel_texel(block.xy, texel, BC_IS_SIGNED), 0u, 0u, 0u);
    } @elif(BC_NUMBER > 2) {
        return vec4(color_texel(block.zw, texel, false).rgb, channel_texel(block.xy, texel, false));
    } @elif(BC_NUMBER > 1) {
        return vec4(color_texel(block.zw, texel, false).rgb, explicit_alpha(block.xy, texel));
    } @else {
        return color_texel(block.xy, texel, true);
    }
}
