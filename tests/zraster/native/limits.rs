//! The back end keeps within a driver's limits, and hands it only valid SPIR-V.

use zraster::native::{self, Tolerance};
use zraster::{Filter, Format, ImageInfo, PrimitiveTopology, Sampler, ShaderModule, ShaderStage};

use super::{assert_valid, driver, replay};
use crate::common::{RED, Target, device, draw, flat, pass_through};

/// More than the 4,000 samplers and 4,096 allocations that Vulkan promises, and that SwiftShader has.
const DRAWS: u32 = 4200;

/// A fragment shader from glslang.
fn white() -> Vec<u32> {
    let source = "#version 450\nlayout(location = 0) out vec4 color; void main() { color = vec4(1); }";
    bytemuck::pod_collect_to_vec(&crate::shaders::glslang::compile("white.frag", source, &[]))
}

fn drawn_with(words: &[u32]) -> (Target, zraster::CommandBuffer) {
    let fragment =
        ShaderModule::from_spirv("white.spv", bytemuck::cast_slice(words)).unwrap().fragment().unwrap();
    let target = Target::small();
    let commands = target.record(|cmd| {
        cmd.bind_shaders(&pass_through().0, Some(&fragment)).unwrap();
        draw(cmd, &flat(0.5), RED);
    });
    (target, commands)
}

#[test]
fn thousands_of_draws_share_their_samplers_and_allocations() {
    let source = "@group(0) @binding(0) var<uniform> tint: vec4f;
        @group(0) @binding(1) var white: texture_2d<f32>;
        @group(0) @binding(2) var any: sampler;
        @fragment fn main() -> @location(0) vec4f { return tint * textureSampleLevel(white, any, vec2(0.5), 0); }";
    let fragment = ShaderModule::from_wgsl("tint.wgsl", source).unwrap().fragment().unwrap();
    let white =
        device().create_texture_with(&ImageInfo::new(Format::R8G8B8A8Unorm, 1, 1), &[255_u8; 4]).unwrap();
    let target = Target::small();
    let commands = target.record(|cmd| {
        draw(cmd, &flat(0.5), RED);
        cmd.set_depth_test_enable(false);
        cmd.bind_shaders(&pass_through().0, Some(&fragment)).unwrap();
        cmd.bind_texture(0, 1, &white).unwrap();
        for index in 0..DRAWS {
            cmd.bind_buffer(0, 0, &device().create_buffer(&[(index % 256) as f32 / 255.0; 4]).unwrap())
                .unwrap();
            cmd.bind_sampler(0, 2, Sampler::new([Filter::Nearest, Filter::Linear][index as usize % 2]))
                .unwrap();
            cmd.draw(0..3, 0..1).unwrap();
        }
    });
    let replay = replay(&commands);
    assert_eq!(replay.read(&target.color).unwrap().words(), [u32::from_le_bytes([(DRAWS - 1) as u8; 4]); 64]);
    let counts = format!("{replay:?}");
    assert!(counts.contains("samplers: 2,"), "{counts}");
    assert!((1..10).any(|count| counts.contains(&format!("allocations: {count},"))), "{counts}");
}

#[test]
fn spirv_that_only_the_validator_faults_never_reaches_the_driver() {
    let mut words = white();
    // OpExecutionMode with OriginUpperLeft, which Vulkan requires, becomes EarlyFragmentTests.
    let mode = words.windows(3).position(|found| found[0] == 3 << 16 | 16 && found[2] == 7).unwrap();
    words[mode + 2] = 9;
    match driver().prepare(&drawn_with(&words).1) {
        Err(native::Error::InvalidSpirv { name, message, .. }) => {
            assert!(name == "white.spv" && message.contains("Origin"), "{name}: {message}");
        }
        other => panic!("{other:?}"),
    }
    assert_valid();
}

#[test]
fn a_source_language_that_the_validator_does_not_know_is_no_fault() {
    let mut words = white();
    // In OpSource, GLSL 450 becomes Slang.
    let at = words.windows(3).position(|found| found == [3 << 16 | 3, 2, 450]).unwrap();
    words[at + 1] = 11;
    let (target, commands) = drawn_with(&words);
    assert_eq!(replay(&commands).read(&target.color).unwrap().words(), [u32::MAX; 64]);
}

#[test]
fn a_vertex_shader_that_writes_no_point_size_draws_points_of_one_pixel() {
    // glslang declares a point size unless the block is declared anew without one.
    for block in ["", "out gl_PerVertex { vec4 gl_Position; };"] {
        let source = format!(
            "#version 450\n{block} layout(location = 0) in vec4 position; layout(location = 0) out vec4 color;
            void main() {{ vec4 copy = position; gl_Position = copy; color = vec4(1); }}"
        );
        let vertex =
            ShaderModule::from_glsl("point.vert", ShaderStage::Vertex, &source).unwrap().vertex().unwrap();
        let target = Target::small();
        let commands = target.record(|cmd| {
            cmd.bind_shaders(&vertex, Some(&pass_through().1)).unwrap();
            cmd.set_primitive_topology(PrimitiveTopology::PointList);
            draw(cmd, &[[0.125, 0.125, 0.5, 1.0]], RED);
        });
        let found = &driver().compare(&commands, &[&target.color], Tolerance::new()).unwrap()[0];
        assert_valid();
        assert_eq!(
            (found.identical(), found.native().words().iter().filter(|word| **word != 0).count()),
            (64, 1)
        );
    }
}
