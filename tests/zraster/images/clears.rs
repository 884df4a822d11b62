//! Clears of images, and of attachments within a pass.

use zraster::{
    ClearAttachment, ClearColor, ClearRect, ColorComponents, Format, ImageInfo, LoadOp, Rect2D, RenderingInfo,
};

use super::{blank, create, run, texels};
use crate::common::*;

#[test]
fn a_clear_reaches_the_levels_and_layers_of_its_view_alone() {
    let image = create(ImageInfo::new(Format::R8Uint, 4, 4).array_layers(3).mip_levels(3));
    run(|cmd| cmd.clear_color_image(&image.levels(1..)?.layers(..2)?, ClearColor::Uint([7; 4])));
    assert_eq!(texels::<u8>(&image), [&[0; 48][..], &[7; 8], &[0; 4], &[7, 7, 0]].concat());
}

#[test]
fn a_clear_reaches_every_depth_of_each_level_of_a_3d_image() {
    let image = create(ImageInfo::new_3d(Format::R16Sint, 2, 2, 5).all_mip_levels());
    run(|cmd| cmd.clear_color_image(&image, ClearColor::Sint([-2; 4])));
    assert_eq!(texels::<i16>(&image), [-2; 20 + 2 + 1]);
}

#[test]
fn clearing_depth_leaves_stencil_unless_the_pass_clears_that_too() {
    let depth = blank(Format::D32SfloatS8Uint, 2, 1);
    for (info, stencil) in [
        (RenderingInfo::new().clear_depth_only(&depth, 0.75), 7),
        (RenderingInfo::new().depth_stencil(&depth, LoadOp::Clear(0.75), LoadOp::Load), 7),
        (RenderingInfo::new().clear_depth_stencil(&depth, 0.75, 3), 3),
    ] {
        run(|cmd| {
            cmd.clear_stencil_image(&depth, 7)?;
            cmd.begin_rendering(&info)?;
            cmd.end_rendering()
        });
        assert_eq!(depth.read().unwrap().words(), [0.75_f32.to_bits(), stencil].repeat(2));
    }
}

#[test]
fn attachments_are_cleared_in_order_with_draws_whatever_the_state() {
    let columns = |x, width| ClearRect::new(Rect2D { x, y: 0, width, height: 8 });
    let target = Target::with_depth(Format::D24UnormS8Uint);
    target.render(|cmd| {
        draw(cmd, &flat(0.25), RED);
        cmd.set_scissor(Rect2D::new(1, 1)).unwrap();
        cmd.set_color_write_mask(0, ColorComponents::empty()).unwrap();
        cmd.clear_attachments(
            &[ClearAttachment::Color(0, BLUE.into()), ClearAttachment::Stencil(9)],
            &[columns(1, 2)],
        )
        .unwrap();
        cmd.clear_attachments(&[ClearAttachment::Depth(1.0)], &[columns(2, 2), columns(7, 1)]).unwrap();
        bind_defaults(cmd);
        draw(cmd, &flat(0.5), GREEN);
    });
    target.assert_rows("RBGGRRRG");
    assert_eq!(target.stencils(), [0, 9, 9, 0, 0, 0, 0, 0].repeat(8));
}

#[test]
fn a_clear_before_the_first_draw_is_not_taken_for_the_load_operation() {
    let near_half = [ClearRect::new(Rect2D::new(4, 8))];
    let mut secondary = device().begin_secondary_commands();
    secondary
        .clear_attachments(&[ClearAttachment::Depth(0.0), ClearAttachment::Stencil(1)], &near_half)
        .unwrap();
    let target = Target::small();
    target.render(|cmd| {
        cmd.execute_commands(&secondary.end().unwrap()).unwrap();
        bind_defaults(cmd);
        draw(cmd, &flat(0.5), GREEN);
    });
    target.assert_rows("....GGGG");
}
