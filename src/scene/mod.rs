//! Scene files: command buffers written down as JSON. docs/scene-files.md describes the format.
//!
//! [`Scene::load`] reads and checks every file without a device. [`Scene::record`] then replays the
//! commands through the library's public API, so a scene can do nothing that a Rust program cannot.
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
mod input;
mod json;
mod limits;
mod load;
mod mesh;
mod replay;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

pub use error::{Cause, Error};
pub use mesh::Mesh;

use self::format::command::Command;
use self::format::resource::BeginRendering;
use self::json::Located;
use self::load::draws::DrawSetup;
use self::load::images::ImageSpec;
use crate::{CommandBuffer, Device, Image, QueryPool, Shader, TextureInfo};

/// A scene with all its meshes, shaders and data. It belongs to no device.
pub struct Scene {
    path: PathBuf,
    extent: [u32; 2],
    depth_range_unrestricted: bool,
    max_indirect_primitives: Option<u32>,
    images: BTreeMap<String, ImageSpec>,
    /// The pass over the scene's own attachments, with their clear values.
    own_pass: BeginRendering,
    buffers: Vec<(String, Vec<u8>)>,
    textures: Vec<(String, (TextureInfo, Vec<u8>))>,
    commands: Vec<Located<Command>>,
    shaders: Vec<Shader>,
    /// The vertices and indices that draws bring with them.
    arrays: Vec<Vec<u8>>,
    /// One for each draw command, in order.
    draws: Vec<DrawSetup>,
}

/// A command buffer, and where its results are once it has been submitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The commands. Each submission clears the attachments and draws them anew.
    pub commands: CommandBuffer,
    /// The colour attachments, resolved if they are multisampled.
    pub colors: Vec<Image>,
    /// The depth attachment, resolved if it is multisampled.
    pub depth: Option<Image>,
    /// The occlusion queries, if there are any.
    pub queries: Option<QueryPool>,
}

impl Frame {
    /// A frame of commands that did not come from a scene file, without queries.
    pub fn new(commands: CommandBuffer, colors: Vec<Image>, depth: Option<Image>) -> Self {
        Self { commands, colors, depth, queries: None }
    }
}

impl Scene {
    /// Reads a scene file, and the files that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&input::decode(input::read(path, &limits::FILE_SIZE)?), path)
    }

    /// Reads a scene from `json`, as if that were the file at `path`: errors name that path, and
    /// relative paths start from its folder.
    pub fn parse(json: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        load::scene(json.trim_start_matches('\u{FEFF}'), path.as_ref())
    }

    /// The JSON Schema of scene files.
    pub fn json_schema() -> String {
        let schema = schemars::schema_for!(format::SceneFile);
        format!("{:#}\n", schema.as_value())
    }

    /// Creates the scene's resources on `device`, and records its commands.
    pub fn record(&self, device: &Device) -> Result<Frame, Error> {
        let mut options = device.options().depth_range_unrestricted(self.depth_range_unrestricted);
        if let Some(primitives) = self.max_indirect_primitives {
            options = options.max_indirect_primitives(primitives);
        }
        replay::record(self, &device.with_options(options))
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scene").field("path", &self.path).finish_non_exhaustive()
    }
}
