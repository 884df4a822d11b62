//! What a subcommand draws: a scene file, or a bare mesh.

use std::path::PathBuf;

use zraster::Device;
use zraster::scene::{Frame, Mesh, Scene};

use crate::failure::{Result, bad_input, warn};
use crate::mode::Mode;
use crate::preview::Preview;

#[derive(clap::Args)]
#[group(skip)]
pub struct Subject {
    /// A scene file, or an .obj, .gltf or .glb mesh, which is framed and lit
    scene: PathBuf,
    #[command(flatten)]
    mode: Mode,
    #[command(flatten)]
    preview: Preview,
}

impl Subject {
    /// Reads the files before it opens a device, so that bad input is reported as such on any machine.
    pub fn open(&self) -> Result<(Device, Frame)> {
        self.open_with(Device::clone)
    }

    /// `adjust` gives the handle that records the frame.
    pub fn open_with(&self, adjust: fn(&Device) -> Device) -> Result<(Device, Frame)> {
        if Mesh::is_mesh_path(&self.scene) {
            let mesh = Mesh::load(&self.scene)?;
            warn(&mesh.warnings);
            let device = adjust(&self.mode.open_device()?);
            return self.preview.record(&device, &mesh).map(|frame| (device, frame));
        }
        if self.preview != Preview::default() {
            bad_input!(
                "the options for a mesh do not apply to a scene file, which has its own size and state"
            );
        }
        let scene = Scene::load(&self.scene)?;
        warn(scene.warnings());
        let device = adjust(&self.mode.open_device()?);
        let frame = scene.record(&device)?;
        Ok((device, frame))
    }
}
