//! `VK_EXT_shader_object`, which is newer than some systems' C headers.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use ash::ext::{depth_clip_control, depth_clip_enable, shader_object};
use ash::vk::{self, ShaderStageFlags as Stage};

use crate::gpu::{Gpu, image_info, spirv};
use crate::launch::in_child;

/// Its z at the pixels' centres is -1.75, -1.25 and so on up to 1.75.
const RAMP: &str = "void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
    gl_Position = vec4(corner, corner.x * 2.0, 1.0);
}";

/// `VK_EXT_depth_clamp_control`, which is newer than ash.
const CLAMP_CONTROL: &std::ffi::CStr = c"VK_EXT_depth_clamp_control";
const CLAMP_CONTROL_FEATURES: vk::StructureType = vk::StructureType::from_raw(1_000_582_000);
type SetRange = unsafe extern "system" fn(vk::CommandBuffer, i32, Option<&[f32; 2]>);

/// No feature of extended dynamic state is on.
fn open() -> (Gpu, shader_object::Device) {
    let core = vk::PhysicalDeviceFeatures::default().depth_clamp(true).depth_bounds(true);
    let mut objects = vk::PhysicalDeviceShaderObjectFeaturesEXT::default().shader_object(true);
    let mut clip = vk::PhysicalDeviceDepthClipEnableFeaturesEXT::default().depth_clip_enable(true);
    let mut control = vk::PhysicalDeviceDepthClipControlFeaturesEXT::default().depth_clip_control(true);
    // Every structure of one feature has this layout.
    let mut range =
        vk::PhysicalDeviceDepthClipControlFeaturesEXT { s_type: CLAMP_CONTROL_FEATURES, ..control };
    let info = vk::DeviceCreateInfo::default()
        .push_next(&mut range)
        .enabled_features(&core)
        .push_next(&mut objects)
        .push_next(&mut clip)
        .push_next(&mut control);
    let gpu = Gpu::with(
        &[],
        &[shader_object::NAME, depth_clip_enable::NAME, depth_clip_control::NAME, CLAMP_CONTROL],
        info,
    );
    let commands = shader_object::Device::new(&gpu.instance, &gpu.device);
    (gpu, commands)
}

fn create(
    ext: &shader_object::Device,
    kind: vk::ShaderCodeTypeEXT,
    code: &[u8],
) -> Result<vk::ShaderEXT, vk::Result> {
    let info =
        vk::ShaderCreateInfoEXT::default().stage(Stage::VERTEX).code_type(kind).code(code).name(c"main");
    unsafe { ext.create_shaders(&[info], None) }.map(|shaders| shaders[0]).map_err(|(_, code)| code)
}

fn ramp(ext: &shader_object::Device) -> vk::ShaderEXT {
    create(ext, vk::ShaderCodeTypeEXT::SPIRV, zraster::bytemuck::cast_slice(&spirv("vert", RAMP))).unwrap()
}

/// Draws over a depth of 0.5, with every state set but the depth controls, which `set` sets.
fn depths(
    (gpu, ext): &(Gpu, shader_object::Device),
    shader: vk::ShaderEXT,
    set: impl FnOnce(vk::CommandBuffer),
) -> Result<Vec<f32>, vk::Result> {
    let (format, aspect) = (vk::Format::D32_SFLOAT, vk::ImageAspectFlags::DEPTH);
    let image =
        gpu.image(&image_info(format, 8, 1).usage(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT), 1024);
    let clear = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 0.5, stencil: 0 } };
    let depth = vk::RenderingAttachmentInfo::default()
        .image_view(gpu.view(image, format, aspect))
        .load_op(vk::AttachmentLoadOp::CLEAR)
        .clear_value(clear);
    let area = vk::Extent2D { width: 8, height: 1 }.into();
    gpu.run(|cmd| unsafe {
        gpu.device.cmd_begin_rendering(
            cmd,
            &vk::RenderingInfo::default().render_area(area).layer_count(1).depth_attachment(&depth),
        );
        ext.cmd_bind_shaders(cmd, &[Stage::VERTEX, Stage::FRAGMENT], &[shader, vk::ShaderEXT::null()]);
        ext.cmd_set_viewport_with_count(
            cmd,
            &[vk::Viewport::default().width(8.0).height(1.0).max_depth(1.0)],
        );
        ext.cmd_set_scissor_with_count(cmd, &[area]);
        ext.cmd_set_vertex_input(cmd, &[], &[]);
        ext.cmd_set_primitive_topology(cmd, vk::PrimitiveTopology::TRIANGLE_LIST);
        ext.cmd_set_primitive_restart_enable(cmd, false);
        ext.cmd_set_rasterizer_discard_enable(cmd, false);
        ext.cmd_set_rasterization_samples(cmd, vk::SampleCountFlags::TYPE_1);
        ext.cmd_set_sample_mask(cmd, vk::SampleCountFlags::TYPE_1, &[1]);
        ext.cmd_set_alpha_to_coverage_enable(cmd, false);
        ext.cmd_set_polygon_mode(cmd, vk::PolygonMode::FILL);
        ext.cmd_set_cull_mode(cmd, vk::CullModeFlags::NONE);
        ext.cmd_set_depth_test_enable(cmd, true);
        ext.cmd_set_depth_write_enable(cmd, true);
        ext.cmd_set_depth_compare_op(cmd, vk::CompareOp::ALWAYS);
        ext.cmd_set_depth_bias_enable(cmd, false);
        ext.cmd_set_depth_bounds_test_enable(cmd, true);
        ext.cmd_set_stencil_test_enable(cmd, false);
        set(cmd);
        gpu.device.cmd_draw(cmd, 3, 1, 0, 0);
        gpu.device.cmd_end_rendering(cmd);
    })?;
    Ok(gpu.floats(image, aspect, [8, 1]))
}

#[test]
fn the_depth_controls_act_on_shader_objects_from_spirv_or_from_a_binary_and_must_be_set() {
    in_child(
        |_| {},
        || unsafe {
            let opened @ (gpu, ext) = &open();
            let original = ramp(ext);
            let binary = ext.get_shader_binary_data(original).unwrap();
            let copy = create(ext, vk::ShaderCodeTypeEXT::BINARY, &binary).unwrap();
            let address = gpu
                .instance
                .get_device_proc_addr(gpu.device.handle(), c"vkCmdSetDepthClampRangeEXT".as_ptr());
            let set_range: SetRange = std::mem::transmute(address.unwrap());
            for (clamp, clip, negative, range, least, expected) in [
                (false, true, false, None, 0.0, [0.5, 0.5, 0.5, 0.5, 0.25, 0.75, 0.5, 0.5]),
                (true, false, false, None, 0.0, [0.0, 0.0, 0.0, 0.0, 0.25, 0.75, 1.0, 1.0]),
                (false, true, true, None, 0.0, [0.5, 0.5, 0.125, 0.375, 0.625, 0.875, 0.5, 0.5]),
                (
                    true,
                    false,
                    false,
                    Some([0.375, 0.625]),
                    0.0,
                    [0.375, 0.375, 0.375, 0.375, 0.375, 0.625, 0.625, 0.625],
                ),
                (true, false, false, None, 0.75, [0.5; 8]),
            ] {
                let set = |cmd| {
                    ext.cmd_set_depth_clamp_enable(cmd, clamp);
                    ext.cmd_set_depth_clip_enable(cmd, clip);
                    ext.cmd_set_depth_clip_negative_one_to_one(cmd, negative);
                    set_range(cmd, range.is_some().into(), range.as_ref());
                    gpu.device.cmd_set_depth_bounds(cmd, least, 1.0);
                };
                assert_eq!(
                    [original, copy].map(|shader| depths(opened, shader, set).unwrap()),
                    [expected; 2]
                );
            }
            assert_eq!(depths(opened, original, |_| {}), Err(vk::Result::ERROR_VALIDATION_FAILED_EXT));
            let cut_short = create(ext, vk::ShaderCodeTypeEXT::BINARY, &binary[..binary.len() - 4]);
            assert_eq!(cut_short, Err(vk::Result::INCOMPATIBLE_SHADER_BINARY_EXT));
        },
    );
}
