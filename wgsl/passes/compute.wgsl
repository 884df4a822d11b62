// Runs a user's compute shader. Each invocation is one of the shader's, so its barriers and its workgroup memory are
// the kernel's own.

import package::config::compute::{
    IN_GLOBAL_INVOCATION_ID, IN_LOCAL_INVOCATION_ID, IN_LOCAL_INVOCATION_INDEX, IN_NUM_WORKGROUPS, IN_WORKGROUP_ID,
    LOCAL_SIZE,
};
import package::config::shader::PUSH_TEXELS;
import package::math::exact::begin_exact_arithmetic;
import package::memory::params::params;
import package::shading::shader_hooks::{ShaderInputs, begin_shading, end_shading, invoke_shader, set_push_texel};

// The host gets the struct through build/twins.rs.
struct DispatchParams {
    // The first workgroup.
    base: vec4<u32>,
    push_constants: array<vec4<u32>, 16>,
}

@group(0) @binding(48) var<uniform> dispatch: DispatchParams;

@compute @workgroup_size(LOCAL_SIZE.x, LOCAL_SIZE.y, LOCAL_SIZE.z)
fn main(
    @builtin(local_invocation_index) index: u32,
    @builtin(local_invocation_id) local: vec3<u32>,
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(num_workgroups) counts: vec3<u32>,
) {
    begin_exact_arithmetic(params.zero);
    begin_shading();
    @unroll for (var texel: u32 = 0u; texel < PUSH_TEXELS; texel++) {
        set_push_texel(texel, dispatch.push_constants[texel]);
    }
    let workgroup = dispatch.base.xyz + group;
    let global = workgroup * LOCAL_SIZE + local;
    var inputs = ShaderInputs();
    inputs[IN_LOCAL_INVOCATION_INDEX] = index;
    @unroll for (var axis: u32 = 0u; axis < 3u; axis++) {
        inputs[IN_LOCAL_INVOCATION_ID + axis] = local[axis];
        inputs[IN_GLOBAL_INVOCATION_ID + axis] = global[axis];
        inputs[IN_WORKGROUP_ID + axis] = workgroup[axis];
        inputs[IN_NUM_WORKGROUPS + axis] = counts[axis];
    }
    invoke_shader(inputs);
    end_shading();
}
