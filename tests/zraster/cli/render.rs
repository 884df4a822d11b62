//! `zraster render` and `zraster demo`.

use image::RgbaImage;
use zraster::golden::{Snapshot, Values};

use super::{scenes, zraster};
use crate::scene::{Folder, RAMP_ROW, RAMP_SCENE};

const OCTAHEDRON: &str = "v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\n\
    f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6";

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
    // The two ends of the viridis colour map.
    let depth = picture(&folder, "d.png");
    assert_eq!([depth[(0, 0)].0, depth[(depth.width() - 1, 0)].0], [[253, 231, 37, 255], [68, 1, 84, 255]]);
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

#[test]
fn the_demo_draws_the_picture_in_the_docs() {
    let folder = Folder::new();
    zraster(&folder, "demo", 0);
    let (drawn, kept) =
        (picture(&folder, "demo.png"), image::load_from_memory(include_bytes!("../../../docs/demo.png")));
    let kept = kept.unwrap().into_rgba8();
    assert_eq!(drawn.dimensions(), kept.dimensions());
    // Its lighting and transforms are ordinary float maths, which adapters round differently.
    let far_off = drawn.iter().zip(kept.iter()).filter(|(a, b)| a.abs_diff(**b) > 8).count();
    assert!(far_off < drawn.len() / 1000, "{far_off} bytes differ; run: cargo run -- demo -o docs/demo.png");
}
