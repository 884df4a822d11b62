//! `zraster render` and `zraster demo`.

use image::RgbaImage;
use zraster::golden::{Snapshot, Values};

use super::{scenes, zraster};
use crate::scene::{Folder, RAMP_ROW, RAMP_SCENE, assert_mentions};

const OCTAHEDRON: &str = "v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\n\
    f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6";

// The two ends of the viridis colour map.
const NEAREST: [u8; 4] = [253, 231, 37, 255];
const FARTHEST: [u8; 4] = [68, 1, 84, 255];

fn values(folder: &Folder, name: &str) -> Values {
    Snapshot::load(folder.path(name)).unwrap().values().clone()
}

fn picture(folder: &Folder, name: &str) -> RgbaImage {
    image::open(folder.path(name)).unwrap().into_rgba8()
}

#[test]
fn colour_is_a_png_and_depth_is_raw_or_a_picture() {
    let folder = scenes();
    zraster(&folder, "render ramp.json --color c.png --depth d.npy --depth d.png", 0);
    assert_eq!(values(&folder, "c.png"), Values::U8([255, 0, 0, 255].repeat(64)));
    assert_eq!(values(&folder, "d.npy"), Values::F32(RAMP_ROW.repeat(8)));
    let depth = picture(&folder, "d.png");
    assert_eq!([depth[(0, 0)].0, depth[(depth.width() - 1, 0)].0], [NEAREST, FARTHEST]);
}

#[test]
fn the_picture_of_unresolved_depth_has_a_column_for_each_sample() {
    let folder = Folder::new();
    folder.write(
        "samples.json",
        r#"{"version": 1, "extent": [1, 1],
        "images": {"d": {"format": "d32_sfloat", "samples": 4, "resolve": false}}, "commands": [
            {"begin_rendering": {"depth_attachment": {"image": "d", "clear": 1}}}, {"set_sample_mask": 2},
            {"draw": {"positions": [[-1, -1, 0.5, 1], [3, -1, 0.5, 1], [-1, 3, 0.5, 1]]}}, "end_rendering"]}"#,
    );
    zraster(&folder, "render samples.json --image d=d.png", 0);
    let depth = picture(&folder, "d.png");
    let columns = [0, 1, 2, 3].map(|sample| depth[(sample * depth.width() / 4, 0)].0);
    assert_eq!(columns, [FARTHEST, NEAREST, FARTHEST, FARTHEST]);
}

#[test]
fn unorm_depth_is_written_as_integers_without_stencil_bits() {
    let folder = Folder::new();
    let scaled = |most: f64| RAMP_ROW.map(|depth| (f64::from(depth) * most).round() as u32).repeat(8);
    folder.write("16.json", RAMP_SCENE.replace("d32_sfloat", "d16_unorm"));
    zraster(&folder, "render 16.json --depth d.npy", 0);
    assert_eq!(
        values(&folder, "d.npy"),
        Values::U16(scaled(65535.0).iter().map(|&code| code as u16).collect())
    );

    folder.write(
        "24.json",
        RAMP_SCENE.replace("\"d32_sfloat\"", "\"d24_unorm_s8_uint\", \"clear_stencil\": 200"),
    );
    zraster(&folder, "render 24.json --depth d.npy --stencil s.npy", 0);
    assert_eq!(values(&folder, "d.npy"), Values::U32(scaled(16_777_215.0)));
    assert_eq!(values(&folder, "s.npy"), Values::U8(vec![200; 64]));
}

#[test]
fn stencil_alone_is_not_written_as_depth() {
    let folder = Folder::new();
    folder.write(
        "stencil.json",
        r#"{"version": 1, "extent": [2, 1], "depth": {"format": "s8_uint", "clear_stencil": 7}, "commands": []}"#,
    );
    assert_mentions(zraster(&folder, "render stencil.json --depth d.npy", 2).stderr, &["use --stencil"]);
    assert!(!folder.path("d.npy").exists());
    zraster(&folder, "render stencil.json --stencil s.npy", 0);
    assert_eq!(values(&folder, "s.npy"), Values::U8(vec![7, 7]));
}

#[test]
fn any_named_image_or_buffer_can_be_written_by_either_back_end() {
    let folder = Folder::new();
    folder.write(
        "store.wgsl",
        "@group(0) @binding(0) var<storage, read_write> words: array<u32>;
        @fragment fn main() { words[1] = 258; }",
    );
    folder.write(
        "named.json",
        r#"{"version": 1, "extent": [1, 1], "buffers": {"out": [{"uint32": [1, 0]}], "idle": [{"uint8": [5]}]},
        "images": {"map": {"format": "d32_sfloat_s8_uint", "extent": [2, 1]}}, "commands": [
            {"begin_rendering": {"depth_attachment": {"image": "map", "clear": 0.75, "clear_stencil": 9}}},
            {"bind_shaders": {"fragment": "store.wgsl"}}, {"bind_buffer": {"binding": 0, "buffer": "out"}},
            {"draw": {"positions": [[-1, -1, 0.5, 1], [0, -1, 0.5, 1], [-0.5, 3, 0.5, 1]]}}, "end_rendering"]}"#,
    );
    let outputs = "--image map=d.npy --image map.stencil=s.npy --buffer out=o.bin --buffer out=o.npy --buffer idle=i.bin";
    for backend in ["compute", "native"] {
        zraster(&folder, &format!("render named.json --backend {backend} {outputs}"), 0);
        assert_eq!(values(&folder, "d.npy"), Values::F32(vec![0.5, 0.75]));
        assert_eq!(values(&folder, "s.npy"), Values::U8(vec![9, 9]));
        assert_eq!(values(&folder, "o.npy"), Values::U32(vec![1, 258]));
        assert_eq!(std::fs::read(folder.path("o.bin")).unwrap(), [1, 0, 0, 0, 2, 1, 0, 0]);
        assert_eq!(std::fs::read(folder.path("i.bin")).unwrap(), [5]);
    }
    assert_mentions(
        zraster(&folder, "render named.json --image mpa=d.npy", 2).stderr,
        &["`mpa`", "color, map"],
    );
}

#[test]
fn geometry_that_is_left_out_is_named_on_standard_error() {
    let folder = Folder::new();
    folder.write("shape.obj", format!("{OCTAHEDRON}\nl 1 2"));
    folder.write(
        "shape.json",
        r#"{"version": 1, "extent": [1, 1], "commands": [{"draw": {"mesh": "shape.obj"}}]}"#,
    );
    assert_mentions(zraster(&folder, "render shape.json", 0).stderr, &["warning: shape.obj, line 15", "`l`"]);
}

#[test]
fn glsl_that_only_naga_reads_is_drawn_with_glslangs_message() {
    let folder = Folder::new();
    folder.write("old.frag", "#version 450\nout vec4 color;\nvoid main() { color = vec4(1.0); }");
    let commands = r#"[{"bind_shaders": {"fragment": "old.frag"}}, {"draw": {"positions": [[0, 0, 0, 1]]}}]"#;
    folder.write("old.json", format!(r#"{{"version": 1, "extent": [1, 1], "commands": {commands}}}"#));
    let stderr = zraster(&folder, "render old.json --color old.png", 0).stderr;
    assert_mentions(stderr, &["warning: old.json: old.frag:2: ", "location", "naga has read the shader"]);
}

#[test]
fn the_native_back_end_draws_the_same_scene() {
    let folder = scenes();
    zraster(&folder, "render plain.json --backend native --color c.png", 0);
    assert_eq!(picture(&folder, "c.png")[(4, 8)].0, [255, 51, 51, 255]);
}

#[test]
fn a_bare_mesh_is_framed_lit_and_subject_to_the_controls() {
    let folder = Folder::new();
    folder.write("shape.obj", OCTAHEDRON);
    let covered = |flags: &str| {
        zraster(&folder, &format!("render shape.obj --size 40x32 --color c.png{flags}"), 0);
        let picture = picture(&folder, "c.png");
        assert_eq!(picture.dimensions(), (40, 32));
        Vec::from_iter(
            picture
                .enumerate_pixels()
                .filter(|(.., pixel)| **pixel != picture[(0, 0)])
                .map(|(x, y, _)| (x, y)),
        )
    };
    let whole = covered("");
    assert!(whole.len() > 300 && whole.iter().all(|&(x, y)| (1..39).contains(&x) && (1..31).contains(&y)));
    assert!(covered(" --planes 0.45,0.55").len() < whole.len() / 2);
    assert_eq!(covered(" --planes 0.45,0.55 --depth-clamp --depth-clamp-range 0.2,0.8"), whole);
    assert_eq!(covered(" --planes 0.45,0.55 --depth-clip false"), whole);
    assert!((1..whole.len() / 2).contains(&covered(" --depth-bounds 0,0.25").len()));
}

/// The demo's golden image. To renew it, run `cargo run -- demo --reproducible -o docs/demo.png`.
fn demo_in_the_manual() -> RgbaImage {
    image::load_from_memory(include_bytes!("../../../docs/demo.png")).unwrap().into_rgba8()
}

#[test]
fn the_reproducible_demo_is_the_picture_in_the_manual() {
    let kept = demo_in_the_manual();
    let folder = Folder::new();
    zraster(&folder, "demo --reproducible", 0);
    assert!(picture(&folder, "demo.png") == kept, "the demo has changed");
}

#[test]
fn the_ordinary_demo_is_close_to_the_picture_in_the_manual() {
    let kept = demo_in_the_manual();
    let folder = Folder::new();
    zraster(&folder, "demo", 0);
    let drawn = picture(&folder, "demo.png");
    assert_eq!(drawn.dimensions(), kept.dimensions());
    let far_off = drawn.iter().zip(kept.iter()).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(far_off < drawn.len() / 1000, "{far_off} bytes differ");
}

/// `script`, of util-linux, gives the command a terminal.
#[test]
#[cfg(target_os = "linux")]
fn a_long_compile_shows_its_progress_on_a_terminal_and_nowhere_else() {
    let folder = scenes();
    let scene = concat!(env!("CARGO_MANIFEST_DIR"), "/golden-images/reproducible_shadowed.json");
    let arguments = ["render", scene, "--path", "cpu", "--color", "shadowed.png"];
    let line = format!("'{}' '{}'", env!("CARGO_BIN_EXE_zraster"), arguments.join("' '"));
    let mut on_terminal = std::process::Command::new("script");
    on_terminal.args(["--quiet", "--return", "--command", &line, "/dev/null"]).current_dir(folder.path(""));
    let start = std::time::Instant::now();
    let shown = super::expect_status(on_terminal.env("MESA_SHADER_CACHE_DISABLE", "true"), 0).stdout;
    // A GPU's driver may have the kernels in a cache of its own.
    let is_quick =
        start.elapsed().as_secs_f32() < 1.5 && !crate::common::is_software(crate::common::device());
    assert!(is_quick || (shown.contains("Compiling kernels: ") && shown.ends_with("\r\x1b[K")), "{shown:?}");

    let mut piped = std::process::Command::new(env!("CARGO_BIN_EXE_zraster"));
    piped.args(arguments).current_dir(folder.path("")).env("MESA_SHADER_CACHE_DISABLE", "true");
    assert_eq!(super::expect_status(&mut piped, 0).stderr, "");
}
