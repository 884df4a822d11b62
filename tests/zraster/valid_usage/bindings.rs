//! Rules on shaders, buffers and descriptors, and on how a draw's parts fit together.

use zraster::VertexFormat::{R32G32B32A32Sfloat, R32G32B32A32Uint};
use zraster::{
    Buffer, CommandEncoder, CompareOp, Filter, Format, ImageInfo, IndexType, LoadOp, RenderingInfo, Result,
    SampleCount, Sampled, Sampler, SamplerAddressMode, VertexBinding,
};

use super::{in_pass, in_pass_of, triangle};
use crate::common::*;
use crate::sampling::glsl;

fn buffer() -> Buffer {
    device().create_buffer(&[0_u8; 512]).unwrap()
}

/// Binds a fragment shader that returns `color`, which may use what `declarations` declare.
fn bind_reading(cmd: &mut CommandEncoder, declarations: &str, color: &str) -> Result<()> {
    let (vertex, fragment) = with_fragment(&format!(
        "{declarations} @fragment fn main() -> @location(0) vec4f {{ return {color}; }}"
    ));
    cmd.bind_shaders(&vertex, Some(&fragment))
}

#[test]
fn the_stages_and_their_interfaces_match() {
    let (vertex, fragment) = pass_through();
    assert_breaks(in_pass(|cmd| cmd.bind_shaders(fragment, None)), "vkCmdBindShadersEXT-pShaders-08469");
    assert_breaks(
        in_pass(|cmd| cmd.bind_shaders(vertex, Some(vertex))),
        "vkCmdBindShadersEXT-pShaders-08469",
    );
    let cases = [
        ("@location(1) input: vec4f", "RuntimeSpirv-OpEntryPoint-08743"),
        ("@location(0) @interpolate(flat) input: vec4u", "RuntimeSpirv-OpEntryPoint-07754"),
    ];
    for (input, id) in cases {
        let (_, fragment) = with_fragment(&format!(
            "@fragment fn main({input}) -> @location(0) vec4f {{ return vec4f(input); }}"
        ));
        assert_breaks(in_pass(|cmd| cmd.bind_shaders(vertex, Some(&fragment))), id);
    }
}

#[test]
fn the_vertex_input_feeds_the_vertex_shader() {
    let positions = |stride| VertexBinding::per_vertex(stride).attribute(0, R32G32B32A32Sfloat, 0);
    let cases = [
        (vec![positions(32)], "vkCmdDraw-Input-07939"),
        (vec![positions(32).attribute(1, R32G32B32A32Uint, 16)], "vkCmdDraw-Input-08734"),
        (
            vec![positions(32), VertexBinding::per_vertex(16).attribute(1, R32G32B32A32Sfloat, 0)],
            "vkCmdDraw-None-04007",
        ),
        (vec![positions(32).attribute(1, R32G32B32A32Sfloat, 14)], "vkCmdDraw-format-10390"),
        (vec![positions(34).attribute(1, R32G32B32A32Sfloat, 16)], "vkCmdDraw-format-10390"),
    ];
    for (bindings, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.set_vertex_input(&bindings).and_then(|()| triangle(cmd))), id);
    }
}

#[test]
fn a_bound_range_lies_within_its_buffer() {
    let (buffer, words) = (buffer(), IndexType::Uint32);
    assert_breaks(
        in_pass(|cmd| cmd.bind_vertex_buffer(16, &buffer)),
        "vkCmdBindVertexBuffers-firstBinding-00624",
    );
    assert_breaks(
        in_pass(|cmd| cmd.bind_index_buffer(buffer.slice(2..), words)),
        "vkCmdBindIndexBuffer-offset-08783",
    );
    for slice in [buffer.slice(..516), buffer.slice(516..), buffer.slice(..=u64::MAX)] {
        assert_breaks(
            in_pass(|cmd| cmd.bind_vertex_buffer(0, slice.clone())),
            "vkCmdBindVertexBuffers2-pSizes-03358",
        );
        assert_breaks(
            in_pass(|cmd| cmd.bind_index_buffer(slice.clone(), words)),
            "vkCmdBindIndexBuffer2-size-08768",
        );
        assert_breaks(in_pass(|cmd| cmd.bind_buffer(0, 0, slice)), "VkDescriptorBufferInfo-range-00342");
    }
}

#[test]
fn an_indexed_draw_has_indices_and_restarts_no_list() {
    assert_breaks(in_pass(|cmd| cmd.draw_indexed(0..3, 0, 0..1)), "vkCmdDrawIndexed-None-07312");
}

#[test]
fn indirect_arguments_are_aligned_and_lie_within_their_buffer() {
    let cases = [
        (2, 1, 16, "vkCmdDrawIndirect-offset-02710"),
        (0, (1 << 20) + 1, 16, "vkCmdDrawIndirect-drawCount-02719"),
        (0, 2, 12, "vkCmdDrawIndirect-drawCount-00476"),
        (0, 2, 18, "vkCmdDrawIndirect-drawCount-00476"),
        (0, 33, 16, "vkCmdDrawIndirect-drawCount-00488"),
        (0, 3, 1 << 31, "vkCmdDrawIndirect-drawCount-00488"),
    ];
    for (offset, count, stride, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.draw_indirect(buffer().slice(offset..), count, stride)), id);
    }
    in_pass(|cmd| cmd.draw_indirect(&buffer(), 32, 16)).unwrap();
}

#[test]
fn push_constants_are_whole_words_within_the_limit_and_set_before_use() {
    assert_breaks(in_pass(|cmd| cmd.push_constants(2, &[0_u32])), "vkCmdPushConstants-offset-00368");
    assert_breaks(in_pass(|cmd| cmd.push_constants(0, &[0_u16])), "vkCmdPushConstants-size-00369");
    assert_breaks(in_pass(|cmd| cmd.push_constants(252, &[0_u64])), "vkCmdPushConstants-size-00371");
    let result = in_pass(|cmd| {
        bind_reading(cmd, "var<immediate> color: vec4f;", "color").and_then(|()| triangle(cmd))
    });
    assert_breaks(result, "vkCmdDraw-None-08601");
}

#[test]
fn a_shaders_buffer_is_bound_and_aligned() {
    let cases = [
        ("uniform", 1, "vkCmdDraw-None-08114"),
        ("uniform", 0, "VkWriteDescriptorSet-descriptorType-00327"),
        ("storage", 0, "VkWriteDescriptorSet-descriptorType-00328"),
    ];
    for (space, binding, id) in cases {
        let result = in_pass(|cmd| {
            bind_reading(cmd, &format!("@group(0) @binding(0) var<{space}> color: vec4f;"), "color")?;
            cmd.bind_buffer(0, binding, buffer().slice(4..))?;
            triangle(cmd)
        });
        assert_breaks(result, id);
    }
}

#[test]
fn a_texture_fits_its_declaration_and_its_sampler_and_is_not_being_drawn_to() {
    let target = Target::small();
    let multisampled =
        device().create_multisampled_image(Format::R8G8B8A8Unorm, 1, 1, SampleCount::Four).unwrap();
    let texture = |info| Sampled::from(&device().create_texture_with(&info, &[0_u32]).unwrap());
    let cases = [
        (texture(ImageInfo::new_3d(Format::R8G8B8A8Unorm, 1, 1, 1)), "vkCmdDraw-viewType-07752"),
        (texture(ImageInfo::new(Format::R32Uint, 1, 1)), "vkCmdDraw-format-07753"),
        (Sampled::from(&multisampled), "RuntimeSpirv-samples-08725"),
        (Sampled::from(&target.color), "vkCmdDraw-None-12338"),
    ];
    for (sampled, id) in cases {
        let result = in_pass_of(&target, |cmd| {
            let declarations = "@group(0) @binding(0) var image: texture_2d<f32>; @group(0) @binding(1) var filtering: sampler;";
            bind_reading(cmd, declarations, "textureSample(image, filtering, vec2f())")?;
            cmd.bind_texture(0, 0, sampled)?;
            cmd.bind_sampler(0, 1, Sampler::new(Filter::Linear))?;
            triangle(cmd)
        });
        assert_breaks(result, id);
    }
}

#[test]
fn the_depth_attachment_may_be_sampled_only_by_a_draw_that_does_not_write_it() {
    let target = Target::small();
    let draw = |writes| {
        in_pass_of(&target, |cmd| {
            bind_reading(cmd, "@group(0) @binding(0) var t: texture_2d<f32>;", "textureLoad(t, vec2(0), 0)")?;
            cmd.bind_texture(0, 0, &target.depth)?;
            cmd.set_depth_test_enable(true);
            cmd.set_depth_write_enable(writes);
            triangle(cmd)
        })
    };
    draw(false).unwrap();
    assert_breaks(draw(true), "vkCmdDraw-None-12338");
}

#[test]
fn a_samplers_state_is_consistent() {
    let (linear, texels) =
        (Sampler::new(Filter::Linear), Sampler::new(Filter::Linear).unnormalized_coordinates());
    let cases = [
        (linear.lod_range(2.0, 1.0), "VkSamplerCreateInfo-maxLod-01973"),
        (linear.mip_lod_bias(f32::NAN), "VkSamplerCreateInfo-mipLodBias-01069"),
        (linear.max_anisotropy(17.0), "VkSamplerCreateInfo-anisotropyEnable-01071"),
        (texels.min_filter(Filter::Nearest), "VkSamplerCreateInfo-unnormalizedCoordinates-01072"),
        (texels.mipmap_mode(Filter::Linear), "VkSamplerCreateInfo-unnormalizedCoordinates-01073"),
        (texels.lod_range(0.0, 1.0), "VkSamplerCreateInfo-unnormalizedCoordinates-01074"),
        (
            texels.address_mode(SamplerAddressMode::Repeat),
            "VkSamplerCreateInfo-unnormalizedCoordinates-01075",
        ),
        (texels.max_anisotropy(2.0), "VkSamplerCreateInfo-unnormalizedCoordinates-01076"),
        (texels.compare_op(CompareOp::Less), "VkSamplerCreateInfo-unnormalizedCoordinates-01077"),
    ];
    for (sampler, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.bind_sampler(0, 0, sampler)), id);
    }
}

#[test]
fn what_a_shader_does_with_an_image_suits_its_format_and_its_sampler() {
    let flat = |format| ImageInfo::new(format, 1, 1);
    let (floats, integers) = (flat(Format::R32Sfloat), flat(Format::R16G16Uint));
    let cases = [
        ("sampler2DMS", &floats, "texelFetch(t, at, 0)", "RuntimeSpirv-samples-08726"),
        ("usampler2D", &integers, "textureLod(t, p, 0)", "vkCmdDraw-magFilter-04553"),
        (
            "sampler2DArray",
            &floats.clone().array_layers(2),
            "textureLod(t, p.xyy, 0)",
            "vkCmdDraw-None-08609",
        ),
        ("sampler2D", &floats, "texture(t, p)", "vkCmdDraw-None-08610"),
        ("sampler2D", &floats, "textureLodOffset(t, p, 0, ivec2(1))", "vkCmdDraw-None-08611"),
        ("layout(r32ui) uimage2D", &integers, "imageAtomicAdd(t, at, 1)", "vkCmdDraw-None-02691"),
        ("layout(r32ui) uimageBuffer", &integers, "imageAtomicAdd(t, 0, 1)", "vkCmdDraw-None-07888"),
    ];
    for (ty, info, read, id) in cases {
        let shader = glsl(&format!("layout(binding = 0) uniform {ty} t;"), &format!("color = vec4({read});"));
        let result = in_pass(|cmd| {
            cmd.bind_shaders(&pass_through().0, Some(&shader))?;
            cmd.bind_texture(0, 0, &device().create_image_with(info)?)?;
            cmd.bind_texel_buffer(0, 0, 0, &buffer(), Format::R16G16Uint)?;
            cmd.bind_sampler(0, 0, Sampler::new(Filter::Linear).unnormalized_coordinates())?;
            triangle(cmd)
        });
        assert_breaks(result, id);
    }
}

#[test]
fn an_integer_attachment_is_not_blended_even_by_a_secondary_buffer() {
    let (vertex, fragment) = with_fragment("@fragment fn main() -> @location(0) u32 { return 1u; }");
    let mut secondary = device().begin_secondary_commands();
    bind_defaults(&mut secondary);
    secondary.bind_shaders(&vertex, Some(&fragment)).unwrap();
    secondary.set_color_blend_enable(0, true).unwrap();
    draw(&mut secondary, &flat(0.5), RED);
    let image = device().create_image(Format::R32Uint, 8, 8).unwrap();
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Load)).unwrap();
    assert_breaks(cmd.execute_commands(&secondary.end().unwrap()), "vkCmdDraw-blendEnable-04727");
}
