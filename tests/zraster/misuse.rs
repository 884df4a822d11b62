//! The stated limits, and mistakes that Vulkan has no rule id for. Each gets a typed error.

use zraster::{
    ClearColor, Error, Format, LoadOp, Pixels, PrimitiveTopology, RenderingInfo, Result, SampleCount,
};

use crate::common::*;

#[track_caller]
fn assert_past_limit<T: std::fmt::Debug>(result: Result<T>, expected: [u64; 2]) {
    let error = result.unwrap_err();
    assert!(
        matches!(error, Error::LimitExceeded { value, limit, .. } if [value, limit] == expected),
        "{error:?}"
    );
    assert!(expected.iter().all(|number| error.to_string().contains(&number.to_string())), "{error}");
}

#[test]
fn a_size_past_its_limit_is_refused_with_both_numbers() {
    let image = |width, height| device().create_image(Format::R32G32B32A32Sfloat, width, height);
    assert_past_limit(image(8193, 1), [8193, 8192]);
    assert_past_limit(image(1, u32::MAX), [u32::MAX.into(), 8192]);
    assert_past_limit(image(65_536, 65_536), [65_536, 8192]);
    assert_past_limit(
        Pixels::from_words(Format::R32Uint, [65_536; 2], SampleCount::One, vec![]),
        [65_536, 8192],
    );
    assert_past_limit(device().create_query_pool(u32::MAX), [u32::MAX.into(), 1 << 20]);
    // Zeroed memory that nothing touches costs no pages.
    assert_past_limit(device().create_buffer(&vec![0_u8; (256 << 20) + 4]), [(256 << 20) + 4, 256 << 20]);
    let nine = (0..9).fold(RenderingInfo::new(), |info, _| info.color(&image(1, 1).unwrap(), LoadOp::Load));
    assert_past_limit(device().begin_commands().begin_rendering(&nine), [9, 8]);
    assert_past_limit(device().begin_commands().set_color_blend_enable(u32::MAX, true), [u32::MAX.into(), 7]);
}

#[test]
fn primitives_are_counted_without_overflow() {
    let mut cmd = Target::small().begin();
    bind_vertices(&mut cmd, &[]);
    cmd.draw(0..3 << 14, 0..1 << 14).unwrap();
    assert_past_limit(cmd.draw(0..3, 0..(1 << 28) + 1), [(1 << 28) + 1, 1 << 28]);
    assert_past_limit(cmd.draw(0..3 << 16, 0..1 << 16), [1 << 32, 1 << 28]);
    cmd.set_primitive_topology(PrimitiveTopology::PointList);
    assert_past_limit(cmd.draw(0..u32::MAX, 0..u32::MAX), [u64::from(u32::MAX).pow(2), 1 << 28]);
}

#[test]
fn indirect_draws_count_toward_the_limit_on_draws() {
    let arguments = device().create_buffer(&vec![[0_u32; 4]; 1 << 14]).unwrap();
    let mut cmd = Target::small().begin();
    bind_vertices(&mut cmd, &[]);
    (0..64).for_each(|_| cmd.draw_indirect(&arguments, 1 << 14, 16).unwrap());
    assert_past_limit(cmd.draw(0..3, 0..1), [(1 << 20) + 1, 1 << 20]);
}

#[test]
fn an_object_of_another_device_is_named() {
    let (other, mut cmd) = (own_device(), Target::small().begin());
    let (image, buffer) =
        (other.create_image(Format::R32Sfloat, 8, 8).unwrap(), other.create_buffer(&[0_u32; 4]).unwrap());
    let cases = [
        (
            device().begin_commands().begin_rendering(&RenderingInfo::new().color(&image, LoadOp::Load)),
            "attachment",
        ),
        (cmd.bind_vertex_buffer(0, &buffer), "buffer"),
        (cmd.bind_index_buffer(&buffer, zraster::IndexType::Uint16), "buffer"),
        (cmd.bind_buffer(0, 0, &buffer), "buffer"),
        (cmd.draw_indirect(&buffer, 1, 16), "buffer"),
        (cmd.bind_texture(0, 0, &image), "texture"),
        (cmd.bind_pipeline(&other.create_pipeline(&ALWAYS.pipeline_info([8, 8])).unwrap()), "pipeline"),
        (cmd.begin_query(&other.create_query_pool(1).unwrap(), 0), "query pool"),
        (cmd.execute_commands(&other.begin_secondary_commands().end().unwrap()), "secondary command buffer"),
        (device().submit(&other.begin_commands().end().unwrap()), "command buffer"),
    ];
    for (result, name) in cases {
        assert!(matches!(result, Err(Error::WrongDevice(object)) if object == name), "{name}: {result:?}");
    }
}

#[track_caller]
fn assert_invalid<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    assert!(matches!(&result, Err(Error::InvalidArgument(message)) if message.contains(words)), "{result:?}");
}

#[test]
fn attachments_that_do_not_fit_together_are_refused() {
    let (target, wide) = (Target::small(), Target::sized(9, 8));
    let begin = |info| device().begin_commands().begin_rendering(&info);
    assert_invalid(begin(RenderingInfo::new()), "needs a colour or depth attachment");
    assert_invalid(begin(target.color_only().clear_depth_stencil(&wide.depth, 1.0, 0)), "[9, 8]");
    assert_invalid(begin(target.color_only().color(&target.color, LoadOp::Load)), "twice");
    assert_invalid(begin(target.color_only().resolve_depth(&target.depth)), "no depth attachment");
    assert_invalid(
        begin(RenderingInfo::new().color(&target.color, LoadOp::Clear(ClearColor::Uint([0; 4])))),
        "Uint",
    );
}

#[test]
fn unrestricted_depths_cannot_slip_into_a_restricted_command_buffer() {
    let (unrestricted, mut cmd) = (unrestricted_device(), Target::small().begin());
    let pipeline = unrestricted.create_pipeline(&ALWAYS.pipeline_info([8, 8])).unwrap();
    assert_invalid(cmd.bind_pipeline(&pipeline), "depth_range_unrestricted");
    assert_invalid(
        cmd.execute_commands(&unrestricted.begin_secondary_commands().end().unwrap()),
        "depth_range_unrestricted",
    );
}

#[test]
fn reads_and_writes_of_the_wrong_shape_are_refused() {
    let (target, buffer) = (Target::small(), device().create_buffer(&[1_u8, 2, 3, 4, 5, 6]).unwrap());
    assert_invalid(buffer.write(4, &[0_u32]), "4..8");
    assert_invalid(buffer.write(2, &[0_u16]), "2..4");
    assert_invalid(buffer.write(u64::MAX - 3, &[0_u64]), "within a buffer of 6");
    assert_invalid(buffer.read::<u32>(), "6 bytes");
    assert_eq!(buffer.read::<u8>().unwrap(), [1, 2, 3, 4, 5, 6]);
    assert_invalid(target.color.write(&target.depth.read().unwrap()), "D32Sfloat");
    assert_invalid(target.color.read().unwrap().depth(), "holds no depth");
    assert_invalid(target.depth.read().unwrap().stencil(), "holds no stencil");
    assert_invalid(target.begin().draw(std::ops::Range { start: 3, end: 0 }, 0..1), "3..0");
}
