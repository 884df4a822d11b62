//! `zraster test`.

use std::fs;

use super::zraster;
use crate::scene::{Folder, RAMP_SCENE, assert_mentions};

#[test]
fn golden_images_change_only_on_request() {
    let folder = Folder::new();
    folder.write("scenes/deep/ramp.v2.json", RAMP_SCENE);
    let golden = folder.path("scenes/deep/ramp.v2.depth.npy");
    assert_mentions(zraster(&folder, "test scenes", 1).stderr, &["no golden image yet", "--update"]);
    assert!(!golden.exists());
    assert_mentions(zraster(&folder, "test scenes --update", 0).stdout, &["[1/1] updated"]);
    assert_mentions(zraster(&folder, "test scenes", 0).stdout, &["[1/1] passed"]);

    let before = fs::read(&golden).unwrap();
    folder.write("scenes/deep/ramp.v2.json", RAMP_SCENE.replace("0.625", "0.6"));
    assert_mentions(zraster(&folder, "test scenes", 1).stderr, &["8 of 64 pixels differ", "--reproducible"]);
    assert!(!zraster(&folder, "test scenes --reproducible", 1).stderr.contains("reproducible"));
    assert_eq!(fs::read(&golden).unwrap(), before);
    assert!(folder.path("zraster-report/deep/ramp.v2.depth.difference.png").exists());
    // One image of the colour, and three of the depth.
    let report = fs::read_to_string(folder.path("zraster-report/index.html")).unwrap();
    assert_eq!([report.matches("src=").count(), report.matches("src=\"data:image/png").count()], [4, 4]);
}

#[test]
fn a_broken_scene_exits_with_2_once_the_others_are_checked() {
    let folder = Folder::new();
    folder.write("scenes/a&b.json", r#"{"<b>": 1}"#);
    folder.write("scenes/ramp.json", RAMP_SCENE);
    let run = zraster(&folder, "test scenes --update --report report.html", 2);
    assert_mentions(run.stdout, &["[1/2] broken", "[2/2] updated"]);
    let report = fs::read_to_string(folder.path("report.html")).unwrap();
    assert_mentions(&report, &["a&amp;b.json", "&lt;b&gt;"]);
    assert!(!report.contains("<b>"));
}

#[test]
fn a_folder_without_scenes_is_no_pass() {
    assert_mentions(zraster(&Folder::new(), "test .", 2).stderr, &["no .json scene files"]);
}

#[test]
#[cfg(target_os = "linux")]
fn scenes_that_would_share_golden_images_are_both_broken() {
    let folder = Folder::new();
    let empty = r#"{"version": 1, "extent": [1, 1], "commands": []}"#;
    for name in ["case.json", "case.JSON", "Case.json", "deep/case.JSON"] {
        folder.write(name, empty);
    }
    let run = zraster(&folder, "test . --update", 2);
    assert_mentions(run.stdout, &["2 updated, 0 failed, 2 broken"]);
    assert_mentions(run.stderr, &["case.JSON and case.json would share their golden images"]);
    let written =
        ["case.color.png", "Case.color.png", "deep/case.color.png"].map(|name| folder.path(name).exists());
    assert_eq!(written, [false, true, true]);
}
