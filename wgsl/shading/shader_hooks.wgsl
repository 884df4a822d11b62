// What a user's shader is linked to: src/shader/ fills in `run_shader`, and calls the rest.

import package::config::shader::{
    INLINE_WORDS, IN_SAMPLE_MASK, MAX_LOOP_ROUNDS, PUSH_TEXELS, SHADER_IN_WORDS, SHADER_LOOPS,
    SHADER_OUT_WORDS,
};
import package::math::exact::rounded4;
import package::memory::draw_table::{ENTRY_PUSH_CONSTANTS, entry_texel};
import package::memory::scratch::{RUNAWAY_LOOP, fault_is_raised, raise_fault};
import package::schedule::loop_cap::check_loop_cap;

var<private> shader_in: array<u32, SHADER_IN_WORDS>;
var<private> shader_out: array<u32, SHADER_OUT_WORDS>;
var<private> push_words: array<u32, 64>;
// The uniform blocks that come with each draw and are not bound, one after another.
var<private> inline_words: array<u32, INLINE_WORDS>;
// Where the current draw's textures are, if they are in binding arrays.
var<private> texture_index: u32;

// Neither kind of pixel may write to memory. A helper only feeds its neighbours' derivatives.
var<private> discarded: bool;
var<private> helper: bool;

var<private> loop_rounds: u32;
var<private> loops_stopped: bool;

fn run_shader() {}

fn begin_shading() {
    // Once one invocation has run away, the rest should not each take as long to find out.
    @if(SHADER_LOOPS) {
        loops_stopped = fault_is_raised(RUNAWAY_LOOP);
    }
}

fn invoke_shader() {
    discarded = false;
    start_loop_watchdog();
    run_shader();
    stop_loop_watchdog();
}

fn start_loop_watchdog() {
    loop_rounds = select(0u, MAX_LOOP_ROUNDS, loops_stopped);
}

fn stop_loop_watchdog() {
    @if(SHADER_LOOPS) {
        loops_stopped |= loop_rounds > MAX_LOOP_ROUNDS;
    }
}

fn end_shading() {
    @if(SHADER_LOOPS) {
        if loops_stopped {
            raise_fault(RUNAWAY_LOOP);
        }
    }
    check_loop_cap();
}

fn load_push_constants(entry: u32) {
    @unroll for (var texel: u32 = 0u; texel < PUSH_TEXELS; texel++) {
        let words = entry_texel(entry, ENTRY_PUSH_CONSTANTS + texel);
        push_words[4u * texel] = words.x;
        push_words[4u * texel + 1u] = words.y;
        push_words[4u * texel + 2u] = words.z;
        push_words[4u * texel + 3u] = words.w;
    }
}

fn shader_discard() {
    discarded = true;
}

fn shader_is_discarded() -> bool {
    return discarded;
}

fn shader_is_helper() -> bool {
    return discarded | (shader_in[IN_SAMPLE_MASK] == 0u);
}

fn shader_may_write() -> bool {
    return !discarded & !helper;
}

fn shader_loop_must_end() -> bool {
    loop_rounds++;
    return loop_rounds > MAX_LOOP_ROUNDS;
}

fn shader_precise(value: vec4<f32>) -> vec4<f32> {
    return rounded4(value);
}

// Only what a kept function names is kept, and the linker needs these even if the kernel does not.
fn name_shader_arrays() {
    _ = &push_words;
    _ = &inline_words;
}
