//! A scene is drawn at each of its limits that is cheap to reach, and refused past it before the work is done.

use std::fs::File;

use zraster::scene::{Cause, Error, Scene};

use super::gltf::DOCUMENT;
use super::{Folder, RAMP_SCENE, colors, scene};
use crate::golden::png_header;

const COVER: &str = r#"{"draw": {"positions": [[-1, -1, 0, 1], [3, -1, 0, 1], [-1, 3, 0, 1]]}}"#;

/// The value and the limit of the innermost error.
#[track_caller]
fn excess(error: &Error) -> (u64, u64) {
    match error.cause() {
        Cause::Limit { value, limit, .. } => (*value, *limit),
        Cause::NamedFile(error) => excess(error),
        _ => panic!("{error}"),
    }
}

#[track_caller]
fn excess_of(folder: &Folder, scene: String) -> (u64, u64) {
    excess(&Scene::load(folder.write("scene.json", scene)).unwrap_err())
}

fn write_sparse(folder: &Folder, name: &str, length: u64) {
    File::create(folder.path(name)).unwrap().set_len(length).unwrap();
}

fn list(count: u32, item: impl Fn(u32) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(", ")
}

#[test]
fn past_a_limit_the_error_has_the_value_and_the_limit() {
    let folder = Folder::new();
    assert_eq!(excess_of(&folder, RAMP_SCENE.replace("[8, 8]", "[8, 4000000000]")), (4_000_000_000, 8192));
    let zeros = scene(r#""buffers": {"a": [{"zeros": 4000000000}]},"#, "");
    assert_eq!(excess_of(&folder, zeros), (4_000_000_000, 1 << 30));
    let nested = format!("{{\"set_depth_bounds\": [0, 1, {}", "[".repeat(100_000));
    assert_eq!(excess_of(&folder, scene("", &nested)), (65, 64));

    write_sparse(&folder, "sparse.json", (1 << 30) + 1);
    assert_eq!(excess(&Scene::load(folder.path("sparse.json")).unwrap_err()), ((1 << 30) + 1, 1 << 30));
}

#[test]
fn an_oversize_png_is_refused_from_its_header() {
    let folder = Folder::new();
    for (width, height) in [(8193, 1), (1, 8193), (16_384, 16_384), (i32::MAX as u32, 1)] {
        folder.write("large.png", png_header(width, height));
        for kind in ["textures", "images"] {
            let keys = format!(r#""{kind}": {{"t": {{"file": "large.png", "format": "r8g8b8a8_srgb"}}}},"#);
            assert_eq!(excess_of(&folder, scene(&keys, "")), (width.max(height).into(), 8192));
        }
    }
}

#[test]
fn all_data_is_measured_before_any_is_read() {
    let folder = Folder::new();
    // It has no pixels, so decoding it would be another error.
    folder.write("full.png", png_header(8192, 8192));
    write_sparse(&folder, "data.bin", 1 << 29);
    let textures = list(3, |index| format!(r#""t{index}": {{"file": "full.png", "mip_levels": 2}}"#));
    let keys = format!(r#""textures": {{{textures}}}, "buffers": {{"b": [{{"file": "data.bin"}}]}},"#);
    assert_eq!(excess_of(&folder, scene(&keys, "")), ((3 * (256 + 64) + 512) << 20, 1 << 30));
}

#[test]
fn a_gltf_buffer_is_measured_before_it_is_read() {
    let folder = Folder::new();
    write_sparse(&folder, "small.bin", 72);
    write_sparse(&folder, "large.bin", 1 << 30);
    let document = DOCUMENT
        .replace(r#"{"byteLength": 72}"#, r#"{"uri": "small.bin"}, {"uri": "large.bin"}"#)
        .replace(r#""buffer": 0, "byteOffset": 64"#, r#""buffer": 1, "byteOffset": 64"#);
    let error = folder.mesh("mesh.gltf", document).unwrap_err();
    assert_eq!(excess(&error), ((1 << 30) + 72, 1 << 30));
    assert!(error.to_string().contains("buffers"), "{error}");
}

#[test]
fn the_built_in_shaders_do_not_count_towards_the_1024() {
    let folder = Folder::new();
    folder.write(
        "own.wgsl",
        "override red: f32; @fragment fn f() -> @location(0) vec4f { return vec4(red / 1023, 0, 0, 1); }",
    );
    let bind = |red| {
        format!(
            r#"{{"bind_shaders": {{"fragment": {{"path": "own.wgsl", "constants": {{"red": {red}}}}}}}}}"#
        )
    };
    let with_shaders = |count| scene("", &format!("{COVER}, {}, {COVER}", list(count, bind)));
    assert_eq!(colors(&folder.render(with_shaders(1024))), [[255, 0, 0, 255]; 4]);
    assert_eq!(excess_of(&folder, with_shaders(1025)), (1025, 1024));
}

#[test]
fn a_scene_has_1024_images_with_its_attachments() {
    let folder = Folder::new();
    let image = |index| {
        format!(
            r#""i{index}": {{"format": "r32_uint", "extent": [1, 1], "texels": [{{"uint32": [{index}]}}]}}"#
        )
    };
    let with_images = |count| scene(&format!(r#""images": {{{}}},"#, list(count, image)), "");
    assert_eq!(folder.render(with_images(1023)).images["i1022"].read().unwrap().words(), [1022]);
    assert_eq!(excess_of(&folder, with_images(1024)), (1025, 1024));
}
