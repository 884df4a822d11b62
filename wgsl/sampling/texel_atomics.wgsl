// Atomic operations on a 32-bit texel of a storage image or a texel buffer. Each gives the old value.

import package::sampling::stored_texels::stored_words;

fn texel_add(word: u32, value: u32) -> u32 {
    return atomicAdd(&stored_words[word], value);
}

fn texel_subtract(word: u32, value: u32) -> u32 {
    return atomicSub(&stored_words[word], value);
}

fn texel_and(word: u32, value: u32) -> u32 {
    return atomicAnd(&stored_words[word], value);
}

fn texel_or(word: u32, value: u32) -> u32 {
    return atomicOr(&stored_words[word], value);
}

fn texel_xor(word: u32, value: u32) -> u32 {
    return atomicXor(&stored_words[word], value);
}

fn texel_unsigned_min(word: u32, value: u32) -> u32 {
    return atomicMin(&stored_words[word], value);
}

fn texel_unsigned_max(word: u32, value: u32) -> u32 {
    return atomicMax(&stored_words[word], value);
}

fn texel_exchange(word: u32, value: u32) -> u32 {
    return atomicExchange(&stored_words[word], value);
}

fn texel_compare_exchange(word: u32, value: u32, comparator: u32) -> u32 {
    var outcome = atomicCompareExchangeWeak(&stored_words[word], comparator, value);
    // The weak form may fail though the values were equal, and SPIR-V's may not.
    while !outcome.exchanged & (outcome.old_value == comparator) {
        outcome = atomicCompareExchangeWeak(&stored_words[word], comparator, value);
    }
    return outcome.old_value;
}

fn texel_signed_min(word: u32, value: u32) -> u32 {
    return keep_signed_extreme(word, i32(value), false);
}

fn texel_signed_max(word: u32, value: u32) -> u32 {
    return keep_signed_extreme(word, i32(value), true);
}

// The words are unsigned, so the comparison is made here, and made again if another write came in between.
fn keep_signed_extreme(word: u32, value: i32, greatest: bool) -> u32 {
    var old = atomicLoad(&stored_words[word]);
    var is_pending = true;
    while is_pending {
        let extreme = select(min(i32(old), value), max(i32(old), value), greatest);
        let outcome = atomicCompareExchangeWeak(&stored_words[word], old, u32(extreme));
        old = outcome.old_value;
        is_pending = !outcome.exchanged;
    }
    return old;
}
