// Depth in the attachment's format.
//
// Tests work on keys: integers in the order of the depths that they stand for, so that no comparison
// depends on how an adapter treats denormals. A unorm value is its own key, and so is a float that is
// not negative.

import package::config::attachments::NEGATIVE_DEPTH;
import package::math::exact::SIGN_BIT;

// Turns a float's bits into its key, and a key back into bits.
fn reflect_negative(value: i32) -> i32 {
    @if(NEGATIVE_DEPTH) {
        return select(value, i32(SIGN_BIT) - value, value < 0);
    } @else {
        return value;
    }
}

fn float_key(depth: f32) -> i32 {
    return reflect_negative(bitcast<i32>(depth));
}

fn key_of_word(word: u32) -> i32 {
    return reflect_negative(i32(word));
}

fn word_of_key(key: i32) -> u32 {
    return u32(reflect_negative(key));
}
