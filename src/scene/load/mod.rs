//! Reads a scene and every file that it names. No device is involved yet.

pub(super) mod arrays;
mod data;
pub(super) mod draws;
pub(super) mod images;
mod shaders;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use self::data::DataReader;
use self::draws::{DrawPlanner, DrawSetup};
use self::images::{ImageSpec, Images};
use super::error::{Cause, Error};
use super::format::command::Command;
use super::format::file::SceneFile;
use super::format::pass::BeginRendering;
use super::json::{self, BareOr, Located};
use super::warning::Warning;
use crate::shader::READ_BY_NAGA;
use crate::{SampleCount, Shader};

const VERSION: u32 = 1;

/// A scene with the contents of every file that it names.
pub(super) struct Loaded {
    pub path: PathBuf,
    pub extent: [u32; 2],
    pub samples: SampleCount,
    pub depth_range_unrestricted: bool,
    pub reproducible: bool,
    pub max_indirect_primitives: Option<u32>,
    pub images: BTreeMap<String, ImageSpec>,
    /// The pass over the scene's own attachments, with their clear values.
    pub own_pass: BeginRendering,
    pub buffers: Vec<(String, Vec<u8>)>,
    pub textures: BTreeMap<String, ImageSpec>,
    pub commands: Vec<Located<Command>>,
    pub shaders: Vec<Shader>,
    /// That of each dispatch, in order.
    pub compute_shaders: Vec<crate::ComputeShader>,
    /// The vertices and indices that draws bring with them.
    pub arrays: Vec<Vec<u8>>,
    /// One for each draw command, in order.
    pub draws: Vec<DrawSetup>,
    pub warnings: Vec<Warning>,
}

impl Loaded {
    /// Whether an image is one of the scene's own attachments, which the file does not list under `images`.
    pub fn is_own_attachment(&self, name: &str) -> bool {
        let colors = self.own_pass.color_attachments.iter().flatten().map(|color| &color.image);
        let depth = self.own_pass.depth_attachment.iter().map(|depth| &depth.image);
        colors.chain(depth).any(|image| matches!(image, BareOr::Bare(own) if own == name))
    }
}

pub(super) fn scene(text: &str, path: &Path) -> Result<Loaded, Error> {
    let mut file: SceneFile = json::parse(text, path)?;
    let at = |json_path: String| move |cause| Error::new(path, cause).at(json_path);
    if file.version != VERSION {
        let message = format!("version {} is not supported, only version {VERSION}", file.version);
        return Err(Error::new(path, Cause::Invalid(message)).at("version"));
    }
    let mut data = DataReader::new(path);
    let mut planned = images::plan(&file, path, &mut data)?;
    let mut measured = Vec::new();
    for (name, parts) in &file.buffers {
        measured.push((name, data.parts(parts).map_err(at(format!("buffers.{name}")))?));
    }
    planned.read_texels(path, &data)?;
    let Images { images, textures, own_pass, samples, .. } = planned;
    let mut buffers = Vec::new();
    for (name, bytes) in measured {
        buffers.push((name.clone(), data.read(&bytes).map_err(at(format!("buffers.{name}")))?));
    }

    let pushes_constants =
        file.commands.iter().any(|command| matches!(command.value, Command::PushConstants(_)));
    let mut planner = DrawPlanner::new(path, pushes_constants);
    for (index, command) in file.commands.iter_mut().enumerate() {
        let mut read = |parts| data.parts(parts).and_then(|parts| data.read(&parts));
        let followed = match &mut command.value {
            Command::PushConstants(push) => read(&push.values).map(|bytes| push.bytes = bytes),
            Command::UpdateBuffer(update) => read(&update.data).map(|bytes| update.bytes = bytes),
            other => planner.follow(other),
        };
        followed.map_err(|cause| Error::in_command(path, index, command.line, cause))?;
    }

    for error in planner.shaders.all.iter().filter_map(Shader::glslang_error) {
        let warning = Warning::new(path, None, format!("{error}; {READ_BY_NAGA}"));
        if !planner.warnings.contains(&warning) {
            planner.warnings.push(warning);
        }
    }

    Ok(Loaded {
        path: path.to_owned(),
        extent: file.extent,
        samples,
        depth_range_unrestricted: file.depth_range_unrestricted,
        reproducible: file.reproducible,
        max_indirect_primitives: file.max_indirect_primitives,
        images,
        own_pass,
        buffers,
        textures,
        commands: file.commands,
        shaders: planner.shaders.all,
        compute_shaders: planner.shaders.dispatched,
        arrays: planner.arrays.all,
        draws: planner.setups,
        warnings: planner.warnings,
    })
}
