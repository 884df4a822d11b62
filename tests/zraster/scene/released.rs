//! The scene files of release 0.1 still open as they were.
//!
//! They are the ones in golden-images/ that released.txt lists, each with the hash that it had then. To
//! show something new, add a scene and leave these alone.

use std::fs;
use std::path::Path;

use zraster::scene::Scene;

use crate::common::{device, digest};

/// Leaves out carriage returns, which a checkout on Windows may add.
fn hash(bytes: &[u8]) -> u64 {
    let kept: Vec<u8> = bytes.iter().copied().filter(|byte| *byte != b'\r').collect();
    digest(kept.as_slice())
}

#[test]
fn every_released_scene_is_unchanged_and_records_without_a_warning() {
    let mut scenes = 0;
    for line in include_str!("released.txt").lines() {
        let (expected, name) = line.split_once(' ').unwrap();
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("golden-images").join(name);
        assert_eq!(format!("{:016x}", hash(&fs::read(&path).unwrap())), expected, "{name} has been edited");
        if name.ends_with(".json") {
            let scene = Scene::load(&path).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(scene.warnings(), []);
            scene.record(device()).unwrap_or_else(|error| panic!("{error}"));
            scenes += 1;
        }
    }
    assert_eq!(scenes, 39);
}
