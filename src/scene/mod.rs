//! Scene files: command buffers written down as JSON. docs/scene-files.md describes the format.
//!
//! [`Scene::load`] reads and checks every file without a device. [`Scene::record`] then replays the
//! commands through the library's public API, so a scene can do nothing that a Rust program cannot.
//!
//! The modules follow that path: `json` parses into the types of `format`, `load` reads the files that they
//! name, with `mesh` for meshes, and `replay` records. Each uses only those before it.
//!
//! ```no_run
//! let device = zraster::Device::new()?;
//! let frame = zraster::scene::Scene::load("ramp.json")?.record(&device)?;
//! device.submit(&frame.commands)?;
//! frame.colors[0].read()?.to_rgba8()?.save("ramp.png")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod format;
mod frame;
mod input;
mod json;
mod limits;
mod load;
mod mesh;
mod replay;
mod warning;

use std::fmt;
use std::path::Path;

pub use self::error::{Cause, Error};
pub use self::frame::Frame;
use self::load::Loaded;
pub use self::mesh::Mesh;
pub use self::warning::Warning;
use crate::Device;

/// A scene with all its meshes, shaders and data. It belongs to no device.
pub struct Scene(Loaded);

impl Scene {
    /// Reads a scene file, and the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&input::decode(input::read(path, &limits::FILE_SIZE)?), path)
    }

    /// Reads a scene from `json`, as if that were the file at `path`: errors name that path, and
    /// relative paths start from its folder.
    pub fn parse(json: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        load::scene(json.trim_start_matches('\u{FEFF}'), path.as_ref()).map(Self)
    }

    /// The geometry in the scene's meshes that is not drawn, and the GLSL that glslang refused and naga read. Show
    /// these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// Whether the scene asks for [the reproducible mode](crate::Options::reproducible).
    pub fn is_reproducible(&self) -> bool {
        self.0.reproducible
    }

    /// The JSON Schema of scene files.
    pub fn json_schema() -> String {
        let schema = schemars::schema_for!(format::file::SceneFile);
        format!("{:#}\n", schema.as_value())
    }

    /// Creates the scene's resources on `device`, and records its commands.
    ///
    /// The reproducible mode is on if either the scene or the device's options ask for it. Whether depth
    /// is unrestricted is up to the scene alone.
    pub fn record(&self, device: &Device) -> Result<Frame, Error> {
        let mut options = device.options().depth_range_unrestricted(self.0.depth_range_unrestricted);
        if self.0.reproducible {
            options = options.reproducible(true);
        }
        if let Some(primitives) = self.0.max_indirect_primitives {
            options = options.max_indirect_primitives(primitives);
        }
        replay::record(&self.0, &device.with_options(options))
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scene").field("path", &self.0.path).finish_non_exhaustive()
    }
}
