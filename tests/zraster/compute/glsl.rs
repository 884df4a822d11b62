//! What only SPIR-V can say, which GLSL reaches by way of glslang.

use zraster::{CommandEncoder, ComputeShader, Format, Result, ShaderModule};

use super::run;
use crate::common::*;

fn glsl(source: &str) -> ComputeShader {
    let head = "#version 460
        #extension GL_KHR_shader_subgroup_basic : enable
        #extension GL_EXT_scalar_block_layout : enable
        layout(binding = 0) buffer Out { uint words[]; };\n";
    ShaderModule::from_compute_glsl("test.comp", &format!("{head}{source}")).unwrap().compute().unwrap()
}

const SHARING: &str = "
    layout(local_size_x = 4) in;
    struct Item { bool is_odd; vec3 place; mat2 turn; };
    shared Item items[4];
    shared int total;
    layout(binding = 1) uniform usamplerBuffer texels;
    layout(binding = 2) buffer Part { uint value; } parts[2];
    void main() {
        uint i = gl_LocalInvocationIndex;
        items[i] = Item(i % 2 == 1, vec3(0, 0, texelFetch(texels, int(i)).r), mat2(parts[1].value * i));
        if (i == 0) total = int(parts[0].value);
        barrier();
        atomicAdd(total, -int(i));
        memoryBarrierShared();
        barrier();
        Item other = items[3 - i];
        words[i] = 1000 * uint(other.is_odd) + uint(other.place.z + other.turn[1][1]) + total;
    }";

fn share(cmd: &mut CommandEncoder) -> Result<()> {
    cmd.bind_texel_buffer(0, 1, 0, &device().create_buffer(&[10_u8, 20, 30, 40])?, Format::R8Uint)?;
    cmd.bind_buffer_element(0, 2, 0, &device().create_buffer(&[7_u32])?)?;
    cmd.bind_buffer_element(0, 2, 1, &device().create_buffer(&[100_u32])?)?;
    cmd.dispatch([1; 3])
}

const SHARED: [u32; 4] = [1341, 231, 1121, 11];

#[test]
fn shared_memory_holds_any_type_and_descriptors_may_be_texel_buffers_and_arrays() {
    assert_eq!(run(device(), &glsl(SHARING), 4, |cmd, _| share(cmd)).unwrap(), SHARED);
}

#[test]
#[cfg(feature = "native")]
fn the_driver_replays_a_dispatch() {
    let (words, mut cmd) = (device().create_buffer(&[0_u32; 4]).unwrap(), device().begin_commands());
    cmd.bind_compute_shader(&glsl(SHARING)).unwrap();
    cmd.bind_buffer(0, 0, &words).unwrap();
    share(&mut cmd).unwrap();
    assert_eq!(crate::native::replay(&cmd.end().unwrap()).read_buffer::<u32>(&words).unwrap(), SHARED);
}

#[test]
fn a_subgroup_is_one_invocation() {
    let shader = glsl(
        "layout(local_size_x = 3) in;
        void main() {
            subgroupBarrier();
            if (subgroupElect()) words[gl_SubgroupID] = 100 * gl_NumSubgroups + 10 * gl_SubgroupSize + gl_SubgroupInvocationID;
        }",
    );
    assert_eq!(run(device(), &shader, 3, |cmd, _| cmd.dispatch([1; 3])).unwrap(), [310; 3]);
}

#[test]
fn a_block_with_the_scalar_layout_has_no_padding() {
    let shader = glsl(
        "layout(binding = 1, scalar) uniform In { uint first; uvec3 rows[2]; uvec2 last; };
        void main() { words[0] = rows[1].x; words[1] = last.y; }",
    );
    let found = run(device(), &shader, 2, |cmd, _| {
        cmd.bind_buffer(0, 1, &device().create_buffer(&Vec::from_iter(0..12_u32))?)?;
        cmd.dispatch([1; 3])
    });
    assert_eq!(found.unwrap(), [4, 8]);
}
