//! What replay adds to the library: packed geometry, built-in shaders and the scene's own pass.

use super::{Folder, colors, depths, scene};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// A triangle over pixel 0 of four, and the transform that moves it two pixels on and to z = 0.25.
const FIRST_PIXEL: &str = r#""positions": [[-1, -1, 0.5, 1], [-0.5, -1, 0.5, 1], [-0.75, 3, 0.5, 1]]"#;
const FIRST_PIXEL_OBJ: &str = "v -1 -1 0.5\nv -0.5 -1 0.5\nv -0.75 3 0.5\nf 1 2 3";
const MOVE: &str = r#""transform": [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 0.5, 0], [0, 0, 0, 1]]"#;

const OWN_SHADERS: &str = "
    struct Vertex { @builtin(position) position: vec4f, @location(0) color: vec4f }
    @vertex fn vertex(@location(0) position: vec4f, @location(1) color: vec4f) -> Vertex {
        return Vertex(position, color);
    }
    @fragment fn fragment(@location(0) color: vec4f) -> @location(0) vec4f { return color; }";

#[test]
fn transform_and_colour_reach_every_kind_of_shader_and_geometry() {
    let folder = Folder::new();
    folder.write("own.wgsl", OWN_SHADERS);
    folder.write("pixel.obj", FIRST_PIXEL_OBJ);
    let green = r#""color": [0, 1, 0, 1]"#;
    let each_green = r#""colors": [[0, 1, 0, 1], [0, 1, 0, 1], [0, 1, 0, 1]]"#;
    for first in [
        r#"{"bind_shaders": {}}"#,
        r#"{"bind_shaders": {"vertex": "own.wgsl"}}"#,
        r#"{"bind_shaders": {"fragment": "own.wgsl"}}"#,
        r#"{"push_constants": {"values": [{"zeros": 128}]}}"#,
    ] {
        for geometry in [FIRST_PIXEL, r#""mesh": "pixel.obj""#] {
            for color in [green, each_green] {
                let commands = format!(
                    r#"{first}, {{"draw": {{{geometry}, {MOVE}, {color}}}}}, {{"draw": {{{geometry}, "color": [1, 0, 0, 1]}}}}"#
                );
                let frame = folder.render(scene(r#""depth": {},"#, &commands));
                assert_eq!(colors(&frame), [RED, BLACK, GREEN, BLACK], "{commands}");
                assert_eq!(depths(&frame), [0.5, 1.0, 0.25, 1.0], "{commands}");
            }
        }
    }
}

#[test]
fn the_built_in_vertex_shader_leaves_the_scenes_push_constants_alone() {
    let folder = Folder::new();
    let shader = "struct Colors { unused: mat4x4f, blue: vec4f } var<immediate> colors: Colors;
        @fragment fn main() -> @location(0) vec4f { return colors.blue; }";
    folder.write("pushed.wgsl", shader);
    let commands = format!(
        r#"{{"push_constants": {{"offset": 64, "values": [{{"float32": [0, 0, 1, 1]}}]}}}},
        {{"bind_shaders": {{"fragment": "pushed.wgsl"}}}}, {{"draw": {{{FIRST_PIXEL}, {MOVE}}}}}"#
    );
    assert_eq!(colors(&folder.render(scene("", &commands))), [BLACK, BLACK, BLUE, BLACK]);
}

#[test]
fn vertex_index_starts_at_zero_in_every_draw() {
    let folder = Folder::new();
    let shader = OWN_SHADERS
        .replace("fn vertex(", "fn vertex(@builtin(vertex_index) index: u32, ")
        .replace("Vertex(position, color)", "Vertex(position, select(vec4f(0), color, index < 3))");
    folder.write("index.wgsl", shader);
    let commands = format!(
        r#"{{"bind_shaders": {{"vertex": "index.wgsl"}}}}, {{"draw": {{{FIRST_PIXEL}, "color": [1, 0, 0, 1]}}}},
        {{"draw": {{{FIRST_PIXEL}, {MOVE}, "indices": [2, 1, 0], "color": [0, 0, 1, 1]}}}}"#
    );
    assert_eq!(colors(&folder.render(scene("", &commands))), [RED, BLACK, BLUE, BLACK]);
}

#[test]
fn base_vertex_is_zero_in_every_inline_draw() {
    let folder = Folder::new();
    let shader = "#version 460
        layout(location = 0) in vec4 position;
        layout(location = 0) out vec4 color;
        void main() { gl_Position = position; color = vec4(float(gl_BaseVertex), 1.0, 0.0, 1.0); }";
    folder.write("base.vert", shader);
    let commands = format!(
        r#"{{"bind_shaders": {{"vertex": "base.vert"}}}},
        {{"draw": {{{FIRST_PIXEL}}}}}, {{"draw": {{{FIRST_PIXEL}, {MOVE}}}}}"#
    );
    assert_eq!(colors(&folder.render(scene("", &commands))), [GREEN, BLACK, GREEN, BLACK]);
}

#[test]
fn the_scenes_vertex_buffers_come_back_after_an_inline_draw() {
    let buffers =
        r#""buffers": {"v": [{"float32": [0.5, -1, 1, -1, 0.75, 3]}, {"uint8": [0, 0, 255, 255]}]},"#;
    let commands = format!(
        r#"{{"set_vertex_input": [
            {{"stride": 8, "attributes": [{{"location": 0, "format": "r32g32_sfloat"}}]}},
            {{"stride": 0, "attributes": [{{"location": 1, "format": "r8g8b8a8_unorm"}}]}}]}},
        {{"bind_vertex_buffer": {{"buffer": "v"}}}},
        {{"bind_vertex_buffer": {{"binding": 1, "buffer": "v", "offset": 24}}}},
        {{"draw": {{{FIRST_PIXEL}, "color": [1, 0, 0, 1]}}}},
        {{"draw": {{"vertex_count": 3}}}}"#
    );
    assert_eq!(colors(&Folder::new().render(scene(buffers, &commands))), [RED, BLACK, BLACK, BLUE]);
}

#[test]
fn the_scenes_attachments_keep_their_contents_across_another_pass() {
    let commands = format!(
        r#"{{"draw": {{{FIRST_PIXEL}, "color": [1, 0, 0, 1]}}}},
        {{"begin_rendering": {{"color_attachments": [{{"image": "other", "clear": [0, 1, 0, 1]}}]}}}},
        {{"draw": {{{FIRST_PIXEL}}}}}, {{"end_rendering": {{}}}},
        {{"begin_query": 1}}, {{"draw": {{{FIRST_PIXEL}, {MOVE}, "color": [0, 0, 1, 1]}}}}, "end_query""#
    );
    let frame =
        Folder::new().render(scene(r#""images": {"other": {"format": "r8g8b8a8_unorm"}},"#, &commands));
    assert_eq!(colors(&frame), [RED, BLACK, BLUE, BLACK]);
    assert_eq!(frame.queries.unwrap().read().unwrap(), [0, 1]);
}

#[test]
fn clearing_depth_clears_stencil_unless_it_is_loaded() {
    for (keys, stencil) in [("", 0), (r#", "stencil_load_op": "load""#, 7), (r#", "clear_stencil": 3"#, 3)] {
        let pass = format!(
            r#"{{"begin_rendering": {{"depth_attachment": {{"image": "depth", "clear": 0.75{keys}}}}}}}, "end_rendering""#
        );
        let frame = Folder::new()
            .render(scene(r#""depth": {"format": "d32_sfloat_s8_uint", "clear_stencil": 7},"#, &pass));
        assert_eq!(depths(&frame), [0.75; 4]);
        assert_eq!(frame.depth.unwrap().read().unwrap().stencil().unwrap(), [stencil; 4], "{keys}");
    }
}

#[test]
fn an_empty_draw_draws_nothing() {
    let commands = r#"{"draw": {"positions": []}}, {"draw": {"positions": [], "indices": [], "colors": []}}"#;
    assert_eq!(colors(&Folder::new().render(scene("", commands))), [BLACK; 4]);
}

#[test]
fn a_png_texture_gets_its_mip_levels_by_halving() {
    let folder = Folder::new();
    let stripes = image::RgbaImage::from_fn(2, 2, |x, _| image::Rgba([200 * x as u8, 0, 50, 255]));
    stripes.save(folder.path("stripes.png")).unwrap();
    let shader = "@group(0) @binding(0) var stripes: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f { return textureLoad(stripes, vec2(0), 1); }";
    folder.write("level.wgsl", shader);
    let commands = format!(
        r#"{{"bind_shaders": {{"fragment": "level.wgsl"}}}}, {{"bind_texture": {{"binding": 0, "texture": "t"}}}},
        {{"draw": {{{FIRST_PIXEL}}}}}"#
    );
    let frame =
        folder.render(scene(r#""textures": {"t": {"file": "stripes.png", "mip_levels": 2}},"#, &commands));
    assert_eq!(colors(&frame)[0], [100, 0, 50, 255]);
}
