//! What a subcommand draws: a scene file, or a bare mesh.

use std::path::PathBuf;
use std::str::FromStr;

use zraster::scene::{Frame, Mesh, Scene};
use zraster::{Device, Image};

use crate::failure::{Result, bad_input};
use crate::preview::Preview;

#[derive(clap::Args)]
#[group(skip)]
pub struct Subject {
    /// A scene file, or an .obj, .gltf or .glb mesh, which is framed and lit
    scene: PathBuf,
    #[command(flatten)]
    preview: Preview,
}

impl Subject {
    /// Reads the files before it opens a device, so that bad input is reported as such on any machine.
    pub fn open(&self) -> Result<(Device, Frame)> {
        if Mesh::is_mesh_path(&self.scene) {
            let mesh = Mesh::load(&self.scene)?;
            let device = Device::new()?;
            return self.preview.record(&device, &mesh).map(|frame| (device, frame));
        }
        if self.preview != Preview::default() {
            bad_input!(
                "the options for a mesh do not apply to a scene file, which has its own size and state"
            );
        }
        let scene = Scene::load(&self.scene)?;
        let device = Device::new()?;
        let frame = scene.record(&device)?;
        Ok((device, frame))
    }
}

/// A frame's attachments, under the names that a scene file knows them by.
pub fn attachments(frame: &Frame) -> impl Iterator<Item = (String, &Image)> {
    let name = |index| if index == 0 { "color".to_owned() } else { format!("color{index}") };
    (0..).map(name).zip(&frame.colors).chain(frame.depth.iter().map(|image| ("depth".to_owned(), image)))
}

/// Parses an argument such as `3,4` or `640x480`.
pub fn pair<T: FromStr>(text: &str) -> std::result::Result<[T; 2], &'static str> {
    let parse =
        |(first, second): (&str, &str)| Some([first.trim().parse().ok()?, second.trim().parse().ok()?]);
    text.split_once([',', 'x', 'X']).and_then(parse).ok_or("expected two numbers, such as 3,4")
}
