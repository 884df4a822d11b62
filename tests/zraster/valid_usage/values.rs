//! Rules on the values of state, which hold for setters and for pipelines.

use zraster::{
    DynamicState, Error, PipelineInfo, Rect2D, RenderingInfo, Result, VertexBinding, VertexFormat, Viewport,
};

use super::{in_pass, in_pass_of};
use crate::common::*;

fn create(target: &Target, change: impl FnOnce(PipelineInfo) -> PipelineInfo) -> Result<()> {
    target.device.create_pipeline(&change(ALWAYS.pipeline_info([8, 8]))).map(drop)
}

#[test]
fn a_viewport_lies_within_the_limits() {
    let area = |[x, y, width, height]: [f32; 4]| Viewport { x, y, width, height, ..Viewport::new(8, 8) };
    let cases = [
        ([0.0, 0.0, 0.0, 8.0], "VkViewport-width-01770"),
        ([0.0, 0.0, f32::NAN, 8.0], "VkViewport-width-01770"),
        ([0.0, 0.0, 16_385.0, 8.0], "VkViewport-width-01771"),
        ([0.0, 0.0, 8.0, -16_385.0], "VkViewport-height-01773"),
        ([0.0, 0.0, 8.0, f32::NAN], "VkViewport-height-01773"),
        ([-32_769.0, 0.0, 8.0, 8.0], "VkViewport-x-01774"),
        ([f32::NAN, 0.0, 8.0, 8.0], "VkViewport-x-01774"),
        ([32_760.0, 0.0, 8.0, 8.0], "VkViewport-x-01232"),
        ([0.0, -32_769.0, 8.0, 8.0], "VkViewport-y-01775"),
        ([0.0, 32_768.0, 8.0, -8.0], "VkViewport-y-01776"),
        ([0.0, -32_761.0, 8.0, -8.0], "VkViewport-y-01777"),
        ([0.0, 32_760.0, 8.0, 8.0], "VkViewport-y-01233"),
    ];
    for (numbers, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.set_viewport(area(numbers))), id);
        assert_breaks(
            create(&Target::small(), |info| info.viewports(&[Viewport::new(8, 8), area(numbers)])),
            id,
        );
    }
    for numbers in [[-32_768.0, 32_767.0, 16_384.0, -16_384.0], [32_759.0, -32_768.0, 8.0, 0.0]] {
        in_pass(|cmd| cmd.set_viewport(area(numbers))).unwrap();
    }
}

#[test]
fn a_depth_lies_within_zero_and_one_unless_the_range_is_unrestricted() {
    type Use = fn(&Target, f32) -> Result<()>;
    fn viewport(min: f32, max: f32) -> Viewport {
        Viewport::new(8, 8).with_depth(min, max)
    }
    // The sign of the bad value, its use, and the rule.
    let cases: [(f32, Use, _); 11] = [
        (
            -1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_viewport(viewport(z, 1.0))),
            "VkViewport-minDepth-01234",
        ),
        (
            1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_viewport(viewport(z, 1.0))),
            "VkViewport-minDepth-01234",
        ),
        (
            1.0,
            |target, z| create(target, |info| info.viewport(viewport(0.0, z))),
            "VkViewport-maxDepth-01235",
        ),
        (
            -1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_depth_clamp_range(user_range(z, 1.0))),
            "VkDepthClampRangeEXT-pDepthClampRange-09648",
        ),
        (
            1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_depth_clamp_range(user_range(0.0, z))),
            "VkDepthClampRangeEXT-pDepthClampRange-09649",
        ),
        (
            1.0,
            |target, z| create(target, |info| info.depth_clamp_range(user_range(0.0, z))),
            "VkDepthClampRangeEXT-pDepthClampRange-09649",
        ),
        (
            -1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_depth_bounds(z, 1.0)),
            "vkCmdSetDepthBounds-minDepthBounds-00600",
        ),
        (
            1.0,
            |target, z| in_pass_of(target, |cmd| cmd.set_depth_bounds(0.0, z)),
            "vkCmdSetDepthBounds-maxDepthBounds-00601",
        ),
        (
            1.0,
            |target, z| create(target, |info| info.depth_bounds_test_enable(true).depth_bounds(0.0, z)),
            "VkGraphicsPipelineCreateInfo-pDynamicStates-02510",
        ),
        (
            -1.0,
            |target, z| create(target, |info| info.depth_bounds_test_enable(true).depth_bounds(z, 1.0)),
            "VkGraphicsPipelineCreateInfo-pDynamicStates-02510",
        ),
        (
            1.0,
            |target, z| {
                target.device.begin_commands().begin_rendering(&RenderingInfo::new().clear_depth_stencil(
                    &target.depth,
                    z,
                    0,
                ))
            },
            "VkClearDepthStencilValue-depth-00022",
        ),
    ];
    let (restricted, unrestricted) = (Target::small(), Target::small().unrestricted());
    for (sign, apply, id) in cases {
        let result = apply(&restricted, sign * 1.25);
        assert!(result.as_ref().is_err_and(|error| error.to_string().contains("1.25")), "{result:?}");
        assert_breaks(result, id);
        apply(&restricted, sign.max(0.0)).unwrap();
        apply(&unrestricted, sign * 1.25).unwrap();
        for not_finite in [f32::NAN, sign * f32::INFINITY] {
            assert_breaks(apply(&unrestricted, not_finite), id);
        }
    }
}

#[test]
fn a_range_puts_its_lower_end_first() {
    let (target, reversed) = (Target::small(), user_range(0.75, 0.25));
    assert_breaks(
        in_pass(|cmd| cmd.set_depth_clamp_range(reversed)),
        "VkDepthClampRangeEXT-pDepthClampRange-00999",
    );
    assert_breaks(
        create(&target, |info| info.depth_clamp_range(reversed)),
        "VkDepthClampRangeEXT-pDepthClampRange-00999",
    );
    assert_breaks(
        in_pass(|cmd| cmd.set_depth_bounds(0.75, 0.25)),
        "vkCmdSetDepthBounds-minDepthBounds-10912",
    );
    for (enable, dynamic) in [(true, DynamicState::empty()), (false, DynamicState::DEPTH_BOUNDS_TEST_ENABLE)]
    {
        let result = create(&target, |info| {
            info.depth_bounds(0.75, 0.25).depth_bounds_test_enable(enable).dynamic(dynamic)
        });
        assert_breaks(result, "VkGraphicsPipelineCreateInfo-pDynamicStates-10913");
    }
}

#[test]
fn a_static_value_that_is_ignored_may_be_anything() {
    let target = Target::small();
    create(&target, |info| info.depth_bounds(7.0, -7.0)).unwrap();
    create(&target, |info| {
        info.depth_bounds_test_enable(true).depth_bounds(7.0, -7.0).dynamic(DynamicState::DEPTH_BOUNDS)
    })
    .unwrap();
    create(&target, |info| {
        info.depth_clamp_range(user_range(7.0, -7.0)).dynamic(DynamicState::DEPTH_CLAMP_RANGE)
    })
    .unwrap();
}

#[test]
fn a_scissor_has_no_negative_start_and_ends_within_an_i32() {
    let cases = [
        (Rect2D { x: -1, ..Rect2D::new(8, 8) }, "vkCmdSetScissor-x-00595"),
        (Rect2D { y: -1, ..Rect2D::new(8, 8) }, "vkCmdSetScissor-x-00595"),
        (Rect2D { x: 1, ..Rect2D::new(u32::MAX, 8) }, "vkCmdSetScissor-offset-00596"),
        (Rect2D { y: i32::MAX, ..Rect2D::new(8, 1) }, "vkCmdSetScissor-offset-00597"),
    ];
    for (scissor, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.set_scissor(scissor)), id);
    }
}

#[test]
fn there_are_one_to_sixteen_viewports_and_as_many_scissors() {
    let set = |viewports: usize, scissors: usize| {
        in_pass(|cmd| {
            cmd.set_viewports(&vec![Viewport::new(8, 8); viewports])?;
            cmd.set_scissors(&vec![Rect2D::new(8, 8); scissors])?;
            super::triangle(cmd)
        })
    };
    set(16, 16).unwrap();
    for count in [0, 17] {
        assert_breaks(set(count, 1), "vkCmdSetViewportWithCount-viewportCount-03394");
        assert_breaks(set(1, count), "vkCmdSetScissorWithCount-scissorCount-03397");
    }
    assert_breaks(set(2, 1), "vkCmdDraw-viewportCount-03419");
}

#[test]
fn vertex_input_lies_within_the_limits() {
    let with =
        |location, offset| VertexBinding::per_vertex(4).attribute(location, VertexFormat::R32Sfloat, offset);
    let cases = [
        (
            vec![VertexBinding::per_vertex(4); 17],
            "vkCmdSetVertexInputEXT-vertexBindingDescriptionCount-04791",
        ),
        (vec![VertexBinding::per_vertex(2049)], "VkVertexInputBindingDescription2EXT-stride-04797"),
        (vec![with(16, 0)], "VkVertexInputAttributeDescription2EXT-location-06228"),
        (vec![with(0, 2048)], "VkVertexInputAttributeDescription2EXT-offset-06230"),
        (vec![with(3, 0), with(3, 0)], "vkCmdSetVertexInputEXT-pVertexAttributeDescriptions-04795"),
    ];
    for (bindings, id) in cases {
        assert_breaks(in_pass(|cmd| cmd.set_vertex_input(&bindings)), id);
    }
}

#[test]
fn bias_factors_and_blend_constants_are_finite() {
    let results = [
        in_pass(|cmd| cmd.set_depth_bias(bias(f32::NAN, 0.0, 0.0).unwrap())),
        in_pass(|cmd| cmd.set_depth_bias(bias(0.0, f32::INFINITY, 0.0).unwrap())),
        in_pass(|cmd| cmd.set_blend_constants([0.0, f32::NAN, 0.0, 0.0])),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::InvalidArgument(_)))), "{results:?}");
}

#[test]
fn min_sample_shading_is_a_share() {
    for share in [-0.1, 1.1, f32::NAN] {
        const ID: &str = "VkPipelineMultisampleStateCreateInfo-minSampleShading-00786";
        assert_breaks(in_pass(|cmd| cmd.set_min_sample_shading(share)), ID);
        assert_breaks(create(&Target::small(), |info| info.min_sample_shading(share)), ID);
    }
}
