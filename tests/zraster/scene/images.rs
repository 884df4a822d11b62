//! Formats, views, render areas and transfer commands in scene files.

use zraster::golden::{Snapshot, Values};
use zraster::scene::{Frame, Scene};
use zraster::{Format, FormatFeatures};

use super::{Folder, assert_mentions, colors, depths, scene};

fn texels(frame: &Frame, name: &str) -> Vec<u8> {
    frame.images[name].read_texels().unwrap()
}

#[test]
fn every_format_has_vulkans_name() {
    let schema = Scene::json_schema();
    for name in
        ["x8_d24_unorm", "d16_unorm_s8_uint", "s8_uint", "b10g11r11_ufloat", "a1r5g5b5_unorm", "r16g16_sint"]
    {
        assert_mentions(&schema, &[&format!("\"{name}\"")]);
    }
    let formats = Vec::from_iter(
        Format::ALL.iter().filter(|format| format.features().contains(FormatFeatures::SAMPLED_IMAGE)),
    );
    let images =
        Vec::from_iter(formats.iter().map(|format| format!(r#""{format:?}": {{"format": "{format:?}"}}"#)));
    let packed = r#""packed": {"format": "B10G11R11_UFLOAT_PACK32"}"#;
    let frame = Folder::new()
        .record(scene(&format!(r#""images": {{{}, {packed}}},"#, images.join(",")), ""))
        .unwrap();
    assert!(formats.iter().all(|format| frame.images[&format!("{format:?}")].format() == **format));
    assert_eq!(frame.images["packed"].format(), Format::B10G11R11Ufloat);
}

#[test]
fn an_image_of_any_format_is_cleared_and_becomes_raw_values() {
    for (format, clear, pixel) in [
        ("r8_unorm", "[0.2, 0, 0, 0]", Values::U8(vec![51])),
        ("r8g8_unorm", "[0.2, 1, 0.5, 0]", Values::U8(vec![51, 255, 0, 255])),
        ("r16g16_sint", "[-3, 4, 5, 6]", Values::I32(vec![-3, 4, 0, 1])),
        ("r8g8b8a8_uint", "[1, 2, 3, 4]", Values::U32(vec![1, 2, 3, 4])),
        ("b10g11r11_ufloat", "[0.5, 2, 8, 0]", Values::F32(vec![0.5, 2.0, 8.0, 1.0])),
    ] {
        let folder = Folder::new();
        let keys = format!(r#""images": {{"i": {{"format": "{format}", "extent": [1, 1]}}}},"#);
        let text = scene(&keys, &format!(r#"{{"clear_color_image": {{"image": "i", "color": {clear}}}}}"#));
        let snapshot = Snapshot::from(&folder.render(text).images["i"].read().unwrap());
        snapshot.save(folder.path("raw.npy")).unwrap();
        assert_eq!(Snapshot::load(folder.path("raw.npy")).unwrap().values(), &pixel, "{format}");
    }
}

#[test]
fn the_render_area_is_the_smallest_attachment_by_default() {
    let keys = r#""images": {"c": {"format": "r8_unorm", "extent": [8, 8]},
        "d": {"format": "d32_sfloat", "extent": [4, 4]}},"#;
    let commands = r#"
        {"begin_rendering": {"color_attachments": [{"image": "c"}], "depth_attachment": {"image": "d", "clear": 1}}},
        {"draw": {"positions": [[-1, -1, 0.5, 1], [3, -1, 0.5, 1], [-1, 3, 0.5, 1]]}}, "end_rendering""#;
    let frame = Folder::new().render(scene(keys, commands));
    let expected = Vec::from_iter((0..64).map(|at| if at % 8 < 4 && at / 8 < 4 { 255_u8 } else { 0 }));
    assert_eq!(texels(&frame, "c"), expected);
    assert_eq!(frame.images["d"].read().unwrap().depth().unwrap(), [0.5; 16]);
}

#[test]
fn a_scene_without_attachments_draws_to_its_images_and_rasterizes_its_extent() {
    let draw = r#"{"draw": {"positions": [[-1, -1, 0.5, 1], [3, -1, 0.5, 1], [-1, 3, 0.5, 1]]}}"#;
    let commands = format!(
        r#"{{"begin_rendering": {{"color_attachments": [{{"image": "i"}}]}}}}, {draw}, "end_rendering",
        {{"begin_query": 0}}, {draw}, "end_query""#
    );
    for samples in [1_u64, 4] {
        let keys =
            format!(r#""color": null, "samples": {samples}, "images": {{"i": {{"format": "r8_unorm"}}}},"#);
        let frame = Folder::new().render(scene(&keys, &commands));
        assert_eq!(texels(&frame, "i"), [255; 4]);
        assert_eq!(frame.queries.unwrap().read().unwrap(), [4 * samples]);
    }
}

#[test]
fn clear_attachments_touches_only_its_rectangle_and_aspects() {
    let commands = r#"{"set_scissor": {"width": 1}}, {"clear_attachments": {"depth": 0.5, "rect": {"x": 1, "width": 2}}},
        {"clear_attachments": {"color": [1, 0, 0, 1], "stencil": 3, "rect": {"x": 2}}}"#;
    let frame = Folder::new().render(scene(r#""depth": {"format": "d32_sfloat_s8_uint"},"#, commands));
    assert_eq!(depths(&frame), [1.0, 0.5, 0.5, 1.0]);
    assert_eq!(Vec::from_iter(colors(&frame).iter().map(|pixel| pixel[0])), [0, 0, 255, 255]);
    assert_eq!(frame.depth.unwrap().read().unwrap().stencil().unwrap(), [0, 0, 3, 3]);
}

#[test]
fn transfers_take_views_offsets_and_buffers_by_name() {
    let keys = r#""buffers": {"in": [{"uint8": [1, 2, 3, 4, 5, 6, 7, 8]}], "out": [{"zeros": 16}]},
        "images": {"a": {"format": "r8_uint", "extent": [2, 2], "mip_levels": 2, "array_layers": 2},
            "b": {"format": "r8_uint", "extent": [4, 1], "texels": [{"int8": [9, 9, 9, 9]}]}},"#;
    let commands = r#"
        {"copy_buffer_to_image": {"src_buffer": "in", "dst_image": {"image": "a", "array_layer": 1}, "buffer_row_length": 3}},
        {"clear_color_image": {"image": {"image": "a", "base_mip_level": 1}, "color": [7, 0, 0, 0]}},
        {"blit_image": {"src_image": {"image": "a", "array_layer": 1}, "src_offsets": [[2, 0], [0, 2]], "dst_image": {"image": "a", "array_layer": 0}}},
        {"copy_image": {"src_image": "a", "src_offset": [0, 1, 1], "dst_image": "b", "dst_offset": [1, 0]}},
        {"fill_buffer": {"dst_buffer": "out", "data": 4294967295}},
        {"copy_image_to_buffer": {"image": "b", "buffer": "out"}},
        {"update_buffer": {"dst_buffer": "out", "dst_offset": 4, "data": [{"float16": [1, -2]}]}},
        {"copy_buffer": {"src_buffer": "in", "src_offset": 6, "dst_buffer": "out", "dst_offset": 9}}"#;
    let frame = Folder::new().render(scene(keys, commands));
    assert_eq!(texels(&frame, "a"), [2, 1, 5, 4, 1, 2, 4, 5, 7, 7]);
    assert_eq!(
        frame.buffers["out"].read::<u8>().unwrap(),
        [9, 4, 5, 9, 0, 0x3c, 0, 0xc0, 255, 7, 8, 255, 255, 255, 255, 255]
    );
}

#[test]
fn what_would_have_no_effect_or_no_meaning_is_refused() {
    let keys = r#""textures": {"t": {"extent": [1, 1], "texels": [{"zeros": 4}]}}, "images": {"i": {"format": "r8_sint"}},"#;
    for (command, cause) in [
        (r#"{"clear_attachments": {}}"#, "at least one of"),
        (r#"{"clear_attachments": {"depth": 1}}"#, "`depth` would clear nothing"),
        (
            r#"{"clear_attachments": {"color": [0, 0, 0, 0], "color_attachment": 1}}"#,
            "`color` would clear nothing",
        ),
        (r#"{"clear_color_image": {"image": "i", "color": [0.5, 0, 0, 0]}}"#, "holds integers"),
        (r#"{"clear_color_image": {"image": "t", "color": [0, 0, 0, 0]}}"#, "declare it under `images`"),
        (r#"{"copy_image": {"src_image": "i", "dst_image": "i", "extent": [1]}}"#, "2 or 3 numbers"),
        (r#"{"bind_texture": {"binding": 0, "texture": {"image": "i", "mip_level": 1}}}"#, "mip levels 1..2"),
    ] {
        assert_mentions(Folder::new().record(scene(keys, command)).unwrap_err(), &["commands[0]", cause]);
    }
    for (image, cause) in
        [(r#""cube": true, "array_layers": 4"#, "multiple of 6"), (r#""image_type": "3d""#, "takes `depth`")]
    {
        let keys = format!(r#""images": {{"i": {{"format": "r8_unorm", {image}}}}},"#);
        assert_mentions(Folder::new().record(scene(&keys, "")).unwrap_err(), &["images.i", cause]);
    }
}
