// The stencil test for a whole block at once. depth/stencil.wgsl has the same rule for one sample.
//
// The block's values are held as eight masks, one for each of their bits. Comparing and counting then take a
// few operations on each mask, as they would in a circuit, however many samples there are.

import package::config::attachments::{DEPTH_WORDS, SAMPLES};
import package::config::fragment::STENCIL_TESTED;
import package::config::shape::{BLOCK_PIXELS, BLOCK_SAMPLES, BLOCK_WIDTH};
import package::depth::compare_op::passes_compare;
import package::depth::stencil::{
    STENCIL_COMPARE_OP, STENCIL_OP_DECREMENT_AND_CLAMP, STENCIL_OP_DECREMENT_AND_WRAP,
    STENCIL_OP_INCREMENT_AND_CLAMP, STENCIL_OP_INCREMENT_AND_WRAP, STENCIL_OP_INVERT, STENCIL_OP_REPLACE,
    STENCIL_OP_ZERO, StencilFace, samples_with_effect, stencil_op, stencil_ops,
};
import package::depth::test_order::{Outcomes, samples_with_outcome};
import package::math::bits::has;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::params::{hidden_count, params};
import package::raster::block::block_pixel_at;
import package::raster::mask::{Mask, Pixels, all_if, has_any, mask_of};

struct BlockStencil {
    bits: array<Mask, 8>,
    changed: bool,
}

// Values go to and from those masks a few at a time, as the bytes of one word.
const BYTES_AT_ONCE: u32 = min(BLOCK_WIDTH, 4u);

// These two are loops, of BYTES_AT_ONCE samples a round, for the reason that block_depth.wgsl gives.
fn load_block_stencil(stencil: ptr<function, BlockStencil>, at: vec2<u32>) {
    @if(STENCIL_TESTED) {
        let is_clear = params.stencil_is_clear != 0u;
        stencil.changed = false;
        @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
            stencil.bits[bit] = all_if(is_clear & has(params.stencil_clear, 1u << bit));
        }
        for (var first: u32 = 0u; first < hidden_count(select(BLOCK_SAMPLES, 0u, is_clear)); first += BYTES_AT_ONCE) {
            let address = stencil_address(at, first);
            var bytes = 0u;
            @unroll for (var byte: u32 = 0u; byte < 4u; byte++) {
                if byte < BYTES_AT_ONCE {
                    bytes |= (depth_attachment[address + byte * SAMPLES * DEPTH_WORDS] & 0xffu) << (8u * byte);
                }
            }
            @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
                // The product brings one bit of each byte together in its top byte.
                let four = (((bytes >> bit) & 0x01010101u) * 0x01020408u) >> 24u;
                stencil.bits[bit] |= mask_of(Pixels(four << (first % 32u), first & 32u));
            }
        }
    }
}

fn store_block_stencil(stencil: ptr<function, BlockStencil>, at: vec2<u32>) {
    @if(STENCIL_TESTED) {
        for (var first: u32 = 0u; first < hidden_count(select(0u, BLOCK_SAMPLES, stencil.changed)); first += BYTES_AT_ONCE) {
            var bytes = 0u;
            @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
                let four = (select(stencil.bits[bit].x, stencil.bits[bit].y, first >= 32u) >> (first % 32u)) & 0xfu;
                // The product sends each of the four to a byte of its own.
                bytes |= ((four * 0x00204081u) & 0x01010101u) << bit;
            }
            let address = stencil_address(at, first);
            @unroll for (var byte: u32 = 0u; byte < 4u; byte++) {
                if byte < BYTES_AT_ONCE {
                    depth_attachment[address + byte * SAMPLES * DEPTH_WORDS] = (bytes >> (8u * byte)) & 0xffu;
                }
            }
        }
    }
}

// Of the sample that a bit of a mask stands for.
fn stencil_address(at: vec2<u32>, bit: u32) -> u32 {
    return depth_address(block_pixel_at(at, bit % BLOCK_PIXELS), bit / BLOCK_PIXELS) + 1u;
}

// The samples that pass the stencil test.
fn passing_stencil(stencil: ptr<function, BlockStencil>, face: StencilFace) -> Mask {
    var less = Mask();
    var greater = Mask();
    // From the lowest bit up, so that the highest one that differs decides.
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        let reference = all_if(has(face.reference, 1u << bit));
        let differs = (stencil.bits[bit] ^ reference) & all_if(has(face.compare_mask, 1u << bit));
        less = (less & ~differs) | (differs & ~reference);
        greater = (greater & ~differs) | (differs & reference);
    }
    return passes_compare(stencil_op(face, STENCIL_COMPARE_OP), less, greater);
}

fn samples_with_op(face: StencilFace, outcomes: Outcomes, op: u32) -> Mask {
    return samples_with_outcome(outcomes, stencil_ops(face) == vec3(op));
}

fn update_block_stencil(stencil: ptr<function, BlockStencil>, face: StencilFace, outcomes: Outcomes) {
    if !has_any(samples_with_effect(face, outcomes)) {
        return;
    }
    stencil.changed = true;
    var is_full = ~Mask();
    var is_not_zero = Mask();
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        is_full &= stencil.bits[bit];
        is_not_zero |= stencil.bits[bit];
    }
    var carry = samples_with_op(face, outcomes, STENCIL_OP_INCREMENT_AND_WRAP)
        | (samples_with_op(face, outcomes, STENCIL_OP_INCREMENT_AND_CLAMP) & ~is_full);
    var borrow = samples_with_op(face, outcomes, STENCIL_OP_DECREMENT_AND_WRAP)
        | (samples_with_op(face, outcomes, STENCIL_OP_DECREMENT_AND_CLAMP) & is_not_zero);
    let inverted = samples_with_op(face, outcomes, STENCIL_OP_INVERT);
    let zeroed = samples_with_op(face, outcomes, STENCIL_OP_ZERO);
    let replaced = samples_with_op(face, outcomes, STENCIL_OP_REPLACE);
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        let old = stencil.bits[bit];
        let unlike_reference = old ^ all_if(has(face.reference, 1u << bit));
        let flips = carry | borrow | inverted | (zeroed & old) | (replaced & unlike_reference);
        stencil.bits[bit] = old ^ (flips & all_if(has(face.write_mask, 1u << bit)));
        carry &= old;
        borrow &= ~old;
    }
}
