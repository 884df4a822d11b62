//! A draw whose colour could have no effect runs without the built-in fragment shader.

use super::{Folder, assert_mentions, colors, depths, scene};

/// Each entry point covers the target with a z that rises from 0 on the left to 1 on the right.
const SHADERS: &str = "
    fn corner(index: u32) -> vec4f {
        return array(vec4f(-1, -1, 0, 1), vec4f(3, -1, 2, 1), vec4f(-1, 3, 0, 1))[index];
    }
    struct Textured { @builtin(position) position: vec4f, @location(0) uv: vec2f }
    @vertex fn bare(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f { return corner(index); }
    @vertex fn textured(@builtin(vertex_index) index: u32) -> Textured { return Textured(corner(index), vec2f()); }";
const RAMP: [f32; 4] = [0.125, 0.375, 0.625, 0.875];
const POSITIONS: &str = r#""positions": [[-1, -1, 0, 1], [3, -1, 2, 1], [-1, 3, 0, 1]]"#;
const NO_COLOR: &str = r#""color": null, "depth": {},"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("own.wgsl", SHADERS);
    folder
}

fn draw_with(entry_point: &str) -> String {
    format!(
        r#"{{"bind_shaders": {{"vertex": {{"path": "own.wgsl", "entry_point": "{entry_point}"}}}}}},
        {{"draw": {{"vertex_count": 3}}}}"#
    )
}

#[test]
fn a_vertex_shader_needs_no_colour_output_where_no_colour_is_stored() {
    let folder = folder();
    for draw in ["bare", "textured"].map(draw_with) {
        assert_eq!(depths(&folder.render(scene(NO_COLOR, &draw))), RAMP);
        for before in
            [r#"{"set_color_write_mask": ""}"#, r#"{"set_color_write_mask": {"attachment": 0, "value": ""}}"#]
        {
            let frame = folder.render(scene(r#""depth": {},"#, &format!("{before}, {draw}")));
            assert_eq!((depths(&frame), colors(&frame)), (RAMP.into(), vec![[0, 0, 0, 255]; 4]));
        }
        let pass =
            r#"{"begin_rendering": {"color_attachments": [null], "depth_attachment": {"image": "depth"}}}"#;
        let commands = format!(r#"{pass}, {draw}, "end_rendering""#);
        assert_eq!(depths(&folder.render(scene(r#""depth": {},"#, &commands))), RAMP);
        let commands = format!(r#"{{"set_rasterizer_discard_enable": true}}, {draw}"#);
        assert_eq!(depths(&folder.render(scene(r#""depth": {},"#, &commands))), [1.0; 4]);
    }
}

#[test]
fn the_built_in_vertex_shader_needs_no_colour_attribute_there() {
    let keys = format!(r#"{NO_COLOR} "buffers": {{"b": [{{"float32": [-1, -1, 0, 3, -1, 2, -1, 3, 0]}}]}},"#);
    let commands = r#"
        {"set_vertex_input": [{"stride": 12, "attributes": [{"location": 0, "format": "r32g32b32_sfloat"}]}]},
        {"bind_vertex_buffer": {"buffer": "b"}}, {"draw": {"vertex_count": 3}}"#;
    assert_eq!(depths(&Folder::new().render(scene(&keys, commands))), RAMP);
}

#[test]
fn colour_comes_back_after_a_draw_without_it() {
    let commands = format!(
        r#"{{"set_color_write_mask": ""}}, {{"draw": {{{POSITIONS}}}}}, {{"set_color_write_mask": "g"}},
        {{"set_depth_compare_op": "equal"}}, {{"draw": {{{POSITIONS}}}}}"#
    );
    assert_eq!(colors(&Folder::new().render(scene(r#""depth": {},"#, &commands))), [[0, 255, 0, 255]; 4]);
}

#[test]
fn alpha_still_decides_coverage_without_a_colour_attachment() {
    for (alpha, expected) in [(0, [1.0; 4]), (1, RAMP)] {
        let draw = format!(r#"{{"draw": {{{POSITIONS}, "color": [1, 1, 1, {alpha}]}}}}"#);
        let commands = format!(r#"{{"set_alpha_to_coverage_enable": true}}, {draw}"#);
        assert_eq!(depths(&Folder::new().render(scene(NO_COLOR, &commands))), expected);
    }
}

#[test]
fn a_colour_that_no_shader_gives_is_refused() {
    let error = folder().record(scene("", &draw_with("bare"))).unwrap_err();
    assert_mentions(error, &["own.wgsl does not write", "bind a fragment shader", "set_color_write_mask"]);
}
