//! Uniform and storage blocks that share a buffer, or whose ranges end early.

use zraster::{IndexType, ShaderModule, ShaderStage};

use super::images::glsl;
use crate::common::{GREEN, Target, bind_vertices, colored, device, flat, pass_through, with_fragment};
use crate::shaders::canvas::{Canvas, spirv, wgsl};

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

#[test]
fn a_block_may_be_longer_than_its_range_and_than_its_buffer() {
    let read = "color = vectors[at.x % 2];";
    let shaders = [
        glsl("layout(binding = 0) uniform Block { vec4 vectors[16]; };", read),
        // That is more than a uniform binding can hold.
        glsl("layout(binding = 0) uniform Block { vec4 vectors[8192]; };", read),
        glsl("layout(binding = 0) buffer Block { vec4 vectors[16]; float last; };", read),
        wgsl(
            "@group(0) @binding(0) var<uniform> vectors: array<vec4f, 16>;",
            "return vectors[u32(p.x) % 2];",
        ),
    ];
    let arena = device().create_buffer(&Vec::from_iter((0..72).map(|word| word as f32))).unwrap();
    for (shader, first) in shaders.iter().flat_map(|shader| [(shader, 0), (shader, 64)]) {
        Canvas::new(shader, |cmd| cmd.bind_buffer(0, 0, arena.slice(4 * first..4 * first + 32)).unwrap())
            .without_native()
            .expect(|x, _| [0.0, 1.0, 2.0, 3.0].map(|word| first as f32 + 4.0 * (x % 2.0) + word));
    }
}

#[test]
fn a_block_that_outruns_its_buffer_shows_what_was_written_before_the_barrier() {
    let reads =
        glsl("layout(binding = 0) uniform Block { vec4 vectors[4]; };", "color = vectors[0] + vectors[3];");
    let adds = glsl(
        "layout(binding = 0) buffer Block { vec4 vectors[4]; };",
        "if (at == ivec2(0)) vectors[0] += 1;",
    );
    let cover =
        "void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); }";
    let cover = spirv(ShaderStage::Vertex, cover, &[]).unwrap().vertex().unwrap();
    let block = device().create_buffer(&[1.0_f32; 4]).unwrap();
    let draw = Canvas::new(&reads, |cmd| {
        cmd.set_depth_test_enable(false);
        cmd.bind_buffer(0, 0, &block).unwrap();
        cmd.draw(0..3, 0..1).unwrap();
        for shader in [&adds, &reads] {
            cmd.pipeline_barrier();
            cmd.bind_shaders(&cover, Some(shader)).unwrap();
            cmd.draw(0..3, 0..1).unwrap();
        }
    });
    let draw = draw.without_native();
    draw.expect(|_, _| [2.0; 4]).expect(|_, _| [3.0; 4]);
}

#[test]
fn a_storage_block_of_wgsl_needs_all_its_members() {
    let (_, shader) = with_fragment(
        "@group(0) @binding(0) var<storage> pair: array<vec4f, 2>;
        @fragment fn main() -> @location(0) vec4f { return pair[0]; }",
    );
    let mut cmd = Target::small().begin();
    cmd.bind_shaders(&pass_through().0, Some(&shader)).unwrap();
    bind_vertices(&mut cmd, &[]);
    cmd.bind_buffer(0, 0, &device().create_buffer(&[0.0_f32; 4]).unwrap()).unwrap();
    let message = cmd.draw(0..3, 0..1).unwrap_err().to_string();
    assert!(message.contains("`pair` needs 32 bytes, but 16 are bound"), "{message}");
}
