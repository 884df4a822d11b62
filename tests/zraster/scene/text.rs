//! Files as people save them give the same image as clean ones.

use super::{Folder, RAMP_ROW, RAMP_SCENE, colors, depths, scene, utf16};

#[track_caller]
fn assert_draws_the_ramp(text: impl AsRef<[u8]>) {
    let frame = Folder::new().render(text);
    assert_eq!(depths(&frame), RAMP_ROW.repeat(8));
    assert_eq!(colors(&frame), [[255, 0, 0, 255]; 64]);
}

#[test]
fn every_unicode_encoding_is_read_with_or_without_its_mark() {
    for text in [RAMP_SCENE.to_owned(), format!("\u{FEFF}{RAMP_SCENE}")] {
        assert_draws_the_ramp(&text);
        assert_draws_the_ramp(utf16(&text, u16::to_le_bytes));
        assert_draws_the_ramp(utf16(&text, u16::to_be_bytes));
        for to_bytes in [u32::to_le_bytes, u32::to_be_bytes] {
            assert_draws_the_ramp(Vec::from_iter(text.chars().map(u32::from).flat_map(to_bytes)));
        }
    }
}

#[test]
fn comments_and_trailing_commas_are_allowed_with_any_line_end() {
    let text = RAMP_SCENE.replace("1] }", "1,], /* \" ] */ }").replace(",\n", ", // a [note]\n");
    for line_end in ["\n", "\r\n", "\r"] {
        assert_draws_the_ramp(text.replace('\n', line_end));
    }
    assert_draws_the_ramp([b"// caf\xE9\n", RAMP_SCENE.as_bytes()].concat());
}

#[test]
fn a_whole_number_may_be_written_as_a_float() {
    assert_draws_the_ramp(
        RAMP_SCENE.replace("[8, 8]", "[8.0, 0.8e1]").replace("\"version\": 1", "\"version\": 1.0"),
    );
}

#[test]
fn enum_names_match_in_any_letter_case() {
    let text = RAMP_SCENE.replace("always", "ALWAYS").replace("d32_sfloat", "D32_SFLOAT");
    assert_draws_the_ramp(text.replace("user_defined_range", "UserDefinedRange"));
}

#[test]
fn shaders_and_meshes_may_be_utf16_under_any_name() {
    let folder = Folder::new();
    let shader = "\u{FEFF}// grün\r\n@fragment fn main() -> @location(0) vec4f { return vec4f(0, 1, 0, 1); }";
    folder.write("my files/grün.wgsl", utf16(shader, u16::to_le_bytes));
    let mesh = "\u{FEFF}v -1 -1 0\r\nv 3 -1 0\r\nv -1 3 0\r\nf 1 2 3";
    folder.write("my files/三角.OBJ", utf16(mesh, u16::to_be_bytes));
    let commands =
        r#"{"bind_shaders": {"fragment": "my files\\grün.wgsl"}}, {"draw": {"mesh": "my files/三角.OBJ"}}"#;
    assert_eq!(colors(&folder.render(scene("", commands))), [[0, 255, 0, 255]; 4]);
}

#[test]
fn the_schema_file_is_current() {
    let file = include_str!("../../../docs/scene.schema.json").replace("\r\n", "\n");
    assert!(
        file == zraster::scene::Scene::json_schema(),
        "run: cargo run -- schema > docs/scene.schema.json"
    );
}
