// Derivatives over 2x2 quads, with no subgroup operation and no barrier.
//
// One invocation works them out for the whole quad. A pixel kernel calls `prepare_quad` with the inputs of all four
// pixels. After that it calls `enter_quad_pixel` and `invoke_shader` for each pixel that it shades.
//
// The linker writes `run_shader_on_quad`, which runs the four pixels in step: see src/shader/link/quad/. For most
// shaders it only records the operands of derivatives. With QUAD_IN_STEP it is the whole shader, and
// `invoke_shader` just takes one pixel's outputs.

import package::config::shader::{QUAD_IN_STEP, SHADER_WRITES_MEMORY};
import package::shading::shader_hooks::{
    ShaderInputs, ShaderOutputs, discarded, helper, shader_in, shader_out, start_loop_watchdog,
    stop_loop_watchdog,
};

// A pixel's number in its quad is x + 2 * y.
const NO_QUAD_PIXEL: u32 = 4u;

var<private> quad_in: array<ShaderInputs, 4>;
var<private> quad_out: array<ShaderOutputs, 4>;
var<private> quad_discarded: vec4<bool>;

// The pixel that the running code is for. In step, each of the four has its own copy of this.
var<private> quad_pixel: u32;
// The one pixel that is no helper.
var<private> shaded_quad_pixel: u32;

fn run_shader_on_quad() {}

fn prepare_quad(inputs: array<ShaderInputs, 4>) {
    quad_in = inputs;
    // Which pixels may write to memory is not known yet, so such a shader runs in step once for each of them.
    @if(!QUAD_IN_STEP || !SHADER_WRITES_MEMORY) {
        shaded_quad_pixel = NO_QUAD_PIXEL;
        start_loop_watchdog();
        run_shader_on_quad();
        stop_loop_watchdog();
    }
}

fn enter_quad_pixel(pixel: u32) {
    quad_pixel = pixel;
    shaded_quad_pixel = pixel;
}

// The linker calls the rest.

fn begin_quad_pixel(pixel: u32) {
    shader_in = quad_in[pixel];
    quad_pixel = pixel;
    helper = pixel != shaded_quad_pixel;
    discarded = false;
}

fn end_quad_pixel(pixel: u32) {
    quad_out[pixel] = shader_out;
    quad_discarded[pixel] = discarded;
}

fn take_quad_outputs() {
    @if(QUAD_IN_STEP) {
        @if(SHADER_WRITES_MEMORY) {
            run_shader_on_quad();
        }
        @unroll for (var pixel: u32 = 0u; pixel < 4u; pixel++) {
            if pixel == quad_pixel {
                shader_out = quad_out[pixel];
                discarded = quad_discarded[pixel];
            }
        }
    }
}

// d/dx and d/dy. A coarse derivative is that of the quad's first row or column.
fn quad_derivatives(operands: mat4x4<f32>, fine: bool) -> mat2x4<f32> {
    return mat2x4(
        select(operands[1] - operands[0], operands[3] - operands[2], fine & (quad_pixel >= 2u)),
        select(operands[2] - operands[0], operands[3] - operands[1], fine & ((quad_pixel & 1u) == 1u)),
    );
}
