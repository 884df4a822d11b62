// The stencil test for a whole block at once. stencil.wgsl has the same rule for one sample.
//
// The block's values are held as eight masks, one for each of their bits. Comparing and counting then take a
// few operations on each mask, as they would in a circuit, however many samples there are.

import package::config::attachments::{DEPTH_WORDS, SAMPLES};
import package::config::fragment::STENCIL_TESTED;
import package::config::shape::{BLOCK_PIXELS, BLOCK_SAMPLES, BLOCK_WIDTH};
import package::depth::compare_op::passes_compare;
import package::depth::stencil::{
    STENCIL_COMPARE_OP, STENCIL_OP_DECREMENT_AND_CLAMP, STENCIL_OP_DECREMENT_AND_WRAP,
    STENCIL_OP_INCREMENT_AND_CLAMP, STENCIL_OP_INCREMENT_AND_WRAP, STENCIL_OP_INVERT, STENCIL_OP_KEEP,
    STENCIL_OP_REPLACE, STENCIL_OP_ZERO, StencilFace, stencil_op,
};
import package::math::bits::has;
import package::memory::depth_attachment::{depth_address, depth_attachment};
import package::memory::params::{hidden_count, params};
import package::raster::mask::{Mask, Pixels, has_any, mask_of};
import package::schedule::block::pixel_of;

var<private> stencil_bits: array<Mask, 8>;
var<private> stencil_changed: bool;

// Values go to and from those masks a few at a time, as the bytes of one word.
const BYTES_AT_ONCE: u32 = min(BLOCK_WIDTH, 4u);

// These two are loops, of BYTES_AT_ONCE samples a round, for the reason that block_depth.wgsl gives.
fn load_block_stencil() {
    @if(STENCIL_TESTED) {
        let is_clear = params.stencil_is_clear != 0u;
        stencil_changed = false;
        @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
            stencil_bits[bit] = all_if(is_clear & has(params.stencil_clear, 1u << bit));
        }
        for (var first: u32 = 0u; first < hidden_count(select(BLOCK_SAMPLES, 0u, is_clear)); first += BYTES_AT_ONCE) {
            let address = stencil_address(first);
            var bytes = 0u;
            @unroll for (var byte: u32 = 0u; byte < 4u; byte++) {
                if byte < BYTES_AT_ONCE {
                    bytes |= (depth_attachment[address + byte * SAMPLES * DEPTH_WORDS] & 0xffu) << (8u * byte);
                }
            }
            @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
                // The product brings one bit of each byte together in its top byte.
                let four = (((bytes >> bit) & 0x01010101u) * 0x01020408u) >> 24u;
                stencil_bits[bit] |= mask_of(Pixels(four << (first % 32u), first & 32u));
            }
        }
    }
}

fn store_block_stencil() {
    @if(STENCIL_TESTED) {
        for (var first: u32 = 0u; first < hidden_count(select(0u, BLOCK_SAMPLES, stencil_changed)); first += BYTES_AT_ONCE) {
            var bytes = 0u;
            @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
                let four = (select(stencil_bits[bit].x, stencil_bits[bit].y, first >= 32u) >> (first % 32u)) & 0xfu;
                // The product sends each of the four to a byte of its own.
                bytes |= ((four * 0x00204081u) & 0x01010101u) << bit;
            }
            let address = stencil_address(first);
            @unroll for (var byte: u32 = 0u; byte < 4u; byte++) {
                if byte < BYTES_AT_ONCE {
                    depth_attachment[address + byte * SAMPLES * DEPTH_WORDS] = (bytes >> (8u * byte)) & 0xffu;
                }
            }
        }
    }
}

// Of the sample that a bit of a mask stands for.
fn stencil_address(bit: u32) -> u32 {
    return depth_address(pixel_of(bit % BLOCK_PIXELS), bit / BLOCK_PIXELS) + 1u;
}

fn all_if(condition: bool) -> Mask {
    return Mask(select(0u, 0xffffffffu, condition));
}

// The samples that pass the stencil test.
fn passing_stencil(face: StencilFace) -> Mask {
    var less = Mask();
    var greater = Mask();
    // From the lowest bit up, so that the highest one that differs decides.
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        let reference = all_if(has(face.reference, 1u << bit));
        let differs = (stencil_bits[bit] ^ reference) & all_if(has(face.compare_mask, 1u << bit));
        less = (less & ~differs) | (differs & ~reference);
        greater = (greater & ~differs) | (differs & reference);
    }
    return passes_compare(stencil_op(face, STENCIL_COMPARE_OP), less, greater);
}

// The samples that each of a face's three operations applies to, in the order of their digits.
alias StencilOutcomes = array<Mask, 3>;

fn samples_with_op(face: StencilFace, outcomes: StencilOutcomes, op: u32) -> Mask {
    var samples = Mask();
    @unroll for (var which: u32 = 0u; which < 3u; which++) {
        samples |= select(Mask(), outcomes[which], stencil_op(face, which) == op);
    }
    return samples;
}

// The samples whose value an operation may change.
fn samples_with_effect(face: StencilFace, outcomes: StencilOutcomes) -> Mask {
    var samples = Mask();
    @unroll for (var which: u32 = 0u; which < 3u; which++) {
        samples |= select(Mask(), outcomes[which], (stencil_op(face, which) != STENCIL_OP_KEEP) & (face.write_mask != 0u));
    }
    return samples;
}

fn update_block_stencil(face: StencilFace, outcomes: StencilOutcomes) {
    if !has_any(samples_with_effect(face, outcomes)) {
        return;
    }
    stencil_changed = true;
    var is_full = ~Mask();
    var is_not_zero = Mask();
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        is_full &= stencil_bits[bit];
        is_not_zero |= stencil_bits[bit];
    }
    var carry = samples_with_op(face, outcomes, STENCIL_OP_INCREMENT_AND_WRAP)
        | (samples_with_op(face, outcomes, STENCIL_OP_INCREMENT_AND_CLAMP) & ~is_full);
    var borrow = samples_with_op(face, outcomes, STENCIL_OP_DECREMENT_AND_WRAP)
        | (samples_with_op(face, outcomes, STENCIL_OP_DECREMENT_AND_CLAMP) & is_not_zero);
    let inverted = samples_with_op(face, outcomes, STENCIL_OP_INVERT);
    let zeroed = samples_with_op(face, outcomes, STENCIL_OP_ZERO);
    let replaced = samples_with_op(face, outcomes, STENCIL_OP_REPLACE);
    @unroll for (var bit: u32 = 0u; bit < 8u; bit++) {
        let old = stencil_bits[bit];
        let unlike_reference = old ^ all_if(has(face.reference, 1u << bit));
        let flips = carry | borrow | inverted | (zeroed & old) | (replaced & unlike_reference);
        stencil_bits[bit] = old ^ (flips & all_if(has(face.write_mask, 1u << bit)));
        carry &= old;
        borrow &= ~old;
    }
}
