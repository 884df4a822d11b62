//! Scene files and the mesh readers behind them.

mod compute;
mod depth_only;
mod gltf;
mod gltf_pose;
mod images;
mod limits;
mod mutations;
mod obj;
mod refusals;
mod released;
mod replay;
mod text;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;
use zraster::scene::{Error, Frame, Mesh, Scene};

use crate::common::device;

/// The z of [`RAMP_SCENE`]'s triangle rises along x, through both ends of the clamp range.
pub const RAMP_SCENE: &str = r#"{
  "version": 1,
  "extent": [8, 8],
  "color": { "format": "r8g8b8a8_unorm", "clear": [0, 0, 0, 1] },
  "depth": { "format": "d32_sfloat", "clear": 1 },
  "commands": [
    { "set_viewport": { "min_depth": 0, "max_depth": 0.5 } },
    { "set_depth_compare_op": "always" },
    { "set_depth_clamp_enable": true },
    { "set_depth_clamp_range": { "user_defined_range": [0.125, 0.625] } },
    { "draw": { "positions": [[-1, -1, -0.5, 1], [3, -1, 3.5, 1], [-1, 3, -0.5, 1]], "color": [1, 0, 0, 1] } }
  ]
}"#;

/// Every row of [`RAMP_SCENE`]'s depth: half of z, clamped.
pub const RAMP_ROW: [f32; 8] = [0.125, 0.125, 0.125, 0.1875, 0.3125, 0.4375, 0.5625, 0.625];

/// A temporary folder of files.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    fn mesh(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<Mesh, Error> {
        Mesh::load(self.write(name, contents))
    }

    fn record(&self, scene: impl AsRef<[u8]>) -> Result<Frame, Error> {
        Scene::load(self.write("scene.json", scene))?.record(device())
    }

    fn render(&self, scene: impl AsRef<[u8]>) -> Frame {
        let frame = self.record(scene).unwrap_or_else(|error| panic!("{error}"));
        device().submit(&frame.commands).unwrap();
        frame
    }
}

/// A scene of 4x1 pixels. `keys` are further top-level keys, each followed by a comma.
fn scene(keys: &str, commands: &str) -> String {
    format!("{{\"version\": 1, \"extent\": [4, 1], {keys} \"commands\": [\n{commands}]}}")
}

fn depths(frame: &Frame) -> Vec<f32> {
    frame.depth.as_ref().unwrap().read().unwrap().depth().unwrap()
}

fn colors(frame: &Frame) -> Vec<[u8; 4]> {
    frame.colors[0].read().unwrap().to_rgba8().unwrap().pixels().map(|pixel| pixel.0).collect()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[track_caller]
pub fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}
