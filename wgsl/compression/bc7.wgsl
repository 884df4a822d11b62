// BC7, which the specification defines bit for bit.

import package::compression::block_bits::block_bits;
import package::compression::partitions::{partition_of, subset_of, weight_of};

// The widths of a mode's fields, in the order in which a block holds them.
struct Bc7Mode {
    subsets: u32,
    partition_bits: u32,
    rotation_bits: u32,
    selection_bits: u32,
    color_bits: u32,
    alpha_bits: u32,
    // For each subset: a low bit for each endpoint, one for both, or none.
    low_bits: u32,
    index_bits: u32,
    second_index_bits: u32,
}

// Each constant is a column of the specification's table, with a hexadecimal digit for each of modes 7 to 0.
fn bc7_mode(mode: u32) -> Bc7Mode {
    let shift = 4u * mode;
    let a = (vec3(0x21112323u, 0x60006664u, 0x00220000u) >> vec3(shift)) & vec3(15u);
    let b = (vec3(0x00010000u, 0x57757564u, 0x57860000u) >> vec3(shift)) & vec3(15u);
    let c = (vec3(0x22002012u, 0x24222233u, 0x00230000u) >> vec3(shift)) & vec3(15u);
    return Bc7Mode(a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z);
}

fn bc7_texel(block: vec4<u32>, texel: u32) -> vec4<u32> {
    let number = countTrailingZeros(block.x | 0x100u);
    if number == 8u {
        return vec4(0u);
    }
    let mode = bc7_mode(number);
    let division = partition_of(mode.subsets, block_bits(block, number + 1u, mode.partition_bits));
    let rotation = block_bits(block, number + 1u, mode.rotation_bits);
    let swaps_indices = block_bits(block, number + 1u + mode.rotation_bits, mode.selection_bits) == 1u;
    let endpoints = number + 1u + mode.partition_bits + mode.rotation_bits + mode.selection_bits;
    let low_bits = endpoints + 2u * mode.subsets * (3u * mode.color_bits + mode.alpha_bits);
    let indices = low_bits + mode.subsets * mode.low_bits;

    var weights = vec2(weight_of(block, division, indices, mode.index_bits, texel));
    if mode.second_index_bits != 0u {
        weights.y = weight_of(block, division, indices + 16u * mode.index_bits - 1u, mode.second_index_bits, texel);
    }
    let weight = select(weights.xxxy, weights.yyyx, swaps_indices);
    let pair = 2u * subset_of(division, texel);
    let start = bc7_endpoint(block, mode, endpoints, low_bits, pair);
    let end = bc7_endpoint(block, mode, endpoints, low_bits, pair + 1u);
    let color = ((64u - weight) * start + weight * end + 32u) >> vec4(6u);
    // A rotation swaps alpha with one of the other channels.
    let is_swapped = vec3(rotation) == vec3(1u, 2u, 3u);
    return vec4(select(color.rgb, color.aaa, is_swapped), color[(rotation + 3u) % 4u]);
}

// `first` and `low_bits` are where the block's endpoints and their low bits begin.
fn bc7_endpoint(block: vec4<u32>, mode: Bc7Mode, first: u32, low_bits: u32, endpoint: u32) -> vec4<u32> {
    var widths = vec4(vec3(mode.color_bits), mode.alpha_bits);
    let at = first + 2u * mode.subsets * mode.color_bits * vec4(0u, 1u, 2u, 3u) + endpoint * widths;
    var value = vec4(0u);
    @unroll for (var channel: u32 = 0u; channel < 4u; channel++) {
        value[channel] = block_bits(block, at[channel], widths[channel]);
    }
    if mode.low_bits != 0u {
        value = 2u * value + block_bits(block, low_bits + endpoint * mode.low_bits / 2u, 1u);
        widths += vec4(1u);
    }
    // The top bits are repeated below.
    let high = value << (8u - widths);
    let expanded = high | (high >> widths);
    return vec4(expanded.rgb, select(expanded.a, 255u, mode.alpha_bits == 0u));
}
