// BC6H, which the specification defines bit for bit. Its texels are half floats.

import package::compression::block_bits::block_bits;
import package::compression::partitions::{Partition, partition_of, subset_of, weight_of};

// Each mode scatters its endpoints in runs of bits. A run's four digits are the endpoint, the channel, and the bits
// of that channel which the run's last and first bit are.
const BC6H_RUNS: array<u32, 236> = array(
    // Mode 1
    0x2144, 0x2244, 0x3244, 0x0090, 0x0190, 0x0290, 0x1040, 0x3144, 0x2130, 0x1140, 0x3200, 0x3130,
    0x1240, 0x3211, 0x2230, 0x2040, 0x3222, 0x3040, 0x3233,
    // Mode 2
    0x2155, 0x3144, 0x3155, 0x0060, 0x3200, 0x3211, 0x2244, 0x0160, 0x2255, 0x3222, 0x2144, 0x0260,
    0x3233, 0x3255, 0x3244, 0x1050, 0x2130, 0x1150, 0x3130, 0x1250, 0x2230, 0x2050, 0x3050,
    // Mode 3
    0x0090, 0x0190, 0x0290, 0x1040, 0x00aa, 0x2130, 0x1130, 0x01aa, 0x3200, 0x3130, 0x1230, 0x02aa,
    0x3211, 0x2230, 0x2040, 0x3222, 0x3040, 0x3233,
    // Mode 4
    0x0090, 0x0190, 0x0290, 0x1030, 0x00aa, 0x3144, 0x2130, 0x1140, 0x01aa, 0x3130, 0x1230, 0x02aa,
    0x3211, 0x2230, 0x2030, 0x3200, 0x3222, 0x3030, 0x2144, 0x3233,
    // Mode 5
    0x0090, 0x0190, 0x0290, 0x1030, 0x00aa, 0x2244, 0x2130, 0x1130, 0x01aa, 0x3200, 0x3130, 0x1240,
    0x02aa, 0x2230, 0x2030, 0x3211, 0x3222, 0x3030, 0x3244, 0x3233,
    // Mode 6
    0x0080, 0x2244, 0x0180, 0x2144, 0x0280, 0x3244, 0x1040, 0x3144, 0x2130, 0x1140, 0x3200, 0x3130,
    0x1240, 0x3211, 0x2230, 0x2040, 0x3222, 0x3040, 0x3233,
    // Mode 7
    0x0070, 0x3144, 0x2244, 0x0170, 0x3222, 0x2144, 0x0270, 0x3233, 0x3244, 0x1050, 0x2130, 0x1140,
    0x3200, 0x3130, 0x1240, 0x3211, 0x2230, 0x2050, 0x3050,
    // Mode 8
    0x0070, 0x3200, 0x2244, 0x0170, 0x2155, 0x2144, 0x0270, 0x3155, 0x3244, 0x1040, 0x3144, 0x2130,
    0x1150, 0x3130, 0x1240, 0x3211, 0x2230, 0x2040, 0x3222, 0x3040, 0x3233,
    // Mode 9
    0x0070, 0x3211, 0x2244, 0x0170, 0x2255, 0x2144, 0x0270, 0x3255, 0x3244, 0x1040, 0x3144, 0x2130,
    0x1140, 0x3200, 0x3130, 0x1250, 0x2230, 0x2040, 0x3222, 0x3040, 0x3233,
    // Mode 10
    0x0050, 0x3144, 0x3200, 0x3211, 0x2244, 0x0150, 0x2155, 0x2255, 0x3222, 0x2144, 0x0250, 0x3155,
    0x3233, 0x3255, 0x3244, 0x1050, 0x2130, 0x1150, 0x3130, 0x1250, 0x2230, 0x2050, 0x3050,
    // Mode 11
    0x0090, 0x0190, 0x0290, 0x1090, 0x1190, 0x1290,
    // Mode 12
    0x0090, 0x0190, 0x0290, 0x1080, 0x00aa, 0x1180, 0x01aa, 0x1280, 0x02aa,
    // Mode 13
    0x0090, 0x0190, 0x0290, 0x1070, 0x00ab, 0x1170, 0x01ab, 0x1270, 0x02ab,
    // Mode 14
    0x0090, 0x0190, 0x0290, 0x1030, 0x00af, 0x1130, 0x01af, 0x1230, 0x02af,
);

struct Bc6hMode {
    first_run: u32,
    // Of the first endpoint. Where the others have fewer bits, they are differences from it.
    base_bits: u32,
    other_bits: vec3<u32>,
}

const BC6H_MODES: array<Bc6hMode, 14> = array(
    Bc6hMode(0u, 10u, vec3(5u, 5u, 5u)),
    Bc6hMode(19u, 7u, vec3(6u, 6u, 6u)),
    Bc6hMode(42u, 11u, vec3(5u, 4u, 4u)),
    Bc6hMode(60u, 11u, vec3(4u, 5u, 4u)),
    Bc6hMode(80u, 11u, vec3(4u, 4u, 5u)),
    Bc6hMode(100u, 9u, vec3(5u, 5u, 5u)),
    Bc6hMode(119u, 8u, vec3(6u, 5u, 5u)),
    Bc6hMode(138u, 8u, vec3(5u, 6u, 5u)),
    Bc6hMode(159u, 8u, vec3(5u, 5u, 6u)),
    Bc6hMode(180u, 6u, vec3(6u, 6u, 6u)),
    Bc6hMode(203u, 10u, vec3(10u, 10u, 10u)),
    Bc6hMode(209u, 11u, vec3(9u, 9u, 9u)),
    Bc6hMode(218u, 12u, vec3(8u, 8u, 8u)),
    Bc6hMode(227u, 16u, vec3(4u, 4u, 4u)),
);

struct Bc6hBlock {
    endpoints: array<vec3<i32>, 4>,
    division: Partition,
    first_index_bit: u32,
    index_bits: u32,
}

// A reserved mode leaves the endpoints zero, and so gives black.
fn read_bc6h_block(block: vec4<u32>, is_signed: bool) -> Bc6hBlock {
    let kind = block.x & 3u;
    let has_one_subset = kind == 3u;
    let number = select(kind, select(2u, 10u, has_one_subset) + ((block.x >> 2u) & 7u), kind >= 2u);
    let mode = BC6H_MODES[min(number, 13u)];
    let end = select(select(77u, 65u, has_one_subset), 0u, number > 13u);

    var stored = array<vec3<u32>, 4>();
    var next_run = mode.first_run;
    for (var at: u32 = select(2u, 5u, kind >= 2u); at < end; next_run++) {
        let run = (vec4(BC6H_RUNS[next_run]) >> vec4(12u, 8u, 4u, 0u)) & vec4(15u);
        let lowest = min(run.z, run.w);
        let count = max(run.z, run.w) - lowest + 1u;
        let bits = block_bits(block, at, count);
        let value = select(bits, reverseBits(bits) >> (32u - count), run.z < run.w) << lowest;
        stored[run.x] |= select(vec3(0u), vec3(value), vec3(run.y) == vec3(0u, 1u, 2u));
        at += count;
    }

    let division = partition_of(select(2u, 1u, has_one_subset), block_bits(block, 77u, 5u));
    var result = Bc6hBlock(array<vec3<i32>, 4>(), division, select(82u, 65u, has_one_subset), select(3u, 4u, has_one_subset));
    @unroll for (var index: u32 = 0u; index < 4u; index++) {
        let sum = (stored[0] + vec3<u32>(sign_extended(stored[index], mode.other_bits))) & vec3((1u << mode.base_bits) - 1u);
        let is_difference = (index > 0u) & (mode.other_bits.x < mode.base_bits);
        result.endpoints[index] = unquantized(select(stored[index], sum, is_difference), mode.base_bits, is_signed);
    }
    return result;
}

// The bits of three half floats.
fn bc6h_texel(block: vec4<u32>, read: Bc6hBlock, texel: u32, is_signed: bool) -> vec3<u32> {
    let is_second = subset_of(read.division, texel) == 1u;
    let start = select(read.endpoints[0], read.endpoints[2], is_second);
    let end = select(read.endpoints[1], read.endpoints[3], is_second);
    let weight = i32(weight_of(block, read.division, read.first_index_bit, read.index_bits, texel));
    let value = ((64 - weight) * start + weight * end + 32) >> vec3(6u);
    let size = (31u * vec3<u32>(abs(value))) >> vec3(select(6u, 5u, is_signed));
    return select(size, size | vec3(0x8000u), (value < vec3(0)) & (size != vec3(0u)));
}

fn sign_extended(value: vec3<u32>, bits: vec3<u32>) -> vec3<i32> {
    return vec3<i32>(value << (32u - bits)) >> (32u - bits);
}

// Spreads the codes over 16 bits, sign included. The two ends map to the ends, and the rest to their steps' middles.
fn unquantized(code: vec3<u32>, bits: u32, is_signed: bool) -> vec3<i32> {
    let value = select(vec3<i32>(code), sign_extended(code, vec3(bits)), is_signed);
    let size = abs(value);
    let size_bits = bits - u32(is_signed);
    let range = select(0x10000, 0x8000, is_signed);
    let middle = select((size * range + range / 2) >> vec3(size_bits), vec3(range - 1), size >= vec3((1 << size_bits) - 1));
    return select(sign(value) * middle, value, bits == 16u);
}
