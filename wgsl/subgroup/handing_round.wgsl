// Hands a primitive's inputs, and a pixel's, from one lane of a subgroup to the others.

import package::config::fragment::{VARYINGS, VARYING_CAPACITY, VARYING_COUNT};
import package::config::shader::{IN_FRONT_FACING, IN_PRIMITIVE_INDEX, SHADER_IN_WORDS};
import package::raster::depth_plane::DepthPlane;
import package::raster::interpolation::Weights;
import package::shading::derivatives::{keep_quad_inputs, prepare_quad};
import package::shading::fragment_shader::{
    depth_plane, inverse_point_size, needs_weights, primitive_shape, varyings, weights,
};
import package::shading::shader_hooks::shader_in;
import package::subgroup::stamps::{STAMP_WIDTH, lane};

// What `load_fragment_inputs` sets, except `primitive_vertices`, which only explaining reads later. The
// compiler drops what a shader does not use.
struct PrimitiveInputs {
    weights: Weights,
    varyings: array<vec3<f32>, VARYING_CAPACITY>,
    needs_weights: bool,
    depth_plane: DepthPlane,
    shape: vec4<u32>,
    inverse_point_size: f32,
    words: array<u32, SHADER_IN_WORDS>,
}

fn primitive_inputs() -> PrimitiveInputs {
    return PrimitiveInputs(weights, varyings, needs_weights, depth_plane, primitive_shape, inverse_point_size, shader_in);
}

// Makes the primitive that the lane `owner` loaded the current one. `own` is what this lane loaded.
fn take_primitive_inputs(own: PrimitiveInputs, owner: u32) {
    weights = Weights(
        subgroupShuffle(own.weights.origin, owner),
        subgroupShuffle(own.weights.along_x, owner),
        subgroupShuffle(own.weights.along_y, owner),
        subgroupShuffle(own.weights.at_origin, owner),
        subgroupShuffle(own.weights.w, owner),
        subgroupShuffle(own.weights.inverse_w_scale, owner),
        subgroupShuffle(own.weights.base, owner),
    );
    @unroll for (var index: u32 = 0u; index < VARYING_COUNT; index++) {
        const word: u32 = VARYINGS[index].input_word;
        varyings[index] = subgroupShuffle(own.varyings[index], owner);
        shader_in[word] = subgroupShuffle(own.words[word], owner);
    }
    needs_weights = subgroupShuffle(u32(own.needs_weights), owner) != 0u;
    depth_plane = DepthPlane(
        subgroupShuffle(own.depth_plane.whole, owner),
        subgroupShuffle(own.depth_plane.fraction, owner),
        subgroupShuffle(own.depth_plane.unit, owner),
        subgroupShuffle(own.depth_plane.bias, owner),
    );
    primitive_shape = subgroupShuffle(own.shape, owner);
    inverse_point_size = subgroupShuffle(own.inverse_point_size, owner);
    shader_in[IN_FRONT_FACING] = subgroupShuffle(own.words[IN_FRONT_FACING], owner);
    shader_in[IN_PRIMITIVE_INDEX] = subgroupShuffle(own.words[IN_PRIMITIVE_INDEX], owner);
}

// Works out the derivatives of this lane's quad, once each of its four lanes has filled in `shader_in`.
fn begin_quad_of_lanes() {
    let own = shader_in;
    @unroll for (var pixel: u32 = 0u; pixel < 4u; pixel++) {
        let owner = (lane & 2u) + pixel % 2u + pixel / 2u * STAMP_WIDTH;
        @unroll for (var word: u32 = 0u; word < SHADER_IN_WORDS; word++) {
            shader_in[word] = subgroupShuffle(own[word], owner);
        }
        keep_quad_inputs(pixel);
    }
    prepare_quad();
    shader_in = own;
}
