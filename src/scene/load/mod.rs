//! Reads a scene and every file that it names. No device is involved yet.

pub(super) mod arrays;
mod data;
pub(super) mod draws;
pub(super) mod images;
mod shaders;

use std::path::Path;

use self::data::DataReader;
use self::draws::DrawPlanner;
use super::format::SceneFile;
use super::format::command::Command;
use super::{Cause, Error, Scene, json};

const VERSION: u32 = 1;

pub(super) fn scene(text: &str, path: &Path) -> Result<Scene, Error> {
    let mut file: SceneFile = json::parse(text, path)?;
    let at = |json_path: String| move |cause| Error::new(path, cause).at(json_path);
    if file.version != VERSION {
        let message = format!("version {} is not supported, only version {VERSION}", file.version);
        return Err(Error::new(path, Cause::Invalid(message)).at("version"));
    }
    let (images, own_pass) = images::plan(&file, path)?;

    let mut data = DataReader::new(path);
    let (mut buffers, mut textures) = (Vec::new(), Vec::new());
    for (name, parts) in &file.buffers {
        buffers.push((name.clone(), data.bytes(parts).map_err(at(format!("buffers.{name}")))?));
    }
    for (name, texture) in &file.textures {
        textures.push((name.clone(), data.texture(texture).map_err(at(format!("textures.{name}")))?));
    }

    let pushes_constants =
        file.commands.iter().any(|command| matches!(command.value, Command::PushConstants(_)));
    let mut planner = DrawPlanner::new(path, pushes_constants);
    for (index, command) in file.commands.iter_mut().enumerate() {
        let followed = match &mut command.value {
            Command::PushConstants(push) => data.bytes(&push.values).map(|bytes| push.bytes = bytes),
            other => planner.follow(other),
        };
        followed.map_err(|cause| Error::in_command(path, index, command.line, cause))?;
    }

    Ok(Scene {
        path: path.to_owned(),
        extent: file.extent,
        depth_range_unrestricted: file.depth_range_unrestricted,
        max_indirect_primitives: file.max_indirect_primitives,
        images,
        own_pass,
        buffers,
        textures,
        commands: file.commands,
        shaders: planner.shaders.all,
        arrays: planner.arrays.all,
        draws: planner.setups,
    })
}
