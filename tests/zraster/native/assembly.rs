//! From buffers to primitives: topologies, restart, instances, vertex formats and indirect draws.

use zraster::native::{Features, Tolerance};
use zraster::{CullMode, IndexType, PrimitiveTopology, Shader, VertexBinding, VertexFormat};

use super::check::{assert_agrees, target, vertices};
use crate::common::{
    Target, bind_vertices, combinations, device, draw_vertices, flat_color, programs, vertex_input,
    with_fragment, with_vertex,
};

programs! {
    fn instanced = with_vertex(
        "struct Out { @builtin(position) at: vec4f, @location(0) color: vec4f }
        @vertex fn main(
            @builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32,
            @location(0) at: vec4f, @location(2) shift: vec2f,
        ) -> Out {
            return Out(at + vec4f(shift * at.w, -0.01 * f32(instance), 0.0), vec4f(f32(vertex) / 32.0, f32(instance) / 8.0, 1.0, 1.0));
        }"
    );
    fn primitive_color = with_fragment(
        "enable primitive_index;
        @fragment fn main(@builtin(primitive_index) index: u32) -> @location(0) vec4f { return vec4f(f32(index + 1) / 16.0); }"
    );
}

#[test]
fn strips_and_fans_restart_face_and_provoke_alike() {
    let topologies = [PrimitiveTopology::TriangleStrip, PrimitiveTopology::TriangleFan];
    for (topology, wide) in combinations!(topology in topologies, wide in [false, true]) {
        let end = u32::MAX;
        let indices = [9, 0, 1, 2, 3, 4, 5, end, 6, 7, end, end, 8, 9, 10, 11, 12, end, 13, 14, 15, 3];
        let (buffer, index_type) = match wide {
            true => (device().create_buffer(&indices), IndexType::Uint32),
            false => (device().create_buffer(&indices.map(|index| index as u16)), IndexType::Uint16),
        };
        let target = target();
        let commands = target.record(|cmd| {
            cmd.bind_shaders(&flat_color().0, Some(&flat_color().1)).unwrap();
            cmd.set_primitive_topology(topology);
            cmd.set_primitive_restart_enable(true);
            cmd.set_cull_mode(if wide { CullMode::Back } else { CullMode::Front });
            bind_vertices(cmd, &vertices(40, 24));
            cmd.bind_index_buffer(&buffer.unwrap(), index_type).unwrap();
            cmd.draw_indexed(1..22, 2, 0..1).unwrap();
            cmd.draw(18..24, 0..1).unwrap();
        });
        target.assert_native((topology, index_type), &commands, 500);
    }
}

/// Binds [`instanced`], with 24 vertices, as many indices, and 8 instances.
fn bind_instances(cmd: &mut zraster::CommandEncoder) {
    let shifts: Vec<_> = (0..8).map(|index| [index % 3, index / 3].map(|step| step as f32 / 128.0)).collect();
    let indices: Vec<u16> = (0..24).map(|index| index * 7 % 20 + 2).collect();
    let per_instance = VertexBinding::per_instance(8).attribute(2, VertexFormat::R32G32Sfloat, 0);
    cmd.bind_shaders(&instanced().0, Some(&instanced().1)).unwrap();
    cmd.set_vertex_input(&[vertex_input()[0].clone(), per_instance]).unwrap();
    bind_vertices(cmd, &vertices(41, 24));
    cmd.bind_vertex_buffer(1, &device().create_buffer(&shifts).unwrap()).unwrap();
    cmd.bind_index_buffer(&device().create_buffer(&indices).unwrap(), IndexType::Uint16).unwrap();
}

#[test]
fn instances_and_their_indices_agree() {
    let target = target();
    let commands = target.record(|cmd| {
        bind_instances(cmd);
        cmd.draw(3..12, 2..7).unwrap();
        cmd.draw_indexed(6..18, -2, 5..8).unwrap();
    });
    target.assert_native("instances", &commands, 800);
}

#[test]
fn indirect_draws_agree() {
    // Each record is followed by a word of padding. The second of each kind draws nothing.
    let plain = [[9, 3, 3, 2, 77], [0, 1, 0, 0, 77], [3, 1, 21, 0, 77_i32]];
    let indexed = [[12, 2, 6, -2, 5, 77], [3, 0, 0, 0, 0, 77], [6, 1, 18, 1, 7, 77_i32]];
    let target = target();
    let commands = target.record(|cmd| {
        bind_instances(cmd);
        cmd.draw_indirect(&device().create_buffer(&plain).unwrap(), 3, 20).unwrap();
        cmd.draw_indexed_indirect(&device().create_buffer(&indexed).unwrap(), 3, 24).unwrap();
    });
    target.assert_native_if((Features::DRAW_INDIRECT, "multiDrawIndirect"), &commands, 800);
}

#[test]
fn the_primitive_index_starts_again_with_each_draw_and_instance() {
    let target = target();
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&primitive_color().0, Some(&primitive_color().1)).unwrap();
        cmd.set_depth_compare_op(zraster::CompareOp::Always);
        draw_vertices(cmd, &vertices(42, 30));
        cmd.set_primitive_topology(PrimitiveTopology::TriangleStrip);
        cmd.draw(7..13, 0..2).unwrap();
    });
    target.assert_native_if((Features::PRIMITIVE_INDEX, "geometryShader"), &commands, 1000);
}

/// Draws a point for each of 64 vertices, whose colour is its attribute. Integers go in two halves.
fn attribute_points(ty: &str, as_color: &str) -> (Shader, Shader) {
    with_vertex(&format!(
        "struct Out {{ @builtin(position) at: vec4f, @location(0) color: vec4f }}
        @vertex fn main(@builtin(vertex_index) index: u32, @builtin(instance_index) half: u32, @location(0) value: {ty}) -> Out {{
            let pixel = vec2f(f32(index), f32(half)) + 0.5;
            return Out(vec4f(pixel / vec2f(32.0, 1.0) - 1.0, 0.5, 1.0), {as_color});
        }}"
    ))
}

#[test]
fn every_vertex_format_that_vulkan_requires_decodes_alike() {
    use VertexFormat::*;
    let floats = [
        R8Unorm,
        R8Snorm,
        R8G8Unorm,
        R8G8Snorm,
        R8G8B8A8Unorm,
        R8G8B8A8Snorm,
        B8G8R8A8Unorm,
        A8B8G8R8Unorm,
        A8B8G8R8Snorm,
        A2B10G10R10Unorm,
        R16Unorm,
        R16Snorm,
        R16Sfloat,
        R16G16Unorm,
        R16G16Snorm,
        R16G16Sfloat,
        R16G16B16A16Unorm,
        R16G16B16A16Snorm,
        R16G16B16A16Sfloat,
        R32Sfloat,
        R32G32Sfloat,
        R32G32B32Sfloat,
        R32G32B32A32Sfloat,
    ];
    let unsigned = [
        R8Uint,
        R8G8Uint,
        R8G8B8A8Uint,
        A8B8G8R8Uint,
        R16Uint,
        R16G16Uint,
        R16G16B16A16Uint,
        R32Uint,
        R32G32Uint,
        R32G32B32Uint,
        R32G32B32A32Uint,
    ];
    let signed = [
        R8Sint,
        R8G8Sint,
        R8G8B8A8Sint,
        A8B8G8R8Sint,
        R16Sint,
        R16G16Sint,
        R16G16B16A16Sint,
        R32Sint,
        R32G32Sint,
        R32G32B32Sint,
        R32G32B32A32Sint,
    ];
    // No half of a word has an exponent of all ones, so every float is finite. The ends of each range come first.
    let rng = &mut fastrand::Rng::with_seed(43);
    let mut halves: Vec<u16> = (0..64 * 10).map(|_| rng.u16(..) & !0x0400).collect();
    for (vertex, value) in [0x8080, 0x8000, 0x7b7f, 0].into_iter().enumerate() {
        halves[vertex * 10..][..10].fill(value);
    }
    let buffer = device().create_buffer(&halves).unwrap();
    let split = "vec4f((vec4u(value) >> vec4u(16 * half)) & vec4u(0xffff))";
    for (ty, as_color, formats) in
        [("vec4f", "value", &floats[..]), ("vec4u", split, &unsigned), ("vec4i", split, &signed)]
    {
        let (vertex, fragment) = attribute_points(ty, as_color);
        for &format in formats {
            let target = Target::float(64, 2);
            let commands = target.record(|cmd| {
                cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
                cmd.set_primitive_topology(PrimitiveTopology::PointList);
                cmd.set_vertex_input(&[VertexBinding::per_vertex(20).attribute(0, format, 4)]).unwrap();
                cmd.bind_vertex_buffer(0, &buffer).unwrap();
                cmd.draw(0..64, 0..2).unwrap();
            });
            assert_agrees(format, &commands, &[&target.color], Tolerance::new().color(1e-6), 62);
        }
    }
}
