//! The built-in shaders and the scene's own. Each is parsed and specialized once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use crate::scene::error::{Cause, invalid};
use crate::scene::format::draw::ShaderFile;
use crate::scene::json::BareOr;
use crate::scene::{input, limits};
use crate::{ComputeShader, ComputeShaderInfo, Shader, ShaderInfo, ShaderModule, ShaderStage};

/// An index into the scene's shaders.
pub(in crate::scene) type ShaderId = usize;

/// An entry point of built_in.wgsl.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum BuiltIn {
    PositionOnly { transform: bool },
    WithDrawColor { transform: bool },
    WithVertexColor { transform: bool },
    PassThrough,
    PassPosition,
    DrawColor,
    InterpolatedColor,
}

impl BuiltIn {
    fn info(self) -> ShaderInfo {
        let vertex = |name, transform: bool| {
            ShaderInfo::vertex().entry_point(name).constant("TRANSFORM", transform.into())
        };
        match self {
            Self::PositionOnly { transform } => vertex("position_only", transform),
            Self::WithDrawColor { transform } => vertex("with_draw_color", transform),
            Self::WithVertexColor { transform } => vertex("with_vertex_color", transform),
            Self::PassThrough => ShaderInfo::vertex().entry_point("pass_through"),
            Self::PassPosition => ShaderInfo::vertex().entry_point("pass_position"),
            Self::DrawColor => ShaderInfo::fragment().entry_point("draw_color"),
            Self::InterpolatedColor => ShaderInfo::fragment().entry_point("interpolated_color"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct UserShader {
    pub id: ShaderId,
    /// Whether it may read the vertex index or the base vertex, which would show where in a shared array a
    /// draw's vertices lie. A search of the text decides, so this errs towards true.
    pub may_read_vertex_index: bool,
}

struct UserModule {
    module: ShaderModule,
    may_read_vertex_index: bool,
    shaders: Vec<(ShaderInfo, ShaderId)>,
}

#[derive(Default)]
pub(super) struct Shaders {
    pub all: Vec<Shader>,
    /// That of each dispatch, in order.
    pub dispatched: Vec<ComputeShader>,
    compute: HashMap<PathBuf, Vec<(ComputeShaderInfo, ComputeShader)>>,
    built_in: HashMap<BuiltIn, ShaderId>,
    modules: HashMap<(PathBuf, ShaderStage), UserModule>,
}

impl Shaders {
    pub fn built_in(&mut self, which: BuiltIn) -> Result<ShaderId, crate::Error> {
        if let Some(&id) = self.built_in.get(&which) {
            return Ok(id);
        }
        let module = ShaderModule::from_wgsl("the built-in shader", include_str!("built_in.wgsl"))?;
        self.built_in.insert(which, self.all.len());
        self.all.push(module.shader(&which.info())?);
        Ok(self.all.len() - 1)
    }

    pub fn user(
        &mut self,
        file: &BareOr<String, ShaderFile>,
        stage: ShaderStage,
        scene: &Path,
    ) -> Result<UserShader, Cause> {
        let file = &ShaderFile::of(file);
        let module = match self.modules.entry((input::resolve(scene, &file.path)?, stage)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let module = read_module(&entry.key().0, stage)?;
                entry.insert(module)
            }
        };
        let info = shader_info(file, stage);
        let id = match module.shaders.iter().find(|(known, _)| *known == info) {
            Some(&(_, id)) => id,
            None => {
                limits::SHADERS.check(self.all.len() - self.built_in.len() + 1)?;
                self.all.push(module.module.shader(&info).map_err(crate::Error::from)?);
                module.shaders.push((info, self.all.len() - 1));
                self.all.len() - 1
            }
        };
        Ok(UserShader { id, may_read_vertex_index: module.may_read_vertex_index })
    }

    pub fn add_dispatched(&mut self, file: &BareOr<String, ShaderFile>, scene: &Path) -> Result<(), Cause> {
        let file = ShaderFile::of(file);
        if file.viewport_index_location.is_some() {
            invalid!("`viewport_index_location` is for a vertex shader");
        }
        let info = file.entry_point.iter().fold(ComputeShaderInfo::new(), ComputeShaderInfo::entry_point);
        let info = file.constants.iter().fold(info, |info, (name, &value)| info.constant(name, value));
        let (path, count) =
            (input::resolve(scene, &file.path)?, self.compute.values().map(Vec::len).sum::<usize>());
        let known = self.compute.entry(path.clone()).or_default();
        if known.iter().all(|(other, _)| *other != info) {
            limits::SHADERS.check(count + 1)?;
            known.push((
                info.clone(),
                read_compute_module(&path)?.compute_shader(&info).map_err(crate::Error::from)?,
            ));
        }
        self.dispatched
            .extend(known.iter().find(|(other, _)| *other == info).map(|(_, shader)| shader.clone()));
        Ok(())
    }
}

impl ShaderFile {
    fn of(file: &BareOr<String, Self>) -> Self {
        match file {
            BareOr::Bare(path) => Self { path: path.clone(), ..Self::default() },
            BareOr::Object(file) => file.clone(),
        }
    }
}

fn read_compute_module(path: &Path) -> Result<ShaderModule, Cause> {
    let (name, read) = (path.display().to_string(), || input::read(path, &limits::SHADER_SIZE));
    let module = match &*input::extension(path) {
        "spv" => ShaderModule::from_spirv(&name, &read()?),
        "wgsl" => ShaderModule::from_wgsl(&name, &input::decode(read()?)),
        "comp" | "glsl" => ShaderModule::from_compute_glsl(&name, &input::decode(read()?)),
        _ => invalid!("{name}: a compute shader must be a .wgsl, .spv, .comp or .glsl file"),
    };
    Ok(module.map_err(crate::Error::from)?)
}

fn read_module(path: &Path, stage: ShaderStage) -> Result<UserModule, Cause> {
    let name = path.display().to_string();
    let read = || input::read(path, &limits::SHADER_SIZE);
    let (module, may_read_vertex_index) = match (&*input::extension(path), stage) {
        ("spv", _) => (ShaderModule::from_spirv(&name, &read()?), true),
        ("wgsl", _) => {
            let text = input::decode(read()?);
            (ShaderModule::from_wgsl(&name, &text), text.contains("vertex_index"))
        }
        ("glsl", _) | ("vert", ShaderStage::Vertex) | ("frag", ShaderStage::Fragment) => {
            let text = input::decode(read()?);
            let may_read = text.contains("gl_Vertex") || text.contains("gl_BaseVertex");
            (ShaderModule::from_glsl(&name, stage, &text), may_read)
        }
        (_, ShaderStage::Vertex) => {
            invalid!("{name}: a vertex shader must be a .wgsl, .spv, .vert or .glsl file")
        }
        _ => invalid!("{name}: a fragment shader must be a .wgsl, .spv, .frag or .glsl file"),
    };
    Ok(UserModule { module: module.map_err(crate::Error::from)?, may_read_vertex_index, shaders: Vec::new() })
}

fn shader_info(file: &ShaderFile, stage: ShaderStage) -> ShaderInfo {
    let mut info = if stage == ShaderStage::Vertex { ShaderInfo::vertex() } else { ShaderInfo::fragment() };
    if let Some(name) = &file.entry_point {
        info = info.entry_point(name);
    }
    if let Some(location) = file.viewport_index_location {
        info = info.viewport_index_location(location);
    }
    file.constants.iter().fold(info, |info, (name, &value)| info.constant(name, value))
}
