//! `zraster bench`, `compare`, `explain` and `adapters`.

use serde_json::Value;
use zraster::native::{self, Features};

use super::{scenes, zraster};
use crate::common::device;
use crate::scene::{Folder, RAMP_SCENE, assert_mentions};

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&zraster(folder, arguments, 0).stdout).unwrap()
}

/// ramp.json has a user clamp range. The shared test driver is not asked, as an old validation layer hides
/// the extension from it.
fn driver_can_draw_the_ramp() -> bool {
    native::Device::new(device()).unwrap().adapter().features.contains(Features::DEPTH_CLAMP_CONTROL)
}

#[test]
fn bench_gives_a_time_for_each_side_that_drew() {
    let folder = scenes();
    let timed = |arguments: &str| {
        let times = json(&folder, &format!("bench --frames 2 --json {arguments}"));
        ["compute_ms", "native_ms"].map(|key| times.get(key).unwrap().as_f64().is_some_and(|time| time > 0.0))
    };
    assert_eq!(timed("plain.json"), [true, true]);
    assert_eq!(timed("plain.json --backend compute"), [true, false]);
    assert_eq!(timed("ramp.json"), [true, driver_can_draw_the_ramp()]);
    zraster(&folder, "bench plain.json --frames 0", 2);
}

#[test]
fn compare_exits_with_0_where_the_driver_agrees_and_3_where_it_cannot_draw() {
    let folder = scenes();
    assert_mentions(zraster(&folder, "compare plain.json", 0).stdout, &["color:", "depth:", " 0 different"]);
    assert!(!folder.path("difference.png").exists());
    if driver_can_draw_the_ramp() {
        zraster(&folder, "compare ramp.json", 0);
    } else {
        assert_mentions(zraster(&folder, "compare ramp.json", 3).stderr, &["cannot replay"]);
    }
}

#[test]
fn compare_exits_with_1_and_writes_a_picture_where_the_driver_differs() {
    // The triangle covers the target, but its area overflows the 32-bit floats that drivers clip with.
    let huge = "[[-1e22, -1e22, 0.5, 1], [1e22, -1e22, 0.5, 1], [0, 1e22, 0.5, 1]]";
    let folder = Folder::new();
    folder.write(
        "huge.json",
        format!(r#"{{"version": 1, "extent": [8, 8], "commands": [{{"draw": {{"positions": {huge}}}}}]}}"#),
    );
    zraster(&folder, "compare huge.json", 1);
    let picture = image::open(folder.path("difference.png")).unwrap().into_rgb8();
    assert!(picture.pixels().filter(|pixel| pixel.0 == [255, 0, 0]).count() > picture.pixels().len() / 20);
}

#[test]
fn explain_gives_each_fragments_way_through_the_depth_pipeline() {
    let folder = Folder::new();
    let again = r#"{ "set_depth_clamp_enable": false }, { "draw": { "positions": [[-1, -1, 2, 1], [3, -1, 2, 1], [-1, 3, 2, 1]] } }"#;
    folder.write("two.json", RAMP_SCENE.replace("} }\n  ]", &format!("}} }}, {again}]")));

    let fragments = json(&folder, "explain two.json --pixel 7,3 --json")["fragments"].take();
    let first = serde_json::json!({
        "draw": 0, "primitive": 0, "outcome": "passed", "clip_z": 1.375, "clip_w": 1.0, "viewport_depth": 0.6875,
        "clamped_depth": 0.625, "clamp_range": [0.125, 0.625], "clamp_range_source": "user_defined_range",
        "stored_depth": 1.0, "undefined": null,
    });
    first
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(fragments[0].get(key), Some(value), "{key}"));
    assert_eq!(fragments.as_array().unwrap().len(), 2);
    assert_eq!((&fragments[1]["draw"], &fragments[1]["outcome"]), (&1.into(), &"depth_clip".into()));

    let table = zraster(&folder, "explain two.json --pixel 7,3 --picture map.png", 0).stdout;
    assert_mentions(table, &["[0.125, 0.625]", "passed", "depth_clip"]);
    // The first three columns and the last are clamped.
    let map = image::open(folder.path("map.png")).unwrap().into_rgb8();
    let clamped = [0, 1, 2, 3, 4, 5, 6, 7].map(|column| map[(column * map.width() / 8, 0)] == map[(0, 0)]);
    assert_eq!(clamped, [true, true, true, false, false, false, false, true]);

    assert_mentions(zraster(&folder, "explain two.json --pixel 8,0", 2).stderr, &["outside an image of 8x8"]);
}

#[test]
fn explain_prints_an_index_of_0_unless_its_whole_column_is_0() {
    let folder = Folder::new();
    folder.write("twice.json", RAMP_SCENE.replace(r#""positions""#, r#""instance_count": 2, "positions""#));
    let table = zraster(&folder, "explain twice.json --pixel 0,0", 0).stdout;
    let rows = table.lines().take(3).map(|line| Vec::from_iter(line.split_whitespace().take(3)));
    assert_eq!(Vec::from_iter(rows), [["draw", "instance", "primitive"], ["0", "0", "0"], ["0", "1", "0"]]);
    for heading in ["indirect", "in viewport", "sample"] {
        assert!(!table.lines().next().unwrap().contains(heading), "{table}");
    }
}

#[test]
fn adapters_marks_the_one_in_use() {
    let listing = zraster(&Folder::new(), "adapters", 0).stdout;
    assert_mentions(listing, &[&format!("{}  [in use]", device().adapter_info().name), "depth bounds"]);
}

#[test]
fn the_adapter_check_prints_the_librarys_digest() {
    let report = zraster::reproducible::check(device()).unwrap().to_string();
    assert_mentions(zraster(&Folder::new(), "adapters --check", 0).stdout, &["digest", &report]);
}
