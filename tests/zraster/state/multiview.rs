//! Passes with a view mask.

use zraster::{ClearAttachment, ClearRect, Format, Image, ImageInfo, Rect2D, RenderingInfo};

use crate::common::*;

fn layers(format: Format) -> Image {
    device().create_image_with(&ImageInfo::new(format, 8, 1).array_layers(4)).unwrap()
}

fn begin(image: &Image) -> zraster::CommandEncoder {
    let mut cmd = device().begin_commands();
    cmd.begin_rendering(&RenderingInfo::new().clear_color(image, [0.5; 4]).view_mask(0b1010)).unwrap();
    bind_defaults(&mut cmd);
    cmd
}

#[test]
fn each_view_draws_to_its_layer_with_its_index_and_has_a_query() {
    let (vertex, fragment) = shaders(
        "@vertex fn vertex(@location(0) position: vec4f, @builtin(view_index) view: u32) -> @builtin(position) vec4f {
            return position + vec4f(f32(view) / 4, 0, 0, 0);
        }
        @fragment fn fragment(@builtin(view_index) view: u32) -> @location(0) f32 { return f32(view); }",
    );
    let (image, pool) = (layers(Format::R32Sfloat), device().create_query_pool(3).unwrap());
    let mut cmd = begin(&image);
    cmd.bind_shaders(&vertex, Some(&fragment)).unwrap();
    cmd.begin_query(&pool, 1).unwrap();
    draw(&mut cmd, &flat(0.5), RED);
    cmd.end_query().unwrap();
    cmd.end_rendering().unwrap();
    device().submit(&cmd.end().unwrap()).unwrap();
    let row = |view: usize| std::array::from_fn::<f32, 8, _>(|x| if x < view { 0.5 } else { view as f32 });
    let found: Vec<[f32; 8]> = bytemuck::pod_collect_to_vec(&image.read_texels().unwrap());
    assert_eq!(found, [[0.0; 8], row(1), [0.0; 8], row(3)]);
    assert_eq!(pool.read().unwrap(), [0, 7, 5]);
}

#[test]
fn a_clear_names_no_layer_and_a_query_needs_room_for_every_view() {
    let (image, rect) = (layers(Format::R8Unorm), ClearRect::new(Rect2D::new(1, 1)).layers(1..2));
    let cleared = begin(&image).clear_attachments(&[ClearAttachment::Color(0, RED.into())], &[rect]);
    assert_breaks(cleared, "vkCmdClearAttachments-baseArrayLayer-00018");
    assert_breaks(
        begin(&image).begin_query(&device().create_query_pool(2).unwrap(), 1),
        "vkCmdBeginQuery-query-00808",
    );
}
