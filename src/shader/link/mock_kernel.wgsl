// The least that a kernel must declare. `shade` comes before the functions that the shader calls, so
// the linker has to reorder them.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;

var<private> shader_in: array<u32, 72>;
var<private> shader_out: array<u32, 76>;
var<private> push_words: array<u32, 32>;
var<private> is_helper: bool;

fn run_shader() {}

fn shade(pixel: u32) -> u32 {
    shader_in[0] = memory[pixel];
    run_shader();
    return shader_out[12];
}

fn shader_discard() { is_helper = true; }
fn shader_may_write() -> bool { return !is_helper; }
fn shader_loop_must_end() -> bool { return memory[0] == 0u; }
fn comparison_sampler(k: u32) -> u32 { return memory[k]; }
fn depth_texture_is_unorm(k: u32) -> bool { return memory[k] != 0u; }

fn quad_derivatives(site: u32, first_slot: u32, slot_count: u32, fine: bool, value: vec4<f32>) -> mat2x4<f32> {
    return mat2x4(value, value);
}

@compute @workgroup_size(1)
fn main() {
    memory[0] = shade(0u);
}
