//! Images and samplers in a dispatch.

use zraster::{Filter, Format, Options, Sampler, SamplerAddressMode};

use super::{run, wgsl};
use crate::common::*;

#[test]
fn each_dispatch_samples_what_the_one_before_it_stored() {
    let shader = wgsl(
        "@group(0) @binding(1) var source: texture_2d<f32>;
        @group(0) @binding(2) var linear: sampler;
        @group(0) @binding(3) var result: texture_storage_2d<rgba16float, write>;
        @compute @workgroup_size(4) fn main(@builtin(local_invocation_index) x: u32) {
            textureStore(result, vec2u(x, 0), textureSampleLevel(source, linear, vec2f(f32(x + 1) / 4, 0.5), 0));
        }",
    );
    for device in [device().clone(), reproducible_device()] {
        let images = [(); 2].map(|()| device.create_image(Format::R16G16B16A16Sfloat, 4, 1).unwrap());
        let commands = |cmd: &mut zraster::CommandEncoder, _: &_| {
            cmd.bind_sampler(0, 2, Sampler::new(Filter::Linear).address_mode(SamplerAddressMode::Repeat))?;
            for round in 0..3 {
                cmd.bind_texture(0, 1, &images[round % 2])?;
                cmd.bind_storage_image(0, 3, 0, &images[1 - round % 2])?;
                cmd.dispatch([1; 3])?;
            }
            Ok(())
        };
        // The first texel's red is 8, as a half float.
        images[0].write_texels(&[0x4800_u64, 0, 0, 0]).unwrap();
        run(&device, &shader, 1, commands).unwrap();
        // Each round averages a texel with the next.
        let reds = images[1].read().unwrap().to_rgba32f().unwrap();
        assert_eq!(Vec::from_iter(reds.pixels().map(|pixel| pixel[0])), [1.0, 1.0, 3.0, 3.0]);
    }
}

#[test]
fn a_custom_border_is_filtered_in_and_is_clamped_to_the_format() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> out: array<vec4f>;
        @group(0) @binding(1) var source: texture_2d<f32>;
        @group(0) @binding(2) var linear: sampler;
        @compute @workgroup_size(2) fn main(@builtin(local_invocation_index) x: u32) {
            out[x] = textureSampleLevel(source, linear, vec2f(-f32(x), 0.5), 0);
        }",
    );
    let sampler = Sampler::new(Filter::Linear).address_mode(SamplerAddressMode::ClampToBorder);
    for (format, expected) in [
        (Format::R8G8B8A8Unorm, [0.125, 0.5, 0.0, 0.25, 0.25, 1.0, 0.0, 0.5]),
        (Format::R16G16Sfloat, [0.125, 1.5, 0.0, 1.0, 0.25, 3.0, 0.0, 1.0]),
    ] {
        let found = run(device(), &shader, 8, |cmd, _| {
            cmd.bind_texture(0, 1, &device().create_image(format, 1, 1)?)?;
            cmd.bind_sampler(0, 2, sampler.custom_border_color([0.25, 3.0, -1.0, 0.5]))?;
            cmd.dispatch([1; 3])
        });
        assert_eq!(found.unwrap(), expected.map(f32::to_bits), "{format:?}");
    }
}

#[test]
fn with_robust_image_access_a_load_past_the_edge_is_zero() {
    let shader = wgsl(
        "@group(0) @binding(0) var<storage, read_write> out: array<u32>;
        @group(0) @binding(1) var source: texture_2d<u32>;
        @compute @workgroup_size(3) fn main(@builtin(local_invocation_index) x: u32) {
            out[x] = textureLoad(source, vec2i(i32(x) - 1, 0), 0).r;
        }",
    );
    for options in [Options::new().robust_image_access(true), Options::new().reproducible(true)] {
        let image = device().create_image(Format::R32Uint, 1, 1).unwrap();
        image.write_texels(&[7_u32]).unwrap();
        let found = run(&device().with_options(options), &shader, 3, |cmd, _| {
            cmd.bind_texture(0, 1, &image)?;
            cmd.dispatch([1; 3])
        });
        assert_eq!(found.unwrap(), [0, 7, 0]);
    }
}

#[test]
fn sixteen_buffers_and_images_of_each_kind_work_or_are_refused_by_name() {
    let each = |text: &str| String::from_iter((0..16).map(|index| text.replace('#', &index.to_string())));
    let shader = wgsl(&format!(
        "@group(0) @binding(0) var<storage, read_write> sum: u32; {} @compute @workgroup_size(1) fn main() {{ {} }}",
        each(
            "@group(1) @binding(#) var<uniform> u#: u32; @group(2) @binding(#) var<storage> s#: u32;
            @group(3) @binding(#) var i#: texture_storage_2d<r32uint, read>;"
        ),
        each("sum += u# + s# + textureLoad(i#, vec2(0)).r;"),
    ));
    for device in [device(), device_with_features()] {
        let found = run(device, &shader, 1, |cmd, _| {
            for index in 0..16 {
                let image = device.create_image(Format::R32Uint, 1, 1)?;
                image.write_texels(&[10_000_u32])?;
                cmd.bind_buffer(1, index, &device.create_buffer(&[1_u32; 4])?)?;
                cmd.bind_buffer(2, index, &device.create_buffer(&[100_u32])?)?;
                cmd.bind_storage_image(3, index, 0, &image)?;
            }
            cmd.dispatch([1; 3])
        });
        // The kernel has a few bindings of its own.
        let limits = device.wgpu_device().limits();
        let has_room = limits.max_storage_buffers_per_shader_stage >= 36
            && limits.max_uniform_buffers_per_shader_stage >= 20;
        match found {
            Ok(sum) => assert_eq!(sum, [16 * 10_101]),
            Err(error) => {
                assert!(!has_room && error.to_string().contains("buffers that a stage needs"), "{error}")
            }
        }
    }
}
