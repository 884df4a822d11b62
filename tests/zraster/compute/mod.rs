//! Dispatches. Expected values are worked out on the host.

mod descriptors;
#[cfg(feature = "glslang")]
mod glsl;
mod refusals;
mod workgroups;

use zraster::{Buffer, CommandEncoder, ComputeShader, Device, Result, ShaderModule};

use crate::common::*;

pub fn wgsl(source: &str) -> ComputeShader {
    ShaderModule::from_wgsl("test.wgsl", source).unwrap().compute().unwrap()
}

/// Runs `commands` with the shader bound, and with `count` words at binding 0, which it returns.
pub fn run(
    device: &Device,
    shader: &ComputeShader,
    count: usize,
    commands: impl FnOnce(&mut CommandEncoder, &Buffer) -> Result<()>,
) -> Result<Vec<u32>> {
    let (words, mut cmd) = (device.create_buffer(&vec![0_u32; count])?, device.begin_commands());
    cmd.bind_compute_shader(shader)?;
    cmd.bind_buffer(0, 0, &words)?;
    commands(&mut cmd, &words)?;
    device.submit(&cmd.end()?)?;
    words.read()
}

#[test]
fn a_dispatch_writes_the_vertices_and_the_arguments_of_the_next_draw() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> vertices: array<vec4f>;
        @group(0) @binding(1) var<storage, read_write> arguments: array<u32, 4>;
        var<immediate> z: f32;
        @compute @workgroup_size(3) fn main(@builtin(local_invocation_index) i: u32) {
            vertices[2 * i] = vec4f(f32(i & 1) * 4 - 1, f32(i & 2) * 2 - 1, z, 1);
            vertices[2 * i + 1] = vec4f(0, 1, 0, 1);
            arguments[i] = select(select(0u, 1u, i == 1), 3u, i == 0);
        }",
    );
    let [vertices, arguments] = [24, 4].map(|words| device().create_buffer(&vec![0_u32; words]).unwrap());
    let (target, mut cmd) = (Target::small(), device().begin_commands());
    cmd.bind_compute_shader(&shader).unwrap();
    cmd.bind_buffer(0, 0, &vertices).unwrap();
    cmd.bind_buffer(0, 1, &arguments).unwrap();
    cmd.push_constants(0, &[0.25_f32]).unwrap();
    cmd.dispatch([1; 3]).unwrap();
    cmd.begin_rendering(&target.color_only().clear_depth_stencil(&target.depth, 1.0, 0)).unwrap();
    bind_defaults(&mut cmd);
    cmd.bind_vertex_buffer(0, &vertices).unwrap();
    cmd.draw_indirect(&arguments, 1, 16).unwrap();
    cmd.end_rendering().unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    assert_eq!((target.colors(), target.depths()), (vec![[0, 255, 0, 255]; 64], vec![0.25; 64]));
}
