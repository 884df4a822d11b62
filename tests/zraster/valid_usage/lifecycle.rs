//! Rules on passes, attachments, queries and the end of a command buffer.

use zraster::{CommandEncoder, Format, LoadOp, RenderingInfo, Result, SampleCount};

use super::triangle;
use crate::common::*;

#[test]
fn commands_come_in_their_order() {
    let (target, pool) = (Target::small(), device().create_query_pool(2).unwrap());
    let secondary = device().begin_secondary_commands().end().unwrap();
    // Brackets are a pass and parentheses a query; `d` draws and `x` executes a secondary buffer.
    let step = |cmd: &mut CommandEncoder, letter| match letter {
        '[' => cmd.begin_rendering(&target.color_only()),
        ']' => cmd.end_rendering(),
        '(' => cmd.begin_query(&pool, 1),
        ')' => cmd.end_query(),
        'd' => triangle(cmd),
        _ => cmd.execute_commands(&secondary),
    };
    let record = |letters: &str| -> Result<_> {
        let mut cmd = device().begin_commands();
        bind_defaults(&mut cmd);
        bind_vertices(&mut cmd, &colored(&flat(0.5), RED));
        letters.chars().try_for_each(|letter| step(&mut cmd, letter))?;
        cmd.end()
    };
    for letters in ["", "[d][x]", "([d][d])", "[(d)(d)]"] {
        device().submit(&record(letters).unwrap()).unwrap();
    }
    let cases = [
        ("[[", "vkCmdBeginRendering-renderpass"),
        ("]", "vkCmdEndRendering-renderpass"),
        ("[]d", "vkCmdDraw-renderpass"),
        ("x", "vkCmdExecuteCommands-pCommandBuffers-00100"),
        ("[", "vkEndCommandBuffer-commandBuffer-00060"),
        ("(", "vkEndCommandBuffer-commandBuffer-00061"),
        ("((", "vkCmdBeginQuery-queryPool-01922"),
        (")", "vkCmdEndQuery-None-01923"),
        ("([)", "vkCmdEndQuery-None-07007"),
        ("[(]", "vkCmdEndRendering-None-06999"),
    ];
    for (letters, id) in cases {
        assert_breaks(record(letters), id);
    }
    assert_breaks(device().begin_commands().begin_query(&pool, 2), "vkCmdBeginQuery-query-00802");
}

#[test]
fn attachments_have_fitting_formats_and_sample_counts() {
    let (single, four) =
        (Target::small(), Target::multisampled([8, 8], Format::R8G8B8A8Unorm, Format::D32Sfloat));
    let image = |samples| device().create_multisampled_image(Format::R8G8B8A8Unorm, 8, 8, samples).unwrap();
    let resolving = |from, to| RenderingInfo::new().resolved_color(from, LoadOp::Load, to);
    let (other_single, other_four) = (image(SampleCount::One), image(SampleCount::Four));
    let cases = [
        (
            RenderingInfo::new().color(&single.depth, LoadOp::Load),
            "VkRenderingInfo-colorAttachmentCount-06087",
        ),
        (
            RenderingInfo::new().depth_stencil(&single.color, LoadOp::Load, LoadOp::Load),
            "VkRenderingInfo-pDepthAttachment-06547",
        ),
        (
            RenderingInfo::new().stencil_only(&single.depth, LoadOp::Clear(1)),
            "VkRenderingInfo-pStencilAttachment-06548",
        ),
        (
            single.color_only().depth_stencil(&four.depth, LoadOp::Load, LoadOp::Load),
            "VkRenderingInfo-multisampledRenderToSingleSampled-06857",
        ),
        (resolving(&single.color, &other_single), "VkRenderingAttachmentInfo-imageView-06861"),
        (resolving(&four.color, &other_four), "VkRenderingAttachmentInfo-imageView-06864"),
        (resolving(&four.color, &single.depth), "VkRenderingAttachmentInfo-imageView-06865"),
    ];
    for (info, id) in cases {
        assert_breaks(device().begin_commands().begin_rendering(&info), id);
    }
}

#[test]
fn images_and_textures_have_a_possible_shape() {
    assert_breaks(device().create_image(Format::D16Unorm, 0, 1), "VkImageCreateInfo-extent-00944");
    assert_breaks(device().create_image(Format::D16Unorm, 1, 0), "VkImageCreateInfo-extent-00945");
    let info = zraster::ImageInfo::new(Format::R32Uint, 4, 2);
    let cases = [
        (info.clone().array_layers(0), "VkImageCreateInfo-arrayLayers-00948"),
        (info.clone().cube(), "VkImageCreateInfo-flags-08865"),
        (info.mip_levels(4), "VkImageCreateInfo-mipLevels-00958"),
    ];
    for (info, id) in cases {
        assert_breaks(device().create_texture_with(&info, &[0_u32; 8]), id);
    }
}
