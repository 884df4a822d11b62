//! The scenes in golden-images/: each draws its images exactly, and something else confirms those images.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use zraster::golden::{Snapshot, Values};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/golden-images");

pub static SCENES: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let paths = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let mut scenes =
        Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|extension| extension == "json")));
    scenes.sort();
    scenes
});

fn golden(name: &str) -> Values {
    Snapshot::load(Path::new(FOLDER).join(name)).unwrap().values().clone()
}

#[test]
#[cfg(feature = "cli")]
fn every_scene_draws_its_golden_images_exactly() {
    // Several adapters may be running this test at once.
    let report = &format!("{}/golden-images-{}/index.html", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_zraster"));
    let output = command.args(["test", FOLDER, "--report", report]).output().unwrap();
    assert!(
        output.status.success(),
        "{}Look at {report}. To accept the new images, run this test with {}=1.",
        String::from_utf8_lossy(&output.stderr),
        zraster::golden::UPDATE_VARIABLE,
    );
    let (stdout, device) = (String::from_utf8_lossy(&output.stdout), crate::common::device());
    assert!(stdout.contains(&format!(" path.\n{} scenes", SCENES.len())), "{stdout}");
    let is_general = crate::common::starts_on_general_path(device);
    let path = if is_general { zraster::RenderPath::General } else { crate::common::expected_path(device) };
    assert!(stdout.contains(&format!("Drawn on the {path} path.")), "{stdout}");
    assert!(is_general || stdout.matches("Drawn on").count() == 1, "{stdout}");
    fs::remove_dir_all(Path::new(report).parent().unwrap()).unwrap();
}

/// Checks a scene whose rows are all alike. `column` takes the clip-space z of the scene's ramp there.
#[track_caller]
fn assert_columns(scene: &str, column: impl Fn(f32) -> ([u8; 4], f32)) {
    let pixels = (0..32 * 32).map(|index| column((f32::from(index % 32_u16) + 0.5) / 16.0 - 0.5));
    let (colors, depths): (Vec<_>, Vec<_>) = pixels.unzip();
    assert_eq!(golden(&format!("{scene}.color.png")), Values::U8(colors.concat()));
    assert_eq!(golden(&format!("{scene}.depth.npy")), Values::F32(depths));
}

// No driver here can replay a user clamp range, and few have depth bounds, so these are worked out.

#[test]
fn a_wider_clamp_range_lets_depth_pass_the_viewports_end() {
    assert_columns("clamp_range_wider", |z| ([255, 51, 51, 255], (z / 2.0).clamp(0.125, 0.625)));
}

#[test]
fn a_narrower_clamp_range_applies_before_the_depth_test() {
    // The blue draw is clamped to 0.5 and never wins. The green one is clamped to 0.25, and wins a tie.
    assert_columns("clamp_range_narrower", |z| {
        (if z <= 0.25 { [51, 204, 51, 255] } else { [255, 51, 51, 255] }, z.clamp(0.25, 0.5))
    });
}

#[test]
fn depth_bounds_pass_the_columns_between_them_and_at_them() {
    assert_columns("depth_bounds", |z| {
        let within = (0.28125..=0.59375).contains(&z);
        (if within { [255, 204, 0, 255] } else { [51, 102, 255, 255] }, z.clamp(0.0, 1.0))
    });
}

#[test]
fn queries_count_the_visible_part_of_each_square() {
    // A square of 16 pixels, one that it overlaps by 8 each way, and one that it hides.
    assert_eq!(golden("occlusion_queries.queries.npy"), Values::U32(vec![256, 0, 256 - 64, 0, 0, 0]));
}

/// The scenes that this driver cannot confirm, in order. Those that lavapipe cannot draw have worked-out
/// values above, and lavapipe confirms all the others.
#[cfg(feature = "native")]
fn scenes_beyond(driver: &zraster::native::Adapter) -> Vec<&'static str> {
    use zraster::Format;
    use zraster::native::Features;

    let is_swiftshader = driver.name.contains("SwiftShader");
    let scenes = [
        ("clamp_range_narrower", driver.features.contains(Features::DEPTH_CLAMP_CONTROL)),
        ("clamp_range_wider", driver.features.contains(Features::DEPTH_CLAMP_CONTROL)),
        ("depth_bounds", driver.features.contains(Features::DEPTH_BOUNDS)),
        ("draw_parameters", !is_swiftshader),
        ("dual_source_blend", !is_swiftshader),
        ("layered_pass", !is_swiftshader),
        ("logic_ops", !is_swiftshader),
        ("negative_one_to_one_clamp", driver.depth_formats.contains(&Format::X8D24Unorm)),
        ("stencil_faces", driver.depth_formats.contains(&Format::D24UnormS8Uint)),
        ("strips_and_fans", driver.features.contains(Features::PRIMITIVE_INDEX)),
        ("viewports", driver.features.contains(Features::VIEWPORT_INDEX)),
        ("wide_lines_provoking_last", !is_swiftshader),
    ];
    scenes.into_iter().filter_map(|(name, can_draw)| (!can_draw).then_some(name)).collect()
}

#[test]
#[cfg(feature = "native")]
fn the_native_driver_confirms_every_scene_that_it_can_draw() {
    use zraster::native::{Error, Tolerance};

    let (mut unconfirmed, mut faults) = (Vec::new(), Vec::new());
    for path in SCENES.iter() {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let frame = zraster::scene::Scene::load(path).unwrap().record(crate::common::device()).unwrap();
        // SwiftShader's depth departs from lavapipe's in these too (docs/native.md), so it vouches for colour alone.
        let on_swiftshader = crate::native::driver().adapter().name.contains("SwiftShader");
        let depth_counts = !(on_swiftshader && ["lines", "polygon_mode_line", "multisample"].contains(&name));
        let images = Vec::from_iter(frame.colors.iter().chain(frame.depth.iter().filter(|_| depth_counts)));
        match crate::native::driver().compare(&frame.commands, &images, Tolerance::new()) {
            Err(Error::Unsupported { needs, .. }) => {
                println!("{name} needs {needs}");
                unconfirmed.push(name);
            }
            comparisons => {
                let mut comparisons = comparisons.unwrap();
                comparisons.iter().for_each(|comparison| println!("{name}: {comparison}"));
                comparisons.retain(|image| !image.agrees() || image.near_edge() > image.samples() / 20);
                faults.extend(comparisons.iter().map(|comparison| format!("{name}: {comparison}")));
            }
        }
    }
    crate::native::assert_valid();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(unconfirmed, scenes_beyond(crate::native::driver().adapter()));
}
