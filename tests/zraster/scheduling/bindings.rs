//! Many draws, each with its own vertices, indices, uniform range and texture.

use zraster::{CompareOp, Device, Filter, Format, ImageInfo, IndexType, Options, RenderPath, Sampler};

use super::{drawn_words, general, on, scattered, target_with};
use crate::common::*;

programs! {
    fn placed = shaders("
        struct Object { offset: vec4f, tint: vec4f }
        struct Vertex { @builtin(position) position: vec4f, @location(0) color: vec4f }
        @group(0) @binding(0) var<uniform> object: Object;
        @group(0) @binding(1) var image: texture_2d<f32>;
        @group(0) @binding(2) var nearest: sampler;
        @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
            return Vertex(position + object.offset, color);
        }
        @fragment fn fragment(@location(0) color: vec4f) -> @location(0) vec4f {
            return object.tint * textureSampleLevel(image, nearest, color.xy, 0.0);
        }");
}

const OPAQUE: State = State { shaders: placed, ..ALWAYS.comparing(CompareOp::Less) };
const BLENDED: State = State { blend: Some(OVER), write: false, ..OPAQUE };
const OBJECTS: usize = 160;

/// Draws the objects with each of `states` and `textures` in turn. Returns the words and the dispatches.
fn render(options: Options, states: &[State], textures: usize) -> ([Vec<u32>; 2], u32) {
    render_on(device(), options, states, textures)
}

fn render_on(device: &Device, options: Options, states: &[State], textures: usize) -> ([Vec<u32>; 2], u32) {
    let target = target_with(device, options, [96, 64]);
    let mut rng = fastrand::Rng::with_seed(2);
    let texture = |_| {
        let texels = [(); 16].map(|()| rng.u8(64..));
        device.create_texture_with(&ImageInfo::new(Format::R8G8B8A8Unorm, 2, 2), &texels).unwrap()
    };
    let textures = Vec::from_iter((0..textures).map(texture));
    // Each object has 256 bytes, which every adapter can bind.
    let uniforms = Vec::from_iter((0..64 * OBJECTS).map(|word| match word % 64 {
        0..3 => 0.1 * rng.f32(),
        3 => 0.0,
        _ => rng.f32(),
    }));
    let uniforms = device.create_buffer(&uniforms).unwrap();
    let commands = target.record(|cmd| {
        for object in 0..OBJECTS {
            // Some buffers are small enough to be copied, and some are not.
            let triangles = if object % 40 == 7 { 600 } else { 1 + object % 5 };
            let size = if triangles > 100 { 0.05 } else { 0.4 };
            cmd.bind_vertex_buffer(
                0,
                &device.create_buffer(&scattered(triangles, size, object as u64)).unwrap(),
            )
            .unwrap();
            let indices = Vec::from_iter((0..3 * triangles as u16).rev().chain([0; 3]));
            cmd.bind_index_buffer(&device.create_buffer(&indices).unwrap(), IndexType::Uint16).unwrap();
            target.bind(cmd, &states[object % states.len()], Via::ShaderObjects);
            cmd.bind_buffer(0, 0, uniforms.slice(256 * object as u64..256 * object as u64 + 32)).unwrap();
            cmd.bind_texture(0, 1, &textures[object % textures.len()]).unwrap();
            cmd.bind_sampler(0, 2, Sampler::new(Filter::Nearest)).unwrap();
            cmd.draw_indexed(0..3 * triangles as u32, 0, 0..1).unwrap();
        }
    });
    let dispatches = submit(&target.device, &commands).dispatches;
    (drawn_words(&target), dispatches)
}

#[test]
fn draws_with_their_own_bindings_give_the_general_paths_bytes() {
    for states in [&[OPAQUE][..], &[BLENDED], &[OPAQUE, BLENDED]] {
        // Batches of five primitives leave little to gather.
        let (expected, _) = render(general().max_batch_primitives(5), states, 7);
        for path in [RenderPath::Auto, RenderPath::Cpu, RenderPath::Gpu] {
            assert!(render(on(path), states, 7).0 == expected, "{path:?}, {states:?}");
        }
    }
}

#[test]
fn a_uniform_range_or_a_small_buffer_of_its_own_costs_a_draw_no_dispatch() {
    for state in [OPAQUE, BLENDED] {
        let (_, dispatches) = render(on(RenderPath::Fastest), &[state], 1);
        assert!(dispatches < OBJECTS as u32 / 4, "{dispatches} dispatches with {state:?}");
    }
}

#[test]
fn opaque_draws_that_share_a_texture_share_a_dispatch_in_any_order() {
    let [one, seven] = [1, 7].map(|textures| render(on(RenderPath::Fastest), &[OPAQUE], textures).1);
    // One for each further texture, and one that lists the blocks of each.
    assert!(seven <= one + 6 + 1, "{one} dispatches with one texture, and {seven} with seven");
}

/// There are more textures than one binding array holds.
#[test]
fn textures_in_binding_arrays_give_the_same_bytes_in_few_dispatches() {
    let has_arrays = device_with_features().wgpu_device().features().contains(
        wgpu::Features::TEXTURE_BINDING_ARRAY
            | wgpu::Features::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING,
    );
    for (state, path, reproducible) in [
        (OPAQUE, RenderPath::Fastest, false),
        (OPAQUE, RenderPath::Gpu, true),
        (BLENDED, RenderPath::Cpu, false),
        (BLENDED, RenderPath::Fastest, true),
    ] {
        let (expected, _) = render(general().reproducible(reproducible), &[state], 140);
        let options = on(path).reproducible(reproducible);
        let (words, dispatches) = render_on(device_with_features(), options, &[state], 140);
        assert!(words == expected, "{path:?}, {state:?}");
        assert_eq!(dispatches < 140, has_arrays, "{dispatches} dispatches with {state:?}");
    }
}
