//! Uniform and storage blocks that share a buffer, or end short of their padding.

use zraster::{IndexType, ShaderModule};

use super::images::glsl;
use crate::common::{GREEN, Target, colored, device, flat, pass_through};
use crate::shaders::canvas::{Canvas, wgsl};

#[test]
fn one_range_of_a_buffer_may_be_written_while_others_are_read() {
    let shader = wgsl(
        "@group(0) @binding(0) var<uniform> tint: vec4f;
        @group(0) @binding(1) var<storage> gains: array<f32>;
        @group(0) @binding(2) var<storage, read_write> count: atomic<u32>;",
        "atomicAdd(&count, 1u); return tint * gains[arrayLength(&gains) - 1];",
    );
    let mut words = [0.0_f32; 129];
    (words[1], words[65]) = (0.25, 3.0);
    let arena = device().create_buffer(&words).unwrap();
    let draw = Canvas::new(&shader, |cmd| {
        for (binding, range) in (0..).zip([0..16, 256..264, 512..516]) {
            cmd.bind_buffer(0, binding, arena.slice(range)).unwrap();
        }
    });
    draw.expect(|_, _| [0.0, 0.75, 0.0, 0.0]);
    assert_eq!(arena.read::<u32>().unwrap()[128], 64);
}

#[test]
fn a_vertex_shader_may_write_to_the_buffer_that_holds_its_vertices_and_indices() {
    let source = "@group(0) @binding(0) var<storage, read_write> seen: array<f32, 3>;
        struct Out { @builtin(position) position: vec4f, @location(0) color: vec4f }
        @vertex fn main(@builtin(vertex_index) index: u32, @location(0) position: vec4f, @location(1) color: vec4f) -> Out {
            seen[index] = position.x;
            return Out(position, color);
        }";
    let vertex = ShaderModule::from_wgsl("arena.wgsl", source).unwrap().vertex().unwrap();
    let arena = device().create_buffer(&[0_u32; 67]).unwrap();
    arena.write(0, &colored(&flat(0.5), GREEN)).unwrap();
    arena.write(128, &[0_u32, 1, 2]).unwrap();
    let target = Target::small();
    target.render(|cmd| {
        cmd.bind_shaders(&vertex, Some(&pass_through().1)).unwrap();
        cmd.bind_vertex_buffer(0, arena.slice(..96)).unwrap();
        cmd.bind_index_buffer(arena.slice(128..140), IndexType::Uint32).unwrap();
        cmd.bind_buffer(0, 0, arena.slice(256..)).unwrap();
        cmd.draw_indexed(0..3, 0, 0..1).unwrap();
    });
    assert_eq!(target.colors(), [[0, 255, 0, 255]; 64]);
    assert_eq!(arena.read::<f32>().unwrap()[64..], [-1.0, 3.0, -1.0]);
}

#[test]
fn a_bound_range_need_only_hold_every_member() {
    let from_wgsl = wgsl(
        "struct Block { color: vec4f, gain: f32 }
        @group(0) @binding(0) var<uniform> first: Block; @group(0) @binding(1) var<storage> second: Block;",
        "return first.color * second.gain;",
    );
    let from_glsl = glsl(
        "layout(binding = 0) uniform First { vec4 tint; float gain; } first;
        layout(binding = 1) readonly buffer Second { vec4 tint; float gain; } second;",
        "color = second.tint * first.gain;",
    );
    let block = device().create_buffer(&[0.0_f32, 0.25, 0.0, 0.5, 2.0]).unwrap();
    for shader in [from_wgsl, from_glsl] {
        Canvas::new(&shader, |cmd| (0..2).for_each(|binding| cmd.bind_buffer(0, binding, &block).unwrap()))
            .expect(|_, _| [0.0, 0.5, 0.0, 1.0]);
    }
}
