// What a user's shader is linked to: src/shader/ fills in `run_shader`, and calls the rest.
//
// The linker finds these variables by their names. Only this file and derivatives.wgsl write to them.

import package::config::shader::{
    INLINED_TEXELS, INLINED_TEXEL_COUNT, INLINE_WORDS, IN_SAMPLE_MASK, MAX_LOOP_ROUNDS, PUSH_TEXELS,
    READS_VIEW_INDEX, SHADER_IN_WORDS, SHADER_LOOPS, SHADER_OUT_WORDS, VIEW_INDEX_WORD,
};
import package::math::exact::rounded4;
import package::memory::draw_table::{ENTRY_PUSH_CONSTANTS, draw_table, entry_texel, load_view_index};
import package::memory::scratch::{RUNAWAY_LOOP, fault_is_raised, raise_fault};
import package::memory::texels::texel_at;
import package::schedule::bindings::{BINDINGS_TEXTURES, binding_texel};
import package::schedule::loop_cap::check_loop_cap;

// src/shader/words.rs says what lies where.
alias ShaderInputs = array<u32, SHADER_IN_WORDS>;
alias ShaderOutputs = array<u32, SHADER_OUT_WORDS>;

var<private> shader_in: ShaderInputs;
var<private> shader_out: ShaderOutputs;
// The push constants, and then the view index.
var<private> push_words: array<u32, VIEW_INDEX_WORD + 1u>;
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

fn invoke_shader(inputs: ShaderInputs) -> ShaderOutputs {
    shader_in = inputs;
    discarded = false;
    start_loop_watchdog();
    run_shader();
    stop_loop_watchdog();
    return shader_out;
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

// Loads all that a shader reads from the table. `stage` is BINDINGS_VERTEX_BLOCKS or BINDINGS_FRAGMENT_BLOCKS.
fn load_shader_constants(entry: u32, stage: u32) {
    @unroll for (var texel: u32 = 0u; texel < PUSH_TEXELS; texel++) {
        let words = entry_texel(entry, ENTRY_PUSH_CONSTANTS + texel);
        @unroll for (var word: u32 = 0u; word < 4u; word++) {
            push_words[4u * texel + word] = words[word];
        }
    }
    @if(READS_VIEW_INDEX) {
        push_words[VIEW_INDEX_WORD] = load_view_index(entry);
    }
    texture_index = binding_texel(entry, BINDINGS_TEXTURES).x;
    let blocks = binding_texel(entry, stage);
    @unroll for (var index: u32 = 0u; index < INLINED_TEXEL_COUNT; index++) {
        let words = textureLoad(draw_table, texel_at(blocks[INLINED_TEXELS[index].x] + INLINED_TEXELS[index].y));
        @unroll for (var word: u32 = 0u; word < 4u; word++) {
            inline_words[4u * index + word] = words[word];
        }
    }
}

// For a kernel that has no table of draws.
fn set_push_texel(texel: u32, words: vec4<u32>) {
    @unroll for (var word: u32 = 0u; word < 4u; word++) {
        push_words[4u * texel + word] = words[word];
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
