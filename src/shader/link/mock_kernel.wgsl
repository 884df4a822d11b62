// The least that a kernel must declare. `shade` comes before the functions that the shader calls, so
// the linker has to reorder them.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;

var<private> shader_in: array<u32, 160>;
var<private> shader_out: array<u32, 160>;
var<private> push_words: array<u32, 65>;
var<private> inline_words: array<u32, 64>;
var<private> discarded: bool;
var<private> helper: bool;
var<private> quad_pixel: u32;

fn run_shader() {}
fn run_shader_on_quad() {}

fn shade(pixel: u32) -> u32 {
    shader_in[0] = memory[pixel];
    run_shader_on_quad();
    run_shader();
    return shader_out[12];
}

fn shader_discard() { discarded = true; }
fn shader_is_discarded() -> bool { return discarded; }
fn shader_is_helper() -> bool { return helper; }
fn shader_may_write() -> bool { return !helper; }
fn shader_loop_must_end() -> bool { return memory[0] == 0u; }
fn shader_precise(value: vec4f) -> vec4f { return value; }

fn input_at_centroid(word: u32) -> vec4f { return vec4f(); }
fn input_at_sample(word: u32, index: u32) -> vec4f { return vec4f(); }
fn input_at_offset(word: u32, offset: vec2f) -> vec4f { return vec4f(); }

fn begin_quad_pixel(pixel: u32) { quad_pixel = pixel; }
fn end_quad_pixel(pixel: u32) { memory[pixel] = shader_out[12]; }
fn take_quad_outputs() {}
fn quad_derivatives(operands: mat4x4f, fine: bool) -> mat2x4f { return mat2x4(operands[0], operands[quad_pixel]); }

@compute @workgroup_size(1)
fn main() {
    memory[0] = shade(0u);
}
