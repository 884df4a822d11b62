// Keeps out of the sampler the floats on which adapters disagree.
//
// The reproducible mode guards every float operation of a shader against denormals and NaN, which would double
// the cost of filtering. Texels of 16 bits or fewer cannot lead to a denormal if the arguments are moderate. So for
// those, the arguments and the result are guarded here, and the mode leaves the rest as it is.

import package::config::image_access::{HAS_SAMPLER, HOLDS_CODES, TAMES_FLOATS};
import package::math::exact::{EXPONENT_BITS, NAN_BITS, ONE_BITS, SIGN_BIT, rounded3};

// NaN, and magnitudes below 2^-40, become 0. Magnitudes above 2^40 become that.
fn tame3(values: vec3<f32>) -> vec3<f32> {
    @if(TAMES_FLOATS) {
        let bits = bitcast<vec3<u32>>(values);
        let magnitude = bits & vec3(~SIGN_BIT);
        let bounded = (bits ^ magnitude) | min(magnitude, vec3(ONE_BITS + (40u << 23u)));
        let counts = (magnitude >= vec3(ONE_BITS - (40u << 23u))) & (magnitude <= vec3(EXPONENT_BITS));
        return rounded3(bitcast<vec3<f32>>(select(vec3(0u), bounded, counts)));
    } @else {
        return values;
    }
}

fn tame(value: f32) -> f32 {
    return tame3(vec3(value)).x;
}

// Gives every NaN the same bits.
fn tame_texel(bits: vec4<u32>) -> vec4<u32> {
    @if(TAMES_FLOATS && !HOLDS_CODES) {
        return select(bits, vec4(NAN_BITS), (bits & vec4(~SIGN_BIT)) > vec4(EXPONENT_BITS));
    } @else {
        return bits;
    }
}

// Some adapters make a signalling half NaN quiet as they load it, so a fetch makes it quiet on all.
fn quiet_texel(bits: vec4<u32>) -> vec4<u32> {
    @if(TAMES_FLOATS && !HAS_SAMPLER) {
        return select(bits, bits | vec4(NAN_BITS), (bits & vec4(~SIGN_BIT)) > vec4(EXPONENT_BITS));
    } @else {
        return bits;
    }
}
