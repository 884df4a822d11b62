//! Aliased images, multiview subpasses, timestamps, private data, inline uniform blocks and cache control.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use ash::vk::{self, DescriptorType as Kind, ImageAspectFlags as Aspect};

use crate::gpu::{Gpu, image_info, spirv};
use crate::launch::in_child;

const FLOATS: vk::Format = vk::Format::R32_SFLOAT;

fn with_gpu(body: impl FnOnce(&Gpu)) {
    in_child(|_| {}, || body(&Gpu::new()));
}

#[test]
fn equal_images_on_the_same_bytes_share_their_contents_if_they_ask_to() {
    with_gpu(|gpu| {
        let info = image_info(FLOATS, 1, 1).flags(vk::ImageCreateFlags::ALIAS);
        let [first, elsewhere] = [1024, 2048].map(|offset| gpu.image(&info, offset));
        gpu.clear(first, [3.0; 4]);
        gpu.clear(elsewhere, [4.0; 4]);
        unsafe { gpu.device.destroy_image(first, None) };
        assert_eq!(gpu.floats(gpu.image(&info, 1024), Aspect::COLOR, [1, 1]), [3.0]);
    });
}

#[test]
fn each_view_is_cleared_by_the_first_subpass_that_has_it() {
    with_gpu(|gpu| unsafe {
        let image = gpu.image(&image_info(FLOATS, 1, 4).usage(vk::ImageUsageFlags::COLOR_ATTACHMENT), 1024);
        let attachments = [vk::AttachmentDescription::default()
            .format(FLOATS)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::CLEAR)];
        let colors = [vk::AttachmentReference::default()];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&colors); 2];
        let mut views = vk::RenderPassMultiviewCreateInfo::default().view_masks(&[0b0011, 0b1010]);
        let info = vk::RenderPassCreateInfo::default()
            .attachments(&attachments)
            .subpasses(&subpasses)
            .push_next(&mut views);
        let pass = gpu.device.create_render_pass(&info, None).unwrap();
        let views = [gpu.view(image, FLOATS, Aspect::COLOR)];
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(pass)
            .attachments(&views)
            .width(1)
            .height(1)
            .layers(1);
        let framebuffer = gpu.device.create_framebuffer(&info, None).unwrap();
        let value = |red| vk::ClearValue { color: vk::ClearColorValue { float32: [red; 4] } };
        let (rect, values) = (vk::Extent2D { width: 1, height: 1 }.into(), [value(5.0)]);
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(pass)
            .framebuffer(framebuffer)
            .render_area(rect)
            .clear_values(&values);
        gpu.run(|cmd| {
            gpu.device.cmd_begin_render_pass(cmd, &begin, vk::SubpassContents::INLINE);
            let clear = vk::ClearAttachment {
                aspect_mask: Aspect::COLOR,
                color_attachment: 0,
                clear_value: value(7.0),
            };
            gpu.device.cmd_clear_attachments(
                cmd,
                &[clear],
                &[vk::ClearRect { rect, base_array_layer: 0, layer_count: 1 }],
            );
            gpu.device.cmd_next_subpass(cmd, vk::SubpassContents::INLINE);
            gpu.device.cmd_end_render_pass(cmd);
        })
        .unwrap();
        assert_eq!(gpu.floats(image, Aspect::COLOR, [1, 4]), [7.0, 7.0, 0.0, 5.0]);
    });
}

#[test]
fn timestamps_rise_and_one_that_was_not_written_is_unavailable() {
    with_gpu(|gpu| unsafe {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(3);
        let pool = gpu.device.create_query_pool(&info, None).unwrap();
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WITH_AVAILABILITY;
        gpu.run(|cmd| {
            gpu.device.cmd_reset_query_pool(cmd, pool, 0, 3);
            gpu.device.cmd_write_timestamp(cmd, vk::PipelineStageFlags::TOP_OF_PIPE, pool, 0);
            gpu.device.cmd_fill_buffer(cmd, gpu.buffer, 0, 64, 0);
            gpu.device.cmd_write_timestamp2(cmd, vk::PipelineStageFlags2::ALL_COMMANDS, pool, 1);
            gpu.device.cmd_copy_query_pool_results(cmd, pool, 0, 3, gpu.buffer, 0, 16, flags);
        })
        .unwrap();
        let found = gpu.read::<u64>(6);
        assert!(
            matches!(found[..], [before, 1, after, 1, 0, 0] if 0 < before && before < after),
            "{found:?}"
        );
    });
}

#[test]
fn private_data_is_zero_for_a_new_object_or_slot() {
    with_gpu(|Gpu { device, .. }| unsafe {
        for round in 1..4 {
            let slot = device.create_private_data_slot(&Default::default(), None).unwrap();
            let event = device.create_event(&Default::default(), None).unwrap();
            let both =
                || [device.get_private_data(event, slot), device.get_private_data(device.handle(), slot)];
            assert_eq!(both(), [0, 0]);
            device.set_private_data(event, slot, round).unwrap();
            device.set_private_data(device.handle(), slot, 10 * round).unwrap();
            assert_eq!(both(), [round, 10 * round]);
            device.destroy_event(event, None);
            device.destroy_private_data_slot(slot, None);
        }
    });
}

#[test]
fn a_dispatch_with_a_base_reads_an_inline_block_once_its_pipeline_may_be_compiled() {
    with_gpu(|gpu @ Gpu { device, .. }| unsafe {
        let code = spirv(
            "comp",
            "layout(binding = 0) buffer Out { uint words[]; };
            layout(binding = 1) uniform In { uvec4 given; };
            void main() { words[gl_WorkGroupID.x] = given[gl_WorkGroupID.x]; }",
        );
        let module =
            device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
        let stages = vk::ShaderStageFlags::COMPUTE;
        let bindings = [(0, Kind::STORAGE_BUFFER, 1), (1, Kind::INLINE_UNIFORM_BLOCK, 16)].map(
            |(binding, kind, count)| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(binding)
                    .descriptor_type(kind)
                    .descriptor_count(count)
                    .stage_flags(stages)
            },
        );
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        let layouts = [device.create_descriptor_set_layout(&info, None).unwrap()];
        let layout = device
            .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts), None)
            .unwrap();
        let pool = device.create_descriptor_pool(&Default::default(), None).unwrap();
        let sets = device
            .allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts),
            )
            .unwrap();
        let buffers = [vk::DescriptorBufferInfo::default().buffer(gpu.buffer).range(16)];
        let mut bytes =
            vk::WriteDescriptorSetInlineUniformBlock::default().data(&[7, 0, 0, 0, 8, 0, 0, 0, 9, 0, 0, 0]);
        let write = vk::WriteDescriptorSet::default().dst_set(sets[0]);
        let block = write
            .dst_binding(1)
            .dst_array_element(4)
            .descriptor_type(Kind::INLINE_UNIFORM_BLOCK)
            .descriptor_count(12);
        device.update_descriptor_sets(
            &[write.descriptor_type(Kind::STORAGE_BUFFER).buffer_info(&buffers), block.push_next(&mut bytes)],
            &[],
        );

        let create = |flags: vk::PipelineCreateFlags| {
            let stage =
                vk::PipelineShaderStageCreateInfo::default().stage(stages).module(module).name(c"main");
            let info = vk::ComputePipelineCreateInfo::default().flags(flags).stage(stage).layout(layout);
            device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None)
        };
        let quickly = vk::PipelineCreateFlags::FAIL_ON_PIPELINE_COMPILE_REQUIRED;
        assert_eq!(create(quickly), Err((vec![vk::Pipeline::null()], vk::Result::PIPELINE_COMPILE_REQUIRED)));
        let pipeline = create(vk::PipelineCreateFlags::DISPATCH_BASE).unwrap()[0];
        create(quickly).unwrap();
        gpu.run(|cmd| {
            device.cmd_bind_pipeline(cmd, vk::PipelineBindPoint::COMPUTE, pipeline);
            device.cmd_bind_descriptor_sets(cmd, vk::PipelineBindPoint::COMPUTE, layout, 0, &sets, &[]);
            device.cmd_dispatch_base(cmd, 2, 0, 0, 2, 1, 1);
        })
        .unwrap();
        assert_eq!(gpu.read::<u32>(4), [0, 0, 8, 9]);
    });
}
