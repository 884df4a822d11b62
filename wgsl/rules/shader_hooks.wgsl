// What a user's shader is linked to: src/shader/ fills in `run_shader`, and calls the rest.

// import depth_sampling, loop_cap

var<private> shader_in: array<u32, SHADER_IN_WORDS>;
var<private> shader_out: array<u32, SHADER_OUT_WORDS>;
var<private> push_words: array<u32, 32>;

// Neither kind of pixel may write to memory. A helper only feeds its neighbours' derivatives.
var<private> discarded: bool;
var<private> helper: bool;

var<private> loop_rounds: u32;
var<private> loops_stopped: bool;

fn run_shader() {}

fn begin_shading() {
    // Once one invocation has run away, the rest should not each take as long to find out.
    if SHADER_LOOPS {
        loops_stopped = tiles.faults[RUNAWAY_LOOP] != 0u;
    }
}

fn invoke_shader() {
    discarded = false;
    loop_rounds = select(0u, MAX_LOOP_ROUNDS, loops_stopped);
    run_shader();
    if SHADER_LOOPS {
        loops_stopped |= loop_rounds > MAX_LOOP_ROUNDS;
    }
}

fn end_shading() {
    if SHADER_LOOPS {
        if loops_stopped {
            raise_fault(RUNAWAY_LOOP);
        }
    }
    check_loop_cap();
}

fn load_push_constants(draw: u32) {
    for (var quad: u32 = 0u; quad < PUSH_QUADS; quad++) {
        let words = draw_quad(draw, DRAW_PUSH_CONSTANTS + quad);
        push_words[4u * quad] = words.x;
        push_words[4u * quad + 1u] = words.y;
        push_words[4u * quad + 2u] = words.z;
        push_words[4u * quad + 3u] = words.w;
    }
}

fn shader_discard() {
    discarded = true;
}

fn shader_may_write() -> bool {
    return !discarded & !helper;
}

fn shader_loop_must_end() -> bool {
    loop_rounds++;
    return loop_rounds > MAX_LOOP_ROUNDS;
}

fn resource_byte(index: u32) -> u32 {
    return (params.resource_bytes[index / 16u][index / 4u % 4u] >> (index % 4u * 8u)) & 0xffu;
}

fn comparison_sampler(index: u32) -> u32 {
    return resource_byte(index);
}

fn depth_texture_is_unorm(index: u32) -> bool {
    return resource_byte(index) != 0u;
}
