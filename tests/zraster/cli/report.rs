//! `zraster report`.

use std::fs;

use super::{command, zraster};
use crate::scene::{Folder, assert_mentions};

#[test]
fn a_report_needs_no_file_and_has_every_check_and_time() {
    let folder = Folder::new();
    let run = zraster(&folder, "report --only atlas,depth_bounds --frames 1 --path gpu --seconds 3000", 0);
    // The reproducible mode, one frame's time, and the frame and the scene on three paths.
    let summary = "Of 8 steps, 8 passed, 0 failed and 0 did not run";
    assert_mentions(run.stdout, &[summary]);
    let report = fs::read_to_string(folder.path("zraster-report.md")).unwrap();
    assert_mentions(
        &report,
        &[summary, "31b74df8ab97764f", "| general | 1 | 0 | 0 |", "| atlas | gpu |", "% |"],
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_report_that_runs_out_of_time_is_written_and_says_so() {
    let folder = Folder::new();
    let mut command = command(&folder, "report --seconds 1 --output short.md");
    let run = command.env("LD_DEBUG", "libs").output().unwrap();
    let stderr = String::from_utf8_lossy(&run.stderr);
    let after = stderr.split_once("a step outlasted --seconds").map(|(_, after)| after);
    assert_eq!(run.status.code(), Some(if after.is_some() { 3 } else { 0 }), "{}: {after:?}", run.status);
    // glibc names each library whose destructors it runs. They would crash a compile that is still going on.
    assert!(!after.is_some_and(|after| after.contains("calling fini")), "{after:?}");
    let report = fs::read_to_string(folder.path("short.md")).unwrap();
    assert!(
        report.contains("| blur | not run | not run | not run |") && report.contains(" 0 failed"),
        "{report}"
    );
}

#[test]
fn bad_arguments_are_refused_before_anything_is_drawn() {
    let folder = Folder::new();
    assert_mentions(
        zraster(&folder, "report --only nothing", 2).stderr,
        &["no frame or golden scene has nothing"],
    );
    assert_mentions(
        zraster(&folder, "report --output absent/a.md", 2).stderr,
        &["the folder absent does not exist"],
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
}
