//! A broken or ambiguous scene is refused, with its file, place and cause.

use zraster::scene::{Error, Scene};

use super::{Folder, RAMP_SCENE, assert_mentions, scene};

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> Error {
    Folder::new().record(text).unwrap_err()
}

#[track_caller]
fn assert_commands_refused(cases: &[(&str, &str)]) {
    for (commands, cause) in cases {
        assert_mentions(refusal(scene("", commands)), &["scene.json, line 2", cause]);
    }
}

#[test]
fn an_error_has_the_line_and_json_path() {
    let error = refusal(RAMP_SCENE.replace("3.5", "\"3.5\"").replace('\n', "\r\n"));
    assert_eq!((error.line(), error.json_path()), (Some(11), Some("commands[4].draw.positions[1][2]")));
    assert_mentions(error, &["scene.json", "expected a number, found the string \"3.5\""]);
}

#[test]
fn a_broken_usage_rule_has_its_vuid_and_its_commands_line() {
    let error = refusal(RAMP_SCENE.replace("[0.125, 0.625]", "[0.625, 0.125]"));
    assert_eq!(error.vuid(), Some("VUID-VkDepthClampRangeEXT-pDepthClampRange-00999"));
    assert_eq!((error.line(), error.json_path()), (Some(10), Some("commands[3]")));
    assert!(!error.is_device_failure());
}

#[test]
fn only_an_image_that_is_declared_under_images_is_reported_there() {
    for (keys, json_path) in [
        ("", None),
        (r#""color": null, "depth": {},"#, None),
        (r#""color": null, "images": {"color": {"format": "r8_unorm"}},"#, Some("images.color")),
    ] {
        let error = refusal(scene(keys, "").replace("[4, 1]", "[0, 0]"));
        assert_eq!(error.json_path(), json_path, "{error}");
        assert_eq!(error.vuid(), Some("VUID-VkImageCreateInfo-extent-00944"));
    }
}

#[test]
fn depth_outside_zero_to_one_needs_the_opt_in() {
    let command = r#"{"set_viewport": {"max_depth": 2}}"#;
    assert_eq!(refusal(scene("", command)).vuid(), Some("VUID-VkViewport-maxDepth-01235"));
    Folder::new().record(scene(r#""depth_range_unrestricted": true,"#, command)).unwrap();
}

#[test]
fn an_unknown_name_is_answered_with_the_nearest_known_one() {
    assert_commands_refused(&[
        (r#"{"set_depth_clamp_enabled": true}"#, "one is `set_depth_clamp_enable`"),
        (r#"{"vkCmdSetDepthClipEnableEXT": true}"#, "one is `set_depth_clip_enable`"),
        (r#"{"draw": {"colour": [1, 1, 1, 1]}}"#, "one is `color`"),
        (r#"{"set_viewport": {"minDepth": 0}}"#, "one is `min_depth`"),
        (r#"{"set_depth_compare_op": "less_equal"}"#, "one is `less_or_equal`"),
        (r#"{"set_stencil_reference": {"valeu": 1}}"#, "one is `value`"),
        (r#"{"bind_texture": {"binding": 0, "texture": "colr"}}"#, "one is `color`"),
    ]);
    assert_mentions(refusal(RAMP_SCENE.replace("extent", "extend")), &["`extend`", "one is `extent`"]);
}

#[test]
fn what_vulkan_has_and_scenes_lack_is_called_unsupported() {
    for (command, parts) in [
        (r#"{"draw_indirect_count": {}}"#, &["`draw_indirect_count`"][..]),
        (r#"{"vkCmdDrawMeshTasksEXT": {}}"#, &["`draw_mesh_tasks`"]),
        (r#"{"wait_events2": {}}"#, &["leave it out"]),
        (r#""next_subpass""#, &["`next_subpass`", "begin another"]),
        (r#"{"set_primitive_topology": "patch_list"}"#, &["`patch_list`"]),
        (
            r#"{"set_vertex_input": [{"stride": 8, "attributes": [{"format": "r64_sfloat"}]}]}"#,
            &["`r64_sfloat`"],
        ),
    ] {
        let message = refusal(scene("", command)).to_string();
        assert_mentions(&message, &[parts, &["unsupported"]].concat());
        assert!(!message.contains("unknown") && !message.contains("nearest"), "{message}");
    }
    let message = refusal(scene("", r#"{"make_tea": true}"#)).to_string();
    assert!(message.ends_with("unknown name `make_tea`"), "{message}");
}

#[test]
fn malformed_json_is_refused() {
    assert_commands_refused(&[
        (r#"{"set_viewport": {"x": 1, "x": 2}}"#, "`x` appears twice"),
        (r#"{"set_cull_mode": "back", "set_front_face": "clockwise"}"#, "one key"),
        ("{}", "one key"),
        (r#""set_cull_mode""#, "takes a value"),
        (r#"{"set_depth_bounds": [0 1]}"#, "expected `,` or `]`"),
        (r#"{"set_depth_bounds": [0,,1]}"#, "expected a number"),
        (r#"{"set_depth_bounds": [0]}"#, "expected 2 values, found 1"),
        (r#"{"set_depth_bounds": [0, 1, 1]}"#, "expected 2 values, found 3"),
        (r#"{"set_depth_bounds": [0, 1e39]}"#, "32-bit float"),
        (r#"{"set_scissor": {"width": 1.5}}"#, "whole number"),
        (r#"{"set_depth_test_enable": 1}"#, "true or false"),
        ("/* open", "comment"),
    ]);
    assert_mentions(refusal(""), &["empty"]);
    assert_mentions(refusal(&RAMP_SCENE[..RAMP_SCENE.len() - 1]), &["ends too early"]);
    assert_mentions(refusal(format!("{RAMP_SCENE}}}")), &["expected the end of the file"]);
    assert_mentions(refusal(RAMP_SCENE.replace("\"version\": 1", "\"version\": 2")), &["version 2"]);
}

#[test]
fn a_draw_that_is_ambiguous_or_has_a_key_without_effect_is_refused() {
    assert_commands_refused(&[
        (r#"{"draw": {}}"#, "exactly one of"),
        (r#"{"draw": {"positions": [], "mesh": "a.obj"}}"#, "exactly one of"),
        (r#"{"draw": {"positions": [], "color": [1, 1, 1, 1], "colors": []}}"#, "not both"),
        (r#"{"draw": {"mesh": "a.obj", "indices": []}}"#, "`indices` goes only with"),
        (r#"{"draw": {"vertex_count": 3, "color": [1, 1, 1, 1]}}"#, "`color` goes only with"),
        (r#"{"draw": {"positions": [[0, 0, 0, 1]], "colors": []}}"#, "0 `colors` for 1 vertices"),
        (r#"{"draw": {"positions": [[0, 0, 0, 1]], "indices": [0, 1]}}"#, "indices[1] is 1"),
        (r#"{"draw": {"vertex_count": 3, "first_vertex": 4294967295}}"#, "goes past"),
    ]);
}

#[test]
fn buffers_of_an_inline_draw_never_serve_a_later_one() {
    let inline = r#"{"draw": {"positions": [[0, 0, 0, 1]], "indices": [0], "colors": [[0, 0, 0, 1]]}}"#;
    let layout = r#"{"set_vertex_input": [{"stride": 16, "attributes": [{"location": 0, "format": "r32_sfloat"}, {"location": 1, "format": "r32_sfloat"}]}]}"#;
    assert_commands_refused(&[
        (&format!(r#"{inline}, {{"draw_indexed": {{"index_count": 1}}}}"#), "no index buffer"),
        (&format!(r#"{inline}, {{"draw": {{"vertex_count": 1}}}}"#), "VUID-vkCmdDraw-Input-07939"),
        (&format!(r#"{inline}, {layout}, {{"draw": {{"vertex_count": 1}}}}"#), "VUID-vkCmdDraw-None-04007"),
    ]);
}

#[test]
fn a_fault_in_a_named_file_gives_both_places() {
    let folder = Folder::new();
    folder.write("bad.obj", "v 0 0 0\nf 1 1 9");
    folder.write("bad.wgsl", "\n\n@fragment fn main() { nonsense }");
    for (command, place) in [
        (r#"{"draw": {"mesh": "bad.obj"}}"#, "bad.obj, line 2"),
        (r#"{"bind_shaders": {"fragment": "bad.wgsl"}}"#, "bad.wgsl:3"),
        (r#"{"bind_shaders": {"vertex": "bad.frag"}}"#, "a vertex shader must be"),
        (r#"{"draw": {"mesh": "absent.glb"}}"#, "absent.glb: cannot be read"),
    ] {
        assert_mentions(folder.record(scene("", command)).unwrap_err(), &["commands[0]", place]);
    }
}

#[test]
fn a_path_in_a_legacy_code_page_is_not_guessed_at() {
    let text = scene("", r#"{"draw": {"mesh": "caf?.obj"}}"#);
    let bytes = Vec::from_iter(text.bytes().map(|byte| if byte == b'?' { 0xE9 } else { byte }));
    assert_mentions(refusal(bytes), &["save the file as UTF-8"]);
}

#[test]
#[cfg(unix)]
fn a_pipe_or_folder_is_refused_without_waiting() {
    let folder = Folder::new();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("pipe.obj")).status().unwrap().success());
    let error = folder.record(scene("", r#"{"draw": {"mesh": "pipe.obj"}}"#)).unwrap_err();
    assert_mentions(error, &["not a regular file"]);
    assert_mentions(Scene::load(folder.path("")).unwrap_err(), &["not a regular file"]);
}
